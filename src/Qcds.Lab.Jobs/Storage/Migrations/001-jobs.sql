-- The values that a job or a batch was compiled with, kept whole so that neither depends on a config file.
CREATE TABLE calibration_snapshots (
  id INTEGER PRIMARY KEY,
  version INTEGER NOT NULL,
  origin TEXT NOT NULL,
  values_json TEXT NOT NULL,
  UNIQUE (version, origin, values_json)
) STRICT;

-- Times are Unix milliseconds.
CREATE TABLE jobs (
  sequence INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  priority TEXT NOT NULL,
  submitted_by TEXT NOT NULL,
  seed INTEGER NOT NULL,
  driver TEXT NOT NULL,
  simulated INTEGER NOT NULL,
  submitted_at INTEGER NOT NULL,
  expected_seconds REAL NOT NULL,
  state TEXT NOT NULL,
  message TEXT NOT NULL,
  warnings_json TEXT NOT NULL,
  summary_json TEXT NOT NULL,
  done INTEGER NOT NULL,
  total INTEGER NOT NULL,
  active_seconds REAL NOT NULL,
  started_at INTEGER,
  finished_at INTEGER,
  revision INTEGER NOT NULL
) STRICT;

CREATE INDEX jobs_by_state ON jobs (state);

-- What is needed to repeat a job. It is large and never changes, so it stays out of the row that progress rewrites.
CREATE TABLE job_inputs (
  job INTEGER PRIMARY KEY REFERENCES jobs,
  idempotency_key TEXT UNIQUE,
  request_digest TEXT NOT NULL,
  calibration INTEGER NOT NULL REFERENCES calibration_snapshots,
  software_version TEXT NOT NULL,
  config_json TEXT NOT NULL,
  request_json TEXT NOT NULL
) STRICT;

CREATE TABLE job_outputs (
  job INTEGER NOT NULL REFERENCES jobs,
  name TEXT NOT NULL,
  content TEXT NOT NULL,
  PRIMARY KEY (job, name)
) STRICT;

-- The blobs are little-endian: int32 for points and ones, and float32 I, Q pairs for shots, point by point.
-- The shots come last, so that reading any other column does not load them.
CREATE TABLE batches (
  job INTEGER NOT NULL REFERENCES jobs,
  batch INTEGER NOT NULL,
  calibration INTEGER NOT NULL REFERENCES calibration_snapshots,
  acquired_at INTEGER NOT NULL,
  shots_done INTEGER NOT NULL,
  accuracy REAL,
  accuracy_error REAL,
  first_shot INTEGER NOT NULL,
  shots_per_point INTEGER NOT NULL,
  points BLOB NOT NULL,
  ones BLOB NOT NULL,
  shots BLOB NOT NULL,
  PRIMARY KEY (job, batch)
) STRICT;
