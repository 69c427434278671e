-- Each JSON column is one flat object. configured_json holds the keys that [device] set when the version was made,
-- by which a later edit is told from an old guess.
CREATE TABLE calibration_versions (
  device TEXT NOT NULL,
  version INTEGER NOT NULL,
  based_on INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  job_id TEXT NOT NULL,
  routines_json TEXT NOT NULL,
  values_json TEXT NOT NULL,
  errors_json TEXT NOT NULL,
  accepted_at_json TEXT NOT NULL,
  configured_json TEXT NOT NULL,
  PRIMARY KEY (device, version)
) STRICT;

CREATE TRIGGER calibration_versions_never_change BEFORE UPDATE ON calibration_versions
BEGIN
  SELECT RAISE(ABORT, 'a calibration version never changes');
END;

-- Every change of the version in force. A device's last row holds; with none, or with version 0, [device] does.
CREATE TABLE calibration_choices (
  id INTEGER PRIMARY KEY,
  device TEXT NOT NULL,
  version INTEGER NOT NULL,
  pinned INTEGER NOT NULL,
  chosen_at INTEGER NOT NULL,
  chosen_by TEXT NOT NULL
) STRICT;
