//! How the tables of a page are read.

use std::ops::Range;

use crate::diagnostic::Finding;
use crate::extract::table::WholeRules;
use crate::page::Selector;
use crate::value::Language;

/// The options of [`Engine::tables`](crate::Engine::tables), which tells a value that is wrong.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TableOptions {
    pub(super) rules: WholeRules,
    /// The selector of `rules.drop`, as it was written.
    pub(super) drop: Option<String>,
    /// Each with the keys of its field.
    pub(super) types: Vec<(ColumnChoice, String)>,
    pub(super) infers_types: bool,
    pub(super) locale: Option<String>,
    pub(super) missing: Vec<String>,
    pub(super) faults: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub(super) enum ColumnChoice {
    Named(String),
    At(usize),
}

impl TableOptions {
    /// Reads only the tables that this CSS selector matches.
    pub fn select(mut self, selector: &str) -> Self {
        self.rules.selector = self.selector(selector);
        self
    }

    /// Takes these rows, counted from 0, for the header; with an empty range there is none. Without it, the header is
    /// the one that `THEAD`, `TH` or bold type declares.
    pub fn header(mut self, rows: Range<usize>) -> Self {
        self.rules.header = Some(if rows.is_empty() { 0..0 } else { rows });
        self
    }

    /// Leaves out the elements that this CSS selector matches, such as the marks of footnotes.
    pub fn drop(mut self, selector: &str) -> Self {
        self.rules.drop = self.selector(selector);
        self.drop = Some(selector.into());
        self
    }

    /// Whether hidden tables, rows and cells are read too.
    pub fn hidden(mut self, keeps_hidden: bool) -> Self {
        self.rules.keeps_hidden = keeps_hidden;
        self
    }

    /// Gives values to the columns of this name. `keys` are those of a wrapper's field, as YAML on one line:
    /// `type: date, dates: dmy`.
    pub fn typed(mut self, name: &str, keys: &str) -> Self {
        self.types.push((ColumnChoice::Named(name.into()), keys.into()));
        self
    }

    /// The same for the column at this place, from 0.
    pub fn typed_at(mut self, place: usize, keys: &str) -> Self {
        self.types.push((ColumnChoice::At(place), keys.into()));
        self
    }

    /// Whether each other column gets values too if all its texts are numbers, or dates, that can be read in one way.
    pub fn infer_types(mut self, infers_types: bool) -> Self {
        self.infers_types = infers_types;
        self
    }

    /// The language in which numbers and dates are written, as a wrapper's `locale`.
    pub fn locale(mut self, locale: &str) -> Self {
        self.faults.extend(Language::of(locale).err());
        self.locale = Some(locale.into());
        self
    }

    /// Takes this text, such as `n/a`, for no value in a column that has a type. It may be repeated.
    pub fn missing(mut self, text: &str) -> Self {
        self.missing.push(text.into());
        self
    }

    fn selector(&mut self, text: &str) -> Option<Selector> {
        Selector::parse(text).map_err(|fault| self.faults.push(fault)).ok()
    }
}
