//! A field's `lookup`: an index from texts to the values of the rows that have them.

mod near;
mod rows;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use self::near::{LEAD, Neighbour, Runs, is_slip};
pub use self::rows::{Cell, Row, Rows};
use super::Datum;
use crate::diagnostic::{Finding, listing, quoted};
use crate::model::{Ground, Place};
use crate::value::Author;

/// How many nearest names, and how many different matches, a finding shows.
const SHOWN: usize = 5;

/// A row that has a name, with one of its values. The cells go by their numbers in the row.
#[derive(Clone, Copy, Debug)]
struct Entry {
    row: usize,
    name: usize,
    /// `None` if the row has no value.
    value: Option<usize>,
}

#[derive(Debug)]
pub struct Lookup {
    /// Among those of its wrapper.
    pub number: usize,
    /// As the wrapper names it.
    file: String,
    rows: Arc<Rows>,
    takes_near: bool,
    /// For each folded name, an entry for each of its first few different values.
    names: IndexMap<Box<str>, SmallVec<[Entry; 1]>, FxBuildHasher>,
    /// These two are made when the first text is missed. Both give places in `names`.
    runs: OnceLock<Runs>,
    by_words: OnceLock<FxHashMap<String, Vec<usize>>>,
}

/// What a text has led to.
pub struct Match<'l> {
    pub datum: &'l Datum<'static>,
    pub author: Author,
    pub ground: Ground,
}

pub enum Miss {
    /// No row has the text. That is an error or a warning, as the field says.
    Unmatched,
    Several(Finding),
}

static EMPTY: Datum<'static> = Datum::Text(Cow::Borrowed(""));

impl Entry {
    fn datum(self, rows: &Rows) -> &Datum<'static> {
        self.value.map_or(&EMPTY, |value| &rows.rows[self.row].cells[value].datum)
    }

    /// Unless its value is there already, or there are as many as a finding shows.
    fn add_to(self, entries: &mut SmallVec<[Entry; 1]>, rows: &Rows) {
        if entries.len() < SHOWN && entries.iter().all(|known| known.datum(rows).text() != self.datum(rows).text()) {
            entries.push(self);
        }
    }
}

impl Lookup {
    pub fn new(number: usize, file: &str, rows: Arc<Rows>, by: &[usize], take: usize, takes_near: bool) -> Self {
        let mut names: IndexMap<Box<str>, SmallVec<[Entry; 1]>, FxBuildHasher> = IndexMap::default();
        for (row, Row { cells, .. }) in rows.rows.iter().enumerate() {
            let mut values: Vec<Option<usize>> =
                (0..cells.len()).filter(|&at| cells[at].column == take).map(Some).collect();
            values.extend(values.is_empty().then_some(None));
            for (name, cell) in cells.iter().enumerate().filter(|(_, cell)| by.contains(&cell.column)) {
                let entries = names.entry(fold(&cell.datum.text()).into()).or_default();
                values.iter().for_each(|&value| Entry { row, name, value }.add_to(entries, &rows));
            }
        }
        let file = file.into();
        Self { number, file, rows, takes_near, names, runs: OnceLock::new(), by_words: OnceLock::new() }
    }

    pub fn find(&self, text: &str) -> Result<Match<'_>, Miss> {
        let folded = fold(text);
        match self.names.get_index_of(folded.as_str()) {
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
        let nearest = neighbours.iter().filter(is_like).take(SHOWN).map(|it| self.spelling(it.name));
        let nearest = match listing(nearest) {
            names if names.is_empty() => "nothing there is like it".into(),
            names => format!("the nearest there: {names}"),
        };
        let help = format!("{nearest}\nadd it there, mend it with `map`, or give the field a `default`");
        (format!("{} is not in `{}`", quoted(text), self.file), help)
    }

    /// As the first row that has it spells it.
    fn spelling(&self, name: usize) -> Cow<'_, str> {
        let entry = self.names[name][0];
        self.rows.rows[entry.row].cells[entry.name].datum.text()
    }

    /// The one value of the rows that have some names. `verb` says how the text came to those.
    fn only_value(&self, text: &str, names: &[usize], verb: &str) -> Result<Match<'_>, Miss> {
        let mut entries = SmallVec::new();
        names.iter().flat_map(|&name| &self.names[name]).for_each(|entry| entry.add_to(&mut entries, &self.rows));
        let entry = match entries[..] {
            [] => return Err(Miss::Unmatched),
            [entry] => entry,
            _ => return Err(Miss::Several(self.several(text, &entries))),
        };
        let row = &self.rows.rows[entry.row];
        let name = &row.cells[entry.name];
        let datum = entry.datum(&self.rows);
        let statement =
            format!("{} {verb} {}, which gives {}", quoted(text), quoted(&name.datum.text()), quoted(&datum.text()));
        let place = Place { file: row.source.name().into(), line: row.source.first_line(name.span) };
        let author = entry.value.map_or(Author::Page, |value| row.cells[value].author);
        Ok(Match { datum, author, ground: Ground { statement, places: vec![place] } })
    }

    fn several(&self, text: &str, entries: &[Entry]) -> Finding {
        let message = format!("{} has several different matches in `{}`", quoted(text), self.file);
        let finding = Finding::error("ambiguous-match", message)
            .advise("look it up by a column that tells them apart, or settle it with `map`");
        entries.iter().fold(finding, |finding, entry| {
            let row = &self.rows.rows[entry.row];
            let label = if entry.value.is_some() { quoted(&entry.datum(&self.rows).text()) } else { "nothing".into() };
            finding.also(row.place_of(&row.cells[entry.value.unwrap_or(entry.name)]), format!("gives {label}"))
        })
    }

    fn neighbours(&self, folded: &str) -> Vec<Neighbour> {
        let runs = self.runs.get_or_init(|| Runs::of(self.names.keys().map(|name| &**name)));
        runs.neighbours(folded, |name| self.folded_name(name))
    }

    fn folded_name(&self, name: usize) -> &str {
        self.names.get_index(name).map_or("", |(folded, _)| folded)
    }

    /// The names that have the text's words in any order; else the one that it is a slip for, with any that is nearly
    /// as near, so that a rival makes it ambiguous.
    fn sure_names(&self, text: &str, folded: &str) -> Vec<usize> {
        let by_words = self.by_words.get_or_init(|| {
            let mut by_words: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for name in 0..self.names.len() {
                by_words.entry(sorted_words(&self.spelling(name))).or_default().push(name);
            }
            by_words
        });
        if let Some(names) = by_words.get(&sorted_words(text)).filter(|_| text.contains(char::is_alphabetic)) {
            return names.clone();
        }
        let neighbours = self.neighbours(folded);
        match neighbours.first() {
            Some(best) if is_slip(&words(text), &words(&self.spelling(best.name))) => {
                neighbours.iter().take_while(|it| it.slips < best.slips + LEAD).map(|it| it.name).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// A text without case, accents and spaces.
fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    crate::value::fold(text, &mut folded);
    folded.retain(|letter| !letter.is_whitespace());
    folded
}

/// Each folded.
fn words(text: &str) -> Vec<String> {
    text.split(|c: char| c.is_whitespace() || ",.;()-".contains(c)).filter(|word| !word.is_empty()).map(fold).collect()
}

/// The same for `Quill, Ada` and `Ada Quill`. Numbers keep their order.
fn sorted_words(text: &str) -> String {
    let (numbers, mut words): (Vec<_>, Vec<_>) =
        words(text).into_iter().partition(|word| word.contains(char::is_numeric));
    words.sort();
    [words, numbers].concat().join(" ")
}
