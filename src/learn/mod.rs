//! Wrapper generation: from pages and a few of their records to a wrapper that a person could have written.
//!
//! The examples propose locators, the real extractor tries them, and the records that no one labelled choose among
//! those that reproduce the examples. `docs/learn.md` describes the method.

mod align;
pub mod amend;
mod choice;
mod cuts;
mod discover;
mod doubt;
mod draft;
mod expectations;
mod fit;
mod flaws;
mod guard;
mod headline;
pub mod job;
mod kinds;
mod layouts;
mod letters;
mod likeness;
mod lists;
mod losses;
mod main_list;
mod mapping;
mod meanings;
mod memory;
mod moved;
mod narrow;
mod nested;
mod noise;
mod page_fields;
mod patterns;
mod probe;
mod renew;
pub mod repair;
mod report;
mod rule;
mod search;
mod section;
mod selectors;
mod sheet;
mod study;
mod tokens;
mod twins;
mod types;
mod unread;
pub mod verify;
mod weights;
mod wholes;
mod write;

use std::sync::Arc;

use self::study::Study;
pub use self::twins::twins;
pub use self::types::inferred_type;
use crate::diagnostic::{Finding, Origin, Span};
use crate::model::Ontology;
use crate::page::Page;
use crate::value::Base;

/// A page to learn from.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub page: &'a Page,
    pub url: &'a Base,
    /// What the wrapper calls it: a path from the wrapper's folder, or a URL.
    pub name: &'a str,
}

/// A record that the wrapper must give. It need not mention every field.
#[derive(Clone, Debug, Default)]
pub struct Example {
    /// An index into the lesson's pages. Without one, it is the page that shows most of the values.
    pub page: Option<usize>,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, Default)]
pub struct Value {
    pub field: String,
    /// Empty if the record has no such value. The items of a list stand on separate lines.
    pub text: String,
    /// Where it is in the page's source: the text itself, or an element or tag that holds it.
    pub span: Option<Span>,
    /// Where the user wrote it.
    pub origin: Option<Origin>,
}

/// A match that the user marked as wrong.
#[derive(Clone, Debug)]
pub struct Wrong {
    pub page: usize,
    pub span: Span,
    /// The field that must not be read here. Without one, the record that holds the span is no record.
    pub field: Option<String>,
}

/// How many records a page holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    One,
    Many,
}

/// All that a wrapper is learnt from. With no examples, the pages' main records are looked for.
#[derive(Clone, Default)]
pub struct Lesson<'a> {
    pub pages: Vec<Sample<'a>>,
    pub examples: Vec<Example>,
    pub wrong: Vec<Wrong>,
    /// Without one, the pages and the examples decide.
    pub extent: Option<Extent>,
    /// An ontology to propose a mapping to, and what the wrapper calls its file.
    pub ontology: Option<(Arc<Ontology>, String)>,
    /// What the wrapper's `pages` names, where `pages` here are only a sample or were named by one folder.
    pub all_pages: Vec<String>,
    /// Further top-level keys for the wrapper, such as `base`, each with its text.
    pub settings: Vec<(&'static str, String)>,
}

impl Lesson<'_> {
    /// What the wrapper's `pages` names. A page that has no name gives an empty one.
    fn page_names(&self) -> Vec<&str> {
        if self.all_pages.is_empty() {
            self.pages.iter().map(|sample| sample.name).collect()
        } else {
            self.all_pages.iter().map(String::as_str).collect()
        }
    }
}

#[derive(Debug)]
pub struct Learnt {
    /// The locator of the records, as YAML on one line; `None` if each page is one record.
    pub records: Option<String>,
    /// In the order in which the wrapper must list them.
    pub fields: Vec<LearntField>,
    /// The whole wrapper, with comments, `expect` and `examples`.
    pub wrapper: String,
    /// What the wrapper gives on the lesson's pages.
    pub rows: Vec<Row>,
    /// The row that would teach most as the next example, and the field that is in doubt there.
    pub least_sure: Option<(usize, usize)>,
    /// An error means that the wrapper does not give one of the examples' values.
    pub findings: Vec<Finding>,
}

#[derive(Debug)]
pub struct LearntField {
    pub name: String,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub page: usize,
    pub span: Span,
    /// One for each field; `None` where its locator finds nothing.
    pub cells: Vec<Option<Cell>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub text: String,
    pub span: Span,
}

impl Row {
    /// Empty if the field is not found.
    pub fn text(&self, field: usize) -> &str {
        self.cells[field].as_ref().map_or("", |cell| &cell.text)
    }
}

/// Learns a wrapper. It fails if a value is on no page, or if nothing can be learnt at all.
pub fn learn(lesson: &Lesson<'_>) -> Result<Learnt, Vec<Finding>> {
    let flat = lists::flattened(lesson);
    let mut study = Study::new(&flat)?;
    let list_fields = lists::fields(lesson);
    if let Some(mut draft) = discover::data::draft(&study) {
        lists::put_back(lesson, &mut study, &list_fields);
        lists::narrow_to_first_items(&study, &mut draft)?;
        return write::finish(&study, draft);
    }
    if let Some(learnt) = list_fields.is_empty().then(|| discover::long::learn(&study)).flatten() {
        return Ok(learnt);
    }
    let mut draft = if study.examples.is_empty() { discover::draft(&study)? } else { fit::best(&study)? };
    lists::restore(lesson, &mut study, &mut draft, &list_fields)?;
    noise::leave_out(&study, &mut draft);
    write::finish(&study, draft)
}
