//! Fields with several values. An example gives them on separate lines, as Shod prints a list in CSV.
//!
//! The stretch from the first item to the last is learnt as any value is, and then cut.

use super::draft::Draft;
use super::letters::squeeze;
use super::rule::Rule;
use super::study::Study;
use super::{Lesson, Value, selectors};
use crate::diagnostic::{Finding, Span};
use crate::yaml::edit::quote;

/// The selectors of an item's element that are tried.
const SELECTORS: usize = 12;

/// The places of a list's first item from which its others are sought.
const MOST_STARTS: usize = 200;
/// The most letters between two items.
const WIDEST_GAP: usize = 80;

/// The lesson with one text in place of each list.
pub fn flattened<'a>(lesson: &Lesson<'a>) -> Lesson<'a> {
    let mut flat = lesson.clone();
    if !lesson.examples.iter().flat_map(|example| &example.values).any(is_list) {
        return flat;
    }
    let study = Study::of_pages(lesson);
    for example in &mut flat.examples {
        let pages: Vec<usize> = study.all_pages().filter(|page| example.page.is_none_or(|own| own == *page)).collect();
        for value in example.values.iter_mut().filter(|value| is_list(value)) {
            let stretch = pages.iter().find_map(|&page| {
                let items = places(&study, page, &value.text, study.page(page).span())?;
                Some(study.page(page).text(items[0].through(items[items.len() - 1])).into_owned())
            });
            value.text = stretch.unwrap_or_else(|| value.text.lines().next().unwrap_or_default().into());
        }
    }
    flat
}

fn is_list(value: &Value) -> bool {
    value.span.is_none() && value.text.trim().contains('\n')
}

/// Where the items stand closest together, in their order.
fn places(study: &Study<'_>, page: usize, list: &str, within: Span) -> Option<Vec<Span>> {
    let letters = &study.shown[page];
    let items: Vec<String> = list.lines().map(squeeze).collect();
    let from = |first: Span| {
        let mut places = vec![first];
        for item in &items[1..] {
            let end = places[places.len() - 1].end();
            let next = letters.find(item, Span::new(end, within.end())).next();
            places.push(next.filter(|next| letters.range(Span::new(end, next.start())).len() <= WIDEST_GAP)?);
        }
        Some(places)
    };
    let all = letters.find(items.first()?, within).take(MOST_STARTS).filter_map(from);
    all.min_by_key(|places| letters.range(places[0].through(places[places.len() - 1])).len())
}

/// The fields that some example gives a list for.
pub fn fields<'a>(lesson: &'a Lesson<'_>) -> Vec<&'a str> {
    let values = lesson.examples.iter().flat_map(|example| &example.values);
    values.filter(|value| is_list(value)).map(|value| value.field.as_str()).collect()
}

/// For these fields, gives the study the lists of `lesson` again. Returns their numbers.
pub fn put_back<'a>(lesson: &'a Lesson<'a>, study: &mut Study<'a>, names: &[&str]) -> Vec<usize> {
    let fields: Vec<usize> =
        (0..study.fields.len()).filter(|&field| names.contains(&study.fields[field].as_str())).collect();
    let given = lesson.examples.iter().filter(|example| example.values.iter().any(|at| !at.text.trim().is_empty()));
    for (known, example) in study.examples.iter_mut().zip(given) {
        for &field in &fields {
            known.values[field] = example.values.iter().find(|value| value.field == study.fields[field]);
        }
    }
    fields
}

/// Takes `many` from the fields whose examples give only the first of several items.
pub fn narrow_to_first_items(study: &Study<'_>, draft: &mut Draft) -> Result<(), Vec<Finding>> {
    if study.examples.is_empty() || !draft.fields.iter().any(|(_, rule)| rule.has("many")) {
        return Ok(());
    }
    let (rows, _) = draft.run(study)?;
    for (field, name) in study.fields.iter().enumerate() {
        let Some(own) = draft.position(name) else { continue };
        let items = |example: usize| study.examples[example].text(field).unwrap_or_default().lines().count();
        let has_more = |example: usize| {
            let found = draft.row_of(example, &rows).map_or(0, |row| rows[row].text(own).lines().count());
            items(example) == 1 && found > 1
        };
        let mut examples = 0..study.examples.len();
        if examples.clone().any(has_more) && examples.all(|example| items(example) <= 1) {
            draft.fields[own].1 = draft.fields[own].1.without("many");
        }
    }
    Ok(())
}

/// For these fields, gives the study the lists of `lesson` again, and the draft the locators that give them.
pub fn restore<'a>(
    lesson: &'a Lesson<'a>,
    study: &mut Study<'a>,
    draft: &mut Draft,
    names: &[&str],
) -> Result<(), Vec<Finding>> {
    let fields = put_back(lesson, study, names);
    for field in fields {
        let Some(own) = draft.position(&study.fields[field]) else { continue };
        let mut best = (0, draft.fields[own].1.clone());
        for rule in proposals(study, draft, field, &best.1) {
            draft.fields[own].1 = rule.clone();
            let Ok((rows, _)) = draft.run(study) else { continue };
            let is_given = |example: &usize| {
                let wanted = study.examples[*example].text(field).unwrap_or_default().lines().map(squeeze);
                draft.row_of(*example, &rows).is_some_and(|row| rows[row].text(own).lines().map(squeeze).eq(wanted))
            };
            let merit = (0..study.examples.len()).filter(is_given).count();
            if merit > best.0 {
                best = (merit, rule);
            }
        }
        draft.fields[own].1 = best.1;
        draft.allow_gaps(&draft.run(study)?.0);
    }
    Ok(())
}

/// The surest first: an element for each item, then lines, then separators.
fn proposals(study: &Study<'_>, draft: &Draft, field: usize, stretch: &Rule) -> Vec<Rule> {
    let mut rules = Vec::new();
    let mut separators: Vec<String> = Vec::new();
    let holder = stretch.without("start").without("end").without("regex");
    for (known, home) in study.examples.iter().zip(&draft.homes) {
        let page = study.page(known.page);
        let Some(items) = known.text(field).and_then(|list| places(study, known.page, list, home.outer)) else {
            continue;
        };
        let inside = page.tree().around(items[0].start()).take_while(|&id| home.inner.covers(page.tree()[id].inner));
        for (css, _) in
            inside.take(2).flat_map(|id| selectors::of_kind(page, id, home.inner).into_iter().take(SELECTORS))
        {
            rules.extend(
                [&holder, &Rule::default()].map(|rule| rule.with("css", &css, 0.0).with_yaml("many", true, 0.0)),
            );
        }
        let gaps = items.windows(2).map(|pair| page.text(Span::new(pair[0].end(), pair[1].start())));
        separators.extend(gaps.filter(|gap| !gap.is_empty()).map(String::from));
    }
    // A list that is parted by commas or by `and` has both as soon as it is long enough.
    if separators.iter().any(|separator| [",", "and", ", and"].contains(&separator.as_str())) {
        let has_comma = study.examples.iter().any(|known| known.text(field).is_some_and(|list| list.contains(',')));
        separators.extend([", and", "and"].into_iter().chain((!has_comma).then_some(",")).map(String::from));
    }
    let spaced = |separator: &String| {
        let space = |is_word: bool| if is_word { " " } else { "" };
        let (first, last) = (separator.starts_with(char::is_alphabetic), separator.ends_with(char::is_alphabetic));
        quote(&[space(first), separator, space(last)].concat())
    };
    separators.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    separators.dedup();
    let separators: Vec<String> = separators.iter().map(spaced).collect();
    rules.push(stretch.with_yaml("many", true, 0.0));
    rules.push(stretch.with_yaml("lines", true, 0.0));
    rules.push(match &separators[..] {
        [] => stretch.with("split", " ", 0.0),
        [one] => stretch.with_yaml("split", one, 0.0),
        all => stretch.with_yaml("split", format!("[{}]", all.join(", ")), 0.0),
    });
    rules
}
