//! Every row is read and written here, so that none escapes its checksum.
//!
//! SQLite does not notice a changed byte, and a changed byte in its own structure can also hide rows. So each row has a
//! CRC-32, and each table a total of those. Whoever reads a whole table compares its total. Whoever reads a part must
//! know by other means that nothing is missing: `postings` chains its rows, and a block is there unless it is in `gaps`.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Params, Result, Row};

#[derive(Clone, Copy)]
pub struct Table {
    /// Its row in `totals`.
    number: usize,
    pub name: &'static str,
    /// All but the checksum.
    pub columns: &'static str,
    /// What stands for them in a file of format 1.
    old_columns: &'static str,
}

const fn table(number: usize, name: &'static str, columns: &'static str) -> Table {
    Table { number, name, columns, old_columns: columns }
}

const TOTALS: Table = table(0, "totals", "id, size, sum");
pub const SOURCES: Table = table(1, "sources", "id, url, name, read_at, claims, first_block, blocks, memo");
pub const BLOCKS: Table = table(2, "blocks", "id, source, bytes");
pub const PREDICATES: Table = table(3, "predicates", "id, spelling, uses");
pub const SCOPES: Table = table(4, "scopes", "id, spelling, uses");
pub const ONTOLOGIES: Table = table(5, "ontologies", "identity, file, url, text, page");
pub const SEGMENTS: Table =
    Table { old_columns: "id, first_block, size, -1", ..table(6, "segments", "id, first_block, size, last") };
pub const POSTINGS: Table =
    Table { old_columns: "id, segment, last, bytes, -1", ..table(7, "postings", "id, segment, last, bytes, previous") };
pub const GAPS: Table = table(8, "gaps", "first_block, blocks");
pub const COUNTER: Table = table(9, "counter", "next_block");
pub const NOTES: Table = table(10, "notes", "key, value");

pub const ALL: [Table; 10] =
    [SOURCES, BLOCKS, PREDICATES, SCOPES, ONTOLOGIES, SEGMENTS, POSTINGS, GAPS, COUNTER, NOTES];

/// The error for stored bytes that cannot be what they should.
pub fn damage(what: impl Into<String>) -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT), Some(what.into()))
}

impl Table {
    pub fn lacks_rows(self) -> rusqlite::Error {
        damage(format!("some of its {} are missing", self.name))
    }

    pub fn is_malformed(self) -> rusqlite::Error {
        damage(format!("one of its {} is malformed", self.name))
    }

    /// Each value goes in with its type and its length, so that no byte can move from one to the next.
    fn checksum<'v>(self, values: impl Iterator<Item = Result<ValueRef<'v>>>) -> Result<i64> {
        let mut sum = crc32fast::Hasher::new_with_initial(self.number as u32);
        for value in values {
            let (kind, number, bytes) = match value? {
                ValueRef::Null => (b'n', 0, &[][..]),
                ValueRef::Integer(number) => (b'i', number, &[][..]),
                ValueRef::Text(bytes) => (b't', bytes.len() as i64, bytes),
                ValueRef::Blob(bytes) => (b'b', bytes.len() as i64, bytes),
                ValueRef::Real(_) => return Err(self.is_malformed()),
            };
            let mut head = [kind; 9];
            head[1..].copy_from_slice(&number.to_le_bytes());
            sum.update(&head);
            sum.update(bytes);
        }
        Ok(sum.finalize().into())
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Total {
    pub rows: i64,
    sum: i64,
}

impl Total {
    /// `sign` is 1 to add, and -1 to take away.
    fn add(&mut self, sign: i64, other: Total) {
        self.rows = self.rows.wrapping_add(sign * other.rows);
        self.sum = self.sum.wrapping_add(other.sum.wrapping_mul(sign));
    }
}

/// Reads the tables of a file.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub connection: &'a Connection,
    /// A file of format 1 has none.
    pub has_checksums: bool,
}

impl Tables<'_> {
    /// Visits the rows that `clauses` choose, until `visit` gives `false`. Gives the total of those visited.
    pub fn select_while(
        self,
        table: Table,
        clauses: &str,
        values: impl Params,
        mut visit: impl FnMut(&Row<'_>) -> Result<bool>,
    ) -> Result<Total> {
        let query = match self.has_checksums {
            true => format!("SELECT {}, checksum FROM {} {clauses}", table.columns, table.name),
            false => format!("SELECT {}, 0 FROM {} {clauses}", table.old_columns, table.name),
        };
        let mut statement = self.connection.prepare_cached(&query)?;
        let last = statement.column_count() - 1;
        let mut rows = statement.query(values)?;
        let mut total = Total::default();
        while let Some(row) = rows.next()? {
            let sum = row.get(last)?;
            if self.has_checksums && sum != table.checksum((0..last).map(|column| row.get_ref(column)))? {
                return Err(damage(format!("one of its {} does not match its checksum", table.name)));
            }
            total.add(1, Total { rows: 1, sum });
            if !visit(row)? {
                break;
            }
        }
        Ok(total)
    }

    pub fn select(
        self,
        table: Table,
        clauses: &str,
        values: impl Params,
        mut visit: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Total> {
        self.select_while(table, clauses, values, |row| visit(row).map(|()| true))
    }

    /// What `read` makes of the first row that `clauses` choose.
    pub fn first<T>(
        self,
        table: Table,
        clauses: &str,
        values: impl Params,
        mut read: impl FnMut(&Row<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut first = None;
        self.select_while(table, clauses, values, |row| {
            first = Some(read(row)?);
            Ok(false)
        })?;
        Ok(first)
    }

    /// Visits all rows, and then fails if one was missing. It must be called within a transaction.
    pub fn scan(self, table: Table, order: &str, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        self.scan_while(table, order, |row| visit(row).map(|()| true))
    }

    /// The same, until `visit` gives `false`.
    pub fn scan_while(self, table: Table, order: &str, mut visit: impl FnMut(&Row<'_>) -> Result<bool>) -> Result<()> {
        let mut goes_on = true;
        let seen = self.select_while(table, order, [], |row| visit(row).inspect(|&more| goes_on = more))?;
        if goes_on && self.has_checksums && seen != self.total(table)? { Err(table.lacks_rows()) } else { Ok(()) }
    }

    /// What `read` makes of each row of a whole table.
    pub fn all<T>(self, table: Table, order: &str, mut read: impl FnMut(&Row<'_>) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.scan(table, order, |row| read(row).map(|item| all.push(item)))?;
        Ok(all)
    }

    pub fn total(self, table: Table) -> Result<Total> {
        if !self.has_checksums {
            let query = format!("SELECT count(*) FROM {}", table.name);
            return self.connection.query_row(&query, [], |row| Ok(Total { rows: row.get(0)?, sum: 0 }));
        }
        let read = |row: &Row<'_>| Ok(Total { rows: row.get(1)?, sum: row.get(2)? });
        self.first(TOTALS, "WHERE id = ?", [table.number as i64], read)?.ok_or_else(|| TOTALS.lacks_rows())
    }

    /// A changed letter in a table's definition may take a constraint away, or change how values compare.
    pub fn check_definitions(self) -> Result<()> {
        let is_sound = !self.has_checksums || self.total(TOTALS)?.sum == definitions_checksum(self.connection)?;
        if is_sound { Ok(()) } else { Err(damage("the definitions of its tables do not match their checksum")) }
    }

    /// SQLite's own check of a table with its indexes, or with none of the whole file.
    pub fn check_structure(self, table: Option<Table>) -> Result<()> {
        let pragma = format!("PRAGMA integrity_check({})", table.map_or("1", |table| table.name));
        let verdict: String = self.connection.query_row(&pragma, [], |row| row.get(0))?;
        if verdict == "ok" { Ok(()) } else { Err(damage(verdict.lines().last().unwrap_or_default())) }
    }
}

fn definitions_checksum(connection: &Connection) -> Result<i64> {
    let mut statement = connection.prepare("SELECT sql FROM sqlite_schema WHERE name = ?")?;
    let definition = |table: &Table| statement.query_row([table.name], |row| row.get::<_, String>(0));
    let definitions: Vec<String> = ALL.iter().chain([&TOTALS]).map(definition).collect::<Result<_>>()?;
    TOTALS.checksum(definitions.iter().map(|text| Ok(text.as_str().into())))
}

/// What a column can hold.
pub trait Column {
    fn value(&self) -> ValueRef<'_>;
}

impl Column for i64 {
    fn value(&self) -> ValueRef<'_> {
        ValueRef::Integer(*self)
    }
}

impl Column for String {
    fn value(&self) -> ValueRef<'_> {
        ValueRef::Text(self.as_bytes())
    }
}

impl Column for Vec<u8> {
    fn value(&self) -> ValueRef<'_> {
        ValueRef::Blob(self)
    }
}

impl Column for ValueRef<'_> {
    fn value(&self) -> ValueRef<'_> {
        *self
    }
}

impl<T: Column> Column for Option<T> {
    fn value(&self) -> ValueRef<'_> {
        self.as_ref().map_or(ValueRef::Null, T::value)
    }
}

/// Changes the tables within one transaction, and keeps their totals true.
pub struct Edits<'a> {
    pub tables: Tables<'a>,
    /// By the tables' numbers.
    changes: [Total; ALL.len() + 1],
}

impl<'a> Edits<'a> {
    pub fn new(connection: &'a Connection) -> Self {
        Self { tables: Tables { connection, has_checksums: true }, changes: Default::default() }
    }

    /// Makes the tables, all empty.
    pub fn create(connection: &'a Connection) -> Result<Self> {
        connection.execute_batch(include_str!("schema.sql"))?;
        let mut edits = Self::new(connection);
        edits.insert(TOTALS, &[&0, &0, &definitions_checksum(connection)?])?;
        ALL.iter().try_for_each(|table| edits.insert(TOTALS, &[&(table.number as i64), &0, &0]))?;
        Ok(edits)
    }

    /// There is a value for each of the table's columns, of the very type that the column has.
    pub fn insert(&mut self, table: Table, values: &[&dyn Column]) -> Result<()> {
        let sum = table.checksum(values.iter().map(|column| Ok(column.value())))?;
        let statement = format!("INSERT INTO {} VALUES ({}?)", table.name, "?, ".repeat(values.len()));
        let all = rusqlite::params_from_iter(values.iter().map(|column| column.value()).chain([sum.value()]));
        self.tables.connection.prepare_cached(&statement)?.execute(all)?;
        self.changes[table.number].add(1, Total { rows: 1, sum });
        Ok(())
    }

    /// Removes the rows that a `WHERE` clause chooses, and gives what `read` makes of each.
    pub fn take<T>(
        &mut self,
        table: Table,
        clause: &str,
        values: impl Params + Copy,
        mut read: impl FnMut(&Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut taken = Vec::new();
        let total = self.tables.select(table, clause, values, |row| read(row).map(|item| taken.push(item)))?;
        if total.rows > 0 {
            self.tables.connection.prepare_cached(&format!("DELETE FROM {} {clause}", table.name))?.execute(values)?;
            self.changes[table.number].add(-1, total);
        }
        Ok(taken)
    }

    /// The id that a table's next row is to have.
    pub fn next_id(&self, table: Table) -> Result<i64> {
        let last: Option<i64> = self.tables.first(table, "ORDER BY id DESC", [], |row| row.get(0))?;
        Ok(last.unwrap_or(0) + 1)
    }

    /// It must come before the transaction's end, and before a table that has changed is scanned whole.
    pub fn write_totals(&mut self) -> Result<()> {
        for table in ALL {
            let change = std::mem::take(&mut self.changes[table.number]);
            if change != Total::default() {
                let mut total = self.tables.total(table)?;
                total.add(1, change);
                self.take(TOTALS, "WHERE id = ?", [table.number as i64], |_| Ok(()))?;
                self.insert(TOTALS, &[&(table.number as i64), &total.rows, &total.sum])?;
            }
        }
        Ok(())
    }
}
