//! The fields of records that are no table's rows: their labelled values, elements, lines and character columns.

use rustc_hash::FxHashSet;

use super::names;
use crate::learn::Row;
use crate::learn::draft::Draft;
use crate::learn::letters::squeeze;
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::{Rule, cheapest_first, variable};
use crate::learn::selectors;
use crate::learn::study::Study;
use crate::learn::tokens::is_label_element;
use crate::learn::weights;
use crate::learn::write::values;
use crate::page::Name;

/// The records on which locators are tried.
const SAMPLE: usize = 120;
/// The records that propose locators.
const PROPOSING: usize = 24;
/// The cheapest locators that are tried.
const MOST_RULES: usize = 400;
/// The lines of a record that may be fields.
const MOST_LINES: usize = 12;
/// The elements of a record that may be fields.
const MOST_ELEMENTS: usize = 40;
/// The character columns that are looked at.
const WIDEST_LINE: usize = 200;

const MOST_FIELDS: usize = 16;
/// Takes a text without the punctuation that joins it to its neighbours.
const TRIMMED: &str = r"[^-–—,;:.|\s].*";

pub fn draft(study: &Study<'_>, mut layout: Layout, units: &[Unit]) -> Draft {
    let sample = spread(units, SAMPLE);
    let mut rules = if layout.rule.has("lines") { character_columns(study, &sample) } else { Vec::new() };
    rules.extend(spread(&sample, PROPOSING).iter().flat_map(|unit| proposals(study, unit)));
    let mut rules = cheapest_first(rules);
    rules.truncate(MOST_RULES);
    rules.push(Rule::default());
    let rows = layout.rows(study, &rules, &sample);
    let mut chosen = choose(&rules, &rows);
    chosen.sort_by_key(|&field| place(&rows, field));
    let (header, mut fields) = (header(&rules, &chosen, &rows), Vec::new());
    for &field in &chosen {
        let (rule, values) = (&rules[field], values(&rows, field));
        let is_joined =
            3 * values.iter().filter(|text| text.starts_with([',', '-', ':', ';', '.', '–', '—', '|'])).count()
                > values.len();
        let rule = if is_joined && !rule.has_any(&["attr", "regex"]) {
            rule.with("regex", TRIMMED, 0.0)
        } else {
            rule.clone()
        };
        let heading = header.filter(|_| rule.has("chars")).and_then(|header| names::from_text(header.text(field)));
        names::add(&mut fields, &heading.unwrap_or_else(|| name(&rule, &values)), rule);
    }
    if let Some((header, first)) = header.zip(chosen.iter().position(|&field| rules[field].has("chars"))) {
        let condition =
            format!("{} != {}", variable(&fields[first].0), serde_json::Value::from(header.text(chosen[first])));
        layout.rule = layout.rule.with("having", r"\w", 0.0).with("where", &condition, 0.0);
    }
    Draft::new(layout, fields)
}

/// The first line, if it has a word over each character column and the lines below it have digits.
fn header<'r>(rules: &[Rule], chosen: &[usize], rows: &'r [Row]) -> Option<&'r Row> {
    let columns = || chosen.iter().filter(|&&field| rules[field].has("chars"));
    let has_digits = |row: &Row| columns().any(|&field| row.text(field).contains(|c: char| c.is_ascii_digit()));
    let is_named = |row: &&Row| columns().all(|&field| row.text(field).starts_with(char::is_alphabetic));
    let are_data = 2 * rows.iter().filter(|row| has_digits(row)).count() > rows.len();
    rows.first().filter(is_named).filter(|first| are_data && !has_digits(first))
}

/// Where in its record a field usually starts.
fn place(rows: &[Row], field: usize) -> usize {
    let offset = |row: &Row| {
        Some(row.cells[field].as_ref()?.span.end().saturating_sub(row.span.start()) * 100 / row.span.len().max(1))
    };
    let mut offsets: Vec<usize> = rows.iter().filter_map(offset).collect();
    offsets.sort_unstable();
    offsets.get(offsets.len() / 2).copied().unwrap_or(0)
}

fn name(rule: &Rule, values: &[&str]) -> String {
    let given = match (rule.text("attr").as_deref(), rule.text("label")) {
        (Some("href"), _) => Some(if rule.has("regex") { "email" } else { "link" }.into()),
        (Some(_), _) => Some("image".into()),
        (_, Some(label)) => names::from_text(&label),
        _ => rule.text("css").and_then(|css| names::from_selector(&css)),
    };
    given.unwrap_or_else(|| match names::from_values(values) {
        "text" if rule.has("css") && !rule.has_any(&["start", "drop"]) && rule.cost < weights::part::TITLE => {
            "title".into()
        }
        kind => kind.into(),
    })
}

/// Locators for the parts of one record. The cheaper are taken first.
fn proposals(study: &Study<'_>, unit: &Unit) -> Vec<Rule> {
    let (page, letters) = (study.page(unit.page), &study.shown[unit.page]);
    let (tree, lines, mut rules) = (page.tree(), page.view().lines(unit.inner), Vec::new());
    for (number, &line) in lines.iter().enumerate().take(MOST_LINES) {
        rules.extend(labels(&page.text(line)).into_iter().map(|label| Rule::of("label", label, 0.0)));
        let (text, first) = (page.text(line), letters.runs.get(letters.run_at(line.start())).copied().unwrap_or(line));
        let is_heading = tree.around(first.start()).take(1).any(|id| is_label_element(tree[id].name));
        rules.extend(
            (is_heading && number > 0 && text.len() <= 24).then(|| Rule::of("label", &text, weights::price::STEP)),
        );
        let own = if lines.len() > 1 {
            Rule::default().with_yaml("line", number + 1, weights::price::STEP * number as f32)
        } else {
            Rule::default()
        };
        rules.extend((!own.is_empty()).then(|| own.priced(weights::part::LINE)));
        for tag in page.tags_in(line).map(|(_, tag)| tag).filter(|tag| tag.name.is_style()).take(4) {
            let name = tag.name.text().to_ascii_lowercase();
            rules.push(own.with("start", &format!("</{name}>"), weights::part::AFTER));
            rules.push(own.with("end", &format!("<{name}>"), weights::part::BEFORE));
            rules.push(own.with("drop", &name, weights::part::REST));
        }
    }
    for id in page
        .elements_in(unit.outer)
        .filter(|&id| tree[id].outer() != unit.outer || tree[id].name == Name::A)
        .take(MOST_ELEMENTS)
    {
        let (css, cost) =
            selectors::simple(page, id).into_iter().find(|(css, _)| !css.contains(['#', '['])).unwrap_or_default();
        let children = tree.children(id).filter(|&child| tree[child].name != Name::Img).count().min(8) as f32;
        let cost = match tree[id].name {
            name if name.is_heading() && tree[id].outer().start() == unit.outer.start() => weights::part::HEADING,
            name => cost + weights::part::EACH_CHILD * children + f32::from(name.is_block() && !name.is_heading()),
        };
        let earlier = std::iter::successors(tree[id].previous(), |&at| tree[at].previous())
            .take_while(|&at| unit.outer.covers(tree[at].outer()));
        let namesakes = earlier.filter(|&at| tree[at].name == tree[id].name).count();
        match (tree[id].name, selectors::attribute(page, id, "href")) {
            (Name::Img, _) => rules.push(Rule::of("css", "img", weights::part::IMAGE).with("attr", "src", 0.0)),
            (Name::A, Some(link)) if link.starts_with("mailto:") => {
                rules.push(
                    Rule::of("css", "a[href^=\"mailto:\"]", weights::part::EMAIL).with("attr", "href", 0.0).with(
                        "regex",
                        "mailto:(.*)",
                        0.0,
                    ),
                );
            }
            (Name::A, Some(_)) => rules.push(Rule::of("css", "a[href]", weights::part::LINK).with("attr", "href", 0.0)),
            _ => {}
        }
        rules.push(Rule::of("css", &css, cost));
        rules.extend((1..6).contains(&namesakes).then(|| {
            Rule::of(
                "css",
                &vec![css.as_str(); namesakes + 1].join(" ~ "),
                cost + weights::part::EACH_NAMESAKE * namesakes as f32,
            )
        }));
    }
    rules
}

/// The words before each colon of a line that may be a label.
pub fn labels(line: &str) -> Vec<&str> {
    let ends =
        line.match_indices(':').filter(|(at, _)| !line[at + 1..].starts_with(|c: char| c == '/' || c.is_ascii_digit()));
    let label = |(end, _): (usize, &str)| {
        let before = line[..end].rsplit([':', ',', ';', '|', '(']).next()?.trim();
        let is_short = before.split(' ').count() <= 3
            && !before.contains(|c: char| c.is_ascii_digit())
            && line.trim_start().starts_with(before);
        Some(if is_short { before } else { before.rsplit(' ').next()? })
            .filter(|label| label.starts_with(char::is_alphabetic) && label.len() <= 30)
    };
    ends.filter_map(label).take(8).collect()
}

/// The columns between the gutters that nearly all preformatted lines leave.
fn character_columns(study: &Study<'_>, lines: &[Unit]) -> Vec<Rule> {
    let ink = |unit: &Unit| {
        study
            .page(unit.page)
            .view()
            .glyphs(unit.inner)
            .iter()
            .take(WIDEST_LINE)
            .map(|glyph| !glyph.character.is_whitespace())
            .collect()
    };
    let lines: Vec<Vec<bool>> = lines.iter().map(ink).collect();
    let share =
        |test: &dyn Fn(&[bool]) -> bool| lines.iter().filter(|line| test(line)).count() as f32 / lines.len() as f32;
    let at = |line: &[bool], column: usize| line.get(column).is_some_and(|&is_inked| is_inked);
    let starts_here = |&column: &usize| {
        let starting = share(&|line| at(line, column) && !at(line, column - 1) && line[..column].contains(&true));
        let after_gap = share(&|line| at(line, column) && !at(line, column - 1) && !at(line, column - 2));
        let crossing = share(&|line| at(line, column) && at(line, column - 1));
        starting > weights::unaided::GUTTER_STARTS
            && after_gap > weights::unaided::GUTTER_GAPS
            && crossing < weights::unaided::GUTTER_CROSSINGS.max(starting / 2.0)
    };
    // The longest values of a column that is set to the right start before the others.
    let widened = |column: usize| {
        (column - 2..=column).rfind(|&start| share(&|line| at(line, start - 1)) == 0.0).unwrap_or(column)
    };
    let mut starts: Vec<usize> = [0].into_iter().chain((3..WIDEST_LINE).filter(starts_here).map(widened)).collect();
    starts.dedup_by(|next, last| *next < *last + 3);
    let range = |index: usize| {
        format!("{}-{}", starts[index] + 1, starts.get(index + 1).map(usize::to_string).unwrap_or_default())
    };
    (0..starts.len()).filter(|_| starts.len() > 1).map(|index| Rule::of("chars", &range(index), -1.0)).collect()
}

/// Takes each locator that often finds something, which varies and which no earlier one finds.
fn choose(rules: &[Rule], rows: &[Row]) -> Vec<usize> {
    let texts: Vec<Vec<String>> =
        rows.iter().map(|row| (0..rules.len()).map(|field| squeeze(row.text(field))).collect()).collect();
    let (whole, mut chosen) = (rules.len() - 1, Vec::<usize>::new());
    let is_said = |text: &String| text.contains(char::is_alphanumeric);
    let records = texts.iter().filter(|row| is_said(&row[whole])).count();
    for (field, rule) in rules.iter().enumerate().take(whole) {
        let filled: Vec<&Vec<String>> = texts.iter().filter(|row| is_said(&row[field])).collect();
        let is_taken = |row: &&&Vec<String>| {
            let mut others = chosen
                .iter()
                .filter(|&&other| rules[other].has("attr") == rule.has("attr") || row[other] == row[field]);
            others.any(|&other| {
                row[other].len() > 2 && (row[other].contains(&row[field]) || row[field].contains(&row[other]))
            })
        };
        let variety = filled.iter().map(|row| &row[field]).collect::<FxHashSet<_>>().len();
        let is_furniture = match rule.has("attr") {
            true => 2 * variety < filled.len() || filled.iter().all(|row| row[field].starts_with('#')),
            false => {
                variety < weights::part::VARIETY
                    && (variety == 1 || filled.iter().all(|row| row[field].ends_with([':', ')'])))
            }
        };
        let least = if rule.has("label") { weights::part::COMMON_LABELLED } else { weights::part::COMMON };
        let is_common = is_share(filled.len(), records, least);
        let taken = filled.iter().filter(is_taken).count();
        let is_new = rule.has("chars") || taken as f32 <= weights::part::TAKEN * filled.len() as f32;
        if is_common && is_new && variety > 0 && (rule.has("label") || !is_furniture) && chosen.len() < MOST_FIELDS {
            chosen.push(field);
        }
    }
    // So that nothing is lost, records of which the fields say too little keep their whole text.
    let is_covered = |row: &&Vec<String>| {
        let shown = chosen.iter().filter(|&&field| !rules[field].has("attr") && !row[field].is_empty());
        let letters = |&field: &usize| row[field].len() + rules[field].yaml("label").map_or(0, str::len);
        is_share(shown.map(letters).sum(), row[whole].len(), weights::part::COVERED_TEXT)
    };
    let covered = texts.iter().filter(is_covered).count();
    chosen.extend((!is_share(covered, texts.len(), weights::part::COVERED_RECORDS)).then_some(whole));
    chosen
}

fn is_share(part: usize, all: usize, least: f32) -> bool {
    all == 0 || part as f32 / all as f32 >= least
}
