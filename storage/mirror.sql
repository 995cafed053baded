-- The mirror begins as an empty journal, so that it has the same indexes of calls. This script turns it into a mirror.
DROP TABLE journal;

-- One desk's journal, from its first entry. A journal that is replaced or rewritten begins a new epoch.
CREATE TABLE chains (
    id INTEGER PRIMARY KEY,
    desk TEXT NOT NULL, epoch INTEGER NOT NULL,
    seq INTEGER NOT NULL DEFAULT 0, hash BLOB,
    broken_at INTEGER, -- when it first failed to follow from what we had
    UNIQUE (desk, epoch)
) STRICT;

-- A call as one desk has it. Every desk rings, so a call has a copy for each.
CREATE TABLE copies (
    id INTEGER PRIMARY KEY,
    chain INTEGER NOT NULL,
    local_id TEXT NOT NULL, -- in that desk's journal
    wire_id TEXT NOT NULL,  -- as the gateway gave it
    call_id TEXT NOT NULL,  -- in the center's records, and the same for all copies of a call
    caller TEXT NOT NULL, rang_at INTEGER NOT NULL, ended_at INTEGER,
    answered INTEGER NOT NULL DEFAULT 0, rank INTEGER NOT NULL DEFAULT 0, erased INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX copies_by_local ON copies (chain, local_id);
CREATE INDEX copies_by_wire ON copies (wire_id);
CREATE INDEX copies_by_call ON copies (call_id);
CREATE INDEX copies_by_end ON copies (ended_at);
CREATE INDEX copies_erased ON copies (chain) WHERE erased;

CREATE TABLE events (
    seq INTEGER PRIMARY KEY,
    copy INTEGER NOT NULL, at INTEGER NOT NULL, kind TEXT NOT NULL, operator TEXT NOT NULL, data BLOB NOT NULL
) STRICT;
CREATE INDEX events_by_copy ON events (copy, seq);

-- These belong to the call, at whichever desk they were written.
CREATE TABLE annotations (
    call_id TEXT NOT NULL, at INTEGER NOT NULL, operator TEXT NOT NULL, data BLOB NOT NULL,
    PRIMARY KEY (call_id, at, operator, data)
) STRICT, WITHOUT ROWID;

-- The copy that is the center's record of each call.
CREATE TABLE shown (call_id TEXT PRIMARY KEY, copy INTEGER NOT NULL) STRICT;

CREATE VIEW journal AS
    SELECT seq, at, call_id, kind, operator, data, x'00' AS salt FROM shown JOIN events USING (copy)
    UNION ALL
    SELECT (1 << 60) + at, at, call_id, 'annotated', operator, data, x'00' FROM annotations;

CREATE TABLE bookmark (seq INTEGER NOT NULL, at INTEGER NOT NULL) STRICT;
INSERT INTO bookmark VALUES (0, 0);

PRAGMA application_id = 1; -- the version of this script
