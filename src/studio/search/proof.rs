//! The proof of an answer, with the source line of each claim and rule.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::diagnostic::{Origin, Span};
use crate::model::{Literal, Symbol, Term};
use crate::reason::{LawKind, Reason, Shape, Step};
use crate::shoe::Notation;
use crate::studio::Studio;
use crate::studio::reply::Reply;

/// Bytes of a long line that are shown on each side of the place, and of the place itself.
const CONTEXT: usize = 160;

/// A literal with its language or datatype, for which a query has no notation.
#[derive(Deserialize, Serialize)]
#[serde(untagged)]
pub enum Exact {
    Tagged { text: String, language: String },
    Typed { text: String, datatype: String },
}

impl Exact {
    fn of(literal: &Literal) -> Self {
        match literal {
            Literal::Tagged { text, language } => Exact::Tagged { text: text.clone(), language: language.clone() },
            Literal::Typed { text, datatype } => Exact::Typed { text: text.clone(), datatype: datatype.clone() },
        }
    }

    fn term(self) -> Term {
        Term::Literal(std::sync::Arc::new(match self {
            Exact::Tagged { text, language } => Literal::Tagged { text, language },
            Exact::Typed { text, datatype } => Literal::Typed { text, datatype },
        }))
    }
}

/// A query whose one answer is the row that is to be proved.
#[derive(Default, Deserialize)]
pub struct Question {
    pub query: String,
    /// The values of some of its variables.
    #[serde(default)]
    pub literals: BTreeMap<String, Exact>,
}

impl Question {
    pub fn new(query: &str) -> Self {
        Self { query: query.trim().trim_end_matches(['.', ',']).into(), ..Self::default() }
    }

    /// Holds a variable of the query to a value.
    pub fn fix(&mut self, variable: &str, value: &Term, notation: Notation<'_>) {
        match value {
            Term::Literal(literal) => drop(self.literals.insert(variable.into(), Exact::of(literal))),
            _ => self.add_clause(&format!("?{variable} = {}", notation.term(value))),
        }
    }

    pub fn add_fact(&mut self, symbol: &Symbol, arguments: &[Term], notation: Notation<'_>) {
        let argument = |term: &Term| {
            let Term::Literal(literal) = term else { return notation.term(term) };
            let variable = format!("literal{}", self.literals.len());
            self.literals.insert(variable.clone(), Exact::of(literal));
            format!("?{variable}")
        };
        let arguments: Vec<String> = arguments.iter().map(argument).collect();
        self.add_clause(&format!("{}({})", notation.0(symbol), arguments.join(", ")));
    }

    fn add_clause(&mut self, clause: &str) {
        if !self.query.is_empty() {
            self.query.push_str(", ");
        }
        self.query.push_str(clause);
    }
}

/// The line of a place: what stands before it, the place, and what follows.
fn excerpt(origin: &Origin) -> [&str; 3] {
    let (text, line) = (origin.source.text(), origin.source.line_around(origin.span.start()));
    let marked = origin.span.within(line);
    let end = marked.end().min(marked.start() + CONTEXT);
    let edges = [marked.start().saturating_sub(CONTEXT), marked.start(), end, end + CONTEXT];
    let edges = edges.map(|edge| text.floor_char_boundary(Span::new(edge, edge).within(line).start()));
    [text[edges[0]..edges[1]].trim_start(), &text[edges[1]..edges[2]], &text[edges[2]..edges[3]]]
}

/// What else a step rests on: the rows that were looked up, the reasons why keys are one, the axioms behind a law.
fn grounds(reason: &Reason) -> Vec<String> {
    match reason {
        Reason::Claimed(citation) => {
            citation.grounds.iter().flat_map(|all| all.iter()).map(ToString::to_string).collect()
        }
        Reason::Derived { law, .. } => {
            law.grounds.iter().map(|(words, origin)| format!("{words}  at {origin}")).collect()
        }
    }
}

fn step(Step { fact, reason }: &Step, notation: Notation<'_>) -> Value {
    let (by, origin, premises, tests) = match reason {
        Reason::Claimed(citation) => ("claimed".into(), &citation.origin, &[][..], &[][..]),
        Reason::Derived { law, premises, comparisons } => {
            let by = if law.kind == LawKind::Entailment {
                "by class reasoning".into()
            } else {
                format!("by the {}", law.kind.name())
            };
            (by, &law.origin, &premises[..], &comparisons[..])
        }
    };
    let tests =
        tests.iter().map(|(a, operator, b)| format!("{} {} {}", notation.term(a), operator.sign(), notation.term(b)));
    json!({
        "fact": notation.fact(&fact.predicate.symbol, &fact.arguments),
        "by": by,
        "place": origin.to_string(),
        "source": excerpt(origin),
        "premises": premises,
        "tests": tests.collect::<Value>(),
        "grounds": grounds(reason),
    })
}

pub fn proof(studio: &Studio, Question { query, literals }: Question) -> Reply {
    studio.knowing(|known| {
        let mut inquiry = known.inquiry_for(&query)?;
        let values: Vec<(String, Term)> = literals.into_iter().map(|(name, literal)| (name, literal.term())).collect();
        let answers =
            inquiry.ask_with(&query, &values, &Shape { limit: Some(1), explain: true, ..Shape::default() })?;
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let proofs = answers.proofs.iter().flatten().flatten();
        let proofs = proofs.map(|proof| proof.steps.iter().map(|it| step(it, notation)).collect::<Value>());
        Ok(json!({"proofs": proofs.collect::<Value>()}))
    })
}
