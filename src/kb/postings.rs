//! The index from tokens to blocks, as a log-structured merge tree inside the file.
//!
//! Each transaction appends one sorted segment. The newest segments are merged whenever they outweigh the one before
//! them, so a posting is rewritten a logarithmic number of times, and a look-up asks a logarithmic number of segments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rusqlite::{Connection, OptionalExtension, Result};

use super::file::malformed;
use super::varint::{Cursor, put};

/// A token, and a block that holds it.
pub type Posting = (u64, i64);

/// Postings in one row.
const CHUNK: usize = 256;
/// A segment is merged with the newer ones once they are this many times its size.
const GROWTH: i64 = 2;

/// Each posting is written as its distance from the one before: that of its token and, if that is 0, of its block.
fn encode(postings: &[Posting]) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(8 * postings.len()), (0, 0));
    for &(token, block) in postings {
        put(&mut bytes, token - last.0);
        put(&mut bytes, (block - if token == last.0 { last.1 } else { 0 }) as u64);
        last = (token, block);
    }
    bytes
}

fn decode(bytes: &[u8]) -> impl Iterator<Item = Result<Posting>> {
    let (mut cursor, mut last) = (Cursor(bytes), (0u64, 0i64));
    std::iter::from_fn(move || {
        if cursor.0.is_empty() {
            return None;
        }
        let Some((step, block)) = cursor.number().zip(cursor.number()) else { return Some(Err(malformed())) };
        last = (last.0.wrapping_add(step), (block as i64).wrapping_add(if step == 0 { last.1 } else { 0 }));
        Some(Ok(last))
    })
}

pub struct Segment {
    id: i64,
    first_block: i64,
    size: i64,
}

/// The oldest first.
pub fn segments(connection: &Connection) -> Result<Vec<Segment>> {
    let mut statement = connection.prepare_cached("SELECT id, first_block, size FROM segments ORDER BY id")?;
    statement
        .query_map([], |row| Ok(Segment { id: row.get(0)?, first_block: row.get(1)?, size: row.get(2)? }))?
        .collect()
}

/// The blocks that may hold a token, in order.
pub fn find(connection: &Connection, segments: &[Segment], token: u64) -> Result<Vec<i64>> {
    let query = "SELECT bytes FROM postings WHERE segment = ? AND last >= ? ORDER BY last, id";
    let (mut statement, mut blocks) = (connection.prepare_cached(query)?, Vec::new());
    for segment in segments {
        let mut rows = statement.query((segment.id, token as i64))?;
        'chunks: while let Some(row) = rows.next()? {
            for posting in decode(row.get_ref(0)?.as_blob()?) {
                match posting? {
                    (other, _) if other > token => break 'chunks,
                    (other, block) if other == token => blocks.push(block),
                    _ => {}
                }
            }
        }
    }
    Ok(blocks)
}

/// Adds the postings of the blocks from `first_block` on.
pub fn append(connection: &Connection, first_block: i64, postings: &mut Vec<Posting>) -> Result<()> {
    if postings.is_empty() {
        return Ok(());
    }
    postings.sort_unstable_by_key(|&(token, block)| u128::from(token) << 64 | block as u128);
    write(connection, first_block, postings.drain(..).map(Ok))?;
    let (all, mut newer, mut first) = (segments(connection)?, 0, None);
    for (index, segment) in all.iter().enumerate().rev() {
        first = if newer > 0 && segment.size * GROWTH <= newer { Some(index) } else { first };
        newer += segment.size;
    }
    first.map_or(Ok(()), |first| merge(connection, &all[first..]))
}

fn write(connection: &Connection, first_block: i64, mut postings: impl Iterator<Item = Result<Posting>>) -> Result<()> {
    connection.execute("INSERT INTO segments (first_block, size) VALUES (?, 0)", [first_block])?;
    let (segment, mut size, mut chunk) = (connection.last_insert_rowid(), 0, Vec::with_capacity(CHUNK));
    let mut insert = connection.prepare_cached("INSERT INTO postings (segment, last, bytes) VALUES (?, ?, ?)")?;
    loop {
        chunk.clear();
        postings.by_ref().take(CHUNK).try_for_each(|posting| posting.map(|posting| chunk.push(posting)))?;
        let Some(&(last, _)) = chunk.last() else { break };
        insert.execute((segment, last as i64, encode(&chunk)))?;
        size += chunk.len() as i64;
    }
    connection.execute("UPDATE segments SET size = ? WHERE id = ?", [size, segment]).map(drop)
}

/// Takes the postings out of a segment, so that the room that they had is used again at once.
struct Drain {
    segment: i64,
    chunk: std::vec::IntoIter<Posting>,
}

impl Drain {
    fn next(&mut self, connection: &Connection) -> Result<Option<Posting>> {
        if self.chunk.len() == 0 {
            let query = "SELECT id, bytes FROM postings WHERE segment = ? ORDER BY last, id LIMIT 1";
            let read = |row: &rusqlite::Row<'_>| {
                Ok((row.get::<_, i64>(0)?, decode(row.get_ref(1)?.as_blob()?).collect::<Result<Vec<_>>>()?))
            };
            if let Some((id, chunk)) = connection.prepare_cached(query)?.query_row([self.segment], read).optional()? {
                connection.prepare_cached("DELETE FROM postings WHERE id = ?")?.execute([id])?;
                self.chunk = chunk.into_iter();
            }
        }
        Ok(self.chunk.next())
    }
}

/// Makes one of the newest segments, without the postings of blocks that are gone.
fn merge(connection: &Connection, newest: &[Segment]) -> Result<()> {
    let first_block = newest[0].first_block;
    let mut gaps: Vec<(i64, i64)> = connection
        .prepare("DELETE FROM gaps WHERE first_block >= ? RETURNING first_block, first_block + blocks")?
        .query_map([first_block], |row| row.try_into())?
        .collect::<Result<_>>()?;
    gaps.sort_unstable();
    let is_gone = |block| gaps.get(gaps.partition_point(|gap| gap.1 <= block)).is_some_and(|gap| gap.0 <= block);
    let mut drains: Vec<_> = newest.iter().map(|it| Drain { segment: it.id, chunk: Vec::new().into_iter() }).collect();
    let mut heads = BinaryHeap::new();
    for (index, drain) in drains.iter_mut().enumerate() {
        heads.extend(drain.next(connection)?.map(|posting| Reverse((posting, index))));
    }
    let merged = std::iter::from_fn(|| {
        let Reverse((posting, index)) = heads.pop()?;
        let next = drains[index].next(connection);
        Some(next.map(|next| heads.extend(next.map(|next| Reverse((next, index))))).map(|()| posting))
    });
    write(connection, first_block, merged.filter(|posting| !posting.as_ref().is_ok_and(|&(_, block)| is_gone(block))))?;
    let range = [newest[0].id, newest[newest.len() - 1].id];
    connection.execute("DELETE FROM segments WHERE id BETWEEN ? AND ?", range).map(drop)
}
