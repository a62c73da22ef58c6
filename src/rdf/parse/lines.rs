//! N-Triples and N-Quads. Nearly every line has IRIs and plain text with no escape, and is cut up here without a
//! copy; oxttl reads the others, and words the faults.

use std::hash::BuildHasher;
use std::sync::Arc;

use oxttl::NQuadsParser;
use rustc_hash::FxBuildHasher;

use super::{bad_syntax, lines_of, trimmed};
use crate::diagnostic::{Finding, Span};
use crate::model::Term;
use crate::rdf::graph::{Graph, Node, Triple};
use crate::rdf::literal;
use crate::value::is_ordinary_iri;

/// Bytes that few statements stay under. It bounds the room that is made for a file of empty lines.
const SHORT_LINE: usize = 32;
/// The most texts that are remembered for sharing.
const RECENT_TEXTS: usize = 4096;

/// What earlier lines had, and the next is likely to have again.
struct Recent<'a> {
    subject: Option<(&'a str, Node)>,
    /// Each at its hash, until another takes its place. A value that many things have is then held once.
    texts: Vec<Option<Arc<str>>>,
}

impl Recent<'_> {
    fn text(&mut self, value: &str) -> Arc<str> {
        let place = FxBuildHasher.hash_one(value) as usize % self.texts.len();
        match &mut self.texts[place] {
            Some(known) if **known == *value => Arc::clone(known),
            other => Arc::clone(other.insert(value.into())),
        }
    }
}

pub fn read(text: &str, graph: &mut Graph) {
    let expected = memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / SHORT_LINE) + 1;
    // A list that grows is copied, and for that moment takes its memory twice.
    graph.reserve(expected);
    let mut recent = Recent { subject: None, texts: vec![None; expected.min(RECENT_TEXTS)] };
    for (start, line) in lines_of(text) {
        let span = trimmed(line, start);
        let line = &text[span.range()];
        if line.is_empty() || line.starts_with('#') || plain(line, span, &mut recent, graph).is_some() {
            continue;
        }
        match NQuadsParser::new().for_slice(line).collect::<Result<Vec<_>, _>>() {
            Ok(quads) => quads.iter().for_each(|quad| graph.add_quad(quad, span)),
            Err(error) => {
                let at = |offset: u64| span.start() + (offset as usize).min(line.len());
                let finding = bad_syntax("N-Triples", error.message()).advise(
                    "write each statement on one line, as `<subject> <predicate> <object> .`, with absolute IRIs",
                );
                graph.report(finding, Span::new(at(error.location().start.offset), at(error.location().end.offset)));
            }
        }
    }
    if graph.source.name().ends_with(".nt")
        && let Some(&quad) = graph.triples.iter().find(|triple| triple.graph.is_some())
    {
        let finding = Finding::warning("bad-rdf", "N-Triples has no graphs, so this file is read as N-Quads");
        graph.report(finding.advise("name it `.nq`"), quad.span);
    }
}

/// Whether a line is one statement without a fault.
pub fn is_statement(line: &[u8]) -> bool {
    NQuadsParser::new().for_slice(line).collect::<Result<Vec<_>, _>>().is_ok_and(|quads| quads.len() == 1)
}

fn plain<'a>(line: &'a str, span: Span, recent: &mut Recent<'a>, graph: &mut Graph) -> Option<()> {
    let (subject, rest) = bracketed(line)?;
    let subject = match recent.subject {
        Some((iri, node)) if iri == subject => node,
        _ => recent.subject.insert((subject, node(subject, graph)?)).1,
    };
    let (predicate, rest) = bracketed(rest)?;
    let predicate = node(predicate, graph)?;
    let (object, rest) = match bracketed(rest) {
        Some((iri, rest)) => (node(iri, graph)?, rest),
        None => quoted(rest, recent).map(|(term, rest)| (graph.add_term(term), rest))?,
    };
    let (name, rest) = match bracketed(rest) {
        Some((iri, rest)) => (Some(node(iri, graph)?), rest),
        None => (None, rest),
    };
    (rest == ".").then(|| graph.triples.push(Triple { subject, predicate, object, graph: name, span }))
}

/// An IRI is checked the first time that it is seen.
fn node(iri: &str, graph: &mut Graph) -> Option<Node> {
    graph.find(iri).or_else(|| is_valid(iri).then(|| graph.iri(iri)))
}

fn is_valid(iri: &str) -> bool {
    is_ordinary_iri(iri) || oxiri::Iri::parse(iri).is_ok()
}

fn bracketed(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('<')?;
    let end = memchr::memchr(b'>', text.as_bytes())?;
    Some((&text[..end], text[end + 1..].trim_ascii_start()))
}

fn quoted<'a>(text: &'a str, recent: &mut Recent<'_>) -> Option<(Term, &'a str)> {
    let text = text.strip_prefix('"')?;
    let (value, rest) = text.split_at(memchr::memchr2(b'"', b'\\', text.as_bytes())?);
    let rest = rest.strip_prefix('"')?;
    match rest.strip_prefix("^^") {
        Some(rest) => {
            bracketed(rest).filter(|(iri, _)| is_valid(iri)).map(|(iri, rest)| (literal::typed(value, iri), rest))
        }
        None => Some((Term::Text(recent.text(value)), rest.trim_ascii_start())),
    }
}
