//! Mentions as they are compared: their words and names.
//!
//! Profiles are numbered in the order of their content, and words from the rarest to the commonest. Every later step
//! breaks ties by these numbers, which is why the order of the input changes nothing.

use super::mentions::{Column, Comparison, Evidence, Table, Value};
use super::names::{Census, Written};
use super::person::{Name, full_names, without_umlauts};
use super::rows::Rows;
use super::spelling::{each_word, letter_set};
use super::vocabulary::Vocabulary;
use super::weights::*;
use super::workers::{Cancelled, Workers};
use crate::value::fold;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Letters,
    Digits,
    /// Letters and digits, as in a model number.
    Code,
    /// A value that is equal or not.
    Whole,
    /// A part of a person's name. It brings mentions together, and the names are then compared as names.
    NamePart,
}

/// A word in a mention, with all that a comparison needs to know of it, so that it need look nowhere else.
#[derive(Clone, Copy, Default)]
pub struct Term {
    pub word: u32,
    pub letters: u32,
    /// Minus the logarithm of the chance that some mention has the word.
    pub rarity: f32,
    /// How many profiles have the word, up to 255.
    pub count: u8,
    /// How many words its value has.
    pub among: u8,
    pub column: u16,
    pub length: u8,
    pub kind: Kind,
}

impl Term {
    pub fn is_rare_code(&self) -> bool {
        self.kind == Kind::Code && self.rarity > RARE && self.length >= SHORTEST_CODE
    }
}

pub struct Profiles {
    pub columns: Vec<Column>,
    /// The caller's number for each profile.
    pub mentions: Vec<u32>,
    /// Each word of a profile once, the rarest first.
    pub terms: Rows<Term>,
    pub names: Rows<Written>,
    pub census: Census,
    /// A bit for each column in which a profile has words. Columns beyond 64 share bits.
    pub filled: Vec<u64>,
    /// The first profile that has the same words.
    pub first_twin: Vec<u32>,
    pub words: Rows<u8>,
    /// How many profiles have each word.
    pub counts: Vec<u32>,
}

pub fn column_bit(column: u16) -> u64 {
    1 << (column % 64)
}

// Bytes that no text has. They keep whole values and parts of names apart from words.
const WHOLE: u8 = 0xff;
const NAME_PART: u8 = 0xfe;

impl Profiles {
    /// `order` is the table's [`content_order`].
    pub fn new(table: Table, order: Vec<u32>, workers: Workers) -> Result<Self, Cancelled> {
        let names = read_names(&table, &order, workers)?;
        let mut reader = Reader::default();
        let mut found = Rows::default();
        let mut filled = Vec::with_capacity(order.len());
        for (profile, &mention) in order.iter().enumerate() {
            if profile % 4096 == 0 {
                workers.check()?;
            }
            filled.push(reader.read(&table, mention, names.row(profile)));
            found.push(reader.found.iter().map(|found| (found.word, found.column, found.among)));
        }
        let columns = table.columns.clone();
        drop(table);

        let unsorted = reader.vocabulary.into_words();
        let mut counts = vec![0; unsorted.len()];
        found.items().iter().for_each(|(word, ..)| counts[*word as usize] += 1);
        let mut by_rarity: Vec<u32> = (0..unsorted.len() as u32).collect();
        by_rarity.sort_by_key(|word| counts[*word as usize]);
        let mut words = Rows::default();
        let mut described = vec![Term::default(); unsorted.len()];
        for (number, &old) in by_rarity.iter().enumerate() {
            let word = unsorted.row(old as usize);
            described[old as usize] = describe(number as u32, word, counts[old as usize], order.len());
            words.push(word.iter().copied());
        }
        counts.sort_unstable();

        let mut terms: Rows<Term> = Rows::default();
        let mut first_twin: Vec<u32> = Vec::with_capacity(order.len());
        for (profile, row) in found.iter().enumerate() {
            terms.push(row.iter().map(|&(word, column, among)| Term { column, among, ..described[word as usize] }));
            terms.row_mut(profile).sort_unstable_by_key(|term| term.word);
            let is_twin = profile > 0 && found.row(profile - 1) == row;
            first_twin.push(if is_twin { first_twin[profile - 1] } else { profile as u32 });
        }
        let census = Census::new(names.items().iter().map(|written| &written.name));
        Ok(Self { columns, mentions: order, terms, names, census, filled, first_twin, words, counts })
    }

    pub fn len(&self) -> usize {
        self.mentions.len()
    }

    pub fn names_conflict(&self, left: u32, right: u32) -> bool {
        self.census.conflict(self.names.row(left as usize), self.names.row(right as usize))
    }
}

/// The mentions by their weighed values, then by key.
pub fn content_order(table: &Table) -> Vec<u32> {
    let content = |mention| {
        let weighed = table.values(mention).filter(|(column, _)| table.columns[*column].evidence != Evidence::Settles);
        weighed.map(|(column, value)| match value {
            Value::Text(text) => (column, text, false),
            Value::Canonical(text) => (column, text, true),
        })
    };
    // The first bytes decide most comparisons without a look at the table.
    let beginning = |mention| {
        let bytes = content(mention).flat_map(|(_, text, _)| text.bytes().chain([0])).chain(std::iter::repeat(0));
        bytes.take(16).fold(0u128, |number, byte| number << 8 | u128::from(byte))
    };
    let mut order: Vec<_> = (0..table.len() as u32).map(|mention| (beginning(mention), mention)).collect();
    order.sort_unstable_by(|a, b| {
        a.0.cmp(&b.0).then_with(|| content(a.1).cmp(content(b.1))).then_with(|| table.key(a.1).cmp(table.key(b.1)))
    });
    order.iter().map(|(_, mention)| *mention).collect()
}

fn read_names(table: &Table, order: &[u32], workers: Workers) -> Result<Rows<Written>, Cancelled> {
    let is_person = |column: &Column| column.evidence == Evidence::Weighed(Comparison::Person);
    let read = |(): &mut (), profile: usize, names: &mut Vec<(usize, Written)>| {
        let written = table.values(order[profile]).filter_map(|(column, value)| match value {
            Value::Text(text) if is_person(&table.columns[column]) => {
                let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
                Some(Written { column: column as u16, text: text.into(), name: Name::parse(text)? })
            }
            _ => None,
        });
        names.extend(written.take(MOST_NAMES).map(|written| (profile, written)));
    };
    let count = if table.columns.iter().any(is_person) { order.len() } else { 0 };
    let mut written = workers.collect(count, || (), read)?.into_iter().peekable();
    let mut names = Rows::default();
    for profile in 0..order.len() {
        names.push(std::iter::from_fn(|| written.next_if(|(owner, _)| *owner == profile)).map(|(_, name)| name));
    }
    Ok(names)
}

/// A few mentions say little of how rare their words are, so they count as part of a larger collection. A word that
/// many of them have is common all the same.
fn rarity(count: u32, mentions: usize) -> f32 {
    let (count, mentions) = (count as f32, mentions as f32);
    -(count / (mentions + UNSEEN_MENTIONS)).max((count - SHARED_BY_ONE_THING) / mentions).ln()
}

fn describe(number: u32, word: &[u8], count: u32, mentions: usize) -> Term {
    let kind = match (word[0], word.iter().filter(|byte| byte.is_ascii_digit()).count()) {
        (WHOLE, _) => Kind::Whole,
        (NAME_PART, _) => Kind::NamePart,
        (_, 0) => Kind::Letters,
        (_, digits) if digits == word.len() => Kind::Digits,
        _ => Kind::Code,
    };
    Term {
        word: number,
        letters: letter_set(word),
        rarity: rarity(count, mentions),
        count: count.min(255) as u8,
        among: 0,
        column: 0,
        length: word.len().min(255) as u8,
        kind,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    word: u32,
    /// A word that stands in both a title and a description counts as the title's, which is the shorter.
    among: u8,
    column: u16,
}

/// Finds the words of one mention after another.
#[derive(Default)]
struct Reader {
    vocabulary: Vocabulary,
    found: Vec<Found>,
    folded: String,
    marked: Vec<u8>,
}

impl Reader {
    /// Fills `found`, and gives the columns that have words.
    fn read(&mut self, table: &Table, mention: u32, names: &[Written]) -> u64 {
        self.found.clear();
        let mut column_start = (usize::MAX, 0);
        for (column, value) in table.values(mention) {
            if column_start.0 != column {
                column_start = (column, self.found.len());
            }
            let room = MOST_WORDS.saturating_sub(self.found.len() - column_start.1);
            match (table.columns[column].evidence, value) {
                _ if room == 0 => {}
                (Evidence::Settles, _) | (Evidence::Weighed(Comparison::Person), Value::Text(_)) => {}
                (Evidence::Weighed(Comparison::Text), Value::Text(text)) => self.add_text(column as u16, text, room),
                (_, Value::Text(text) | Value::Canonical(text)) => self.add_marked(WHOLE, column as u16, text),
            }
        }
        let filled = self.found.iter().fold(0, |filled, found| filled | column_bit(found.column));
        names.iter().for_each(|written| self.add_name(written));
        self.found.sort_unstable();
        self.found.dedup_by_key(|found| found.word);
        filled
    }

    fn add_text(&mut self, column: u16, text: &str, room: usize) {
        let start = self.found.len();
        let full = start + room;
        fold(text, &mut self.folded);
        each_word(&self.folded, |word| {
            if self.found.len() < full {
                self.found.push(Found { word: self.vocabulary.number(word.as_bytes()), among: 0, column });
            }
        });
        let among = (self.found.len() - start) as u8;
        self.found[start..].iter_mut().for_each(|found| found.among = among);
    }

    fn add_marked(&mut self, mark: u8, column: u16, text: &str) {
        self.marked.clear();
        self.marked.push(mark);
        self.marked.extend(column.to_le_bytes());
        self.marked.extend(text.bytes());
        self.found.push(Found { word: self.vocabulary.number(&self.marked), among: 1, column });
    }

    /// Adds words of which names that fit have some in common.
    fn add_name(&mut self, Written { column, name, .. }: &Written) {
        let mut add = |part: &str| self.add_marked(NAME_PART, *column, part);
        for part in name.surname_core() {
            if part.contains("ae") || part.contains("oe") || part.contains("ue") {
                add(&without_umlauts(part));
            } else {
                add(part);
            }
        }
        if name.surname.contains(' ') {
            add(&name.surname.replace(' ', ""));
        }
        let given = name.first_given();
        if let Some(initial) = given.chars().next() {
            add(&given[..initial.len_utf8()]);
            add(given);
            full_names(given).iter().take(1).for_each(|full| add(full));
        }
    }
}
