//! The verdicts of class reasoning, as findings.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use super::premises::{Premise, Premises};
use crate::diagnostic::{Finding, Origin, count, quoted};
use crate::model::{Ontology, Symbol};
use crate::reason::tableau::{Explanation, Gap, Limit};

/// Statements of an explanation that are shown at their lines.
const SHOWN: usize = 100;

/// The statements of an explanation, and whether each is known to be needed.
pub struct Grounds<'p> {
    pub premises: Vec<&'p Premise>,
    pub is_minimal: bool,
}

impl<'p> Grounds<'p> {
    pub fn of(explanation: &Explanation, premise: impl Fn(usize) -> &'p Premise) -> Self {
        Self {
            premises: explanation.statements.iter().map(|&place| premise(place)).collect(),
            is_minimal: explanation.is_minimal,
        }
    }

    /// `2 axioms and 1 claim`.
    fn counted(&self) -> String {
        let claims = self.premises.iter().filter(|premise| premise.is_claim()).count();
        let parts = [(self.premises.len() - claims, "axiom"), (claims, "claim")];
        parts
            .iter()
            .filter(|part| part.0 > 0)
            .map(|&(number, noun)| count(number, noun))
            .collect::<Vec<_>>()
            .join(" and ")
    }

    /// The last statement is the finding's own place. That is a claim, if there is any.
    pub fn mark(&self, finding: Finding) -> Finding {
        let mut premises = self.premises.clone();
        premises.sort_by_key(|premise| premise.is_claim());
        let Some(last) = premises.pop() else { return finding };
        self.cite(finding.at(last.origin.clone()).labelled(last.words()), &premises)
    }

    fn cite(&self, finding: Finding, premises: &[&Premise]) -> Finding {
        let advice = match (self.premises.len(), self.is_minimal) {
            (1, _) => "correct or remove this statement".to_owned(),
            (_, true) => "correct or remove one of these statements: the contradiction needs every one".to_owned(),
            (_, false) => "correct or remove one of these statements, though some may take no part".to_owned(),
        };
        let hidden = premises.len().checked_sub(SHOWN + 1).map(|more| format!(" ({} more are not shown)", more + 1));
        let shown = premises.iter().take(SHOWN);
        shown
            .fold(finding, |finding, premise| finding.also(premise.origin.clone(), premise.words()))
            .advise(advice + &hidden.unwrap_or_default())
    }
}

pub fn inconsistent(grounds: &Grounds) -> Finding {
    let verb = if grounds.premises.len() == 1 { "cannot be true" } else { "cannot be true together" };
    grounds.mark(Finding::error("inconsistent", format!("{} {verb}", grounds.counted())))
}

pub fn unsatisfiable(category: &Symbol, place: Option<Origin>, grounds: Option<&Grounds>) -> Finding {
    let finding =
        Finding::warning("unsatisfiable", format!("the category {} can have no member", quoted(category.name())));
    let finding = place.into_iter().fold(finding, Finding::at);
    match grounds {
        Some(grounds) => grounds.cite(finding, &grounds.premises),
        None => finding.advise("`shod ontology classify --why` can say why, given more time"),
    }
}

/// `question` is what was being worked out.
pub fn given_up(limit: Limit, question: &str, time_limit: Duration, place: Option<&Origin>) -> Finding {
    let (cause, help) = match limit {
        Limit::Time => {
            (format!("the time limit of {} s ran out", time_limit.as_secs_f64()), "allow more with `--time-limit`")
        }
        Limit::Size => {
            ("a model would be too large".into(), "look for very large cardinalities, or check fewer files at once")
        }
    };
    let finding = Finding::warning("undecided", format!("{question} is undecided: {cause}")).advise(help);
    place.cloned().into_iter().fold(finding, Finding::at)
}

/// One finding for each reason that something takes no part, so that a quiet result is not taken for a verdict.
pub fn left_out(premises: &Premises, gaps: &[Gap], is_about_subclasses: bool) -> Vec<Finding> {
    let mut reasons = IndexMap::<String, (Origin, Option<String>, usize)>::new();
    let mut note = |reason: String, origin: Origin, words| reasons.entry(reason).or_insert((origin, words, 0)).2 += 1;
    for gap in gaps {
        let premise = &premises.list[gap.statement];
        note(gap.reason.clone(), premise.origin.clone(), Some(premise.words()));
    }
    // SHOE alone cannot be contradicted, and rules find all its members.
    let rules_matter = is_about_subclasses || premises.ontologies.iter().any(|ontology| !ontology.axioms.is_empty());
    for ontology in &premises.ontologies {
        for rule in ontology.rules.iter().filter(|_| rules_matter) {
            note(
                "inference rules are applied to instances, and not to categories".into(),
                ontology.origin.source.at(rule.span),
                None,
            );
        }
        for (iri, span) in ontology.rdf.iter().flat_map(|rdf| &rdf.header.imports) {
            let is_missing =
                |user: &Arc<Ontology>| user.scope.import(iri).is_some_and(|import| import.ontology.is_none());
            if premises.ontologies.iter().any(is_missing) {
                note(format!("the imported ontology `{iri}` was not found"), ontology.origin.source.at(*span), None);
            }
        }
    }
    let finding = |(reason, (origin, words, times)): (String, (Origin, Option<String>, usize))| {
        let more = if times > 1 { format!(" (here and in {})", count(times - 1, "more place")) } else { String::new() };
        let finding =
            Finding::warning("undecided", format!("class reasoning is incomplete: {reason}{more}")).at(origin);
        let help = "every conclusion that is reported holds, but a contradiction or a subclass may be missed";
        words.into_iter().fold(finding, Finding::labelled).advise(help)
    };
    reasons.into_iter().map(finding).collect()
}

/// Whether a contradiction that rules have found is at a place that one of the tableau's already shows.
pub fn covers(finding: &Finding, other: &Finding) -> bool {
    let is_there = |place: &Origin| {
        other.origin().is_some_and(|at| (at.source.name(), at.span) == (place.source.name(), place.span))
    };
    finding.is_error() && other.is_error() && finding.places().any(is_there)
}
