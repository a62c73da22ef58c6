//! The index from tokens to blocks, as a log-structured merge tree inside the file.
//!
//! Each transaction appends one sorted segment. The newest segments are merged whenever they outweigh the one before
//! them, so a posting is rewritten a logarithmic number of times, and a look-up asks a logarithmic number of segments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use rusqlite::{Result, Row};

use super::table::{Edits, GAPS, POSTINGS, SEGMENTS, Tables};
use crate::model::varint::{Cursor, put};

/// A token, and a block that holds it.
pub type Posting = (u64, i64);

/// Postings in one row.
const CHUNK: usize = 256;
/// The bits of a chunk's id that give its number in its segment.
const CHUNK_BITS: u32 = 30;
/// A segment is merged with the newer ones once they are this many times its size.
const GROWTH: i64 = 2;
/// Stands for the highest token of no postings.
const NO_TOKEN: i64 = -1;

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

pub fn decode(bytes: &[u8]) -> impl Iterator<Item = Result<Posting>> {
    let (mut cursor, mut last) = (Cursor(bytes), (0u64, 0i64));
    std::iter::from_fn(move || {
        if cursor.0.is_empty() {
            return None;
        }
        let Some((step, block)) = cursor.number().zip(cursor.number()) else {
            return Some(Err(POSTINGS.is_malformed()));
        };
        last = (last.0.wrapping_add(step), (block as i64).wrapping_add(if step == 0 { last.1 } else { 0 }));
        Some(Ok(last))
    })
}

pub struct Segment {
    id: i64,
    first_block: i64,
    size: i64,
    last: i64,
}

/// The oldest first.
pub fn segments(tables: Tables<'_>) -> Result<Vec<Segment>> {
    let read =
        |row: &Row<'_>| Ok(Segment { id: row.get(0)?, first_block: row.get(1)?, size: row.get(2)?, last: row.get(3)? });
    tables.all(SEGMENTS, "ORDER BY id", read)
}

/// The blocks below `end` that may hold a token, in order.
pub fn find(tables: Tables<'_>, segments: &[Segment], token: u64, end: i64) -> Result<Vec<i64>> {
    let mut blocks = Vec::new();
    for segment in segments.iter().filter(|segment| segment.first_block < end) {
        let is_whole = find_in(tables, segment, token, end, &mut blocks)?;
        if tables.has_checksums && !is_whole {
            return Err(POSTINGS.lacks_rows());
        }
    }
    Ok(blocks)
}

/// Says whether the chunks that it read are known to be all that can hold the token: the one before them ends below
/// it, their ids are consecutive, and they reach a higher token or the segment's end.
fn find_in(tables: Tables<'_>, segment: &Segment, token: u64, end: i64, blocks: &mut Vec<i64>) -> Result<bool> {
    let wanted = token as i64;
    let mut is_unbroken = true;
    let mut last_id = None;
    let mut is_at_end = segment.last < wanted;
    let clauses = "WHERE segment = ? AND last >= ? ORDER BY last, id";
    tables.select_while(POSTINGS, clauses, [segment.id, wanted], |row| {
        let id: i64 = row.get(0)?;
        is_unbroken &= row.get::<_, i64>(1)? == segment.id;
        is_unbroken &= match last_id.replace(id) {
            Some(before) => id == before + 1,
            None => row.get::<_, i64>(4)? < wanted,
        };
        for posting in decode(row.get_ref(3)?.as_blob()?) {
            match posting? {
                posting if posting >= (token, end) => {
                    is_at_end = true;
                    return Ok(false);
                }
                (other, block) if other == token => blocks.push(block),
                _ => {}
            }
        }
        is_at_end = id == segment.last_chunk();
        Ok(true)
    })?;
    Ok(is_unbroken && is_at_end)
}

impl Segment {
    /// A chunk's id is that of its segment, and then its number in it.
    fn chunk(&self, number: i64) -> i64 {
        (self.id << CHUNK_BITS) + number
    }

    fn chunks(&self) -> i64 {
        (self.size as u64).div_ceil(CHUNK as u64) as i64
    }

    fn last_chunk(&self) -> i64 {
        self.chunk(self.chunks() - 1)
    }
}

/// Writes a new segment from postings that come in order.
pub struct SegmentWriter {
    /// As far as it is written.
    segment: Segment,
    chunk: Vec<Posting>,
}

impl SegmentWriter {
    pub fn new(edits: &Edits<'_>, first_block: i64) -> Result<Self> {
        let segment = Segment { id: edits.next_id(SEGMENTS)?, first_block, size: 0, last: NO_TOKEN };
        Ok(Self { segment, chunk: Vec::with_capacity(CHUNK) })
    }

    #[inline]
    pub fn add(&mut self, edits: &mut Edits<'_>, posting: Posting) -> Result<()> {
        self.chunk.push(posting);
        if self.chunk.len() == CHUNK { self.write_chunk(edits) } else { Ok(()) }
    }

    fn write_chunk(&mut self, edits: &mut Edits<'_>) -> Result<()> {
        let Some(&(last, _)) = self.chunk.last() else { return Ok(()) };
        let segment = &mut self.segment;
        let id = segment.chunk(segment.chunks());
        let previous = std::mem::replace(&mut segment.last, last as i64);
        edits.insert(POSTINGS, &[&id, &segment.id, &segment.last, &encode(&self.chunk), &previous])?;
        segment.size += self.chunk.len() as i64;
        self.chunk.clear();
        Ok(())
    }

    pub fn finish(mut self, edits: &mut Edits<'_>) -> Result<()> {
        self.write_chunk(edits)?;
        let Segment { id, first_block, size, last } = self.segment;
        edits.insert(SEGMENTS, &[&id, &first_block, &size, &last])
    }
}

/// Adds the postings of the blocks from `first_block` on.
pub fn append(edits: &mut Edits<'_>, first_block: i64, postings: &mut [Posting]) -> Result<()> {
    if postings.is_empty() {
        return Ok(());
    }
    postings.sort_unstable_by_key(|&(token, block)| u128::from(token) << 64 | block as u128);
    let mut all = segments(edits.tables)?;
    let mut writer = SegmentWriter::new(edits, first_block)?;
    all.push(Segment { size: postings.len() as i64, ..writer.segment });
    postings.iter().try_for_each(|&posting| writer.add(edits, posting))?;
    writer.finish(edits)?;
    let mut newer = 0;
    let mut first = None;
    for (index, segment) in all.iter().enumerate().rev() {
        if newer > 0 && segment.size * GROWTH <= newer {
            first = Some(index);
        }
        newer += segment.size;
    }
    first.map_or(Ok(()), |first| merge(edits, &all[first..]))
}

/// Takes the postings out of a segment, so that the room that they had is used again at once.
struct Drain {
    /// The ids of the chunks that are left.
    chunks: RangeInclusive<i64>,
    postings: std::vec::IntoIter<Posting>,
}

impl Drain {
    fn new(segment: &Segment) -> Self {
        Self { chunks: segment.chunk(0)..=segment.last_chunk(), postings: Vec::new().into_iter() }
    }

    #[inline]
    fn next(&mut self, edits: &mut Edits<'_>) -> Result<Option<Posting>> {
        if self.postings.len() == 0
            && let Some(id) = self.chunks.next()
        {
            let read = |row: &Row<'_>| decode(row.get_ref(3)?.as_blob()?).collect::<Result<Vec<_>>>();
            let chunk = edits.take(POSTINGS, "WHERE id = ?", [id], read)?.pop();
            self.postings = chunk.ok_or_else(|| POSTINGS.lacks_rows())?.into_iter();
        }
        Ok(self.postings.next())
    }
}

/// Makes one of the newest segments, without the postings of blocks that are gone.
fn merge(edits: &mut Edits<'_>, newest: &[Segment]) -> Result<()> {
    let first_block = newest[0].first_block;
    let read_gap = |row: &Row<'_>| Ok(row.get::<_, i64>(0)?..row.get::<_, i64>(0)? + row.get::<_, i64>(1)?);
    let mut gaps = edits.take(GAPS, "WHERE first_block >= ?", [first_block], read_gap)?;
    gaps.sort_unstable_by_key(|gap| gap.start);
    let is_gone = |block| gaps.get(gaps.partition_point(|gap| gap.end <= block)).is_some_and(|gap| gap.start <= block);
    let mut drains: Vec<Drain> = newest.iter().map(Drain::new).collect();
    let mut heads = BinaryHeap::new();
    for (index, drain) in drains.iter_mut().enumerate() {
        heads.extend(drain.next(edits)?.map(|posting| Reverse((posting, index))));
    }
    let mut writer = SegmentWriter::new(edits, first_block)?;
    while let Some(Reverse((posting, index))) = heads.pop() {
        heads.extend(drains[index].next(edits)?.map(|next| Reverse((next, index))));
        if !is_gone(posting.1) {
            writer.add(edits, posting)?;
        }
    }
    edits.take(SEGMENTS, "WHERE id >= ?", [newest[0].id], |_| Ok(()))?;
    writer.finish(edits)
}
