//! CSS selectors over our own tree, matched by Servo's engine with scraper's grammar.

mod subject;

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use scraper::selector::{CssLocalName, CssString, NonTSPseudoClass, Parser, PseudoElement, Simple};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::matching::{ElementSelectorFlags, matches_selector};
use selectors::parser::{ParseRelative, SelectorImpl, SelectorList};
use selectors::{Element, OpaqueElement};

use self::subject::Subject;
use super::{Attribute, ElementId, Name, Page};
use crate::diagnostic::{Finding, Span, limits, quoted};

/// Bytes in a selector.
const LONGEST: usize = 4096;
/// Round brackets in a selector. What is inside them is parsed and matched by recursion.
const BRACKETS: usize = 32;
/// Combinators in one selector of a list. Each is matched by recursion.
const COMBINATORS: usize = 128;

#[derive(Clone, Debug)]
pub struct Selector {
    list: SelectorList<Simple>,
    /// One for each selector of the list.
    subjects: Vec<Subject>,
}

impl Selector {
    /// A selector that starts with `>` is relative to the record.
    pub fn parse(text: &str) -> Result<Self, Finding> {
        let whole = if text.trim_start().starts_with('>') { format!(":scope {text}") } else { text.into() };
        check_size(text)?;
        let whole = with_written_prefixes(&whole);
        let parsed = SelectorList::parse(&Parser, &mut cssparser::Parser::new(&whole), ParseRelative::No);
        let compiled = parsed.map(|list| Self { subjects: list.slice().iter().map(Subject::of).collect(), list });
        compiled.map_err(|_| {
            let help = match text {
                _ if text.contains("contains(") => "choose an element by its text with `having`",
                _ if text.contains("::") || text.contains('@') => "give the element alone, and its attribute with `attr`",
                _ if text.starts_with('<') => "name the element without brackets, or give the tag as `start`",
                _ if text.split_once(':').is_some_and(|(_, rest)| !rest.contains(['(', '-'])) => {
                    "write the prefix of an XML name with a bar, as in `dc|creator`"
                }
                _ => "write it like `td.name`, `ul > li` or `a[href^=\"mailto:\"]`; a value that starts with a digit needs quotes",
            };
            Finding::error("bad-selector", format!("{} is not a CSS selector", quoted(text))).advise(help)
        })
    }
}

/// `dc|creator` as `dc\:creator`. A wrapper declares no namespaces, so a prefix is the one that the file writes.
fn with_written_prefixes(selector: &str) -> Cow<'_, str> {
    static PIECE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""[^"]*"|'[^']*'|(\w)\|([^\W\d])"#).expect("the pattern is a constant"));
    if !selector.contains('|') {
        return selector.into();
    }
    PIECE.replace_all(selector, |piece: &Captures<'_>| match piece.get(1) {
        Some(before) => format!("{}\\:{}", before.as_str(), &piece[2]),
        None => piece[0].into(),
    })
}

fn check_size(text: &str) -> Result<(), Finding> {
    let is_combinator = |c: char| c.is_whitespace() || matches!(c, '>' | '+' | '~');
    let combinators = |part: &str| part.split(is_combinator).filter(|compound| !compound.is_empty()).skip(1).count();
    // A comma inside brackets does not end a selector, so with brackets the list counts as one.
    let longest_chain = if text.contains(['(', '[', '\\', '/']) {
        combinators(text)
    } else {
        text.split(',').map(combinators).max().unwrap_or(0)
    };
    let excess = if text.len() > LONGEST {
        format!("{LONGEST} bytes")
    } else if text.matches('(').count() > BRACKETS || text.matches(['(', '[', '{']).count() > 8 * BRACKETS {
        format!("{BRACKETS} round brackets, or {} of any kind", 8 * BRACKETS)
    } else if longest_chain > COMBINATORS {
        format!("{COMBINATORS} combinators")
    } else {
        return Ok(());
    };
    let finding = limits::exceeded(format!("this selector has over {excess}"));
    Err(finding.advise("make it simpler; `within`, `having` and `where` can do a part of the choosing"))
}

/// Matches selectors on one page, and keeps what makes `:nth-child` quick.
pub struct Matcher<'p> {
    page: &'p Page,
    caches: SelectorCaches,
    /// Steps that are left. `h2 ~ p` goes back over all the siblings of every `P`.
    steps: Cell<usize>,
}

impl<'p> Matcher<'p> {
    pub fn new(page: &'p Page) -> Self {
        let steps = Cell::new(limits::SIBLING_STEPS + limits::STEPS_PER_TAG * page.tags().len());
        Self { page, caches: SelectorCaches::default(), steps }
    }

    /// `scope` is the element that `:scope` stands for.
    #[inline]
    pub fn matches(&mut self, selector: &Selector, id: ElementId, scope: Option<ElementId>) -> bool {
        let element = &self.page.tree()[id];
        selector.subjects.iter().enumerate().any(|(index, subject)| {
            subject.may_fit(element)
                && subject.fits_attributes(Node { page: self.page, steps: &self.steps, id })
                && (subject.is_whole || self.matches_in_full(&selector.list.slice()[index], id, scope))
        })
    }

    #[inline(never)]
    fn matches_in_full(
        &mut self,
        selector: &selectors::parser::Selector<Simple>,
        id: ElementId,
        scope: Option<ElementId>,
    ) -> bool {
        if self.steps.get() == 0 {
            self.page.overworked.get_or_init(|| overworked(self.page, id));
            return false;
        }
        let (flags, invalidation) = (NeedsSelectorFlags::No, MatchingForInvalidation::No);
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut self.caches,
            QuirksMode::NoQuirks,
            flags,
            invalidation,
        );
        let node = |id| Node { page: self.page, steps: &self.steps, id };
        context.scope_element = scope.map(|id| node(id).opaque());
        matches_selector(selector, 0, None, &node(id), &mut context)
    }

    /// Every match on the page, each from its start tag to the end of its content.
    pub fn spans(&mut self, selector: &Selector) -> Vec<Span> {
        let tree = self.page.tree();
        let written = self.page.elements_in(self.page.span()).filter(|&id| tree[id].tag().is_some());
        written.filter(|&id| self.matches(selector, id, None)).map(|id| tree[id].outer()).collect()
    }
}

fn overworked(page: &Page, id: ElementId) -> Finding {
    let finding = limits::exceeded("a selector compares too many siblings on this page");
    finding.at(page.source().at(page.tree()[id].outer())).advise("use `within` or `preceding` in place of `~`")
}

#[derive(Clone, Copy)]
struct Node<'p> {
    page: &'p Page,
    steps: &'p Cell<usize>,
    id: ElementId,
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl<'p> Node<'p> {
    fn element(&self) -> &'p super::tree::Element {
        &self.page.tree()[self.id]
    }

    fn to(&self, id: Option<ElementId>) -> Option<Self> {
        id.map(|id| Self { id, ..*self })
    }

    fn to_sibling(self, id: Option<ElementId>) -> Option<Self> {
        self.steps.set(self.steps.get().saturating_sub(1));
        self.to(id)
    }

    fn name(&self) -> &'p str {
        match (self.element().name, self.element().tag()) {
            (Name::Other, Some(tag)) => self.page.name_of(&self.page.tags()[tag]),
            (name, _) => name.text(),
        }
    }

    fn attribute(&self, name: &str) -> Option<Attribute<'p>> {
        self.page.attribute(&self.page.tags()[self.element().tag()?], name)
    }
}

type Namespace = <Simple as SelectorImpl>::NamespaceUrl;

impl Element for Node<'_> {
    type Impl = Simple;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        // The element that holds an XML file is none of its own.
        self.to(self.element().parent().filter(|&parent| parent > 0 || !self.page.is_xml()))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.to_sibling(self.element().previous())
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.to_sibling(self.element().next())
    }

    fn first_element_child(&self) -> Option<Self> {
        self.to(self.element().first_child())
    }

    fn has_local_name(&self, name: &CssLocalName) -> bool {
        self.name().eq_ignore_ascii_case(&name.0)
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.name().eq_ignore_ascii_case(other.name())
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Namespace>,
        name: &CssLocalName,
        operation: &AttrSelectorOperation<&CssString>,
    ) -> bool {
        self.attribute(&name.0).is_some_and(|attribute| operation.eval_str(&attribute.text()))
    }

    // Ids and classes ignore case, as they do in the quirks mode that browsers give old pages.
    fn has_id(&self, id: &CssLocalName, _: CaseSensitivity) -> bool {
        self.attribute("id").is_some_and(|attribute| attribute.text().eq_ignore_ascii_case(&id.0))
    }

    fn has_class(&self, name: &CssLocalName, _: CaseSensitivity) -> bool {
        self.attribute("class").is_some_and(|classes| {
            classes.text().split_ascii_whitespace().any(|class| class.eq_ignore_ascii_case(&name.0))
        })
    }

    fn is_link(&self) -> bool {
        self.element().name == Name::A && self.attribute("href").is_some()
    }

    fn is_empty(&self) -> bool {
        self.element().first_child().is_none() && self.page.view().is_blank(self.element().inner)
    }

    fn is_root(&self) -> bool {
        self.parent_element().is_none()
    }

    fn is_html_element_in_html_document(&self) -> bool {
        true
    }

    fn has_namespace(&self, _: &Namespace) -> bool {
        true
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn match_non_ts_pseudo_class(&self, _: &NonTSPseudoClass, _: &mut MatchingContext<'_, Simple>) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &PseudoElement, _: &mut MatchingContext<'_, Simple>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &CssLocalName) -> bool {
        false
    }

    fn imported_part(&self, _: &CssLocalName) -> Option<CssLocalName> {
        None
    }

    fn is_part(&self, _: &CssLocalName) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut selectors::bloom::BloomFilter) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;

    #[test]
    fn subjects_match_what_the_engine_alone_matches() {
        let items = "<li>x".repeat(300);
        let html = format!("<ul id=A>{items}</ul><tr class='a B'><th><td NoWrap><o:p id=b></o:p><X-y class=a><td>");
        let page = Page::new(Source::new("a.html", html));
        let selectors = "* TD td,th o|p x-y.a #a .b.a tr.c [nowrap] [NOWRAP] td:nth-child(2) :first-child :nth-child(0) \
             li:nth-child(254) li:nth-child(255) li:nth-child(256) li:nth-child(2n) td:last-child td:nth-of-type(2) \
             :first-child:nth-child(2) tr>td th+td .a>:not(td) [id=b] tbody html";
        for written in selectors.split(' ') {
            let selector = Selector::parse(written).unwrap();
            let mut matcher = Matcher::new(&page);
            for id in page.elements_in(page.span()) {
                let in_full = selector.list.slice().iter().any(|one| matcher.matches_in_full(one, id, None));
                assert_eq!(matcher.matches(&selector, id, None), in_full, "{written} on element {id}");
            }
        }
    }
}
