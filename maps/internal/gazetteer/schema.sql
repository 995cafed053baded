-- A gazetteer is never changed in place: an import writes a copy under the next number.
PRAGMA user_version = 1;

CREATE TABLE datasets (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    source      TEXT NOT NULL UNIQUE, -- the path it was imported from
    imported_at INTEGER NOT NULL,     -- seconds since 1970 UTC
    contents    TEXT NOT NULL,        -- for people
    credit      TEXT NOT NULL,
    -- Tiles only.
    file TEXT NOT NULL, vector INTEGER NOT NULL, min_zoom INTEGER NOT NULL, max_zoom INTEGER NOT NULL,
    west REAL NOT NULL, south REAL NOT NULL, east REAL NOT NULL, north REAL NOT NULL
);

-- Towns and places. kind is a formats.Kind.
CREATE TABLE points (
    id INTEGER PRIMARY KEY, dataset INTEGER NOT NULL, kind INTEGER NOT NULL,
    code TEXT NOT NULL, pref TEXT NOT NULL, city TEXT NOT NULL,
    name TEXT NOT NULL, kana TEXT NOT NULL, koaza TEXT NOT NULL, address TEXT NOT NULL, note TEXT NOT NULL,
    lon REAL NOT NULL, lat REAL NOT NULL,
    search TEXT NOT NULL
);
CREATE VIRTUAL TABLE point_index USING rtree (id, west, east, south, north, least_kind, most_kind);

-- One row for each polygon of a municipality or town.
CREATE TABLE areas (
    id INTEGER PRIMARY KEY, dataset INTEGER NOT NULL, kind INTEGER NOT NULL,
    code TEXT NOT NULL, pref TEXT NOT NULL, city TEXT NOT NULL, name TEXT NOT NULL, kana TEXT NOT NULL,
    edges INTEGER NOT NULL, length REAL NOT NULL,
    coarseness REAL NOT NULL DEFAULT 0,   -- the dataset's mean edge, in degrees
    superseded INTEGER NOT NULL DEFAULT 0, -- a much finer dataset has this municipality too
    polygon BLOB NOT NULL                 -- WKB
);
CREATE VIRTUAL TABLE area_index USING rtree (id, west, east, south, north, least_kind, most_kind);
