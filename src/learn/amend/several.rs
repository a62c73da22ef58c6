//! Makes a field a list, so that it reads a further value of a record beside those that it has.

use std::sync::LazyLock;

use indexmap::IndexMap;
use regex::Regex;

use super::Pick;
use super::field::{either, locators_for};
use super::outcome::{self, holder};
use super::text::Text;
use super::trial::{Candidate, Job, best};
use crate::diagnostic::{Finding, Span, listing};
use crate::learn::rule::Rule;
use crate::learn::selectors::tag_name;
use crate::learn::study::Study;

/// The lists that are tried on all pages.
const TRIED: usize = 16;
/// The most bytes in a text that separates two values.
const LONGEST_SEPARATOR: usize = 8;
/// The options that make a field a list.
const LIST_KEYS: [&str; 3] = ["many", "split", "lines"];

/// The part of a selector that takes one of several siblings, at its end.
static POSITION: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r":(?:first|last|nth|nth-last)-(?:child|of-type)(?:\(\d+\))?$").expect("it is valid"));

/// Refuses a field that a template reads as one text.
pub fn check_listable(job: &Job<'_>, field: &str) -> Result<(), Finding> {
    let as_list = job.text.set(&["fields", field, "many"], "true").filter(|_| job.text.get(&["instances"]).is_some());
    let lines = as_list.map_or(Vec::new(), |text| job.faulty_lines(&text));
    if lines.is_empty() {
        return Ok(());
    }
    let message = format!("`{field}` cannot have several values, since these read it as one: {}", listing(lines));
    Err(Finding::error("field-in-use", message).advise("take away its relation, and choose that again afterwards"))
}

pub fn learn(job: &Job<'_>, field: &str, pick: &Pick) -> Option<Candidate> {
    let base = LIST_KEYS.iter().try_fold(job.text.clone(), |text, key| text.without(&["fields", field, key]))?;
    let sized = lists(job, field, pick).into_iter().filter_map(|rule| {
        let size = size_at_home(job, &base.with_locator(field, &rule)?, field, pick)?;
        Some((size, rule))
    });
    let mut rules: Vec<(usize, Rule)> = sized.collect();
    // A locator that finds more in this record takes in what the user has not pointed at.
    let least = rules.iter().map(|(size, _)| *size).min()?;
    rules.retain(|(size, _)| *size == least);
    // An expression that fits these values may cut others short.
    rules.sort_by_key(|(_, rule)| rule.has("regex"));
    let rules = rules.iter().take(TRIED).map(|(_, rule)| rule);

    // Pages with one value may set it otherwise, and keep the old locator.
    let old = job.text.locator(field);
    let before_old = rules.clone().map(|rule| {
        let locator = LIST_KEYS.iter().fold(rule.clone(), |rule, key| rule.without(key));
        let options = rule.keys().iter().filter(|(key, _)| LIST_KEYS.contains(key));
        options.fold(either(&locator, &old), |first, (key, yaml)| first.with_yaml(key, yaml, 0.0))
    });
    let tried = rules.cloned().chain(before_old).filter_map(|rule| job.attempt(base.with_locator(field, &rule)?));
    let mut tried: Vec<Candidate> = tried.collect();
    tried.sort_by_key(|found| found.effects.named_changes);
    best(tried)
}

/// The number of values that a text gives the pick's record, if the pick and the old ones are among them.
fn size_at_home(job: &Job<'_>, text: &Text, field: &str, pick: &Pick) -> Option<usize> {
    let wrapper = (job.amender.compile)(&text.yaml).ok()?;
    let mut records = outcome::read(&wrapper, text.part.unwrap_or(0), &job.amender.pages[pick.page..=pick.page]);
    records.iter_mut().for_each(|record| record.page = pick.page);
    let items = records[holder(&records, pick.page, pick.span)?].items(field);
    let is_kept = job.home(pick)?.is_kept_in(field, items);
    (is_kept && job.holds(pick, &records)).then_some(items.len())
}

/// Locators that may read both values: those of one value, for every match; and those of a text with both, cut up.
fn lists(job: &Job<'_>, field: &str, pick: &Pick) -> Vec<Rule> {
    let page = job.shown[pick.page].page;
    let many = |rule: &Rule| rule.with_yaml("many", true, 0.0);
    let mut single = vec![job.text.locator(field)];
    single.extend(locators_for(job, field, pick));
    let mut rules: Vec<Rule> = single.iter().flat_map(loosened).map(|rule| many(&rule)).collect();

    if let Some(fellow) = nearest_old_value(job, field, pick) {
        let (first, second) = (fellow.min(pick.span), fellow.max(pick.span));
        let gap = page.text(Span::new(first.end().min(second.start()), second.start()));
        let separator = if gap.contains(char::is_alphanumeric) { format!(" {gap} ") } else { gap.to_string() };
        let tag = page.tree().around(pick.span.start()).next().map(|id| tag_name(page, id));
        let both = Pick { span: first.through(second), ..pick.clone() };
        for rule in locators_for(job, field, &both).iter().chain(&single).flat_map(loosened) {
            if let Some(tag) = &tag {
                let selector = rule.text("css").map_or(tag.clone(), |outer| format!("{outer} {tag}"));
                rules.push(many(&rule.with("css", &selector, 0.0)));
            }
            match separator.len() {
                0 => rules.push(rule.with_yaml("lines", true, 0.0)),
                1..=LONGEST_SEPARATOR => {
                    let split = rule.with("split", &separator, 0.0);
                    // The next line may list something else.
                    let in_line = (!rule.has("end")).then(|| split.with("end", "<br>", 0.0));
                    rules.extend(std::iter::once(split).chain(in_line));
                }
                _ => {}
            }
        }
    }
    let distinct: IndexMap<String, Rule> = rules.into_iter().map(|rule| (rule.to_string(), rule)).collect();
    distinct.into_values().collect()
}

/// A locator without the keys that may narrow it to one value, and as it is.
fn loosened(rule: &Rule) -> [Rule; 3] {
    let anywhere = match rule.text("css") {
        Some(selector) => rule.with("css", &POSITION.replace(&selector, ""), 0.0),
        None => rule.without("line"),
    };
    [anywhere.without("regex"), anywhere, rule.clone()]
}

/// A page may show the old value in several places, and the others beside only one of them.
fn nearest_old_value(job: &Job<'_>, field: &str, pick: &Pick) -> Option<Span> {
    let home = job.home(pick)?;
    let lesson = job.lesson(Vec::new());
    let study = Study::of_pages(&lesson);
    let places = home.items(field).iter().flat_map(|old| {
        let twins = study.spots(pick.page, &old.text, None).into_iter().filter(|spot| spot.attribute.is_none());
        twins.map(|spot| spot.span).chain([old.span])
    });
    places.filter(|span| home.span.covers(*span)).min_by_key(|span| span.start().abs_diff(pick.span.start()))
}
