//! The proof of an answer, with the source line of each claim and rule.

use serde_json::{Value, json};

use super::Query;
use crate::diagnostic::{Origin, Span};
use crate::reason::{Reason, Shape, Step};
use crate::shoe::Notation;
use crate::studio::Studio;
use crate::studio::reply::Reply;

/// Bytes of a long line that are shown on each side of the place, and of the place itself.
const CONTEXT: usize = 160;

/// The line of a place: what stands before it, the place, and what follows.
fn excerpt(origin: &Origin) -> [&str; 3] {
    let (text, line) = (origin.source.text(), origin.source.line_around(origin.span.start()));
    let marked = origin.span.within(line);
    let end = marked.end().min(marked.start() + CONTEXT);
    let edges = [marked.start().saturating_sub(CONTEXT), marked.start(), end, end + CONTEXT];
    let edges = edges.map(|edge| text.floor_char_boundary(Span::new(edge, edge).within(line).start()));
    [text[edges[0]..edges[1]].trim_start(), &text[edges[1]..edges[2]], &text[edges[2]..edges[3]]]
}

pub fn proof(studio: &Studio, Query { query }: Query) -> Reply {
    studio.knowing(|known| {
        let mut inquiry = known.inquiry()?;
        let answers = inquiry.ask(&query, &Shape { limit: Some(1), explain: true, ..Shape::default() })?;
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let step = |Step { fact, reason }: &Step| {
            let (by, origin, premises, tests) = match reason {
                Reason::Claimed(citation) => ("claimed".into(), &citation.origin, &[][..], &[][..]),
                Reason::Derived { law, premises, comparisons } => {
                    (format!("by the {}", law.kind.name()), &law.origin, &premises[..], &comparisons[..])
                }
            };
            let tests = tests
                .iter()
                .map(|(a, operator, b)| format!("{} {} {}", notation.term(a), operator.sign(), notation.term(b)));
            json!({
                "fact": notation.fact(&fact.predicate.symbol, &fact.arguments),
                "by": by,
                "place": origin.to_string(),
                "source": excerpt(origin),
                "premises": premises,
                "tests": tests.collect::<Value>(),
            })
        };
        let proofs =
            answers.proofs.iter().flatten().flatten().map(|proof| proof.steps.iter().map(step).collect::<Value>());
        Ok(json!({"proofs": proofs.collect::<Value>()}))
    })
}
