//! What is worked out once for a page and shared by its records.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::locator::{Hit, Locator, Search};
use super::records::Unit;
use crate::diagnostic::{Finding, Span, limits};
use crate::page::{ElementId, Matcher, Name, Page, Selector, Table, View};
use crate::value::Base;

/// Results kept under the address of the part of the wrapper that asked for them.
type Cache<K, V> = RefCell<FxHashMap<*const K, Rc<[V]>>>;

pub struct Reading<'p> {
    pub page: &'p Page,
    pub url: &'p Base,
    pub matcher: RefCell<Matcher<'p>>,
    /// Findings about the page rather than one record.
    pub findings: RefCell<Vec<Finding>>,
    link_base: OnceCell<Option<Base>>,
    /// Without and with hidden rows.
    tables: [OnceCell<Vec<Table>>; 2],
    dropped: Cache<Selector, Span>,
    preceding: Cache<Locator, Hit<'p>>,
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
            link_base: OnceCell::new(),
            tables: Default::default(),
            dropped: Cache::default(),
            preceding: Cache::default(),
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

    /// What links are resolved against: the page's first `BASE`, else its URL.
    pub fn link_base(&self) -> &Base {
        let declared = self.link_base.get_or_init(|| {
            let href = self
                .page
                .tags()
                .iter()
                .filter(|tag| tag.opens(Name::Base))
                .find_map(|tag| self.page.attribute(tag, "href"))?;
            Base::parse(&self.url.link(&href.text()).ok()?).ok()
        });
        declared.as_ref().unwrap_or(self.url)
    }

    pub fn tables(&self, keeps_hidden: bool) -> &[Table] {
        self.tables[usize::from(keeps_hidden)].get_or_init(|| {
            self.page.tables(keeps_hidden).unwrap_or_else(|refusal| {
                self.report(refusal);
                Vec::new()
            })
        })
    }

    /// The outermost elements that a `drop` selector matches.
    pub fn dropped(&self, selector: Option<&Selector>) -> Option<Rc<[Span]>> {
        let selector = selector?;
        let find = || {
            let mut spans = self.matcher.borrow_mut().spans(selector);
            spans.dedup_by(|inner, outer| outer.covers(*inner));
            spans.into()
        };
        Some(Rc::clone(self.dropped.borrow_mut().entry(selector).or_insert_with(find)))
    }

    /// The last match of a locator that starts before an offset.
    pub fn preceding(&self, locator: &Locator, view: View<'p, '_>, offset: usize) -> Option<Hit<'p>> {
        let known = self.preceding.borrow().get(&std::ptr::from_ref(locator)).cloned();
        let all = known.unwrap_or_else(|| {
            let unit = Unit::of(Hit::of(self.page.span()));
            let found = Search { reading: self, view, unit: &unit, locator, warnings: &mut Vec::new() }
                .run(&mut unit.hit.cursor());
            let mut found = found.unwrap_or_default().into_vec();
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

    /// Where a text is, if it is borrowed from the page.
    pub fn span_of(&self, text: &str) -> Option<Span> {
        let start = text.as_ptr().addr().checked_sub(self.page.source().text().as_ptr().addr())?;
        (start + text.len() <= self.page.span().end()).then(|| Span::new(start, start + text.len()))
    }
}
