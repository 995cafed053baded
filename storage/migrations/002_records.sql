-- The chain. digest is the salted hash of data; hash covers the last row's hash and all of this row
-- but data and salt. Erasure empties those two, so the chain still holds.
ALTER TABLE journal ADD COLUMN salt BLOB;
ALTER TABLE journal ADD COLUMN digest BLOB;
ALTER TABLE journal ADD COLUMN hash BLOB;

-- Where the chain ends, so that rows cut off its end are missed.
CREATE TABLE head (
    id       INTEGER PRIMARY KEY CHECK (id = 1),
    seq      INTEGER NOT NULL,
    hash     BLOB    NOT NULL,
    unpurged INTEGER NOT NULL -- erased data may linger in the file's free space
) STRICT;
INSERT INTO head VALUES (1, 0, x'', 0);

ALTER TABLE calls ADD COLUMN kind TEXT NOT NULL DEFAULT '';
ALTER TABLE calls ADD COLUMN class TEXT NOT NULL DEFAULT '';
ALTER TABLE calls ADD COLUMN outcome TEXT NOT NULL DEFAULT '';
ALTER TABLE calls ADD COLUMN answered_at INTEGER;
ALTER TABLE calls ADD COLUMN placed_at INTEGER;
ALTER TABLE calls ADD COLUMN transferred_out INTEGER NOT NULL DEFAULT 0;
ALTER TABLE calls ADD COLUMN transferred_in INTEGER NOT NULL DEFAULT 0;
ALTER TABLE calls ADD COLUMN operators TEXT NOT NULL DEFAULT ''; -- one a line
ALTER TABLE calls ADD COLUMN name TEXT NOT NULL DEFAULT '';
ALTER TABLE calls ADD COLUMN address TEXT NOT NULL DEFAULT '';
ALTER TABLE calls ADD COLUMN erased INTEGER NOT NULL DEFAULT 0;
DROP INDEX calls_by_start;
CREATE INDEX calls_by_start ON calls (rang_at, call_id);

-- What a search reads, folded. It is scanned, as trigrams would miss two-character words.
CREATE TABLE words (
    call_id     TEXT PRIMARY KEY,
    said        BLOB NOT NULL,
    annotations BLOB NOT NULL DEFAULT x''
) STRICT;

CREATE TABLE photos (
    sha256  TEXT NOT NULL,
    call_id TEXT NOT NULL,
    PRIMARY KEY (sha256, call_id)
) STRICT, WITHOUT ROWID;
