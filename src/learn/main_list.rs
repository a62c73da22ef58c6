//! Finds the region of a page that has several lists under headings, of which the examples are from only some.
//!
//! Row by row, a degree or a former student looks enough like a publication. A whole section of them does not.

use super::draft::Draft;
use super::flaws::Sort;
use super::probe::Layout;
use super::rule::Rule;
use super::study::Study;
use super::weights::section as weight;
use super::{Row, selectors, tokens};
use crate::diagnostic::Span;
use crate::page::{Kind, Name, Page};

/// The most bytes of a heading's text that make a token.
const LONGEST_HEADING: usize = 80;

/// How the examples are built.
struct Model {
    /// The fields that every example fills, each with its sort.
    fields: Vec<(usize, Sort)>,
    /// The order of these fields in each example.
    orders: Vec<Vec<usize>>,
    /// The inline tags that all examples have.
    styles: Vec<String>,
    /// The inline element that holds the first text of each.
    openings: Vec<Option<String>>,
}

impl Model {
    fn new(study: &Study<'_>, draft: &Draft, examples: &[&Row]) -> Self {
        let is_usual = |own: &usize| {
            let is_shown = !draft.fields[*own].1.has_any(&["attr", "preceding"]);
            is_shown && examples.iter().all(|row| !row.text(*own).is_empty())
        };
        let fields = (0..study.fields.len())
            .filter_map(|field| Some((draft.position(&study.fields[field]).filter(is_usual)?, study.sort(field))));
        let openings = examples.iter().map(|row| opening(study, row)).collect();
        let mut model = Self { fields: fields.collect(), orders: Vec::new(), styles: Vec::new(), openings };
        model.orders = examples.iter().map(|row| model.order(row)).collect();
        model.styles = examples.first().map(|row| styles(study.page(0), row)).unwrap_or_default();
        model.styles.retain(|name| examples.iter().all(|row| styles(study.page(0), row).contains(name)));
        model
    }

    fn order(&self, row: &Row) -> Vec<usize> {
        let mut order: Vec<usize> = self.fields.iter().map(|(field, _)| *field).collect();
        // Fields that are cut from one text share its span, and keep their order.
        order.sort_by_key(|field| row.cells[*field].as_ref().map(|cell| cell.span.start()));
        order
    }

    fn fits(&self, study: &Study<'_>, row: &Row) -> bool {
        let own = styles(study.page(0), row);
        let is_repeated = |field: usize| self.fields.iter().filter(|at| row.text(at.0) == row.text(field)).count() > 1;
        self.fields
            .iter()
            .all(|&(field, sort)| !row.text(field).is_empty() && sort.fits(row.text(field)) && !is_repeated(field))
            && self.openings.contains(&opening(study, row))
            && self.orders.contains(&self.order(row))
            && self.styles.iter().all(|name| own.contains(name))
    }
}

/// Links and images are left aside, since whether an entry has one is chance.
fn styles(page: &Page, row: &Row) -> Vec<String> {
    let opened = page.tags_in(row.span).map(|(_, tag)| tag).filter(|tag| tag.kind == Kind::Open);
    let inline = opened.filter(|tag| !tag.name.is_block() && !matches!(tag.name, Name::A | Name::Img));
    inline.map(|tag| tokens::bare(page, tag)).collect()
}

fn opening(study: &Study<'_>, row: &Row) -> Option<String> {
    let (page, letters) = (study.page(0), &study.shown[0]);
    let first = letters.runs.get(letters.run_at(row.span.start()))?.start().max(row.span.start());
    let inline = page.tree().around(first).take_while(|&id| !page.tree()[id].name.is_block());
    inline.map(|id| selectors::tag_name(page, id)).find(|name| name != "a")
}

/// A `within` that leaves out the sections before and after the examples' whose rows are mostly unlike them.
pub fn region(study: &Study<'_>, draft: &Draft) -> Option<Rule> {
    let is_cut_by_tags = !draft.layout.is_page() && !draft.layout.rule.has("table");
    if study.lesson.pages.len() > 1 || study.examples.len() < 2 || !is_cut_by_tags {
        return None;
    }
    let page = study.page(0);
    let (rows, _) = draft.run(study).ok()?;
    let examples: Vec<&Row> =
        (0..study.examples.len()).map(|example| Some(&rows[draft.row_of(example, &rows)?])).collect::<Option<_>>()?;
    let model = Model::new(study, draft, &examples);

    let elements = page.elements_in(page.span()).map(|id| &page.tree()[id]);
    let headings: Vec<Span> = elements.filter(|at| at.name.is_heading()).map(|at| at.outer()).collect();
    // Section 0 is what stands before the first heading. A stretch may start before the heading above its values.
    let section_of = |row: &Row| {
        let values = row.cells.iter().flatten().map(|cell| cell.span.start());
        let start = values.filter(|&start| start >= row.span.start()).min().unwrap_or(row.span.start());
        headings.partition_point(|heading| heading.start() <= start)
    };
    let mut sections = vec![Tally::default(); headings.len() + 1];
    for row in &rows {
        let tally = &mut sections[section_of(row)];
        tally.rows += 1;
        tally.fitting += usize::from(model.fits(study, row));
    }
    let first = examples.iter().map(|row| section_of(row)).min()?;
    let last = examples.iter().map(|row| section_of(row)).max()?;
    let own = Tally::sum(&sections[first..=last]);
    // Where each record has a heading of its own, a section says no more than a row.
    if (own.rows as f32) < weight::ROWS * (last + 1 - first) as f32 {
        return None;
    }
    let is_alike = |tally: &Tally| tally.share() > weight::ALIKE * own.share();
    let first = sections[..first].iter().position(is_alike).unwrap_or(first);
    let last = sections.iter().rposition(is_alike).map_or(last, |alike| alike.max(last));
    let start = (Tally::sum(&sections[..first]).rows > 0).then(|| headings[first - 1]);
    let end = (Tally::sum(&sections[last + 1..]).rows > 0).then(|| headings[last]);
    between(study, start, end)
}

#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    fitting: usize,
}

impl Tally {
    fn sum(all: &[Self]) -> Self {
        Self { rows: all.iter().map(|at| at.rows).sum(), fitting: all.iter().map(|at| at.fitting).sum() }
    }

    fn share(self) -> f32 {
        self.fitting as f32 / self.rows.max(1) as f32
    }
}

/// Tokens that give the lines from after one heading to before another.
fn between(study: &Study<'_>, start: Option<Span>, end: Option<Span>) -> Option<Rule> {
    let (page, letters) = (study.page(0), &study.shown[0]);
    let text_of = |heading: Span| letters.runs.get(letters.run_at(heading.start())).copied();
    let reach = |region: &Rule| {
        let lines = Rule::default().with_yaml("within", region, 0.0).with_yaml("lines", true, 0.0);
        let units = Layout::of(lines).units(study, [0]);
        Some(letters.range(units.first()?.outer.through(units.last()?.outer)))
    };
    let mut region = Rule::default();
    if let Some(text) = start.and_then(text_of) {
        let opened = Rule::of("start", &token(page, text)?, 0.0);
        region = (reach(&opened)?.start == letters.range(text).end).then_some(opened)?;
    }
    if let Some((heading, text)) = end.zip(end.and_then(text_of)) {
        let tag = page.tags_in(heading).next().map(|(_, tag)| tokens::bare(page, tag));
        let mut closed = token(page, text).into_iter().chain(tag).map(|token| region.with("end", &token, 0.0));
        region = closed.find(|closed| reach(closed).is_some_and(|range| range.end == letters.range(text).start))?;
    }
    (!region.is_empty()).then_some(region)
}

/// A heading's first text with the end tags after it, which tell it from its entry in a table of contents.
fn token(page: &Page, text: Span) -> Option<String> {
    let mut token = tokens::escaped(&page.text(text));
    let mut end = text.end();
    for (_, tag) in page.tags_in(Span::new(end, page.span().end())) {
        if tag.kind != Kind::Close || !page.source().text()[end..tag.span().start()].trim().is_empty() {
            break;
        }
        token += &tokens::bare(page, tag);
        end = tag.span().end();
        if tag.name.is_heading() {
            break;
        }
    }
    (text.len() <= LONGEST_HEADING).then_some(token)
}
