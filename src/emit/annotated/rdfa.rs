//! RDFa around the values that a wrapper read. Each goes in a `span` of its own, on the same line, and what has no
//! such place goes in one hidden block.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{BEGIN, END, Original};
use crate::diagnostic::{Finding, Span};
use crate::model::Claims;
use crate::page::{ElementId, Kind, Name, Page};
use crate::rdf::{RDF, RdfaTriple, rdfa_attribute};

/// How the tags that a run puts around a value start and end, by which a later run finds them.
pub(super) const OPENING: &str = "<span data-shod=\"\"";
pub(super) const CLOSING: &str = "</span>";
pub(super) const CLOSING_MARK: &str = "<!--/shod-->";

/// Keeps a page's own rules for `span` off the new ones, and them out of its layout.
const UNSTYLED: &str = " style=\"all:unset;display:contents\"";

/// The elements in which a browser shows a `span` as text, or drops it.
const BARRED: [&str; 14] = [
    "head",
    "title",
    "script",
    "style",
    "textarea",
    "xmp",
    "plaintext",
    "select",
    "template",
    "iframe",
    "noembed",
    "noframes",
    "svg",
    "math",
];

/// A triple with the part of the page that it goes around.
struct Wrap<'t> {
    place: Span,
    triple: &'t RdfaTriple,
}

/// A triple that is to go into a page.
pub struct Mark {
    triple: RdfaTriple,
    /// A claim that was made from no one value has the place of its whole record.
    spans_record: bool,
}

impl Mark {
    /// `triples` are those of `claims`. What RDFa cannot say goes to `findings`.
    pub fn all(triples: Vec<RdfaTriple>, claims: &Claims, findings: &mut Vec<Finding>) -> Vec<Mark> {
        findings.extend(triples.iter().filter_map(|triple| Some(loss(triple)?.at(claims.source.at(triple.span)))));
        let records: FxHashSet<Span> = claims.instances.iter().map(|instance| instance.span).collect();
        triples.into_iter().map(|triple| Mark { spans_record: records.contains(&triple.span), triple }).collect()
    }
}

impl Original<'_> {
    /// Its bytes with some triples in them.
    pub fn with_rdfa<'t>(self, marks: impl IntoIterator<Item = &'t Mark>) -> Vec<u8> {
        let end = self.end_of_body();
        let mut wraps = Vec::new();
        let mut hidden = Vec::new();
        for Mark { triple, spans_record } in marks {
            let is_of_value =
                !spans_record || triple.text.as_deref().is_some_and(|text| text == self.page.text(triple.span));
            let place = (is_of_value && self.takes_tags_anywhere()).then(|| place_around(self.page, triple.span));
            match place.flatten().filter(|place| place.end() <= end) {
                Some(place) => wraps.push(Wrap { place, triple }),
                None => hidden.push(triple),
            }
        }
        let mut edits = self.wrapping_tags(wraps, &mut hidden);
        if let Some(place) = early_place(self.page, end).filter(|_| !hidden.is_empty()) {
            let tags = hidden.into_iter().map(|triple| format!("<meta{}/>", all_attributes(triple, None)));
            let later = edits.partition_point(|(edit, _)| edit.start() <= place);
            edits.insert(later, (Span::new(place, place), format!("{BEGIN}{}{END}", String::from_iter(tags))));
        } else if !hidden.is_empty() {
            let lines = hidden.into_iter().map(|triple| format!("<span{}></span>\n", all_attributes(triple, None)));
            let block = format!(
                "<div hidden=\"hidden\" style=\"display:none!important\">\n{}</div>\n",
                String::from_iter(lines)
            );
            edits.push(self.at_end_of_body(&block));
        }
        self.edited(&edits)
    }

    /// The tags in the order of their places. A wrap that would cross another is hidden instead.
    fn wrapping_tags<'t>(self, mut wraps: Vec<Wrap<'t>>, hidden: &mut Vec<&'t RdfaTriple>) -> Vec<(Span, String)> {
        let page = self.page;
        let has_styles = page.tags().iter().any(|tag| tag.opens(Name::Style) || tag.opens(Name::Link));
        let style = if has_styles { UNSTYLED } else { "" };
        let at = |offset: usize| Span::new(offset, offset);
        let close = |end: usize| (at(end), [CLOSING, CLOSING_MARK].concat());
        wraps.sort_by_key(|wrap| (wrap.place.start(), Reverse(wrap.place.end())));
        let mut edits = Vec::new();
        // Where each open `span` ends.
        let mut open: Vec<usize> = Vec::new();
        for Wrap { place, triple } in wraps {
            while let Some(end) = open.pop_if(|end| *end <= place.start()) {
                edits.push(close(end));
            }
            if open.last().is_some_and(|&end| end < place.end()) {
                hidden.push(triple);
                continue;
            }
            let language = language_at(page, place.start());
            let attributes = all_attributes(triple, Some((&page.source().text()[place.range()], &language)));
            edits.push((at(place.start()), format!("{OPENING}{attributes}{style}>")));
            open.push(place.end());
            // A browser picks fonts by language, so the text keeps the one that it had.
            if triple.language.as_ref().is_some_and(|own| !own.eq_ignore_ascii_case(&language)) {
                edits.push((at(place.start()), format!("{OPENING}{}{style}>", rdfa_attribute("lang", &language))));
                open.push(place.end());
            }
        }
        edits.extend(open.into_iter().rev().map(close));
        edits
    }
}

/// `around` is the source that the element will hold, and the language in force there.
fn all_attributes(triple: &RdfaTriple, around: Option<(&str, &str)>) -> String {
    let mut attributes = triple.attributes.clone();
    let is_shown = |text: &str| around.is_some_and(|(source, _)| source == text && !text.contains(['<', '&', '\r']));
    if let Some(text) = triple.text.as_deref().filter(|text| !is_shown(text)) {
        attributes += &rdfa_attribute("content", text);
    }
    let is_in_force = |own: &str| around.is_some_and(|(_, language)| own.eq_ignore_ascii_case(language));
    if let Some(language) = triple.language.as_deref().filter(|own| !is_in_force(own)) {
        attributes += &rdfa_attribute("lang", language);
    }
    attributes
}

fn loss(triple: &RdfaTriple) -> Option<Finding> {
    let is_markup = ["XMLLiteral", "HTML"].iter().any(|name| triple.attributes.ends_with(&format!("{RDF}{name}\"")));
    let message = match triple.text.as_deref()? {
        _ if is_markup => {
            "RDFa takes a literal of XML or HTML from the page's own markup, so this one will read back changed"
        }
        text if text.contains(|c| matches!(c, '\0' | '\u{80}'..='\u{9F}')) => {
            "HTML cannot hold a control character of this value"
        }
        _ => return None,
    };
    Some(Finding::warning("lossy", message).advise("`--format annotated` keeps it"))
}

fn language_at(page: &Page, offset: usize) -> String {
    let tree = page.tree();
    let mut tags = tree.around(offset).filter_map(|element| tree[element].tag()).map(|index| &page.tags()[index]);
    let stated = tags.find_map(|tag| page.attribute(tag, "xml:lang").or_else(|| page.attribute(tag, "lang")));
    stated.map(|language| language.text().into_owned()).unwrap_or_default()
}

/// Where a `span` can stand around a value: around all its text if that nests well, else around the first part.
fn place_around(page: &Page, value: Span) -> Option<Span> {
    let is_in_tag =
        |offset: usize| page.tags().get(page.tag_index(offset)).is_some_and(|tag| tag.span().start() < offset);
    if is_in_tag(value.start()) || is_in_tag(value.end()) {
        return None;
    }
    let runs = text_runs(page, value);
    let first = *runs.first()?;
    let whole = first.through(*runs.last()?);
    let place = if nests_well(page, whole) { whole } else { first };
    let splits_entity = |offset: usize| {
        let text = page.source().text();
        let before = text[..offset].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
        before.ends_with('&') && text[offset..].starts_with(|c: char| c.is_ascii_alphanumeric() || "#;".contains(c))
    };
    (allows_span(page, place.start()) && !splits_entity(place.start()) && !splits_entity(place.end())).then_some(place)
}

/// The texts between the tags of a span, without the white space around them.
fn text_runs(page: &Page, span: Span) -> Vec<Span> {
    let mut runs = Vec::new();
    let mut start = span.start();
    for tag in page.tags_in(span).map(|(_, tag)| tag.span()).chain([Span::new(span.end(), span.end())]) {
        let text = &page.source().text()[start.min(tag.start())..tag.start()];
        let run_start = tag.start() - text.trim_ascii_start().len();
        runs.extend(Some(Span::new(run_start, run_start + text.trim_ascii().len())).filter(|run| !run.is_empty()));
        start = tag.end();
    }
    runs
}

/// Whether every tag in a span is within a line of text, and is opened and closed there.
fn nests_well(page: &Page, span: Span) -> bool {
    let mut open = Vec::new();
    let fits = page.tags_in(span).all(|(_, tag)| match tag.kind {
        Kind::Skipped => tag.is_comment(),
        _ if matches!(tag.name, Name::Br | Name::Wbr | Name::Img) => true,
        // A new link ends an open one, and with it all that is inside that.
        _ if matches!(tag.name, Name::A | Name::Nobr | Name::Form)
            || !(tag.name.is_style() || tag.name == Name::Span) =>
        {
            false
        }
        Kind::Open => {
            open.push(tag.name);
            true
        }
        Kind::Close => open.pop() == Some(tag.name),
    });
    fits && open.is_empty()
}

fn allows_span(page: &Page, offset: usize) -> bool {
    let tree = page.tree();
    let is_barred = |element| is_barred(page, element) || awaits_object(page, element);
    let is_in_table =
        |element| matches!(tree[element].name, Name::Table | Name::Tr) || tree[element].name.is_row_group();
    !tree.around(offset).next().is_none_or(is_in_table) && !tree.around(offset).any(is_barred)
}

fn is_barred(page: &Page, element: ElementId) -> bool {
    let element = &page.tree()[element];
    let name = element.tag().map_or(element.name.text(), |index| page.name_of(&page.tags()[index]));
    BARRED.iter().any(|barred| barred.eq_ignore_ascii_case(name))
}

/// Whether the page's own `rel` or `rev` would take any subject inside an element for its object.
fn awaits_object(page: &Page, element: ElementId) -> bool {
    page.tree()[element].tag().is_some_and(|index| {
        let has = |name: &str| page.attribute(&page.tags()[index], name).is_some();
        ["rel", "rev"].into_iter().any(has) && !["href", "resource", "src"].into_iter().any(has)
    })
}

/// Where the hidden triples go if the end of the body is no place for them: before a `FRAMESET`, or before an element
/// that is never closed and that would swallow them or change their meaning.
fn early_place(page: &Page, end: usize) -> Option<usize> {
    let mut opening = page.tags().iter().filter(|tag| tag.kind == Kind::Open);
    if let Some(frameset) = opening.find(|tag| page.name_of(tag).eq_ignore_ascii_case("frameset")) {
        return Some(frameset.span().start());
    }
    let tree = page.tree();
    let is_unfit = |&element: &ElementId| is_barred(page, element) || awaits_object(page, element);
    let outermost = tree.covering(end.checked_sub(1)?).filter(is_unfit).filter_map(|it| tree[it].tag()).last()?;
    let tag = &page.tags()[outermost];
    Some(if tag.name == Name::Head { tag.span().end() } else { tag.span().start() })
}
