-- No earlier journal has a dispatch, so there is nothing to fill in.
ALTER TABLE calls ADD COLUMN dispatched_at INTEGER;
