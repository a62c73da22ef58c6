//! `check --complete`: is there a model, can each category have a member, and can each wrapper's claims be true?

use std::sync::Arc;
use std::time::Duration;

use super::findings::{self, Grounds};
use super::premises::Premises;
use super::{Subject, mapping};
use crate::check::{Check, Evidence, has_axioms};
use crate::diagnostic::{Finding, quoted};
use crate::model::{Ontology, Symbol};
use crate::reason::tableau::{Deadline, Goal, Limit, Model, Reasoner};
use crate::wrapper::Wrapper;

/// Once claims are found to be contradictory, the categories are worth only a short look.
const AFTERTHOUGHT: Duration = Duration::from_secs(1);

pub struct ClassCheck {
    pub time_limit: Duration,
}

impl Check for ClassCheck {
    fn needs_claims(&self, ontologies: &[Arc<Ontology>]) -> bool {
        has_axioms(ontologies)
    }

    fn finish(&mut self, evidence: &Evidence<'_>, findings: &mut Vec<Finding>) -> Result<(), Finding> {
        let subject =
            Subject { ontologies: &evidence.ontologies, claims: &evidence.claims, time_limit: self.time_limit };
        findings.extend(check(&subject, &evidence.wrappers)?);
        Ok(())
    }
}

pub(super) fn check(subject: &Subject, wrappers: &[&Wrapper]) -> Result<Vec<Finding>, Finding> {
    let (premises, time_limit) = (subject.premises()?, subject.time_limit);
    let mut session = Session::new(&premises, time_limit);
    let reasoner = premises.reasoner(session.deadline);
    match session.model(&reasoner) {
        Ok(Some(mut model)) => {
            session.findings = findings::left_out(&premises, reasoner.gaps(), false);
            session.check_categories(&reasoner, &mut model);
            wrappers.iter().for_each(|wrapper| mapping::check(wrapper, &mut session));
        }
        Ok(None) => {
            let axioms = premises.without_claims();
            let mut afterthought = Session::new(&axioms, AFTERTHOUGHT.min(time_limit));
            let reasoner = axioms.reasoner(afterthought.deadline);
            if let Ok(Some(mut model)) = reasoner.model() {
                afterthought.check_categories(&reasoner, &mut model);
            }
            session.findings.extend(afterthought.findings.into_iter().filter(|finding| finding.code() != "undecided"));
        }
        Err(limit) => session.give_up(limit, "consistency"),
    }
    Ok(session.findings)
}

/// Questions about one set of premises, and the findings that they have given.
pub struct Session<'p> {
    pub premises: &'p Premises,
    pub deadline: Deadline,
    pub time_limit: Duration,
    pub findings: Vec<Finding>,
}

impl<'p> Session<'p> {
    pub fn new(premises: &'p Premises, time_limit: Duration) -> Self {
        Self { premises, deadline: Deadline::after(time_limit), time_limit, findings: Vec::new() }
    }

    /// If there is none, a finding says why.
    pub fn model<'r>(&mut self, reasoner: &'r Reasoner) -> Result<Option<Model<'r>>, Limit> {
        let model = reasoner.model()?;
        if model.is_none() {
            let explanation = reasoner.explainer().and_then(|mut explainer| explainer.explain(&Goal::Inconsistency));
            self.findings.push(match explanation {
                Ok(Some(explanation)) => {
                    findings::inconsistent(&Grounds::of(&explanation, |place| &self.premises.list[place]))
                }
                _ => {
                    let finding = Finding::error("inconsistent", "the axioms and claims cannot all be true");
                    self.premises
                        .start()
                        .cloned()
                        .into_iter()
                        .fold(finding, Finding::at)
                        .advise("a longer `--time-limit` will show which")
                }
            });
        }
        Ok(model)
    }

    pub fn give_up(&mut self, limit: Limit, question: &str) {
        self.findings.push(findings::given_up(limit, question, self.time_limit, self.premises.start()));
    }

    fn check_categories(&mut self, reasoner: &Reasoner, model: &mut Model) {
        let mut empty = Vec::new();
        for category in model.classes() {
            match model.is_satisfiable(category) {
                Ok(true) => {}
                Ok(false) => empty.push(category.clone()),
                Err(limit) => {
                    let others = if limit == Limit::Time { ", or a later category," } else { "" };
                    let question = format!("whether {}{others} can have a member", quoted(category.name()));
                    let place = self.premises.place_of(category);
                    self.findings.push(findings::given_up(limit, &question, self.time_limit, place.as_ref()));
                    if limit == Limit::Time {
                        break;
                    }
                }
            }
        }
        self.report_empty(reasoner, &empty);
    }

    /// Those with the shortest explanations come first, since the others often depend on them.
    pub fn report_empty(&mut self, reasoner: &Reasoner, empty: &[Symbol]) {
        let mut explainer = if empty.is_empty() { None } else { reasoner.explainer().ok() };
        let mut explain = |category: &Symbol| {
            let explanation = explainer.as_mut()?.explain(&Goal::Empty(category.clone())).ok()??;
            Some(Grounds::of(&explanation, |place| &self.premises.list[place]))
        };
        let mut explained: Vec<_> = empty.iter().map(|category| (category, explain(category))).collect();
        explained.sort_by_key(|(_, grounds)| grounds.as_ref().map_or(usize::MAX, |grounds| grounds.premises.len()));
        for (category, grounds) in explained {
            self.findings.push(findings::unsatisfiable(category, self.premises.place_of(category), grounds.as_ref()));
        }
    }
}
