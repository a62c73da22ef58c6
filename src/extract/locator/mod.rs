//! A locator narrows a span of the page, step by step. Regions, records and fields all use it.

mod above;
mod characters;
mod first;
mod json;
mod search;
mod text;

use std::borrow::Cow;

pub use above::SearchedRows;
pub use characters::Characters;
pub use first::First;
use json::JsonValue;
use regex::Regex;
pub use search::Search;
use smallvec::SmallVec;
pub use text::part_of;

use super::token::{Between, Cursor};
use super::{Label, Tokens};
use crate::diagnostic::Span;
use crate::page::{Selector, json::Path};

#[derive(Debug, Default)]
pub struct Locator {
    /// Each with its spelling in the wrapper, in the order in which they apply.
    pub steps: Vec<(Step, String)>,
    /// Every match is wanted, and not just the first.
    pub many: bool,
    pub reads: Reads,
}

/// Which text of a match is its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reads {
    #[default]
    Shown,
    Source,
    /// As shown, but an attribute keeps its inner spaces.
    Link,
    /// As shown, and what a regular expression takes from it is traced back to its own source.
    Traced,
}

#[derive(Debug)]
pub enum Step {
    Preceding(Box<Locator>),
    /// One of the table locator's columns.
    Column(usize),
    RowHeading,
    ColumnHeading,
    /// A group of the records' regular expression.
    Group(usize),
    Label(Label),
    /// From 1, or back from -1.
    Line(isize),
    Lines,
    Css(Selector),
    Tokens(Tokens),
    /// Every piece between separators in the source.
    Cut(Tokens),
    /// Every line, whether or not the locator wants many matches.
    CutLines,
    Having(Regex),
    Attribute(String),
    Json(Path),
    Regex(Regex),
    First(First),
    /// A step that no other code needs to tell from the rest.
    Other(Box<dyn Narrow>),
}

/// A step that lives in a file of its own.
pub trait Narrow: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe + std::panic::UnwindSafe {
    /// Adds to `found` what the step finds in `hit`, in the page's order. It is called for each match of the step
    /// before, and once for all the cells under one header, joined as a text. If no call adds anything, the field is
    /// not found. The search keeps the first match alone, unless the field wants many.
    fn narrow<'p>(&self, search: &mut Search<'_, 'p>, hit: &Hit<'p>, found: &mut Hits<'p>);
}

impl Step {
    pub fn is_cut(&self) -> bool {
        matches!(self, Step::Cut(_) | Step::CutLines)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Hit<'p> {
    pub span: Span,
    /// Where its start tag or token begins.
    pub start: u32,
    /// The start tag of the element that it is the content of.
    pub tag: Option<u32>,
    /// Set once a step has worked on its text.
    pub text: Option<Cow<'p, str>>,
    /// Set if it is a whole value that a JSONPath found.
    json: Option<JsonValue<'p>>,
    /// Where a search by tokens goes on after it.
    next: Option<Cursor>,
}

pub type Hits<'p> = SmallVec<[Hit<'p>; 1]>;

/// The step that found nothing, and where it looked.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    pub step: usize,
    pub searched: Span,
}

impl Hit<'_> {
    pub fn of(span: Span) -> Self {
        Self { span, start: span.start() as u32, ..Self::default() }
    }

    pub fn between(found: Between) -> Self {
        let start = found.start.map_or(found.span.start(), |start| start.span.start()) as u32;
        Self {
            span: found.span,
            start,
            tag: found.start.and_then(|start| start.tag).map(|tag| tag as u32),
            text: None,
            json: None,
            next: Some(found.next),
        }
    }

    /// Whether it only says that a list of JSON is there, and empty.
    pub fn is_no_item(&self) -> bool {
        self.json.as_ref().is_some_and(|value| value.is_no_item)
    }

    /// With its start tag or token.
    pub fn outer(&self) -> Span {
        Span::new(self.start as usize, self.span.end())
    }

    pub fn cursor(&self) -> Cursor {
        Cursor::after(Span::new(self.start as usize, self.span.start()))
    }
}
