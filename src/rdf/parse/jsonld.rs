//! JSON-LD. oxjsonld gives no positions, so each triple is matched to the key and value that spell it.

use std::collections::VecDeque;

use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bad_syntax;
use crate::diagnostic::{Finding, Span, limits::exceeded, quoted};
use crate::model::axiom::split_iri;
use crate::rdf::graph::Graph;
use crate::rdf::limits::DEPTH;
use crate::rdf::vocabulary::SCHEMA;
use crate::value::is_absolute;

/// The properties of schema.org whose texts pages use as links.
#[rustfmt::skip]
const LINKS: [&str; 16] = [
    "url", "sameAs", "image", "logo", "mainEntityOfPage", "contentUrl", "embedUrl", "thumbnailUrl", "license",
    "additionalType", "downloadUrl", "discussionUrl", "hasMap", "relatedLink", "significantLink", "codeRepository",
];

pub fn read(text: &str, span: Span, graph: &mut Graph) {
    let span = unwrapped(text, span);
    let json = &text[span.range()];
    let mut places = match Places::of(json, span.start()) {
        Ok(places) => places,
        Err(at) => return graph.report(exceeded(format!("JSON values are nested more than {DEPTH} deep")), at),
    };
    let parser = JsonLdParser::new().with_base_iri(&graph.base).unwrap_or_default().lenient();
    let mut quads = parser.for_slice(json).with_load_document_callback(|url, _| context(url));
    let opening = Span::new(span.start(), span.start() + json.find(['\n', '\r']).unwrap_or(json.len()));
    let before = (graph.triples.len(), graph.findings.len());
    let (has_keywords, mut told) = (json.contains("\"@"), FxHashSet::default());
    for result in quads.by_ref() {
        match result {
            Ok(mut quad) => {
                // Each script of a page has its own blank nodes.
                relabel(&mut quad, span.start());
                let place = places.take(&quad).unwrap_or(opening);
                let fault = mend(&mut quad).filter(|fault| has_keywords && told.insert(fault.message().to_owned()));
                fault.into_iter().for_each(|fault| graph.report(fault, place));
                if is_absolute(quad.predicate.as_str()) {
                    graph.add_quad(&quad, place);
                }
            }
            Err(error) => {
                let at = |offset: u64| span.start() + (offset as usize).min(json.len());
                let place = error.location().map(|range| Span::new(at(range.start.offset), at(range.end.offset)));
                let help = match place {
                    Some(_) => "look for a missing or extra comma, bracket or quote",
                    None => "of the contexts on the web only schema.org's is built in: write any other into the file",
                };
                graph.report(bad_syntax("JSON-LD that can be read", &error).advise(help), place.unwrap_or(opening));
                break;
            }
        }
    }
    if before == (graph.triples.len(), graph.findings.len()) && !has_keywords && json.contains(':') {
        let finding = Finding::warning("bad-rdf", "this JSON says nothing in RDF").advise("give it a `@context`");
        graph.report(finding, opening);
    }
    let mut prefixes: Vec<_> = quads.prefixes().collect();
    prefixes.sort_unstable();
    prefixes.into_iter().for_each(|(prefix, namespace)| graph.add_prefix(prefix, namespace));
}

/// JSON-LD drops a statement that has a bad IRI or language, without a word. Here it is mended and told.
fn mend(quad: &mut oxrdf::Quad) -> Option<Finding> {
    let fault = |message: String, help: &str| Some(Finding::warning("bad-rdf", message).advise(help));
    let property = quad.predicate.as_str();
    if !is_absolute(property) {
        let message = format!("the context gives the key {} no IRI, so it is left out", quoted(property));
        return fault(message, "check its spelling, or add it to the `@context`");
    }
    if let oxrdf::Term::Literal(literal) = &mut quad.object
        && let Some(tag) = literal.language().map(String::from)
        && oxrdf::Literal::new_language_tagged_literal("", &tag).is_err()
    {
        let mended = oxrdf::Literal::new_language_tagged_literal(literal.value(), tag.replace('_', "-"));
        let mended = mended.unwrap_or_else(|_| oxrdf::Literal::new_simple_literal(literal.value()));
        *literal = mended;
        return fault(format!("{} is not a language tag", quoted(&tag)), "write it like `en` or `pt-BR`");
    }
    let subject = if let oxrdf::NamedOrBlankNode::NamedNode(node) = &quad.subject { Some(node) } else { None };
    let object = if let oxrdf::Term::NamedNode(node) = &quad.object { Some(node) } else { None };
    let mut nodes = subject.into_iter().chain([&quad.predicate]).chain(object);
    let bad = nodes.find(|node| oxrdf::NamedNode::new(node.as_str()).is_err())?;
    fault(format!("{} is not an IRI; it is kept, and escaped in RDF", quoted(bad.as_str())), "write a space as `%20`")
}

/// Without the comment or CDATA marks that pages put around a script.
fn unwrapped(text: &str, span: Span) -> Span {
    let whole = text[span.range()].trim_end();
    let mut json = whole.trim_start_matches('\u{FEFF}').trim_start();
    for mark in ["//", "/*", "<![CDATA[", "<!--", "*/"] {
        json = json.strip_prefix(mark).unwrap_or(json).trim_start();
    }
    let start = span.start() + whole.len() - json.len();
    for mark in ["*/", "]]>", "-->", "/*", "//"] {
        json = json.strip_suffix(mark).unwrap_or(json).trim_end();
    }
    Span::new(start, start + json.len())
}

fn context(url: &str) -> Result<JsonLdRemoteDocument, Box<dyn std::error::Error + Send + Sync>> {
    let host = url.split('/').nth(2).unwrap_or_default();
    if !matches!(host, "schema.org" | "www.schema.org") {
        return Err(format!("the context {url} is not fetched").into());
    }
    let schema = if url.starts_with("http:") { SCHEMA.replacen("https", "http", 1) } else { SCHEMA.into() };
    let mut terms = serde_json::json!({"@vocab": schema, "schema": schema, "id": "@id", "type": "@type"});
    for link in LINKS {
        terms[link] = serde_json::json!({"@id": format!("{schema}{link}"), "@type": "@id"});
    }
    let document = serde_json::json!({"@context": terms}).to_string().into_bytes();
    Ok(JsonLdRemoteDocument { document, document_url: url.into() })
}

fn relabel(quad: &mut oxrdf::Quad, script: usize) {
    let own =
        |node: &mut oxrdf::BlankNode| *node = oxrdf::BlankNode::new_unchecked(format!("s{script}.{}", node.as_str()));
    if let oxrdf::NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
        own(node);
    }
    if let oxrdf::Term::BlankNode(node) = &mut quad.object {
        own(node);
    }
    if let oxrdf::GraphName::BlankNode(node) = &mut quad.graph_name {
        own(node);
    }
}

/// The places of each value under each key, both by their local names, in the order written. An object is the value
/// `{`, and a value is also listed under the empty key, for terms that a context renames.
#[derive(Default)]
struct Places(FxHashMap<(String, String), VecDeque<Span>>);

impl Places {
    /// Fails with the place at which the nesting is too deep.
    fn of(json: &str, offset: usize) -> Result<Self, Span> {
        let (mut places, bytes) = (Self::default(), json.as_bytes());
        let (mut outer, mut key, mut at) = (Vec::<String>::new(), String::new(), 0);
        while at < bytes.len() {
            let end = token_end(bytes, at);
            let span = Span::new(offset + at, offset + end);
            match bytes[at] {
                b'{' | b'[' if outer.len() == DEPTH => return Err(span),
                b'[' => outer.push(key.clone()),
                b'{' => {
                    places.0.entry((key.clone(), "{".into())).or_default().push_back(span);
                    outer.push(key.clone());
                }
                b'}' | b']' => key = outer.pop().unwrap_or_default(),
                b',' | b':' | b' ' | b'\t' | b'\r' | b'\n' => {}
                _ => {
                    let token = json.get(at..end).unwrap_or_default();
                    let text = serde_json::from_str::<String>(token).unwrap_or_else(|_| token.into());
                    let name = split_iri(&text).1.trim_start_matches('@');
                    if !bytes[end..].trim_ascii_start().starts_with(b":") {
                        places.0.entry((key.clone(), name.into())).or_default().push_back(span);
                        places.0.entry((String::new(), name.into())).or_default().push_back(span);
                    } else if matches!(&*text, "@id" | "id" | "@value" | "@list" | "@set") {
                        key = outer.last().cloned().unwrap_or_default();
                    } else {
                        key = name.into();
                    }
                }
            }
            at = end;
        }
        Ok(places)
    }

    fn take(&mut self, quad: &oxrdf::Quad) -> Option<Span> {
        let key = split_iri(quad.predicate.as_str()).1;
        let value = match &quad.object {
            oxrdf::Term::NamedNode(node) => split_iri(node.as_str()).1,
            oxrdf::Term::Literal(literal) => split_iri(literal.value()).1,
            oxrdf::Term::BlankNode(_) => "{",
        };
        let number = value.parse::<f64>().map(|number| number.to_string()).unwrap_or_default();
        [(key, value), (key, &number), (key, "{"), ("", value)].into_iter().find_map(|(key, value)| {
            let spans = self.0.get_mut(&(key.into(), value.into()))?;
            if spans.len() > 1 { spans.pop_front() } else { spans.front().copied() }
        })
    }
}

fn token_end(bytes: &[u8], start: usize) -> usize {
    let is_mark = |byte: &u8| b"{}[],: \t\r\n\"".contains(byte);
    if bytes[start] != b'"' {
        return start + bytes[start..].iter().take_while(|byte| !is_mark(byte)).count().max(1);
    }
    let mut at = start + 1;
    while at < bytes.len() && bytes[at] != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (at + 1).min(bytes.len())
}
