//! Turtle and TriG. oxttl gives no positions for what it reads, so it is fed a line at a time.

use oxttl::TriGParser;

use super::{bad_syntax, lines_of, trimmed};
use crate::diagnostic::{Finding, Span};
use crate::rdf::graph::Graph;

pub fn read(text: &str, graph: &mut Graph) {
    let mut parser = TriGParser::new().with_base_iri(&graph.base).unwrap_or_default().low_level();
    let first = lines_of(text).next().map_or(0, |(start, _)| start);
    let (mut place, mut fed, mut last_fault) = (Span::default(), first, None);
    let mut long_string = None;
    let mut first_brace = None;
    for line in lines_of(text).map(Some).chain([None]) {
        match line {
            Some((start, line)) => {
                // A literal is given only once the next token is seen, which may be a `;` on a line of its own.
                if long_string.is_none() && !matches!(line.trim(), "" | ";" | "." | ",") {
                    place = trimmed(line, start);
                }
                if long_string.is_none() && line.trim_start().starts_with('{') {
                    first_brace.get_or_insert(place);
                }
                long_string = open_string(line, long_string);
                // Feeding a long string piece by piece would have it scanned again for each line.
                if long_string.is_some() {
                    continue;
                }
                parser.extend_from_slice(&text.as_bytes()[fed..start + line.len()]);
                fed = start + line.len();
            }
            None => {
                parser.extend_from_slice(&text.as_bytes()[fed..]);
                parser.end();
            }
        }
        while let Some(result) = parser.parse_next() {
            match result {
                Ok(quad) => graph.add_quad(&quad, place),
                Err(error) if last_fault.replace(place) != Some(place) => {
                    let at = |offset: u64| (first + offset as usize).min(text.trim_end().len());
                    let finding = bad_syntax("Turtle", error.message())
                        .advise("look for a missing `.`, `;`, quote or `@prefix` here or on the line before");
                    graph
                        .report(finding, Span::new(at(error.location().start.offset), at(error.location().end.offset)));
                }
                Err(_) => {}
            }
        }
    }
    let in_graph = graph.triples.iter().find(|triple| triple.graph.is_some());
    if let Some(span) =
        in_graph.map(|triple| triple.span).or(first_brace).filter(|_| graph.source.name().ends_with(".ttl"))
    {
        let finding = Finding::warning("bad-rdf", "Turtle has no graphs, so this file is read as TriG");
        graph.report(finding.advise("name it `.trig`"), span);
    }
    let mut prefixes: Vec<_> = parser.prefixes().collect();
    prefixes.sort_unstable();
    prefixes.into_iter().for_each(|(prefix, namespace)| graph.add_prefix(prefix, namespace));
    if let Some(base) = parser.base_iri() {
        graph.base = base.into();
    }
}

/// The quotes of the long string that is open at the end of a line, given the one open at its start.
fn open_string(line: &str, mut open: Option<&'static str>) -> Option<&'static str> {
    if !line.contains("\"\"\"") && !line.contains("'''") {
        return open;
    }
    let mut rest = line.as_bytes();
    while let [byte, ..] = rest {
        let starting = |marks: &&str| rest.starts_with(marks.as_bytes());
        let step = match (open, byte) {
            (_, b'\\') => 2,
            (None, b'#') => break,
            (None, b'<') => memchr::memchr(b'>', rest).unwrap_or(1),
            (None, _) => {
                open = ["\"\"\"", "'''", "\"", "'"].into_iter().find(starting);
                open.map_or(1, str::len)
            }
            (Some(marks), _) => open.take_if(|_| starting(&marks)).map_or(1, str::len),
        };
        rest = rest.get(step..).unwrap_or_default();
    }
    open.filter(|marks| marks.len() == 3)
}
