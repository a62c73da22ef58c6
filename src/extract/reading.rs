//! What is worked out once for a page and shared by its records.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::locator::{Hit, Locator, Search, SearchedRows, Step};
use super::records::Unit;
use super::{Datum, Found, PageKeys};
use crate::diagnostic::{Finding, Span, limits, quoted};
use crate::page::{ElementId, Matcher, Page, Selector, Table, View};
use crate::value::{Author, Base, is_absolute};

/// Results kept under the address of the part of the wrapper that asked for them.
type Cache<K, V> = RefCell<FxHashMap<*const K, Rc<[V]>>>;

/// The text of an element with `visibility: hidden`, as far as it lies in one record.
struct Invisible {
    text: String,
    /// Whether the record holds the whole element, and not the element the record.
    is_inside: bool,
}

pub struct Reading<'p> {
    pub page: &'p Page,
    pub url: &'p Base,
    pub matcher: RefCell<Matcher<'p>>,
    /// Findings about the page rather than one record.
    pub findings: RefCell<Vec<Finding>>,
    pub keys: PageKeys,
    /// For each `preceding` that names a column.
    pub searched_rows: RefCell<FxHashMap<*const Locator, SearchedRows<'p>>>,
    link_base: OnceCell<Option<Base>>,
    /// Without and with hidden rows.
    tables: [OnceCell<Vec<Table>>; 2],
    dropped: Cache<Selector, Span>,
    preceding: Cache<Locator, Hit<'p>>,
    /// The invisible elements that have had their warning.
    named_invisible: RefCell<FxHashSet<ElementId>>,
    /// Whether fields take values out of the records. Otherwise all of a record's text is output.
    has_fields: Cell<bool>,
    /// The invisible text in the records so far that no value has taken yet.
    untaken_invisible: RefCell<FxHashMap<ElementId, Invisible>>,
    named_base: Cell<bool>,
    /// The numbers with a point that JSONPaths have found in scripts and attributes.
    typed: RefCell<FxHashSet<(Span, String)>>,
    /// Bytes that may still be read. Records that hold one another could otherwise take quadratic time.
    allowance: Cell<usize>,
}

impl<'p> Reading<'p> {
    pub fn new(page: &'p Page, url: &'p Base) -> Self {
        Self {
            page,
            url,
            matcher: RefCell::new(Matcher::new(page)),
            findings: RefCell::default(),
            keys: PageKeys::default(),
            searched_rows: RefCell::default(),
            link_base: OnceCell::new(),
            tables: Default::default(),
            dropped: Cache::default(),
            preceding: Cache::default(),
            named_invisible: RefCell::default(),
            has_fields: Cell::new(false),
            untaken_invisible: RefCell::default(),
            named_base: Cell::new(false),
            typed: RefCell::default(),
            allowance: Cell::new(limits::TEXT_ALLOWANCE + limits::TEXT_GROWTH * page.span().len()),
        }
    }

    pub fn report(&self, finding: Finding) {
        self.findings.borrow_mut().push(finding);
    }

    pub fn spend(&self, bytes: usize) {
        self.allowance.set(self.allowance.get().saturating_sub(bytes));
    }

    pub fn is_spent(&self) -> bool {
        self.allowance.get() == 0
    }

    pub fn note_typed(&self, span: Span, number: &str) {
        if number.contains('.') {
            self.typed.borrow_mut().insert((span, number.into()));
        }
    }

    /// Who spelt a text of the page. A number of JSON or of a workbook is printed, and in no language.
    pub fn author_of(&self, span: Span, text: &str) -> Author {
        let typed = self.typed.borrow();
        let is_typed = self.page.is_typed(span) || (!typed.is_empty() && typed.contains(&(span, text.into())));
        if is_typed { Author::Template } else { Author::Page }
    }

    /// What links are resolved against: the page's first `BASE`, else its URL.
    pub fn link_base(&self) -> &Base {
        let declared =
            self.link_base.get_or_init(|| self.url.declared(&self.page.original_link(self.page.base_href()?)));
        declared.as_ref().unwrap_or(self.url)
    }

    /// A link that stays a text is later resolved as a key is, against the page's URL alone.
    pub fn note_ignored_base(&self, link: &Hit<'_>) {
        let is_relative = link.text.as_ref().is_some_and(|text| !text.is_empty() && !is_absolute(text));
        if is_relative && self.link_base().as_str() != self.url.as_str() && !self.named_base.replace(true) {
            let finding = Finding::warning(
                "ignored-base",
                "this link is read as text, so the page's `BASE` does not apply to it",
            );
            self.report(finding.at(self.page.source().at(link.span)).advise("give the field `type: url`"));
        }
    }

    pub fn tables(&self, keeps_hidden: bool) -> &[Table] {
        self.tables[usize::from(keeps_hidden)].get_or_init(|| {
            self.page.tables(keeps_hidden).unwrap_or_else(|refusal| {
                self.report(refusal);
                Vec::new()
            })
        })
    }

    /// The elements that a `drop` selector matches. Inner ones count too, since a record may lie in an outer one.
    #[inline]
    pub fn dropped(&self, selector: Option<&Selector>) -> Option<Rc<[Span]>> {
        let selector = selector?;
        let find = || self.matcher.borrow_mut().spans(selector).into();
        Some(Rc::clone(self.dropped.borrow_mut().entry(selector).or_insert_with(find)))
    }

    /// From now on, invisible text is named only when a value takes it.
    pub fn expect_fields(&self) {
        self.has_fields.set(true);
    }

    /// Pages use `visibility: hidden` both for padding and for data that a script will show, so it is read, and named.
    pub fn note_invisible_text(&self, view: View<'p, '_>, span: Span) {
        for &id in self.page.invisible_over(span) {
            let source = self.page.tree()[id].outer();
            let is_named = self.named_invisible.borrow().contains(&id);
            if !is_named && !view.drops(id, span.start()) && !view.is_blank(source.within(span)) {
                let text = view.text(source.within(span)).into_owned();
                self.untaken_invisible.borrow_mut().insert(id, Invisible { text, is_inside: span.covers(source) });
            }
        }
        if !self.has_fields.get() {
            self.take_all_text(span);
        }
    }

    /// Says that all the text of a span is output.
    pub fn take_all_text(&self, span: Span) {
        self.name_invisible(span, &|_| true);
    }

    /// Warns of the invisible texts in a span that are taken.
    fn name_invisible(&self, span: Span, is_taken: &dyn Fn(&str) -> bool) {
        let mut untaken = self.untaken_invisible.borrow_mut();
        for &id in self.page.invisible_over(span) {
            let Entry::Occupied(entry) = untaken.entry(id) else { continue };
            if !is_taken(&entry.get().text) {
                continue;
            }
            let Invisible { text, is_inside } = entry.remove();
            self.named_invisible.borrow_mut().insert(id);
            let message = format!("{} has `visibility: hidden`, and is read all the same", quoted(&text));
            let help = if is_inside {
                "to leave it out, add `drop: '[style*=visibility]'` under `records`, or to a page field"
            } else {
                "to leave out a whole record, pass it over with `where`"
            };
            let place = self.page.source().at(self.page.tree()[id].outer());
            self.report(Finding::warning("invisible-text", message).at(place).advise(help));
        }
    }

    /// A value's span may be wider than its text, as after `regex` or `drop`, so the texts are compared too.
    #[cold]
    fn name_invisible_in(&self, value: &str, span: Span) {
        if value.is_empty() || self.page.invisible_over(span).is_empty() {
            return;
        }
        // The items of a list may all have one span.
        self.spend(span.len());
        if self.is_spent() {
            return;
        }
        let is_whole = self.page.text(span) == value;
        self.name_invisible(span, &|hidden| is_whole || value.contains(hidden) || hidden.contains(value));
    }

    /// The last match of a locator that starts before an offset.
    pub fn preceding(&self, locator: &Locator, view: View<'p, '_>, offset: usize) -> Option<Hit<'p>> {
        let known = self.preceding.borrow().get(&std::ptr::from_ref(locator)).cloned();
        let all = known.unwrap_or_else(|| {
            let unit = Unit::of(Hit::of(self.page.span()));
            let found = Search { reading: self, view, unit: &unit, locator, warnings: &mut Vec::new() }
                .run(&mut unit.hit.cursor());
            let mut found = found.unwrap_or_default().into_vec();
            // In a heading, as in any field, a regular expression gives its first match.
            if matches!(locator.steps[..], [_, .., (Step::Regex(_), _)]) {
                found.dedup_by_key(|hit| hit.start);
            }
            found.sort_by_key(Self::place);
            Rc::clone(self.preceding.borrow_mut().entry(locator).or_insert(found.into()))
        });
        let mut hit = all[..all.partition_point(|hit| Self::place(hit) < offset)].last()?.clone();
        // A heading that is never closed ends where the record starts.
        hit.span = Span::new(hit.span.start(), hit.span.end().min(offset));
        self.spend(hit.span.len());
        Some(hit)
    }

    fn place(hit: &Hit<'_>) -> usize {
        if hit.text.is_some() { hit.span.start() } else { hit.start as usize }
    }

    pub fn hit(&self, span: Span, element: Option<ElementId>) -> Hit<'p> {
        let mut hit = Hit::of(span);
        if let Some(element) = element.map(|id| &self.page.tree()[id]) {
            (hit.start, hit.tag) =
                (element.outer().start().min(span.start()) as u32, element.tag().map(|tag| tag as u32));
        }
        hit
    }

    /// Counts a text that was found in a span as read, and gives its own place.
    #[inline]
    pub fn take_text(&self, text: &str, span: Span) -> Span {
        self.spend(text.len());
        let own = self.span_of(text).filter(|_| !text.is_empty()).unwrap_or(span);
        if !self.untaken_invisible.borrow().is_empty() {
            self.name_invisible_in(text, own);
        }
        own
    }

    #[inline(always)]
    pub fn text_value(&self, text: Cow<'p, str>, span: Span) -> Found<'p> {
        let span = self.take_text(&text, span);
        Found::new(Datum::Text(text), span)
    }

    /// Where a text is, if it is borrowed from the page.
    pub fn span_of(&self, text: &str) -> Option<Span> {
        let start = text.as_ptr().addr().checked_sub(self.page.source().text().as_ptr().addr())?;
        (start + text.len() <= self.page.span().end()).then(|| Span::new(start, start + text.len()))
    }
}
