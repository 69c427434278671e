-- For each accepted routine, the config's settings that it was measured under. NULL in a version from before this column.
ALTER TABLE calibration_versions ADD COLUMN measured_under_json TEXT;

-- How the device last answered each routine and spot check while it was believed to be as a version says.
-- Unlike the version, this changes. Version 0 is the config's [device].
CREATE TABLE calibration_verdicts (
  device TEXT NOT NULL,
  version INTEGER NOT NULL,
  verdicts_json TEXT NOT NULL,
  PRIMARY KEY (device, version)
) STRICT;

-- One row for each try of a routine. played_json lists its programs, and shots holds their I and Q in that order,
-- as pairs of little-endian 32-bit floats.
CREATE TABLE calibration_data (
  id INTEGER PRIMARY KEY,
  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
  routine TEXT NOT NULL,
  taken_at INTEGER NOT NULL,
  played_json TEXT NOT NULL,
  shots BLOB NOT NULL
) STRICT;

CREATE INDEX calibration_data_by_job ON calibration_data (job, routine);
