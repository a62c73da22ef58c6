//! The inferred hierarchy and the most specific categories of each instance, with what no file states marked as new.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::check::Session;
use super::names::Names;
use super::premises::Premises;
use super::{Subject, findings};
use crate::diagnostic::Finding;
use crate::model::axiom::{Class, Statement};
use crate::model::{Symbol, Term};
use crate::reason::tableau::{Hierarchy, Limit, Model, Reasoner};

#[derive(Clone, Debug)]
pub struct Name {
    /// The shortest spelling that no other name has.
    pub short: String,
    pub iri: String,
}

/// A link to a group of the hierarchy, by its place.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub group: usize,
    /// It does not follow from stated parents alone.
    pub is_new: bool,
}

/// Categories that have the same members.
#[derive(Debug)]
pub struct Group {
    pub names: Vec<Name>,
    /// That they are equivalent is not stated.
    pub is_new: bool,
    /// Every instance is a member.
    pub is_universal: bool,
    pub parents: Vec<Link>,
    /// In the order of their names.
    pub children: Vec<Link>,
}

#[derive(Debug)]
pub struct Member {
    pub name: Name,
    /// The most specific that it is in.
    pub categories: Vec<Link>,
}

#[derive(Debug, Default)]
pub struct Classification {
    /// Each comes after its parents.
    pub groups: Vec<Group>,
    /// The categories that can have no member.
    pub empty: Vec<Name>,
    pub instances: Vec<Member>,
    /// Why there is no hierarchy, or what it may lack.
    pub findings: Vec<Finding>,
}

/// If the claims are contradictory, that is a finding, and the axioms are classified alone.
pub fn classify(subject: &Subject) -> Result<Classification, Finding> {
    let (premises, time_limit) = (subject.premises()?, subject.time_limit);
    let (mut classification, mut session) = (Classification::default(), Session::new(&premises, time_limit));
    let reasoner = premises.reasoner(session.deadline);
    let outcome = session.model(&reasoner).and_then(|model| match model {
        Some(model) => classification.fill(&reasoner, model, &mut session),
        None => {
            let axioms = premises.without_claims();
            let (reasoner, mut alone) = (axioms.reasoner(session.deadline), Session::new(&axioms, time_limit));
            let outcome = reasoner.model()?.map_or(Ok(()), |model| classification.fill(&reasoner, model, &mut alone));
            session.findings.append(&mut alone.findings);
            outcome
        }
    });
    if let Err(limit) = outcome {
        session.give_up(
            limit,
            if classification.groups.is_empty() { "the hierarchy" } else { "the place of each instance" },
        );
    }
    Ok(Classification { findings: session.findings, ..classification })
}

impl Classification {
    fn fill(&mut self, reasoner: &Reasoner, mut model: Model, session: &mut Session) -> Result<(), Limit> {
        session.findings.extend(findings::left_out(session.premises, reasoner.gaps(), true));
        let (hierarchy, stated) = (model.hierarchy()?, Stated::of(session.premises));
        let names = Names::new(model.classes().map(Symbol::iri));
        let named = |classes: &[Symbol]| {
            let mut all: Vec<Name> =
                classes.iter().map(|class| Name { short: names.spell(class.iri()), iri: class.iri().into() }).collect();
            all.sort_by(|a, b| a.short.cmp(&b.short));
            all
        };
        self.empty = named(&hierarchy.empty);
        for (place, group) in hierarchy.groups.iter().enumerate() {
            let parents = stated.links(&group.classes, group.parents.iter().copied(), &hierarchy);
            parents.iter().for_each(|link| self.groups[link.group].children.push(Link { group: place, ..*link }));
            let (first, others) = group.classes.split_at(1);
            let is_stated = |other: &[Symbol]| stated.reaches(first, other) && stated.reaches(other, first);
            let (is_new, is_universal) = (!others.chunks(1).all(is_stated), group.is_universal);
            self.groups.push(Group {
                names: named(&group.classes),
                is_new,
                is_universal,
                parents,
                children: Vec::new(),
            });
        }
        let order: Vec<String> = self.groups.iter().map(|group| group.names[0].short.clone()).collect();
        self.groups.iter_mut().for_each(|group| group.children.sort_by_key(|link| &order[link.group]));
        self.place_instances(&model.memberships()?, &hierarchy, &stated);
        self.instances.iter_mut().for_each(|member| member.categories.sort_by_key(|link| &order[link.group]));
        session.report_empty(reasoner, &hierarchy.empty);
        Ok(())
    }

    fn place_instances(&mut self, memberships: &[(&Term, Vec<&Symbol>)], hierarchy: &Hierarchy, stated: &Stated) {
        let keys: Vec<_> = memberships.iter().map(|(term, _)| term.text()).collect();
        let names = Names::new(keys.iter().map(|key| &**key));
        for (key, (term, classes)) in keys.iter().zip(memberships) {
            let claimed = stated.categories.get(term).map_or(&[][..], Vec::as_slice);
            let categories = stated.links(claimed, hierarchy.most_specific(classes).into_iter(), hierarchy);
            if !categories.is_empty() && !key.starts_with("_:") {
                self.instances
                    .push(Member { name: Name { short: names.spell(key), iri: key.to_string() }, categories });
            }
        }
        self.instances.sort_by(|a, b| a.name.short.cmp(&b.name.short));
    }

    /// The groups that have no parent, in the order of their names.
    pub fn roots(&self) -> Vec<usize> {
        let mut roots: Vec<usize> =
            (0..self.groups.len()).filter(|&place| self.groups[place].parents.is_empty()).collect();
        roots.sort_by_key(|&place| &self.groups[place].names[0].short);
        roots
    }

    /// Without its findings. A link gives the first IRI of its group.
    pub fn to_json(&self) -> Value {
        let names = |names: &[Name]| -> Value {
            names.iter().map(|name| json!({"name": name.short, "iri": name.iri})).collect()
        };
        let links = |links: &[Link]| -> Value {
            links.iter().map(|link| json!({"iri": self.groups[link.group].names[0].iri, "new": link.is_new})).collect()
        };
        let group = |group: &Group| json!({"categories": names(&group.names), "new": group.is_new, "universal": group.is_universal, "parents": links(&group.parents)});
        let member = |member: &Member| json!({"name": member.name.short, "key": member.name.iri, "categories": links(&member.categories)});
        json!({
            "hierarchy": self.groups.iter().map(group).collect::<Value>(),
            "unsatisfiable": names(&self.empty),
            "instances": self.instances.iter().map(member).collect::<Value>(),
        })
    }
}

/// The parents and categories that the files give outright.
#[derive(Default)]
struct Stated<'p> {
    parents: FxHashMap<&'p Symbol, Vec<&'p Symbol>>,
    categories: FxHashMap<&'p Term, Vec<Symbol>>,
}

impl<'p> Stated<'p> {
    fn of(premises: &'p Premises) -> Self {
        let mut stated = Self::default();
        for category in premises.ontologies.iter().flat_map(|ontology| &ontology.categories) {
            stated.parents.entry(&category.symbol).or_default().extend(&category.parents);
        }
        for premise in premises.list.iter().filter(|premise| premise.is_stated()) {
            if let Statement::Member(member, Class::Named(category)) = &premise.statement {
                stated.categories.entry(member).or_default().push(category.clone());
            }
        }
        stated
    }

    fn reaches(&self, from: &[Symbol], to: &[Symbol]) -> bool {
        let (mut seen, mut waiting) = (FxHashSet::default(), from.iter().collect::<VecDeque<_>>());
        while let Some(category) = waiting.pop_front() {
            if to.contains(category) {
                return true;
            }
            waiting.extend(self.parents.get(category).into_iter().flatten().filter(|parent| seen.insert(**parent)));
        }
        false
    }

    fn links(&self, from: &[Symbol], groups: impl Iterator<Item = usize>, hierarchy: &Hierarchy) -> Vec<Link> {
        groups.map(|group| Link { group, is_new: !self.reaches(from, &hierarchy.groups[group].classes) }).collect()
    }
}
