-- Times are milliseconds since 1970 UTC.

-- The truth. Rows are only ever added.
CREATE TABLE journal (
    seq     INTEGER PRIMARY KEY,
    at      INTEGER NOT NULL,
    call_id TEXT    NOT NULL,
    kind    TEXT    NOT NULL,
    operator TEXT   NOT NULL,
    data    BLOB    NOT NULL
) STRICT;
CREATE INDEX journal_by_call ON journal (call_id, seq);

-- An index of the journal, one row a call.
CREATE TABLE calls (
    call_id   TEXT PRIMARY KEY,
    caller    TEXT NOT NULL, -- uid@region, or empty
    rang_at   INTEGER NOT NULL,
    ended_at  INTEGER,
    unsettled INTEGER NOT NULL -- open, or ended and waiting for someone
) STRICT;
CREATE INDEX calls_by_start ON calls (rang_at);
CREATE INDEX calls_by_caller ON calls (caller, rang_at);
CREATE INDEX calls_by_end ON calls (ended_at);
CREATE INDEX calls_unsettled ON calls (call_id) WHERE unsettled;

CREATE TABLE drafts (
    call_id TEXT PRIMARY KEY,
    draft   TEXT NOT NULL -- JSON
) STRICT;

-- When the link last worked while a call was open, to judge the gap after a restart.
CREATE TABLE heartbeat (
    id        INTEGER PRIMARY KEY CHECK (id = 1),
    linked_at INTEGER NOT NULL
) STRICT;
