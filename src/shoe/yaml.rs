//! The YAML form of an ontology.

use std::sync::Arc;

use super::yaml_keys::{ARGUMENT, CATEGORY, CONSTANT, ONTOLOGY, RELATION, RENAME, RULE, TYPE, USE};
use super::{Body, Clause, Declaration, Dialect, Document, Draft, Inference, Parameter, Use, Word, clauses};
use crate::diagnostic::{Source, Span};
use crate::model::OntologyName;
use crate::yaml::{self, Entry, Keys, Node, Reader, Value};

/// Whether a text has this key at the start of a line, as YAML has at its top level.
pub fn has_top_key(text: &str, key: &str) -> bool {
    text.split(['\n', '\r']).any(|line| {
        let rest = line.trim_start_matches(['{', '"', '\'']).strip_prefix(key);
        rest.is_some_and(|rest| rest.trim_start_matches(['"', '\'', ' ']).starts_with(':'))
    })
}

pub fn read_yaml(source: &Arc<Source>) -> Document {
    let mut reader = Reader::new(Arc::clone(source));
    let draft = match yaml::parse(source, &mut reader.findings) {
        Ok(root) => ontology(&mut reader, &root),
        Err(finding) => return Document { findings: vec![finding], ..Document::default() },
    };
    match draft {
        Some(draft) => {
            Document { ontologies: vec![Draft { findings: reader.findings, ..draft }], ..Document::default() }
        }
        None => Document { findings: reader.findings, ..Document::default() },
    }
}

fn ontology(reader: &mut Reader, root: &Node) -> Option<Draft> {
    let keys = reader.keys(root, "an ontology", &ONTOLOGY);
    let name = name(reader, keys, "ontology", root)?;
    let mut draft = Draft::new(name, keys.entry("ontology")?.key_span, Dialect::Short);
    draft.description = reader.text_of(keys, "description").map(String::from);
    draft.declarators = reader.text_of(keys, "declarators").map(String::from);
    draft.compatible_with = keys.get("compatible-with").map(|node| reader.texts(node)).unwrap_or_default();
    draft.uses = section(reader, keys, "use").iter().filter_map(|entry| used(reader, entry)).collect();
    for kind in ["renames", "types", "categories", "relations", "constants"] {
        draft.declarations.extend(section(reader, keys, kind).iter().map(|entry| declaration(reader, kind, entry)));
    }
    draft.declarations.sort_by_key(|declaration| declaration.span);
    let rules = keys.get("rules").map(Node::items).unwrap_or_default();
    draft.inferences = rules.iter().map(|node| inference(reader, node)).collect();
    Some(draft)
}

fn section<'a>(reader: &mut Reader, keys: Keys<'a>, key: &str) -> &'a [Entry] {
    keys.get(key).map(|node| reader.entries(node, &format!("`{key}`"))).unwrap_or_default()
}

fn name(reader: &mut Reader, keys: Keys<'_>, id: &str, owner: &Node) -> Option<OntologyName> {
    let id = reader.required(keys, id, owner, "my-ontology").and_then(|node| reader.text(node));
    let version = reader.required(keys, "version", owner, "1.0").and_then(|node| reader.text(node));
    Some(OntologyName::new(id?, version?))
}

fn used(reader: &mut Reader, entry: &Entry) -> Option<Use> {
    let (name, url) = if entry.node.is_map() {
        let keys = reader.keys(&entry.node, "an ontology to use", &USE);
        (name(reader, keys, "id", &entry.node)?, reader.text_of(keys, "url").map(String::from))
    } else if let Some((id, version)) = reader.text(&entry.node)?.rsplit_once(' ') {
        (OntologyName::new(id.trim(), version), None)
    } else {
        reader.refuse(entry.node.span, "an ontology is named by its id and version", "write it like `general-ont 1.0`");
        return None;
    };
    Some(Use { name, prefix: entry.key.clone(), url, span: entry.key_span })
}

/// A definition is its main value alone, or a map that has it beside its wording.
fn declaration(reader: &mut Reader, section: &str, entry: &Entry) -> Declaration {
    let (main, known) = match section {
        "categories" => ("isa", &CATEGORY),
        "relations" => ("args", &RELATION),
        "constants" => ("category", &CONSTANT),
        "renames" => ("from", &RENAME),
        _ => ("description", &TYPE),
    };
    let keys = entry.node.is_map().then(|| reader.keys(&entry.node, &format!("`{}`", entry.key), known));
    let blank = Node { value: Value::Blank, span: entry.key_span };
    let node = keys.map_or(&entry.node, |keys| keys.get(main).unwrap_or(&blank));
    let mut wording = |key| keys.and_then(|keys| reader.text_of(keys, key)).map(String::from);
    let (mut description, short) = (wording("description"), wording("short"));
    let body = match section {
        "categories" => Body::Category { parents: words(reader, node) },
        "constants" => Body::Constant { categories: words(reader, node) },
        "relations" => parameters(reader, node).map_or(Body::Broken, |parameters| Body::Relation { parameters }),
        "renames" => word(reader, node).map_or(Body::Broken, |from| Body::Rename { from }),
        _ => {
            description = node.items().first().and_then(|node| reader.text(node)).map(String::from);
            Body::Type
        }
    };
    Declaration { name: Word::new(&entry.key, entry.key_span), body, description, short, span: entry.key_span }
}

fn word(reader: &mut Reader, node: &Node) -> Option<Word> {
    reader.text(node).map(|text| Word::new(text, node.span))
}

fn words(reader: &mut Reader, node: &Node) -> Vec<Word> {
    node.items().iter().filter_map(|item| word(reader, item)).flat_map(|word| word.items()).collect()
}

fn parameters(reader: &mut Reader, node: &Node) -> Option<Vec<Parameter>> {
    let parameter = |(item, position): (&Node, usize)| {
        if !item.is_map() {
            return Some(Parameter { position, kind: word(reader, item)?, short: None });
        }
        let keys = reader.keys(item, "an argument", &ARGUMENT);
        let kind = reader.required(keys, "type", item, "STRING").and_then(|node| word(reader, node))?;
        Some(Parameter { position, kind, short: reader.text_of(keys, "short").map(String::from) })
    };
    let all: Vec<Option<Parameter>> = node.items().iter().zip(1..).map(parameter).collect();
    all.into_iter().collect()
}

fn inference(reader: &mut Reader, node: &Node) -> Inference {
    let before = reader.findings.len();
    let keys = reader.keys(node, "a rule", &RULE);
    let mut side = |key, example| {
        let items = reader.required(keys, key, node, example).map(Node::items).unwrap_or_default();
        items.iter().flat_map(|item| written_clauses(reader, item)).collect()
    };
    let (body, head) = (side("if", "headOf(?p, ?d), Department(?d)"), side("then", "Chair(?p)"));
    let description = reader.text_of(keys, "description").map(String::from);
    Inference { body, head, description, span: node.span, is_broken: reader.findings.len() > before }
}

fn written_clauses(reader: &mut Reader, node: &Node) -> Vec<Clause> {
    let Some(text) = reader.text(node) else { return Vec::new() };
    // Folding and escapes move a scalar's text from its source; then a fault is put at the whole scalar.
    let start = reader.source.text()[node.span.range()].find(text).map(|offset| node.span.start() + offset);
    let place = |span: Span| start.map_or(node.span, |start| Span::new(start + span.start(), start + span.end()));
    clauses(text, &place).unwrap_or_else(|(finding, span)| {
        reader.report(finding, span);
        Vec::new()
    })
}
