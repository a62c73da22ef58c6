//! What an old wrapper knows of its site, as examples on the changed pages.
//!
//! A stored value has been through its field's `type`, `map` and `split`, so it is looked for in every spelling that
//! these would turn into it.

use super::letters::squeeze;
use super::probe::spread;
use super::study::Study;
use super::verify::{entries, is_value, typed};
use super::{Example, Lesson, Value};
use crate::diagnostic::Span;
use crate::extract::template::{Kind, Shape};
use crate::extract::{Candidate, Datum};
use crate::input::{Access, Input};
use crate::open;
use crate::wrapper::Wrapper;
use crate::yaml::edit::quote;
use crate::yaml::{self, Node};

/// The most words in the spelling of a date or a number.
const LONGEST_TYPED: usize = 5;

/// A record that was known, on the page where it is now.
pub struct Recalled {
    /// Its values as the page spells them.
    pub example: Example,
    /// For one of the wrapper's examples: what is left of it, as YAML on one line.
    pub stored: Option<String>,
    /// None of its values is gone.
    pub is_whole: bool,
}

struct Memory<'a> {
    old: &'a Wrapper,
    root: &'a Node,
    study: Study<'a>,
}

pub fn recall(access: &Access, old: &Wrapper, root: &Node, lesson: &Lesson<'_>) -> Vec<Recalled> {
    let memory = Memory { old, root, study: Study::of_pages(lesson) };
    let stored = old.examples.iter().flat_map(|example| example.records.iter().map(move |record| (example, record)));
    let mut recalled: Vec<Recalled> = Vec::new();
    for (example, record) in stored {
        let is_namesake =
            |page: usize| std::path::Path::new(lesson.pages[page].name).file_name() == example.page.file_name();
        recalled.extend(memory.find(record, is_namesake).map(|found| Recalled { stored: Some(found.1), ..found.0 }));
    }
    let is_unknown = |name: &String| {
        let is_computed = memory.setting(name, "value").is_some();
        !is_computed && recalled.iter().flat_map(|at| &at.example.values).all(|value| value.field != *name)
    };
    if recalled.is_empty() || old.plan.parts[0].group.names.iter().any(is_unknown) {
        for (found, _) in old_records(access, old).iter().filter_map(|record| memory.find(record, |_| false)) {
            let is_part = |at: &&mut Recalled| {
                let has =
                    |own: &Value| found.example.values.iter().any(|at| at.field == own.field && at.text == own.text);
                at.example.page == found.example.page && at.example.values.iter().all(has)
            };
            match recalled.iter_mut().find(is_part) {
                Some(known) => known.example = found.example,
                None => recalled.push(found),
            }
        }
    }
    recalled
}

/// A few records of the pages that the wrapper names, if it can still read them without a fault.
fn old_records(access: &Access, old: &Wrapper) -> Vec<Node> {
    let (mut records, pages) = (Vec::new(), old.examples.iter().map(|example| &example.page).chain(&old.pages));
    let mut pages: Vec<_> = pages.filter(|page| page.is_file()).take(6).collect();
    pages.sort();
    pages.dedup();
    for opened in pages.into_iter().filter_map(|page| open::page(access, &Input::file(page), &old.page_options()).ok())
    {
        let (mut own, mut findings, mut is_faulty) = (Vec::new(), Vec::new(), false);
        let read = old.plan.read(&opened.page, &opened.url, &mut findings, &mut |record| {
            is_faulty |= record.is_rejected();
            own.push(as_yaml(&record));
        });
        if read.is_ok() && !is_faulty && !findings.iter().any(|finding| finding.is_error()) {
            records.extend(own);
        }
    }
    let parse = |text: &String| yaml::parse(&crate::diagnostic::Source::new("", text.as_str()), &mut Vec::new()).ok();
    spread(&records, 4).iter().filter_map(parse).collect()
}

fn as_yaml(record: &Candidate<'_, '_>) -> String {
    let entries = record.names.iter().zip(record.values).map(|(name, value)| {
        let items: Vec<String> = value.items().iter().map(|item| quote(&item.datum.text())).collect();
        let text =
            if matches!(value.datum, Datum::List(_)) { format!("[{}]", items.join(", ")) } else { items.concat() };
        format!("{}: {text}", quote(name))
    });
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

/// Whether the wrapper reads the lesson's pages without an error, and gives its examples there.
pub fn still_gives(old: &Wrapper, lesson: &Lesson<'_>) -> bool {
    let mut wanted: Vec<Vec<&Value>> = lesson.examples.iter().map(|example| example.values.iter().collect()).collect();
    let (mut findings, mut is_sound) = (Vec::new(), true);
    for sample in &lesson.pages {
        let read = old.plan.read(sample.page, sample.url, &mut findings, &mut |record| {
            let gives = |value: &&Value| {
                let Some(field) = record.names.iter().position(|name| *name == value.field) else { return false };
                let (found, own) = (&record.values[field], old.plan.parts[0].group.fields.get(field));
                let text = Node {
                    value: yaml::Value::Scalar { text: value.text.clone(), is_number: false },
                    span: Span::default(),
                };
                let is_spelt =
                    || !found.span.is_empty() && squeeze(&sample.page.text(found.span)) == squeeze(&value.text);
                let is_derived = own.is_some_and(|own| own.map.is_some() || own.shape.is_list);
                is_value(&text, found, own.map(|own| &own.shape), sample.url) || (is_derived && is_spelt())
            };
            is_sound &= !record.is_rejected();
            wanted.retain(|values| !values.iter().all(gives));
        });
        is_sound &= read.is_ok();
    }
    is_sound && wanted.is_empty() && !findings.iter().any(|finding| finding.is_error())
}

impl Memory<'_> {
    fn setting(&self, field: &str, key: &str) -> Option<&Node> {
        self.root.get("fields")?.get(field)?.get(key)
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
        is_there.then_some((Recalled { example, stored: None, is_whole }, stored))
    }

    /// The text on a page from which a field would get a value.
    fn spelling(&self, page: usize, field: &str, value: &Node) -> Option<String> {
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
        let is_there = |text: &&str| self.study.spots(page, text, None).first().is_some_and(|spot| spot.doubt < 4);
        let mapped =
            self.setting(field, "map").into_iter().flat_map(entries).filter(|at| at.node.scalar() == Some(value));
        let shape = self.old.plan.parts[0].group.fields.iter().map(|own| &own.shape).find(|shape| shape.name == field);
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
