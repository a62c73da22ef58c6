//! A lesson made ready to learn from: each page's letters, and every place where an example's value stands.

use std::cell::{OnceCell, RefCell};

use indexmap::IndexSet;
use regex::Regex;
use rustc_hash::FxHashMap;

use super::doubt::Doubt;
use super::flaws::Sort;
use super::letters::{Letters, squeeze};
use super::likeness::Likeness;
use super::{Example, Lesson, Value};
use crate::diagnostic::{Finding, Span, quoted};
use crate::page::{ElementId, Kind, Name, Page, Table};

/// The characters of an absent value by which the nearest text is sought.
const COMPARED_CHARACTERS: usize = 200;
/// The lines in which it is sought.
const SEARCHED_LINES: usize = 20_000;

/// The most places that are kept for one value on one page.
const MOST_SPOTS: usize = 2000;

/// A shorter value is a part of some attribute by chance.
const SHORTEST_PART: usize = 4;

/// The `HTML` tag is among so many first tags.
const HEAD_TAGS: usize = 10;

pub struct Study<'a> {
    pub lesson: &'a Lesson<'a>,
    pub shown: Vec<Letters>,
    pub unshown: Vec<Letters>,
    pub fields: Vec<String>,
    pub likeness: Vec<Likeness>,
    pub examples: Vec<Known<'a>>,
    /// About the values that were set aside.
    pub faults: Vec<Finding>,
    tables: Vec<OnceCell<Vec<Table>>>,
    /// For each page, the table and the number of the row that starts at an offset.
    rows: Vec<OnceCell<FxHashMap<usize, (usize, usize)>>>,
    patterns: RefCell<FxHashMap<String, Option<Regex>>>,
}

/// An example on its page.
pub struct Known<'a> {
    pub page: usize,
    /// One for each field; `None` if the example does not mention it.
    pub values: Vec<Option<&'a Value>>,
    /// For each field, where its value stands, the likeliest first.
    pub spots: Vec<Vec<Spot>>,
}

#[derive(Clone, Debug)]
pub struct Spot {
    pub span: Span,
    /// The element and the name of the attribute that holds it.
    pub attribute: Option<(ElementId, String)>,
    pub doubt: Doubt,
}

impl Known<'_> {
    pub fn text(&self, field: usize) -> Option<&str> {
        self.values[field].map(|value| value.text.trim())
    }

    pub fn is_filled(&self, field: usize) -> bool {
        self.text(field).is_some_and(|text| !text.is_empty())
    }
}

impl<'a> Study<'a> {
    /// The pages alone.
    pub fn of_pages(lesson: &'a Lesson<'a>) -> Self {
        let (shown, unshown) = lesson.pages.iter().map(|sample| Letters::of(sample.page)).unzip();
        let (tables, patterns) = (vec![OnceCell::new(); lesson.pages.len()], RefCell::default());
        Self {
            lesson,
            shown,
            unshown,
            fields: vec![],
            likeness: vec![],
            examples: vec![],
            faults: vec![],
            tables,
            rows: vec![OnceCell::new(); lesson.pages.len()],
            patterns,
        }
    }

    pub fn new(lesson: &'a Lesson<'a>) -> Result<Self, Vec<Finding>> {
        let mut study = Self::of_pages(lesson);
        let refusals: Vec<Finding> = lesson.pages.iter().filter_map(|sample| sample.page.refusal()).cloned().collect();
        if !refusals.is_empty() {
            return Err(refusals);
        }
        if lesson.pages.is_empty() {
            return Err(vec![Finding::error("usage", "there is no page to learn from").advise("name at least one")]);
        }
        let values = || lesson.examples.iter().flat_map(|example| &example.values);
        study.fields = values().map(|value| value.field.clone()).collect::<IndexSet<_>>().into_iter().collect();
        let texts = |field: &String| values().filter(|at| at.field == *field).map(|at| at.text.trim()).collect();
        study.likeness = study.fields.iter().map(|field| Likeness::new(texts(field))).collect();
        let filled =
            lesson.examples.iter().filter(|example| example.values.iter().any(|at| !at.text.trim().is_empty()));
        let mut is_usable = true;
        for example in filled {
            let mut known = study.locate(example);
            is_usable &= study.set_aside_absent(&mut known);
            study.examples.push(known);
        }
        if is_usable { Ok(study) } else { Err(study.faults) }
    }

    pub fn page(&self, page: usize) -> &'a Page {
        self.lesson.pages[page].page
    }

    /// The language that the first page says it is in.
    pub fn language(&self) -> Option<String> {
        language_of(self.page(0))
    }

    pub fn all_pages(&self) -> std::ops::Range<usize> {
        0..self.lesson.pages.len()
    }

    pub fn tables(&self, page: usize) -> &[Table] {
        self.tables[page].get_or_init(|| self.page(page).tables(false).unwrap_or_default())
    }

    /// The table and the number of the row that starts where a span does.
    pub fn row_at(&self, page: usize, span: Span) -> Option<(&Table, usize)> {
        let tables = self.tables(page);
        let rows = self.rows[page].get_or_init(|| {
            let mut rows = FxHashMap::default();
            for (number, table) in tables.iter().enumerate() {
                for (index, row) in table.rows.iter().enumerate() {
                    rows.entry(row.span.start()).or_insert((number, index));
                }
            }
            rows
        });
        rows.get(&span.start()).map(|&(table, row)| (&tables[table], row))
    }

    /// What a field's `regex` would take from each of some texts.
    pub fn taken<'t>(&self, pattern: &str, texts: impl IntoIterator<Item = &'t str>) -> Vec<&'t str> {
        let mut compiled = self.patterns.borrow_mut();
        let pattern = compiled.entry(pattern.into()).or_insert_with(|| super::patterns::quick(pattern));
        let groups = |text| pattern.as_ref()?.captures(text);
        let taken = |text| groups(text).and_then(|all| all.get(1).or(all.get(0))).map_or("", |at| at.as_str().trim());
        texts.into_iter().map(taken).collect()
    }

    /// What all of a field's examples are.
    pub fn sort(&self, field: usize) -> Sort {
        let values = self.examples.iter().filter_map(|known| known.text(field)).filter(|text| !text.is_empty());
        Sort::of(&self.fields[field], &values.collect::<Vec<_>>())
    }

    /// Of the fields that have a field's value in every example, its rank and their number.
    pub fn rank_among_equals(&self, field: usize) -> (usize, usize) {
        let is_equal = |other: &usize| self.examples.iter().all(|known| known.text(*other) == known.text(field));
        ((0..field).filter(is_equal).count(), (0..self.fields.len()).filter(is_equal).count())
    }

    /// Without a page, an example is on the one that shows most of it; of equals, one with no example yet.
    fn locate(&self, example: &'a Example) -> Known<'a> {
        let value = |field: &String| example.values.iter().find(|value| value.field == *field);
        let values: Vec<Option<&Value>> = self.fields.iter().map(value).collect();
        let on = |page: usize| {
            let spots = values.iter().map(|at| at.map(|at| self.spots(page, &at.text, at.span)).unwrap_or_default());
            Known { page, values: values.clone(), spots: spots.collect() }
        };
        let merit = |known: &Known<'_>| {
            let firsts = || known.spots.iter().filter_map(|spots| spots.first());
            let title = self.unshown[known.page].runs.first().copied().unwrap_or_default();
            let is_in_title = known.spots.iter().flatten().any(|spot| title.covers(spot.span));
            let is_fresh = self.examples.iter().all(|other| other.page != known.page);
            (firsts().count(), firsts().filter(|spot| spot.doubt == Doubt::NONE).count(), is_in_title, is_fresh)
        };
        match example.page.filter(|page| self.all_pages().contains(page)) {
            Some(page) => on(page),
            None => self.all_pages().rev().map(on).max_by_key(merit).unwrap_or_else(|| on(0)),
        }
    }

    /// Where a text stands on a page. If it stands in the span that was pointed at, only there.
    pub fn spots(&self, page: usize, text: &str, pointed: Option<Span>) -> Vec<Spot> {
        let (wanted, whole) = (squeeze(text), self.page(page).span());
        if wanted.is_empty() {
            return Vec::new();
        }
        let mut spots = self.attribute_spots(page, &wanted);
        for (letters, is_shown) in [(&self.shown[page], true), (&self.unshown[page], false)] {
            let found = letters.find(&wanted, whole).filter(|&span| pointed.is_some() || !letters.cuts_number(span));
            let doubt = |span: Span| Doubt::of_text(letters.edges(span), is_shown);
            spots.extend(found.map(|span| Spot { span, attribute: None, doubt: doubt(span) }));
        }
        let is_pointed = |spot: &Spot| pointed.is_some_and(|span| overlap(span, spot.span));
        if spots.iter().any(is_pointed) {
            spots.retain(is_pointed);
        }
        spots.sort_by_key(|spot| (spot.doubt, spot.span));
        spots.truncate(MOST_SPOTS);
        spots
    }

    fn attribute_spots(&self, page: usize, wanted: &str) -> Vec<Spot> {
        let (page, mut spots) = (self.page(page), Vec::new());
        for (index, tag) in page.tags().iter().enumerate().filter(|(_, tag)| tag.kind == Kind::Open) {
            // A value with no entity is spelt in the source as it is wanted, but for its spaces.
            let source = &page.source().text()[tag.span().range()];
            if !source.contains('&') && !wanted.chars().all(|letter| source.contains(letter)) {
                continue;
            }
            let long_enough = page.attributes(tag).filter(|at| at.value.is_some_and(|at| at.len() >= wanted.len()));
            for attribute in long_enough {
                let (text, name) = (squeeze(&attribute.text()), attribute.name.to_ascii_lowercase());
                let Some(id) = page.tree().opened_by(index).filter(|_| text.contains(wanted)) else { continue };
                let is_link = ["href", "src"].contains(&name.as_str());
                let doubt = Doubt::of_attribute(is_link, text == wanted);
                if text == wanted || wanted.len() >= SHORTEST_PART {
                    spots.push(Spot { span: attribute.span, attribute: Some((id, name)), doubt });
                }
            }
        }
        spots
    }

    /// Reports the values that are not on the page, and says whether learning can go on without them. It can if only
    /// their quotes, dashes or accents are off, as happens to text that has been through another program.
    fn set_aside_absent(&mut self, known: &mut Known<'_>) -> bool {
        let (skeleton, mut is_usable) = (|text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), ""), true);
        for (value, spots) in known.values.iter_mut().zip(&known.spots) {
            let Some(value) = value.take_if(|value| spots.is_empty() && !value.text.trim().is_empty()) else {
                continue;
            };
            let nearest = self.nearest(known.page, value.text.trim());
            is_usable &= nearest.as_ref().is_some_and(|(text, _)| skeleton(text) == skeleton(&value.text));
            self.faults.push(self.not_on_page(known.page, value, nearest));
        }
        is_usable && known.spots.iter().any(|spots| !spots.is_empty())
    }

    fn not_on_page(&self, page: usize, value: &Value, nearest: Option<(String, Span)>) -> Finding {
        let source = self.page(page).source();
        let message = format!("{}, an example of `{}`, is not on {}", quoted(&value.text), value.field, source.name());
        let mut finding = Finding::error("example-not-found", message);
        finding = match &value.origin {
            Some(origin) => finding.at(origin.clone()),
            None => finding.in_file(source.name()),
        };
        match nearest {
            Some((text, span)) => finding
                .also(source.at(span), "the nearest text")
                .advise(format!("the nearest text is {}; give a value as the page spells it", quoted(&text))),
            None => finding.advise("the page shows nothing like it; text that a script adds is not in the saved file"),
        }
    }

    /// The words in a row, or the link, that differ least from a text.
    fn nearest(&self, page: usize, text: &str) -> Option<(String, Span)> {
        let wanted: String = text.to_lowercase().chars().take(COMPARED_CHARACTERS).collect();
        let (length, html) = (text.split_whitespace().count(), self.page(page));
        let links = html.tags().iter().filter_map(|tag| html.attribute(tag, "href"));
        let mut texts: Vec<(String, Span)> = links.map(|link| (link.text().into(), link.span)).collect();
        for line in html.view().lines(html.span()).into_iter().take(SEARCHED_LINES) {
            let shown = html.text(line);
            let words: Vec<&str> = shown.split(' ').collect();
            let sizes = (length.max(2) - 1..=length + 1).map(|size| size.min(words.len()));
            texts.extend(sizes.flat_map(|size| words.windows(size)).map(|words| (words.join(" "), line)));
        }
        let comparable = texts.into_iter().filter(|(text, _)| text.len() <= 2 * wanted.len() + 8);
        // A spreadsheet saves `007` as `7`, and `1.50` as `1.5`.
        let is_equal = |text: &str| wanted.parse::<f64>().is_ok_and(|number| text.parse() == Ok(number));
        let nearness = |text: &str| {
            if is_equal(text) { 1.0 } else { strsim::normalized_levenshtein(&text.to_lowercase(), &wanted) }
        };
        let scored = comparable.map(|found| (nearness(&found.0), found));
        let (_, (text, span)) = scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(score, _)| *score > 0.2)?;
        let exact = self.shown[page].find(&squeeze(&text), span).next();
        Some((text, exact.unwrap_or(span)))
    }
}

pub fn overlap(one: Span, other: Span) -> bool {
    one.start() < other.end() && other.start() < one.end()
}

/// The language that a page's `HTML` tag names.
pub fn language_of(page: &Page) -> Option<String> {
    let root = page.tags().iter().take(HEAD_TAGS).find(|tag| tag.opens(Name::Html))?;
    Some(page.attribute(root, "lang")?.text().into())
}
