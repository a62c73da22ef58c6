//! The input: what is said under each key, kept in a few flat arrays.

use super::rows::Rows;

/// How the values of a column are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// Word by word, with allowance for typing errors.
    Text,
    /// As the name of a person.
    Person,
    /// As a whole, by equality.
    Exact,
}

/// What a column can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// An equal value makes two mentions one.
    Settles,
    /// Agreement is weighed with that of the other columns.
    Weighed(Comparison),
}

/// One value of one mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// Text as it was written.
    Text(&'a str),
    /// A number, date or key in its one spelling, which is compared by equality only.
    Canonical(&'a str),
}

/// A relation whose values are compared.
#[derive(Clone, Debug)]
pub struct Column {
    /// What reasons call it.
    pub name: String,
    /// What it can show.
    pub evidence: Evidence,
}

/// Where a value lies in the text of all values.
#[derive(Clone, Copy, Default)]
struct Stored {
    start: usize,
    length: u32,
    column: u16,
    is_canonical: bool,
}

/// The things to be matched. A mention is one key; they are numbered from 0 as they are added.
pub struct Mentions {
    columns: Vec<Column>,
    text: String,
    keys: Vec<std::ops::Range<usize>>,
    owners: Vec<u32>,
    values: Vec<Stored>,
    lists: Vec<(u32, u32)>,
}

impl Mentions {
    /// No mentions yet, of things with these columns.
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, text: String::new(), keys: vec![], owners: vec![], values: vec![], lists: vec![] }
    }

    /// Adds a mention and gives its number. The key only breaks ties, so that order changes nothing.
    pub fn add(&mut self, key: &str) -> u32 {
        let start = self.text.len();
        self.text.push_str(key);
        self.keys.push(start..self.text.len());
        (self.keys.len() - 1) as u32
    }

    /// Adds a value, in any order. A repeated or blank one counts for nothing.
    pub fn add_value(&mut self, mention: u32, column: usize, value: Value) {
        let (Value::Text(text) | Value::Canonical(text)) = value;
        let text = text.trim();
        let text = &text[..text.floor_char_boundary(u32::MAX as usize)];
        if text.is_empty() {
            return;
        }
        let is_canonical = matches!(value, Value::Canonical(_));
        self.owners.push(mention);
        self.values.push(Stored {
            start: self.text.len(),
            length: text.len() as u32,
            column: column as u16,
            is_canonical,
        });
        self.text.push_str(text);
    }

    /// Puts a mention on a list, such as a source or a page. Two mentions on one list are two things.
    pub fn add_list(&mut self, mention: u32, list: u32) {
        self.lists.push((mention, list));
    }

    /// The values, and the lists that each mention is on.
    pub(super) fn into_table(self) -> (Table, Rows<u32>) {
        let count = self.keys.len();
        let mut values = Rows::gather(count, self.owners.iter().copied().zip(self.values.iter().copied()));
        let text_of = |value: &Stored| &self.text[value.start..][..value.length as usize];
        for mention in 0..count {
            values.row_mut(mention).sort_unstable_by(|a, b| {
                (a.column, a.is_canonical).cmp(&(b.column, b.is_canonical)).then_with(|| text_of(a).cmp(text_of(b)))
            });
        }
        let lists = Rows::gather(count, self.lists.iter().copied());
        (Table { columns: self.columns, text: self.text, keys: self.keys, values }, lists)
    }
}

/// The mentions with their values at hand, in an order that does not depend on how they were added.
pub(super) struct Table {
    pub columns: Vec<Column>,
    text: String,
    keys: Vec<std::ops::Range<usize>>,
    values: Rows<Stored>,
}

impl Table {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn key(&self, mention: u32) -> &str {
        &self.text[self.keys[mention as usize].clone()]
    }

    /// Each value once, with its column, by column and then by text.
    pub fn values(&self, mention: u32) -> impl Iterator<Item = (usize, Value<'_>)> {
        let mut previous = None;
        let values = self.values.row(mention as usize).iter().map(|value| {
            let text = &self.text[value.start..][..value.length as usize];
            (usize::from(value.column), if value.is_canonical { Value::Canonical(text) } else { Value::Text(text) })
        });
        values.filter(move |value| previous.replace(*value) != Some(*value))
    }
}
