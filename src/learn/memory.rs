//! What an old wrapper knows of its site, as examples on the changed pages.
//!
//! A stored value has been through its field's `type`, `map` and `split`, so it is looked for in every spelling that
//! these would turn into it.

use super::doubt::Doubt;
use super::letters::squeeze;
use super::probe::spread;
use super::section::Section;
use super::study::Study;
use super::verify::{entries, is_value, shown, typed};
use super::{Example, Lesson, Value, nested};
use crate::diagnostic::Span;
use crate::extract::template::{Kind, Shape};
use crate::extract::{Candidate, Datum, Found};
use crate::input::{Access, Input};
use crate::open;
use crate::wrapper::Wrapper;
use crate::yaml::edit::quote;
use crate::yaml::{self, Node};

/// The most words in the spelling of a date or a number.
const LONGEST_TYPED: usize = 5;

/// The records of the old pages that are read, and those of them that are sought on the new ones.
const MOST_READ: usize = 2000;
const OLD_RECORDS: usize = 4;

/// A record that was known, on the page where it is now.
pub struct Recalled {
    /// Its values as the page spells them.
    pub example: Example,
    /// For one of the wrapper's examples: what is left of it, as YAML on one line.
    pub stored: Option<String>,
    /// None of its values is gone.
    pub is_whole: bool,
    /// For each field that has `fields`, its name and the values of each of its items.
    pub nested: Vec<(String, Vec<Vec<Value>>)>,
}

struct Memory<'a> {
    section: Section<'a>,
    study: Study<'a>,
}

pub fn recall(
    access: &Access,
    old: &Wrapper,
    section: Section<'_>,
    lesson: &Lesson<'_>,
    is_own: &dyn Fn(&Node) -> bool,
) -> Vec<Recalled> {
    let memory = Memory { section, study: Study::of_pages(lesson) };
    let stored = old.examples.iter().flat_map(|example| example.records.iter().map(move |record| (example, record)));
    let mut recalled: Vec<Recalled> = Vec::new();
    for (example, record) in stored.filter(|(_, record)| is_own(record)) {
        let is_namesake =
            |page: usize| std::path::Path::new(lesson.pages[page].name).file_name() == example.page.file_name();
        recalled.extend(memory.find(record, is_namesake).map(|found| Recalled { stored: Some(found.1), ..found.0 }));
    }
    let is_unknown = |name: &String| {
        let is_computed = memory.setting(name, "value").is_some();
        !is_computed && recalled.iter().flat_map(|at| &at.example.values).all(|value| value.field != *name)
    };
    if recalled.is_empty() || section.group.names.iter().any(is_unknown) {
        for (found, _) in spread(&old_records(access, old, section.number), OLD_RECORDS)
            .iter()
            .filter_map(|record| memory.find(record, |_| false))
        {
            let is_part = |at: &&mut Recalled| {
                let has =
                    |own: &Value| found.example.values.iter().any(|at| at.field == own.field && at.text == own.text);
                at.example.page == found.example.page && at.example.values.iter().all(has)
            };
            match recalled.iter_mut().find(is_part) {
                Some(known) => (known.example, known.nested) = (found.example, found.nested),
                None => recalled.push(found),
            }
        }
    }
    recalled
}

/// A part's records on the pages that the wrapper names, if it can still read them without a fault.
pub fn old_records(access: &Access, old: &Wrapper, part: usize) -> Vec<Node> {
    let (mut records, pages) = (Vec::new(), old.examples.iter().map(|example| &example.page).chain(&old.pages));
    let mut pages: Vec<_> = pages.filter(|page| page.is_file()).take(6).collect();
    pages.sort();
    pages.dedup();
    for opened in pages.into_iter().filter_map(|page| open::page(access, &Input::file(page), &old.page_options()).ok())
    {
        let (mut own, mut findings, mut is_faulty) = (Vec::new(), Vec::new(), false);
        let read = old.plan.read(&opened.page, &opened.url, &mut findings, &mut |record| {
            is_faulty |= record.is_rejected();
            own.extend((record.part == part).then(|| as_yaml(&record)));
        });
        if read.is_ok() && !is_faulty && !findings.iter().any(|finding| finding.is_error()) {
            records.extend(own);
        }
    }
    let parse = |text: &String| yaml::parse(&crate::diagnostic::Source::new("", text.as_str()), &mut Vec::new()).ok();
    records.iter().take(MOST_READ).filter_map(parse).collect()
}

fn as_yaml(record: &Candidate<'_, '_>) -> String {
    let entries = record
        .names
        .iter()
        .zip(record.values)
        .map(|(name, value)| format!("{}: {}", quote(name), shown(&value.datum, quote)));
    format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
}

fn flow(node: &Node) -> String {
    let joined = |parts: Vec<String>| parts.join(", ");
    match &node.value {
        yaml::Value::Scalar { text, .. } => quote(text),
        yaml::Value::Blank => "''".into(),
        yaml::Value::List(items) => format!("[{}]", joined(items.iter().map(flow).collect())),
        yaml::Value::Map(all) => {
            format!("{{{}}}", joined(all.iter().map(|at| format!("{}: {}", quote(&at.key), flow(&at.node))).collect()))
        }
    }
}

/// Whether a section reads the lesson's pages without an error, and gives its examples there.
pub fn still_gives(old: &Wrapper, section: Section<'_>, lesson: &Lesson<'_>) -> bool {
    let mut wanted: Vec<Vec<&Value>> = lesson.examples.iter().map(|example| example.values.iter().collect()).collect();
    let (mut findings, mut is_sound) = (Vec::new(), true);
    for sample in &lesson.pages {
        let read = old.plan.read(sample.page, sample.url, &mut findings, &mut |record| {
            if record.part != section.number {
                return;
            }
            let gives = |value: &&Value| {
                let Some(field) = record.names.iter().position(|name| *name == value.field) else { return false };
                let (found, own) = (&record.values[field], section.group.fields.get(field));
                let text = Node {
                    value: yaml::Value::Scalar { text: value.text.clone(), is_number: false },
                    span: Span::default(),
                };
                let is_spelt =
                    || !found.span.is_empty() && squeeze(&sample.page.text(found.span)) == squeeze(&value.text);
                if own.is_some_and(|own| own.nested.is_some()) {
                    return has_leaves(found, &squeeze(&value.text));
                }
                let is_derived = own.is_some_and(|own| own.map.is_some() || own.shape.is_list);
                is_value(&text, found, own.map(|own| &own.shape), sample.url) || (is_derived && is_spelt())
            };
            is_sound &= !record.is_rejected();
            wanted.retain(|values| !values.iter().all(gives));
        });
        is_sound &= read.is_ok();
    }
    is_sound && wanted.is_empty() && (section.is_part || !findings.iter().any(|finding| finding.is_error()))
}

/// Whether a nested value has something, and all of it is in a text.
fn has_leaves(found: &Found<'_>, squeezed: &str) -> bool {
    match &found.datum {
        Datum::List(items) | Datum::Record(_, items) => {
            let mut filled = items.iter().filter(|item| !item.datum.is_empty()).peekable();
            filled.peek().is_some() && filled.all(|item| has_leaves(item, squeezed))
        }
        Datum::Text(text) => squeezed.contains(&squeeze(text)),
        _ => true,
    }
}

/// The values of each nested record.
fn items_of(value: &Node) -> Vec<Vec<Value>> {
    let leaf = |entry: &yaml::Entry| {
        let text = entry.node.scalar().filter(|text| !text.is_empty())?;
        Some(Value { field: entry.key.clone(), text: text.into(), ..Value::default() })
    };
    value.items().iter().map(|item| entries(item).iter().filter_map(leaf).collect()).collect()
}

impl Memory<'_> {
    fn setting(&self, field: &str, key: &str) -> Option<&Node> {
        self.section.setting(field, key)
    }

    /// A record on the page that has most of its values, and those values as YAML. It must have more than half.
    fn find(&self, record: &Node, is_namesake: impl Fn(usize) -> bool) -> Option<(Recalled, String)> {
        let is_blank = |node: &Node| node.items().iter().all(|item| item.scalar() == Some(""));
        let sought: Vec<_> = entries(record)
            .iter()
            .filter(|at| self.setting(&at.key, "value").is_none() && !is_blank(&at.node))
            .collect();
        let on = |page: usize| {
            let value = |entry: &&yaml::Entry| {
                let text = self.spelling(page, &entry.key, &entry.node)?;
                Some(Value { field: entry.key.clone(), text, ..Value::default() })
            };
            Example { page: Some(page), values: sought.iter().filter_map(value).collect() }
        };
        let merit = |example: &Example| (example.values.len(), example.page.is_some_and(&is_namesake));
        let example = self.study.all_pages().rev().map(on).max_by_key(merit)?;
        let (found, is_whole) = (example.values.len(), example.values.len() == sought.len());
        let is_gone =
            |key: &String| sought.iter().any(|at| at.key == *key) && example.values.iter().all(|at| at.field != *key);
        let kept = entries(record).iter().filter(|entry| !is_gone(&entry.key)).cloned().collect();
        let stored = flow(&Node { value: yaml::Value::Map(kept), span: record.span });
        let is_there =
            2 * found > sought.len() || (found > 0 && example.page.is_some_and(is_namesake) && sought.len() == 2);
        let nested = sought.iter().filter(|entry| self.setting(&entry.key, "fields").is_some());
        let nested = nested.map(|entry| (entry.key.clone(), items_of(&entry.node))).collect();
        is_there.then_some((Recalled { example, stored: None, is_whole, nested }, stored))
    }

    /// The text on a page from which a field would get a value.
    fn spelling(&self, page: usize, field: &str, value: &Node) -> Option<String> {
        if self.setting(field, "fields").is_some() {
            return nested::spelling(&self.study, page, &items_of(value));
        }
        let items: Vec<String> =
            value.items().iter().map(|item| self.item(page, field, item.scalar()?)).collect::<Option<_>>()?;
        let (first, last) = (items.first()?, items.last()?);
        if self.setting(field, "many").is_some() {
            return Some(first.clone());
        }
        if self.setting(field, "split").or(self.setting(field, "lines")).is_none() {
            return Some(items.join(" "));
        }
        // A list's text reaches from its first item to its last, and takes in a closing separator.
        let (letters, html, last) = (&self.study.shown[page], self.study.page(page), squeeze(last));
        let reach = |start: Span| {
            let end = letters.find(&last, Span::new(start.start(), html.span().end())).next()?;
            let run = letters.runs[letters.run_at(end.end() - 1)];
            let is_closed = !letters.text(Span::new(end.end(), run.end())).contains(char::is_alphanumeric);
            Some(start.through(if is_closed { run } else { end }))
        };
        let whole =
            letters.find(&squeeze(first), html.span()).take(200).filter_map(reach).min_by_key(|span| span.len())?;
        Some(html.text(whole).into())
    }

    fn item(&self, page: usize, field: &str, value: &str) -> Option<String> {
        let is_there =
            |text: &&str| self.study.spots(page, text, None).first().is_some_and(|spot| spot.doubt <= Doubt::PLAUSIBLE);
        let mapped =
            self.setting(field, "map").into_iter().flat_map(entries).filter(|at| at.node.scalar() == Some(value));
        let shape = self.section.group.fields.iter().map(|own| &own.shape).find(|shape| shape.name == field);
        let plain = || mapped.map(|entry| entry.key.as_str()).chain([value]).find(is_there).map(String::from);
        shape
            .filter(|shape| !matches!(shape.kind, Kind::Text | Kind::Html))
            .and_then(|at| self.typed_as(page, value, at))
            .or_else(plain)
    }

    /// The link, or the longest words in a row, that a field's type turns into a value.
    fn typed_as(&self, page: usize, value: &str, shape: &Shape) -> Option<String> {
        let (html, url) = (self.study.page(page), self.study.lesson.pages[page].url);
        let wanted = typed(value, shape, url).unwrap_or(value.into());
        let gives = |text: &String| typed(text, shape, url).is_some_and(|typed| typed == wanted);
        if shape.kind == Kind::Url {
            let links = html.tags().iter().filter_map(|tag| html.attribute(tag, "href").or(html.attribute(tag, "src")));
            let links: Vec<String> = links.map(|link| link.text().into()).collect();
            // The pages may have moved since the link was resolved.
            let is_tail = |link: &&String| {
                link.len() > 1 && value.ends_with(&format!("/{}", link.trim_start_matches(['.', '/'])))
            };
            return links
                .iter()
                .find(|link| gives(link))
                .or(links.iter().filter(is_tail).max_by_key(|at| at.len()))
                .cloned();
        }
        let runs: Vec<_> = self.study.shown[page].runs.iter().map(|&run| html.text(run)).collect();
        let parts = runs.iter().filter(|text| text.contains(|c: char| c.is_ascii_digit())).flat_map(|text| {
            let words: Vec<&str> = text.split(' ').collect();
            let rows = (1..=LONGEST_TYPED).rev().flat_map(|size| words.windows(size)).map(|words| words.join(" "));
            rows.map(|part| part.trim_matches([',', ';', '(', ')']).to_string()).collect::<Vec<_>>()
        });
        runs.iter().map(|text| text.to_string()).chain(parts).find(gives)
    }
}
