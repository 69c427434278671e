-- What a listening knows of each batch beyond a run. Shot k of the batch began at first_shot_at + k * period_seconds, in Unix seconds.
CREATE TABLE heard_batches (
  job INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  first_shot_at REAL NOT NULL,
  period_seconds REAL NOT NULL,
  heard_shots INTEGER NOT NULL,
  heard_ones INTEGER NOT NULL,
  PRIMARY KEY (job, batch),
  FOREIGN KEY (job, batch) REFERENCES batches ON DELETE CASCADE
) STRICT;
