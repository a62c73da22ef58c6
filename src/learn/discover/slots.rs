//! What varies between pages of one template: a slot is a text that has the same surroundings on most of them.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names;
use super::parts::labels;
use crate::diagnostic::Span;
use crate::learn::probe::spread;
use crate::learn::rule::Rule;
use crate::learn::selectors::{attribute, tag_name};
use crate::learn::study::Study;
use crate::learn::weights::unaided as weight;
use crate::learn::{Example, Row, Value};
use crate::page::{Name, Page};

/// The pages that are compared.
const SAMPLE: usize = 12;
/// The pages that become examples.
const EXAMPLES: usize = 3;

const MOST_SLOTS: usize = 14;

/// What tells a slot from the others, the most telling kind first.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Mark {
    Headline,
    Label(String),
    /// The tags, with classes, of the elements around it.
    Path(String),
}

/// A page, a text on it, and its place.
type Filling = (usize, String, Span);

/// Pages as records with their slots as values; none if the rows of `list` are the better reading.
pub fn examples(study: &Study<'_>, list: &[Row]) -> Vec<Example> {
    let pages = spread(&study.all_pages().collect::<Vec<_>>(), SAMPLE);
    let mut slots = slots(study, &pages);
    let is_in_list = |(page, _, span): &Filling| list.iter().any(|row| row.page == *page && row.span.covers(*span));
    let own = slots.iter().filter(|(mark, at)| matches!(mark, Mark::Label(_)) || !is_in_list(&at[0])).count();
    let has_headline = slots.iter().any(|(mark, _)| *mark == Mark::Headline);
    let is_detail = match pages.len() {
        _ if list.is_empty() => true,
        1 => false,
        _ => own >= if has_headline { weight::OWN_SLOTS_UNDER_HEADLINE } else { weight::OWN_SLOTS },
    };

    slots.truncate(if is_detail { MOST_SLOTS } else { 0 });
    slots.sort_by_key(|(mark, fillings)| (*mark != Mark::Headline, fillings[0].0, fillings[0].2));
    let mut fields = Vec::new();
    slots.iter().for_each(|(mark, fillings)| names::add(&mut fields, &name(mark, fillings), Rule::default()));
    let example = |&page: &usize| {
        let values = slots.iter().zip(&fields).filter_map(|((_, fillings), (field, _))| {
            let (_, text, span) = fillings.iter().find(|filling| filling.0 == page)?;
            Some(Value { field: field.clone(), text: text.clone(), span: Some(*span), origin: None })
        });
        Example { page: Some(page), values: values.collect() }
    };
    spread(&pages, EXAMPLES).iter().map(example).filter(|example| !example.values.is_empty()).collect()
}

fn name(mark: &Mark, fillings: &[Filling]) -> String {
    let given = match mark {
        Mark::Headline => Some("title".into()),
        Mark::Label(label) => names::from_text(label),
        Mark::Path(path) => path.split(' ').take(2).find_map(names::from_selector),
    };
    given.unwrap_or_else(|| names::from_values(&fillings.iter().map(|at| at.1.as_str()).collect::<Vec<_>>()).into())
}

/// The slots that most pages fill, and fill differently. One page has only its labels to go by.
fn slots(study: &Study<'_>, pages: &[usize]) -> Vec<(Mark, Vec<Filling>)> {
    let runs = |page: usize| study.shown[page].runs.iter().map(move |&run| (study.page(page).text(run), run));
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    for text in pages.iter().flat_map(|&page| runs(page).map(|(text, _)| text).collect::<FxHashSet<_>>()) {
        *seen.entry(text.into()).or_default() += 1;
    }
    let is_fixed =
        |text: &str| pages.len() > 1 && *seen.get(text).unwrap_or(&0) as f32 >= weight::FIXED * pages.len() as f32;
    let mut slots: IndexMap<Mark, Vec<Filling>> = IndexMap::new();
    for &page in pages {
        let mut before = None;
        for (text, run) in runs(page) {
            let label = before
                .replace((text.clone(), run))
                .filter(|(label, at)| is_label(study.page(page), label, *at, is_fixed(label)));
            let (mark, text) = mark(study.page(page), label.as_ref().map(|(label, _)| &**label), &text, run);
            if text.contains(char::is_alphanumeric) && !text.ends_with(':') && text.len() < 1000 {
                slots.entry(mark).or_default().push((page, text.into(), run));
            }
        }
    }
    let mut outputs = FxHashSet::default();
    let is_slot = |(mark, fillings): &mut (Mark, Vec<Filling>)| {
        let (all, is_path) = (fillings.len(), matches!(mark, Mark::Path(_)));
        fillings.dedup_by_key(|filling| filling.0);
        let texts: Vec<String> = fillings.iter().map(|filling| filling.1.clone()).collect();
        let variety = texts.iter().collect::<FxHashSet<_>>().len();
        let varies =
            if pages.len() == 1 { !is_path } else { variety > if is_path { texts.len() / 2 } else { 1 }.max(1) };
        varies
            && texts.len() as f32 / pages.len() as f32 >= weight::SLOT_FILLED
            && all <= texts.len() * if is_path { 1 } else { 2 }
            && outputs.insert(texts)
    };
    let mut slots: Vec<_> = slots.into_iter().collect();
    slots.sort_by_key(|(mark, _)| (matches!(mark, Mark::Path(_)), *mark != Mark::Headline));
    slots.retain_mut(is_slot);
    slots
}

/// A label ends in a colon, or is the same on most pages and is set as one.
fn is_label(page: &Page, text: &str, run: Span, is_fixed: bool) -> bool {
    let holders = || page.tree().around(run.start()).take(2).map(|id| page.tree()[id].name);
    let is_set_off = holders().any(|name| matches!(name, Name::Th | Name::Dt | Name::Td | Name::B | Name::Strong));
    let is_short = text.len() <= 32 && text.starts_with(char::is_alphabetic);
    is_short && (text.ends_with(':') || (is_fixed && is_set_off && !text.contains(':')))
}

/// A text's mark, and the text without a label at its start.
fn mark<'t>(page: &Page, label: Option<&str>, text: &'t str, run: Span) -> (Mark, &'t str) {
    let tree = page.tree();
    let inline = labels(text).first().and_then(|label| Some((*label, text.strip_prefix(label)?.strip_prefix(':')?)));
    match (label, inline) {
        _ if tree.around(run.start()).take(3).any(|id| tree[id].name == Name::H1) => (Mark::Headline, text),
        (Some(label), _) => (Mark::Label(label.trim_end_matches(':').into()), text.trim_start_matches([':', ' '])),
        (None, Some((label, value))) => (Mark::Label(label.into()), value.trim()),
        (None, None) => {
            let step = |id| {
                let class = attribute(page, id, "class")
                    .and_then(|class| Some(format!(".{}", class.split_whitespace().next()?)));
                tag_name(page, id)
                    + &class.or_else(|| Some(format!("#{}", attribute(page, id, "id")?))).unwrap_or_default()
            };
            (Mark::Path(tree.around(run.start()).take(4).map(step).collect::<Vec<_>>().join(" ")), text)
        }
    }
}
