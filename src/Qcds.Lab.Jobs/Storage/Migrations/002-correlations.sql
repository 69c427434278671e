-- The correlations between the errors of values that were fitted together, keyed as "first,second". NULL in a version from before
-- this column.
ALTER TABLE calibration_versions ADD COLUMN correlations_json TEXT;
