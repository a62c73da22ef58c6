//! Where the keys and values of a JSON text stand. The same pass finds what is too deep for oxjsonld.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::context;
use crate::diagnostic::limits::exceeded;
use crate::diagnostic::{Finding, Span};
use crate::model::axiom::split_iri;
use crate::rdf::limits::{CONTEXT_DEPTH, DEPTH};

/// The places of each value under each key, both by their local names, in the order written. An object is the value
/// `{`, and a value is also listed under the empty key, for terms that a context renames.
#[derive(Default)]
pub struct Places(FxHashMap<(String, String), VecDeque<Span>>);

impl Places {
    /// Fails with the limit that the text goes beyond, and the place.
    pub fn of(json: &str) -> Result<Self, (Finding, Span)> {
        let (mut places, bytes) = (Self::default(), json.as_bytes());
        let (mut outer, mut key, mut at) = (Vec::<String>::new(), String::new(), 0);
        while at < bytes.len() {
            let end = token_end(bytes, at);
            let span = Span::new(at, end);
            match bytes[at] {
                b'{' | b'[' if outer.len() == DEPTH => {
                    return Err((exceeded(format!("JSON values are nested more than {DEPTH} deep")), span));
                }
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
                    } else if text == "@context" && context::is_too_deep(&json[end..].trim_ascii_start()[1..]) {
                        let message =
                            format!("this context defines terms by one another more than {CONTEXT_DEPTH} deep");
                        return Err((exceeded(message).advise("give its terms their whole IRIs"), span));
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

    pub fn take(&mut self, quad: &oxrdf::Quad) -> Option<Span> {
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
