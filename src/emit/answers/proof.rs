//! Proofs as trees for people, and as lists of steps for programs.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Report;
use crate::diagnostic::Origin;
use crate::emit::tree;
use crate::model::{Operator, Term};
use crate::reason::{Law, LawKind, Proof, Reason, Step};
use crate::shoe::Notation;

/// Each answer, with the proofs of its atoms under it.
pub fn write(report: Report<'_>, proofs: &[Vec<Proof>], out: &mut dyn Write) -> io::Result<()> {
    let notation = Notation(&|symbol| report.glossary.spell(symbol));
    for (number, (row, proofs)) in report.answers.rows().zip(proofs).enumerate() {
        let values =
            report.answers.columns.iter().zip(row).map(|(name, term)| format!("{name} = {}", report.cell(term)));
        let heading = Some(values.collect::<Vec<_>>().join(", ")).filter(|heading| !heading.is_empty());
        let mut lines = vec![(0, heading.unwrap_or("yes".into()))];
        proofs.iter().for_each(|proof| walk(proof, notation, &mut lines));
        write!(out, "{}", if number > 0 { "\n" } else { "" })?;
        tree::draw(&lines, "", out)?;
    }
    Ok(())
}

enum Pending {
    Step(usize),
    Line(String),
}

fn walk(proof: &Proof, notation: Notation<'_>, lines: &mut Vec<(usize, String)>) {
    let (mut pending, mut is_shown) = (vec![(1, Pending::Step(0))], vec![false; proof.steps.len()]);
    while let Some((depth, next)) = pending.pop() {
        let number = match next {
            Pending::Step(number) => number,
            Pending::Line(line) => {
                lines.push((depth, line));
                continue;
            }
        };
        let Step { fact, reason } = &proof.steps[number];
        let why = match reason {
            Reason::Claimed(citation) => {
                let grounds = citation.grounds.iter().flat_map(|grounds| grounds.iter());
                pending.extend(grounds.rev().map(|ground| (depth + 1, Pending::Line(ground.to_string()))));
                format!("claimed at {} by <{}>", citation.origin, citation.claimant)
            }
            Reason::Derived { .. } if std::mem::replace(&mut is_shown[number], true) => "as shown above".into(),
            Reason::Derived { law, premises, comparisons } => {
                let tests = comparisons.iter().map(|test| Pending::Line(comparison(test, notation)));
                let grounds = law.grounds.iter().map(|(words, origin)| Pending::Line(format!("{words}  at {origin}")));
                let below = premises.iter().copied().map(Pending::Step).chain(tests).chain(grounds);
                pending.extend(below.rev().map(|next| (depth + 1, next)));
                authority(law)
            }
        };
        lines.push((depth, format!("{}  {why}", notation.fact(&fact.predicate.symbol, &fact.arguments))));
    }
}

fn comparison((left, operator, right): &(Term, Operator, Term), notation: Notation<'_>) -> String {
    format!("{} {} {}", notation.term(left), operator.sign(), notation.term(right))
}

fn authority(law: &Law) -> String {
    if law.kind == LawKind::Entailment {
        return "by class reasoning".into();
    }
    let what = if law.kind == LawKind::Constant { "definition" } else { law.kind.name() };
    let place = match law.origin.source.text() {
        "" => format!("in {}", law.origin.source.name()),
        _ => format!("at {}", law.origin),
    };
    let words = law.description.as_ref().map(|words| format!(": {words}")).unwrap_or_default();
    format!("by the {what} {place}{words}")
}

/// For each atom a list of steps, the first being its conclusion. `premises` are positions in that list.
pub fn json(report: Report<'_>, proofs: &[Proof]) -> Value {
    let notation = Notation(&|symbol| report.glossary.spell(symbol));
    let place = |origin: &Origin| json!({"file": origin.file(), "line": origin.line(), "column": origin.column()});
    let step = |Step { fact, reason }: &Step| {
        let symbol = &fact.predicate.symbol;
        let arguments: Value = fact.arguments.iter().map(|term| report.cell(term)).collect();
        let mut step =
            json!({"fact": notation.fact(symbol, &fact.arguments), "iri": symbol.iri(), "arguments": arguments});
        let members = match reason {
            Reason::Claimed(citation) => {
                let mut members = vec![
                    ("by", json!("claim")),
                    ("at", place(&citation.origin)),
                    ("claimant", json!(*citation.claimant)),
                ];
                members.extend(citation.grounds.as_ref().map(|grounds| ("grounds", json!(**grounds))));
                members
            }
            Reason::Derived { law, premises, comparisons } => vec![
                ("by", json!(law.kind.name())),
                ("at", place(&law.origin)),
                ("description", json!(law.description.as_deref())),
                ("premises", json!(premises)),
                (
                    "grounds",
                    law.grounds.iter().map(|(words, at)| json!({"statement": words, "at": place(at)})).collect(),
                ),
                ("comparisons", comparisons.iter().map(|test| comparison(test, notation)).collect()),
            ],
        };
        members.into_iter().for_each(|(name, value)| step[name] = value);
        step
    };
    proofs.iter().map(|proof| proof.steps.iter().map(step).collect::<Value>()).collect()
}
