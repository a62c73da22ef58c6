//! A field's `lookup`: an index from texts to the values of the rows that have them.

mod near;
mod rows;

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use self::near::{LEAD, Neighbour, Runs, is_slip};
pub use self::rows::{Cell, Row, Rows};
use super::Datum;
use crate::diagnostic::{Finding, listing, quoted};
use crate::model::{Ground, Place};

/// How many nearest names, and how many different matches, a finding shows.
const SHOWN: usize = 5;

/// A cell, by the number of its row and its own number there.
type CellId = (u32, u32);

#[derive(Debug)]
pub struct Lookup {
    /// Among those of its wrapper.
    pub number: usize,
    /// As the wrapper names it.
    file: String,
    rows: Arc<Rows>,
    take: usize,
    takes_near: bool,
    /// By their folded texts.
    cells: IndexMap<Box<str>, SmallVec<[CellId; 1]>, FxBuildHasher>,
    /// These two are made when the first text is missed. Both give places in `cells`.
    runs: OnceLock<Runs>,
    by_words: OnceLock<FxHashMap<String, Vec<usize>>>,
}

/// What a text has led to.
pub struct Match<'l> {
    pub datum: &'l Datum<'static>,
    pub ground: Ground,
}

pub enum Miss {
    /// No row has the text. That is an error or a warning, as the field says.
    Unmatched,
    Several(Finding),
}

static EMPTY: Datum<'static> = Datum::Text(std::borrow::Cow::Borrowed(""));

impl Lookup {
    pub fn new(number: usize, file: &str, rows: Arc<Rows>, by: &[usize], take: usize, takes_near: bool) -> Self {
        let mut cells: IndexMap<Box<str>, SmallVec<[CellId; 1]>, FxBuildHasher> = IndexMap::default();
        for (row, row_number) in rows.rows.iter().zip(0..) {
            for (cell, cell_number) in row.cells.iter().zip(0..).filter(|(cell, _)| by.contains(&cell.column)) {
                cells.entry(fold(&cell.datum.text()).into()).or_default().push((row_number, cell_number));
            }
        }
        let file = file.into();
        Self { number, file, rows, take, takes_near, cells, runs: OnceLock::new(), by_words: OnceLock::new() }
    }

    pub fn find(&self, text: &str) -> Result<Match<'_>, Miss> {
        let folded = fold(text);
        match self.cells.get_index_of(folded.as_str()) {
            Some(name) => self.only_value(text, &[name], "is found as"),
            None if self.takes_near => self.only_value(text, &self.sure_names(text, &folded), "is taken for"),
            None => Err(Miss::Unmatched),
        }
    }

    /// The message and the help for a text that no row has.
    pub fn unmatched(&self, text: &str) -> (String, String) {
        let folded = fold(text);
        let is_like = |neighbour: &&Neighbour| neighbour.slips <= folded.chars().count().div_ceil(2);
        let neighbours = self.neighbours(&folded);
        let nearest =
            neighbours.iter().filter(is_like).take(SHOWN).map(|it| self.cell(self.cells[it.name][0]).1.datum.text());
        let nearest = match listing(nearest) {
            names if names.is_empty() => "nothing there is like it".into(),
            names => format!("the nearest there: {names}"),
        };
        let help = format!("{nearest}\nadd it there, mend it with `map`, or give the field a `default`");
        (format!("{} is not in `{}`", quoted(text), self.file), help)
    }

    fn cell(&self, (row, cell): CellId) -> (&Row, &Cell) {
        let row = &self.rows.rows[row as usize];
        (row, &row.cells[cell as usize])
    }

    /// The one value of the rows that have some names. `verb` says how the text came to those.
    fn only_value(&self, text: &str, names: &[usize], verb: &str) -> Result<Match<'_>, Miss> {
        let found = || names.iter().flat_map(|&name| &self.cells[name]).map(|&id| self.cell(id));
        let mut values: Vec<(&Row, &Cell, &Cell)> = Vec::new();
        for (row, name) in found() {
            for value in row.cells.iter().filter(|cell| cell.column == self.take) {
                if values.iter().all(|(_, _, known)| known.datum.text() != value.datum.text()) {
                    values.push((row, name, value));
                }
            }
            if values.len() > SHOWN {
                break;
            }
        }
        let (row, name, datum) = match values[..] {
            [] => found().next().map(|(row, name)| (row, name, &EMPTY)).ok_or(Miss::Unmatched)?,
            [(row, name, value)] => (row, name, &value.datum),
            _ => return Err(Miss::Several(self.several(text, &values))),
        };
        let statement =
            format!("{} {verb} {}, which gives {}", quoted(text), quoted(&name.datum.text()), quoted(&datum.text()));
        let place = Place { file: row.source.name().into(), line: row.source.first_line(name.span) };
        Ok(Match { datum, ground: Ground { statement, places: vec![place] } })
    }

    fn several(&self, text: &str, values: &[(&Row, &Cell, &Cell)]) -> Finding {
        let message = format!("{} has several different matches in `{}`", quoted(text), self.file);
        let finding = Finding::error("ambiguous-match", message)
            .advise("look it up by a column that tells them apart, or settle it with `map`");
        values.iter().take(SHOWN).fold(finding, |finding, (row, _, value)| {
            finding.also(row.place_of(value), format!("gives {}", quoted(&value.datum.text())))
        })
    }

    fn neighbours(&self, folded: &str) -> Vec<Neighbour> {
        let runs = self.runs.get_or_init(|| Runs::of(self.cells.keys().map(|name| &**name)));
        runs.neighbours(folded, |name| self.folded_name(name))
    }

    fn folded_name(&self, name: usize) -> &str {
        self.cells.get_index(name).map_or("", |(folded, _)| folded)
    }

    /// The names that have the text's words in any order; else the one that it is a slip for, with any that is nearly
    /// as near, so that a rival makes it ambiguous.
    fn sure_names(&self, text: &str, folded: &str) -> Vec<usize> {
        let by_words = self.by_words.get_or_init(|| {
            let mut by_words: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (name, cells) in self.cells.values().enumerate() {
                by_words.entry(sorted_words(&self.cell(cells[0]).1.datum.text())).or_default().push(name);
            }
            by_words
        });
        if let Some(names) = by_words.get(&sorted_words(text)).filter(|_| text.contains(char::is_alphabetic)) {
            return names.clone();
        }
        let neighbours = self.neighbours(folded);
        match neighbours.first() {
            Some(best) if is_slip(folded, self.folded_name(best.name), best.slips) => {
                neighbours.iter().take_while(|it| it.slips < best.slips + LEAD).map(|it| it.name).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// A text without case, accents and spaces, and with one kind of apostrophe and of dash.
fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut is_after_alphabet = false;
    for letter in text.nfkd().flat_map(char::to_lowercase) {
        match letter {
            // In the scripts after Greek and Cyrillic, a mark is mostly a vowel or makes another letter.
            _ if is_combining_mark(letter) && is_after_alphabet => continue,
            _ if letter.is_whitespace() => {}
            '’' | '‘' | 'ʼ' | '`' => folded.push('\''),
            '‐' | '‒' | '–' | '—' => folded.push('-'),
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            _ => folded.push(letter),
        }
        is_after_alphabet = letter < '\u{530}';
    }
    folded
}

/// The same for `Quill, Ada` and `Ada Quill`. Numbers keep their order.
fn sorted_words(text: &str) -> String {
    let words =
        text.split(|c: char| c.is_whitespace() || ",.;()-".contains(c)).filter(|word| !word.is_empty()).map(fold);
    let (numbers, mut words): (Vec<String>, Vec<String>) = words.partition(|word| word.contains(char::is_numeric));
    words.sort();
    [words, numbers].concat().join(" ")
}
