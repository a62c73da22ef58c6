//! JSON-LD. oxjsonld gives no positions, so each triple is matched to the key and value that spell it.

mod context;
mod mend;
mod places;

use oxjsonld::JsonLdParser;
use rustc_hash::FxHashSet;

use self::places::Places;
use super::bad_syntax;
use crate::diagnostic::{Finding, Span, quoted};
use crate::rdf::graph::Graph;
use crate::value::is_absolute;

pub fn read_file(text: &str, span: Span, graph: &mut Graph) {
    let span = unwrapped(text, span);
    if !span.is_empty() {
        read(&text[span.range()], &|offset| span.start() + offset, graph);
    }
}

/// Search engines forgive much in the script of a page, so sites never learn of their faults.
pub fn read_script(text: &str, span: Span, graph: &mut Graph) {
    let span = unwrapped(text, span);
    let (patched, repairs) = mend::mend(&text[span.range()]);
    for mend::Repair { fault, place } in repairs {
        let finding = Finding::warning("bad-rdf", format!("this JSON-LD has {fault}; it is mended, and read"));
        let place = Span::new(span.start() + place.start, span.start() + place.end);
        graph.report(finding.advise("other readers may drop the whole script: mend it in the page"), place);
    }
    read(&patched.text(), &|offset| span.start() + patched.original_offset(offset), graph);
}

/// `locate` gives the offset in the file of an offset in `json`.
fn read(json: &str, locate: &dyn Fn(usize) -> usize, graph: &mut Graph) {
    let in_file = |span: Span| Span::new(locate(span.start()), locate(span.end()));
    let mut places = match Places::of(json) {
        Ok(places) => places,
        Err((finding, span)) => return graph.report(finding, in_file(span)),
    };
    let parser = JsonLdParser::new().with_base_iri(&graph.base).unwrap_or_default().lenient();
    let mut quads = parser.for_slice(json).with_load_document_callback(|url, _| context::built_in(url));
    let opening = in_file(Span::new(0, json.find(['\n', '\r']).unwrap_or(json.len())));
    let before = (graph.triples.len(), graph.findings.len());
    let (has_keywords, mut told) = (json.contains("\"@"), FxHashSet::default());
    for result in quads.by_ref() {
        match result {
            Ok(mut quad) => {
                // Each script of a page has its own blank nodes.
                relabel(&mut quad, opening.start());
                let place = places.take(&quad).map_or(opening, in_file);
                let fault =
                    mend_terms(&mut quad).filter(|fault| has_keywords && told.insert(fault.message().to_owned()));
                fault.into_iter().for_each(|fault| graph.report(fault, place));
                if is_absolute(quad.predicate.as_str()) {
                    graph.add_quad(&quad, place);
                }
            }
            Err(error) => {
                let at = |offset: u64| locate((offset as usize).min(json.len()));
                let place = error.location().map(|range| Span::new(at(range.start.offset), at(range.end.offset)));
                // The parser counts its lines from the start of the script.
                let said = error.to_string();
                let cause = said.split_once(": ").filter(|_| place.is_some()).map_or(&*said, |(_, cause)| cause);
                let keyword = cause.split(' ').find(|word| word.starts_with('@') && *word != "@context");
                let help = match (place, keyword) {
                    (Some(_), _) => "look for a missing or extra comma, bracket or quote".into(),
                    (None, Some(keyword)) => format!("look at each `{keyword}` of this JSON"),
                    (None, None) => {
                        "of the contexts on the web only schema.org's is built in: write any other into the file".into()
                    }
                };
                graph.report(bad_syntax("JSON-LD that can be read", cause).advise(help), place.unwrap_or(opening));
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
fn mend_terms(quad: &mut oxrdf::Quad) -> Option<Finding> {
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
    // Any other comment is left to be mended.
    if json.trim_start_matches(['/', '*', ' ', '\t']).starts_with("<!") {
        for mark in ["//", "/*", "<![CDATA[", "<!--", "*/"] {
            json = json.strip_prefix(mark).unwrap_or(json).trim_start();
        }
    }
    let start = span.start() + whole.len() - json.len();
    if json.trim_end_matches(['/', '*', ' ', '\t']).ends_with('>') {
        for mark in ["*/", "]]>", "-->", "/*", "//"] {
            json = json.strip_suffix(mark).unwrap_or(json).trim_end();
        }
    }
    Span::new(start, start + json.len())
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
