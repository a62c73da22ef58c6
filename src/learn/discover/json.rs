//! The lists in JSON, whether it is the page itself or stands in one of its scripts.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::data::{FIELDS, KINDS, SAMPLE, offer, with_many};
use crate::diagnostic::Span;
use crate::learn::draft::Draft;
use crate::learn::probe::spread;
use crate::learn::rule::Rule;
use crate::learn::selectors;
use crate::page::json::{Document, Kind, ValueId};
use crate::page::{ElementId, Name, Page};

/// The path to the name under which a record stands.
const OWN_NAME: &str = "$~";
/// The most places in one script at which JSON is sought.
const MOST_OPENINGS: usize = 200;

/// A parsed text, and the keys of `records` that find it.
struct Json<'a> {
    text: &'a str,
    document: &'a Document,
    place: Rule,
}

/// The outermost lists, the largest first. After them, the page as one record.
pub fn of_page(text: &str, document: &Document) -> Vec<Draft> {
    Json { text, document, place: Rule::default() }.offers()
}

/// The same for the values in a page's scripts, the largest value first.
pub fn of_scripts(page: &Page) -> Vec<Draft> {
    let scripts = page.elements_in(page.span()).filter(|&id| page.tree()[id].name == Name::Script);
    let mut values: Vec<(Rule, Document)> = scripts.flat_map(|script| values_in(page, script)).collect();
    values.sort_by_key(|(_, document)| Reverse(document.after(0)));
    let text = page.source().text();
    values
        .into_iter()
        .take(KINDS)
        .flat_map(|(place, document)| Json { text, document: &document, place }.offers())
        .collect()
}

/// The value that a script is, or those that it assigns, each with the keys that find it.
fn values_in(page: &Page, script: ElementId) -> Vec<(Rule, Document)> {
    let code: Span = page.tree()[script].inner;
    let text = &page.source().text()[..code.end()];
    let (css, _) = selectors::simple(page, script).swap_remove(0);
    let element = Rule::of("css", &css, 0.0);
    let mut values = Vec::new();
    let mut parsed_until = code.start();
    let openings = text[code.start()..].match_indices(['{', '[']).map(|(at, _)| code.start() + at);
    let mut tries = 0..MOST_OPENINGS;
    for at in openings {
        let before = text[code.start()..at].trim_end();
        let place = match assignment(before) {
            _ if at < parsed_until => continue,
            Some(assignment) => element.with("start", assignment, 0.0),
            None if before.is_empty() => element.clone(),
            None => continue,
        };
        if tries.next().is_none() {
            break;
        }
        if let Ok(document) = Document::starting_at(text, at) {
            parsed_until = document[0].span.end();
            values.push((place, document));
        }
    }
    values
}

/// The name and the `=` with which some code ends.
fn assignment(code: &str) -> Option<&str> {
    let target = code.strip_suffix('=')?.trim_end();
    let before = target.trim_end_matches(|c: char| c.is_alphanumeric() || "_$.".contains(c));
    (before.len() < target.len()).then(|| &code[before.len()..])
}

impl Json<'_> {
    fn offers(&self) -> Vec<Draft> {
        let document = self.document;
        let mut lists = Vec::new();
        let mut id = 0;
        while id < document.after(0) {
            let is_list = self.is_array_of_records(id) || self.is_keyed(id);
            lists.extend(is_list.then_some(id));
            id = if is_list || document[id].kind == Kind::Array { document.after(id) } else { id + 1 };
        }
        lists.sort_by_key(|&list| Reverse(document.after(list) - list));
        let whole = if self.place.is_empty() { Rule::default() } else { self.place.with("json", "$", 0.0) };
        let whole = (document[0].kind == Kind::Object).then(|| offer(whole, self.fields(&[0])));
        lists.into_iter().take(KINDS - 1).map(|list| self.of_list(list)).chain(whole).collect()
    }

    fn is_array_of_records(&self, id: ValueId) -> bool {
        let is_holder = |item: ValueId| matches!(self.document[item].kind, Kind::Array | Kind::Object);
        self.document[id].kind == Kind::Array && (id == 0 || self.document.children(id).any(is_holder))
    }

    /// Whether a value is an object of records: its members are objects, and each shares most names with the first.
    fn is_keyed(&self, id: ValueId) -> bool {
        let document = self.document;
        let members = document.children(id).take(SAMPLE);
        if document[id].kind != Kind::Object || members.clone().any(|member| document[member].kind != Kind::Object) {
            return false;
        }
        let names = |member: ValueId| -> Vec<&str> {
            document.children(member).take(FIELDS).map(|child| &self.text[document[child].name.range()]).collect()
        };
        let all: Vec<Vec<&str>> = members.map(names).collect();
        let is_like_first = |own: &&Vec<&str>| {
            let shared = own.iter().filter(|name| all[0].contains(name)).count();
            2 * shared > own.len().min(all[0].len())
        };
        all.len() > 1 && 2 * all.iter().filter(is_like_first).count() > all.len()
    }

    fn of_list(&self, list: ValueId) -> Draft {
        let items: Vec<ValueId> = self.document.children(list).collect();
        let is_keyed = self.document[list].kind == Kind::Object;
        let path = self.document.path(self.text, 0, list) + if is_keyed { ".*" } else { "[*]" };
        let key = is_keyed.then(|| ("key".to_string(), Rule::of("json", OWN_NAME, 0.0)));
        offer(self.place.with("json", &path, 0.0), key.into_iter().chain(self.fields(&spread(&items, SAMPLE))))
    }

    fn fields(&self, records: &[ValueId]) -> impl Iterator<Item = (String, Rule)> + use<> {
        let mut paths = IndexMap::new();
        records.iter().for_each(|&record| self.add_paths(record, "$".into(), &mut paths));
        paths.into_iter().map(|(path, is_many)| (path.clone(), with_many(Rule::of("json", &path, 0.0), is_many)))
    }

    /// The path to each text, number and truth in a value, and whether it leads through a list.
    fn add_paths(&self, id: ValueId, path: String, paths: &mut IndexMap<String, bool>) {
        let document = self.document;
        match document[id].kind {
            _ if paths.len() >= FIELDS => {}
            Kind::Null => {}
            Kind::Array | Kind::Object => {
                // A record that is an array has a field at each place.
                let is_list = document[id].kind == Kind::Array && path != "$";
                for (index, child) in document.children(id).enumerate().take(FIELDS) {
                    let step = if is_list { "[*]".into() } else { document.step(self.text, id, index, child) };
                    self.add_paths(child, format!("{path}{step}"), paths);
                }
            }
            Kind::Truth | Kind::Number | Kind::Text => {
                let is_many = path.contains("[*]");
                paths.insert(path, is_many);
            }
        }
    }
}
