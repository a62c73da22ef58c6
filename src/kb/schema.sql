-- Format 1. A change to these tables, or to the bytes of a block or a posting, is a new format.

-- A page or file. Its blocks are numbered from first_block on. memo is for the job that read it.
CREATE TABLE sources (
    id INTEGER PRIMARY KEY,
    url TEXT NOT NULL UNIQUE,
    name TEXT, -- what findings call it, if not its URL
    read_at INTEGER NOT NULL, -- seconds since 1970
    claims INTEGER NOT NULL,
    first_block INTEGER NOT NULL,
    blocks INTEGER NOT NULL,
    memo TEXT NOT NULL
);
CREATE TABLE blocks (id INTEGER PRIMARY KEY, source INTEGER NOT NULL, bytes BLOB NOT NULL);

-- The ids of these two are digests of what they stand for, so a block is packed without asking the file.
CREATE TABLE predicates (id INTEGER PRIMARY KEY, spelling TEXT NOT NULL, uses INTEGER NOT NULL);
CREATE TABLE scopes (id INTEGER PRIMARY KEY, spelling TEXT NOT NULL, uses INTEGER NOT NULL);

-- The file that defines an ontology. page is the source that it is, if it is one.
CREATE TABLE ontologies (
    identity TEXT PRIMARY KEY,
    file TEXT NOT NULL,
    url TEXT NOT NULL,
    text TEXT NOT NULL,
    page TEXT
);
CREATE INDEX ontologies_by_page ON ontologies (page);

-- A segment holds the postings of the blocks from its first to that of the next segment, sorted, in chunks.
CREATE TABLE segments (id INTEGER PRIMARY KEY, first_block INTEGER NOT NULL, size INTEGER NOT NULL);
CREATE TABLE postings (id INTEGER PRIMARY KEY, segment INTEGER NOT NULL, last INTEGER NOT NULL, bytes BLOB NOT NULL);
CREATE INDEX postings_by_token ON postings (segment, last);
-- Blocks that are gone, and whose postings are not yet.
CREATE TABLE gaps (first_block INTEGER PRIMARY KEY, blocks INTEGER NOT NULL);
CREATE TABLE counter (next_block INTEGER NOT NULL);
INSERT INTO counter VALUES (1);

-- What jobs keep for their next run.
CREATE TABLE notes (key TEXT PRIMARY KEY, value BLOB NOT NULL);
