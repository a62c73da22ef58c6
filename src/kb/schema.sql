-- Format 2. A change to these tables, or to the bytes of a block or a posting, is a new format.
-- Each row ends in the checksum of all its other columns; see table.rs.

-- A page or file. Its blocks are numbered from first_block on. memo is for the job that read it.
CREATE TABLE sources (
    id INTEGER PRIMARY KEY,
    url TEXT NOT NULL UNIQUE,
    name TEXT, -- what findings call it, if not its URL
    read_at INTEGER NOT NULL, -- seconds since 1970
    claims INTEGER NOT NULL,
    first_block INTEGER NOT NULL,
    blocks INTEGER NOT NULL,
    memo TEXT NOT NULL,
    checksum INTEGER NOT NULL
);
CREATE TABLE blocks (id INTEGER PRIMARY KEY, source INTEGER NOT NULL, bytes BLOB NOT NULL, checksum INTEGER NOT NULL);

-- The ids of these two are digests of what they stand for, so a block is packed without asking the file.
CREATE TABLE predicates (id INTEGER PRIMARY KEY, spelling TEXT NOT NULL, uses INTEGER NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE scopes (id INTEGER PRIMARY KEY, spelling TEXT NOT NULL, uses INTEGER NOT NULL, checksum INTEGER NOT NULL);

-- The file that defines an ontology. page is the source that it is, if it is one.
CREATE TABLE ontologies (
    identity TEXT PRIMARY KEY,
    file TEXT NOT NULL,
    url TEXT NOT NULL,
    text TEXT NOT NULL,
    page TEXT,
    checksum INTEGER NOT NULL
);
CREATE INDEX ontologies_by_page ON ontologies (page);

-- A segment holds the postings of the blocks from its first to that of the next segment, sorted, in chunks.
-- last is the highest token of a segment or a chunk, and previous that of the chunk before; -1 if there is none.
CREATE TABLE segments (
    id INTEGER PRIMARY KEY,
    first_block INTEGER NOT NULL,
    size INTEGER NOT NULL,
    last INTEGER NOT NULL,
    checksum INTEGER NOT NULL
);
CREATE TABLE postings (
    id INTEGER PRIMARY KEY, -- consecutive within a segment
    segment INTEGER NOT NULL,
    last INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    previous INTEGER NOT NULL,
    checksum INTEGER NOT NULL
);
CREATE INDEX postings_by_token ON postings (segment, last);
-- Blocks that are gone, and whose postings are not yet.
CREATE TABLE gaps (first_block INTEGER PRIMARY KEY, blocks INTEGER NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE counter (next_block INTEGER NOT NULL, checksum INTEGER NOT NULL);

-- What jobs keep for their next run.
CREATE TABLE notes (key TEXT PRIMARY KEY, value BLOB NOT NULL, checksum INTEGER NOT NULL);

-- For each table above, by its number in table.rs, how many rows it has and the sum of their checksums.
-- The row for this table itself holds, as its sum, the checksum of the tables' definitions.
CREATE TABLE totals (id INTEGER PRIMARY KEY, size INTEGER NOT NULL, sum INTEGER NOT NULL, checksum INTEGER NOT NULL);
