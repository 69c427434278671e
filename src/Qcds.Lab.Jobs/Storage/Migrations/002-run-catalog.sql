-- What a run is searched by, apart from its request, which is too large to read for every search. tags holds one tag a line.
CREATE TABLE run_catalog (
  job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
  circuit_name TEXT NOT NULL,
  dataset_name TEXT NOT NULL,
  tags TEXT NOT NULL DEFAULT '',
  note TEXT NOT NULL DEFAULT ''
) STRICT;

INSERT INTO run_catalog (job, circuit_name, dataset_name)
SELECT job, coalesce(request_json ->> 'circuit_name', ''), coalesce(request_json ->> 'dataset_name', '')
FROM jobs JOIN job_inputs ON job = sequence WHERE kind = 'run';

CREATE TRIGGER every_run_is_catalogued AFTER INSERT ON job_inputs WHEN (SELECT kind FROM jobs WHERE sequence = new.job) = 'run'
BEGIN
  INSERT INTO run_catalog (job, circuit_name, dataset_name)
  VALUES (new.job, coalesce(new.request_json ->> 'circuit_name', ''), coalesce(new.request_json ->> 'dataset_name', ''));
END;

-- A job's result rests on the needed one, which therefore cannot be deleted before it.
CREATE TABLE job_needs (
  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
  needed INTEGER NOT NULL REFERENCES jobs DEFERRABLE INITIALLY DEFERRED,
  PRIMARY KEY (job, needed)
) STRICT;

CREATE INDEX job_needs_by_needed ON job_needs (needed);

-- In an older store: the run that a comparison was given, the runs in its results, and the jobs that it or a reproduction queued,
-- whose keys begin with its id.
INSERT INTO job_needs (job, needed)
SELECT links.job, jobs.sequence FROM (
  SELECT job, request_json ->> 'run_id' AS needed_id FROM jobs JOIN job_inputs ON job = sequence WHERE kind = 'comparison'
  UNION
  SELECT job, result.value ->> 'run_id' FROM jobs JOIN job_outputs ON job = sequence, json_each(content, '$.rows') AS result
  WHERE kind = 'comparison' AND job_outputs.name = 'results'
  UNION
  SELECT whole.sequence, part.id FROM jobs AS part JOIN job_inputs ON job = part.sequence
  JOIN jobs AS whole ON whole.id = substr(idempotency_key, 1, instr(idempotency_key, char(10)) - 1)
  WHERE whole.kind IN ('comparison', 'reproduction')
) AS links JOIN jobs ON id = needed_id;

-- All that stays of a deleted job. It keeps the job's number from being given out again.
CREATE TABLE deleted_jobs (
  sequence INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  kind TEXT NOT NULL,
  done INTEGER NOT NULL,
  deleted_at INTEGER NOT NULL,
  deleted_by TEXT NOT NULL
) STRICT;
