-- Version 2 adds houses, and an index of the towns' names.
PRAGMA user_version = 2;

-- The towns that houses stand in. id is formats.Feature.TownID. Several files may each give a part
-- of a row, and listed_by and placed_by are the datasets that gave its reading and its position.
CREATE TABLE numbered_towns (
    id INTEGER PRIMARY KEY,
    code TEXT NOT NULL, pref TEXT NOT NULL, city TEXT NOT NULL, name TEXT NOT NULL, koaza TEXT NOT NULL,
    kana TEXT NOT NULL DEFAULT '', listed_by INTEGER,
    lon REAL, lat REAL, placed_by INTEGER
);

-- Houses, lots and blocks. One is of use once it has both a number and a position.
CREATE TABLE houses (
    town INTEGER NOT NULL, kind INTEGER NOT NULL, id TEXT NOT NULL,
    number TEXT, named_by INTEGER,
    cell INTEGER, x INTEGER, y INTEGER, placed_by INTEGER, -- x and y in ten-millionths of a degree
    PRIMARY KEY (town, kind, id)
) WITHOUT ROWID;

-- The spellings by which each town in points is found. A point of dataset 0 is made from numbered_towns.
CREATE TABLE town_keys (
    key TEXT NOT NULL, point INTEGER NOT NULL, town INTEGER NOT NULL, -- town is 0 if it has no houses
    PRIMARY KEY (key, point)
) WITHOUT ROWID;
