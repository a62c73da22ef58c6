//! `query --inference complete`. What the tableau proves of instances and categories, and rules cannot, becomes laws,
//! so that a query joins those categories with relations and comparisons as it does any others.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Session;
use super::findings;
use super::premises::Premises;
use crate::diagnostic::Finding;
use crate::model::{Atom, ClaimSource, Operand, Predicate, Symbol, Term};
use crate::reason::tableau::{Deadline, Goal, Hierarchy, Limit, Model};
use crate::reason::{Law, LawKind, Proof, Reason, Reasoner, Settings, Step, Theory, member, speakers};

/// What class reasoning started from, kept for the proofs that may be asked for.
pub struct Completion {
    premises: Premises,
    time_limit: Duration,
}

impl Completion {
    /// Adds the laws to a theory. If there is no model, or no time to find one, it adds none and a finding says so.
    pub fn extend(
        theory: &mut Theory,
        source: &dyn ClaimSource,
        settings: &Settings,
        time_limit: Duration,
    ) -> Result<(Self, Vec<Finding>), Finding> {
        let believed = speakers(source, &settings.claimants)?;
        let is_believed = |claimant: &str| believed.as_ref().is_none_or(|keys| keys.contains(claimant));
        let mut premises = Premises::stated(theory.ontologies(), source, is_believed)?;
        let mut rules = Reasoner::new(source, theory, settings)?;
        premises.add_conclusions(&mut rules)?;
        let mut session = Session::new(&premises, time_limit);
        let reasoner = premises.reasoner(session.deadline);
        let entailed = |mut model: Model| -> Result<_, Limit> {
            let hierarchy = model.hierarchy()?;
            let mut members = FxHashMap::<Symbol, Vec<Term>>::default();
            for (member, categories) in model.memberships()? {
                categories
                    .into_iter()
                    .for_each(|category| members.entry(category.clone()).or_default().push(member.clone()));
            }
            Ok((hierarchy, members))
        };
        match session.model(&reasoner).and_then(|model| model.map(entailed).transpose()) {
            Ok(Some((hierarchy, mut members))) => {
                session.findings = findings::left_out(&premises, reasoner.gaps(), false);
                for category in reasoner.classes() {
                    let facts = unknown(category, members.remove(category).unwrap_or_default(), &mut rules)?;
                    add(theory, &premises, Vec::new(), facts);
                }
                for (below, above) in new_links(&hierarchy, &premises) {
                    let of = |category| vec![member(category, Operand::Variable("x".into()))];
                    add(theory, &premises, of(below), of(above));
                }
            }
            Ok(None) => {}
            Err(limit) => session.give_up(limit, "what follows beyond rules"),
        }
        let findings = session.findings;
        Ok((Self { premises, time_limit }, findings))
    }

    /// Gives each step that rests on class reasoning the statements that it follows from.
    pub fn justify<'p>(&self, proofs: impl Iterator<Item = &'p mut Proof>) {
        let reasoner = self.premises.reasoner(Deadline::after(self.time_limit));
        let Ok(mut explainer) = reasoner.explainer() else { return };
        let mut justified = FxHashMap::<Goal, Arc<Law>>::default();
        for Step { fact, reason } in proofs.flat_map(|proof| &mut proof.steps) {
            let Reason::Derived { law, .. } = reason else { continue };
            let goal = match (law.kind, law.body.first()) {
                (LawKind::Entailment, Some(below)) => Goal::Under(below.symbol.clone(), fact.predicate.symbol.clone()),
                (LawKind::Entailment, None) => Goal::Member(fact.arguments[0].clone(), fact.predicate.symbol.clone()),
                _ => continue,
            };
            *law = Arc::clone(justified.entry(goal).or_insert_with_key(|goal| {
                let places = explainer.explain(goal).ok().flatten().into_iter().flat_map(|found| found.statements);
                let grounds = places.map(|place| &self.premises.list[place]).map(|it| (it.words(), it.origin.clone()));
                let head = vec![member(&fact.predicate.symbol, Operand::Term(fact.arguments[0].clone()))];
                Arc::new(Law {
                    grounds: grounds.collect(),
                    ..Law::new(law.kind, law.body.clone(), head, law.origin.clone())
                })
            }));
        }
    }
}

fn add(theory: &mut Theory, premises: &Premises, body: Vec<Atom>, head: Vec<Atom>) {
    if let Some(origin) = head.first().and_then(|atom| premises.place_of(&atom.symbol)) {
        theory.add(Law::new(LawKind::Entailment, body, head, origin));
    }
}

/// The memberships that rules do not find. Where they do, their proof is the more telling.
fn unknown(category: &Symbol, members: Vec<Term>, rules: &mut Reasoner<'_>) -> Result<Vec<Atom>, Finding> {
    if members.is_empty() {
        return Ok(Vec::new());
    }
    let known: FxHashSet<_> =
        rules.facts(&Predicate::category(category.clone()), &[])?.iter().map(|row| row[0]).collect();
    let unknown = members.into_iter().filter(|member| !known.contains(&rules.intern(member)));
    Ok(unknown.map(|term| member(category, Operand::Term(term))).collect())
}

/// The direct links of the hierarchy that no ontology states. Equivalent categories are linked in a ring.
fn new_links<'h>(hierarchy: &'h Hierarchy, premises: &Premises) -> Vec<(&'h Symbol, &'h Symbol)> {
    let categories = premises.ontologies.iter().flat_map(|ontology| &ontology.categories);
    let stated: FxHashSet<_> = categories.flat_map(|it| it.parents.iter().map(|parent| (&it.symbol, parent))).collect();
    let mut links = Vec::new();
    for group in &hierarchy.groups {
        links.extend(group.classes.iter().zip(group.classes.iter().cycle().skip(1)));
        links.extend(group.parents.iter().map(|&parent| (&group.classes[0], &hierarchy.groups[parent].classes[0])));
    }
    links.retain(|link| link.0 != link.1 && !stated.contains(link));
    links
}
