//! Brings a file of format 1 to format 2, which adds the checksums. The caller holds the transaction.

use rusqlite::{Connection, Result};

use super::block::Block;
use super::postings::{self, SegmentWriter};
use super::table::{self, BLOCKS, Column, Edits, POSTINGS, SEGMENTS, Table, Tables};

pub fn from_format_1(connection: &Connection) -> Result<()> {
    // A checksum would vouch for whatever damage is there, so all that can be found is looked for first.
    let old = Tables { connection, has_checksums: false };
    old.check_structure(None)?;
    old.scan(BLOCKS, "", |row| {
        Block::parse(row.get_ref(2)?.as_blob()?).map(drop).ok_or_else(|| BLOCKS.is_malformed())
    })?;

    connection.execute_batch("DROP INDEX ontologies_by_page; DROP INDEX postings_by_token")?;
    for Table { name, .. } in table::ALL {
        connection.execute_batch(&format!("ALTER TABLE {name} RENAME TO old_{name}"))?;
    }
    let mut edits = Edits::create(connection)?;
    copy_postings(&mut edits)?;
    // Each old table goes at once, so that the next new one gets its room.
    connection.execute_batch("DROP TABLE old_postings; DROP TABLE old_segments")?;
    for table in table::ALL.into_iter().filter(|table| ![POSTINGS.name, SEGMENTS.name].contains(&table.name)) {
        copy_rows(table, &mut edits)?;
        connection.execute_batch(&format!("DROP TABLE old_{}", table.name))?;
    }
    edits.write_totals()
}

fn copy_rows(table: Table, edits: &mut Edits<'_>) -> Result<()> {
    let mut statement =
        edits.tables.connection.prepare(&format!("SELECT {} FROM old_{}", table.columns, table.name))?;
    let columns = statement.column_count();
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        let values = (0..columns).map(|column| row.get_ref(column)).collect::<Result<Vec<_>>>()?;
        edits.insert(table, &Vec::from_iter(values.iter().map(|value| value as &dyn Column)))?;
    }
    Ok(())
}

/// They are written anew, which chains their chunks.
fn copy_postings(edits: &mut Edits<'_>) -> Result<()> {
    let connection = edits.tables.connection;
    connection.execute_batch("CREATE INDEX old_postings_in_order ON old_postings (segment, last)")?;
    let mut segments = connection.prepare("SELECT id, first_block FROM old_segments ORDER BY id")?;
    let mut chunks = connection.prepare("SELECT bytes FROM old_postings WHERE segment = ? ORDER BY last, id")?;
    for segment in segments.query_map([], |row| <(i64, i64)>::try_from(row))? {
        let (id, first_block) = segment?;
        let mut writer = SegmentWriter::new(edits, first_block)?;
        let mut rows = chunks.query([id])?;
        while let Some(row) = rows.next()? {
            postings::decode(row.get_ref(0)?.as_blob()?).try_for_each(|posting| writer.add(edits, posting?))?;
        }
        writer.finish(edits)?;
    }
    Ok(())
}
