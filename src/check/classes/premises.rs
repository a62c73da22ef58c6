//! What class reasoning starts from: ontologies of either language, and claims, as statements that know their places.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::relations::Relations;
use crate::catalog::Glossary;
use crate::diagnostic::{Finding, Origin, Span};
use crate::model::axiom::{Class, Property, Statement, THING};
use crate::model::{Claim, ClaimSource, Ontology, OntologyName, Predicate, Symbol, Term, Type};
use crate::reason;
use crate::reason::tableau::{Deadline, Reasoner};

#[derive(Clone, Debug)]
pub struct Premise {
    pub statement: Statement,
    pub origin: Origin,
    /// What to call it, where the statement is not what stands at its place.
    words: Option<String>,
}

impl Premise {
    pub fn new(statement: Statement, origin: Origin) -> Self {
        Self { statement, origin, words: None }
    }

    pub fn worded(self, words: String) -> Self {
        Self { words: Some(words), ..self }
    }

    pub fn words(&self) -> String {
        self.words.clone().unwrap_or_else(|| self.statement.to_string())
    }

    pub fn is_stated(&self) -> bool {
        self.words.is_none()
    }

    /// Whether it is about individuals.
    pub fn is_claim(&self) -> bool {
        use Statement::{Different, Member, Related, Same, Unrelated};
        matches!(self.statement, Member(..) | Related(..) | Unrelated(..) | Same(..) | Different(_))
    }
}

pub struct Premises {
    /// With all that they use, each once.
    pub ontologies: Vec<Arc<Ontology>>,
    pub list: Vec<Premise>,
    /// Each category, with the place that defines it.
    pub categories: IndexMap<Symbol, Origin>,
    relations: Relations,
}

impl Premises {
    /// What the ontologies say, and the claims of those claimants that are believed.
    pub fn stated(
        ontologies: &[Arc<Ontology>],
        source: &dyn ClaimSource,
        is_believed: impl Fn(&str) -> bool,
    ) -> Result<Self, Finding> {
        let mut premises = Self::of_ontologies(ontologies);
        let mut claims = Vec::new();
        for (predicate, _) in source.predicates()? {
            source.each(&predicate, None, &mut |stored| {
                claims.push((stored.id, claim(&predicate, stored.arguments.iter().copied())));
            })?;
        }
        let cited = claims.into_iter().map(|(id, claim)| Ok((source.cite(id)?, claim)));
        let mut claims = cited.collect::<Result<Vec<_>, Finding>>()?;
        claims.sort_by(|(a, _), (b, _)| {
            (a.origin.source.name(), a.origin.span).cmp(&(b.origin.source.name(), b.origin.span))
        });
        // An imported file's facts are part of it, though they are no claims of the job.
        let read: FxHashSet<&str> = claims.iter().map(|(citation, _)| citation.origin.source.name()).collect();
        for ontology in premises.ontologies.clone().iter().filter(|it| !read.contains(it.origin.source.name())) {
            for fact in ontology.rdf.iter().flat_map(|rdf| &rdf.facts) {
                premises.add_claim(fact, ontology.origin.source.at(fact.span));
            }
        }
        for (citation, claim) in claims.iter().filter(|(citation, _)| is_believed(&citation.claimant)) {
            premises.add_claim(claim, citation.origin.clone());
        }
        premises.list.iter_mut().for_each(|premise| premises.relations.retype(&mut premise.statement));
        Ok(premises)
    }

    fn of_ontologies(tops: &[Arc<Ontology>]) -> Self {
        // An RDF file that another imports is listed there without its own imports, so the whole ones come first.
        let mut all: Vec<_> = tops.iter().cloned().chain(Ontology::closure_of(tops)).collect();
        all.retain(|ontology| ontology.name != OntologyName::base());
        if all.iter().any(|ontology| ontology.rdf.is_none()) {
            all.push(Glossary::base());
        }
        let mut seen = FxHashSet::default();
        let ontologies: Vec<_> = all.iter().filter(|ontology| seen.insert(ontology.identity())).cloned().collect();
        let (relations, (list, categories)) = (Relations::of(&ontologies), Default::default());
        let mut premises = Self { ontologies: ontologies.clone(), list, categories, relations };
        ontologies.iter().for_each(|ontology| premises.add_ontology(ontology));
        premises
    }

    fn add_ontology(&mut self, ontology: &Ontology) {
        let at = |span: Span| ontology.origin.source.at(span);
        for category in ontology.categories.iter().filter(|category| category.symbol.iri() != THING) {
            self.categories.entry(category.symbol.clone()).or_insert_with(|| at(category.span));
        }
        self.list
            .extend(ontology.axioms.iter().map(|axiom| Premise::new(axiom.statement.clone(), axiom.origin.clone())));
        if ontology.rdf.is_some() {
            return;
        }
        let mut state = |statement, span| self.list.push(Premise::new(statement, at(span)));
        for category in &ontology.categories {
            for parent in &category.parents {
                state(Statement::SubClass(class(&category.symbol), class(parent)), category.span);
            }
        }
        for relation in ontology.relations.iter().filter(|relation| relation.arguments.len() == 2) {
            for (kind, typing) in relation.kinds().zip([Statement::Domain, Statement::Range]) {
                if let Type::Category(category) = kind {
                    state(typing(Property::named(relation.symbol.clone()), class(category)), relation.span);
                }
            }
        }
        for constant in &ontology.constants {
            for category in &constant.categories {
                state(Statement::Member(Term::Constant(constant.symbol.clone()), class(category)), constant.span);
            }
        }
    }

    /// Of a claim that is not binary, only what its argument types say can be kept.
    fn add_claim(&mut self, claim: &Claim, origin: Origin) {
        if let Some(statement) = Statement::of_claim(claim) {
            return self.list.push(Premise::new(statement, origin));
        }
        for (term, kind) in claim.arguments.iter().zip(self.relations.kinds(&claim.symbol)) {
            if let Type::Category(category) = kind {
                let statement = Statement::Member(term.clone(), class(category));
                let words = format!("{statement}, as an argument of {}", claim.symbol.name());
                self.list.push(Premise::new(statement, origin.clone()).worded(words));
            }
        }
    }

    /// Adds what rules conclude from the claims, where the tableau knows no such rule.
    pub fn add_conclusions(&mut self, rules: &mut reason::Reasoner<'_>) -> Result<(), Finding> {
        let concluded = self.concluded();
        if concluded.is_empty() {
            return Ok(());
        }
        let stated: FxHashSet<Statement> = self.list.iter().map(|premise| premise.statement.clone()).collect();
        for (predicate, origin) in concluded {
            for row in rules.facts(&predicate, &[])?.iter() {
                let claim = claim(&predicate, row.iter().map(|&id| rules.term(id)));
                match Statement::of_claim(&claim) {
                    Some(statement) if stated.contains(&statement) => {}
                    Some(statement) => {
                        let words = format!("{statement}, which rules conclude");
                        self.list.push(Premise::new(statement, origin.clone()).worded(words));
                    }
                    None => self.add_claim(&claim, origin.clone()),
                }
            }
        }
        Ok(())
    }

    /// The predicates of the heads of such rules, each with the first of them.
    pub fn concluded(&self) -> IndexMap<Predicate, Origin> {
        let mut concluded = IndexMap::new();
        for ontology in &self.ontologies {
            for (rule, head) in ontology.rules.iter().flat_map(|rule| rule.head.iter().map(move |head| (rule, head))) {
                concluded.entry(Predicate::from(head)).or_insert_with(|| ontology.origin.source.at(rule.span));
            }
        }
        for premise in &self.list {
            let properties = match &premise.statement {
                Statement::Chain(_, property) => vec![property],
                Statement::LocalInverse([(_, a), (_, b)]) => vec![a, b],
                _ => continue,
            };
            for property in properties {
                concluded
                    .entry(Predicate::relation(property.symbol.clone(), 2))
                    .or_insert_with(|| premise.origin.clone());
            }
        }
        concluded
    }

    pub fn reasoner(&self, deadline: Deadline) -> Reasoner<'_> {
        let classes: Vec<Symbol> = self.categories.keys().cloned().collect();
        Reasoner::new(self.list.iter().map(|premise| &premise.statement).collect(), &classes, deadline)
    }

    /// The same without what is said of individuals.
    pub fn without_claims(&self) -> Self {
        let list = self.list.iter().filter(|premise| !premise.is_claim()).cloned().collect();
        Self {
            ontologies: self.ontologies.clone(),
            list,
            categories: self.categories.clone(),
            relations: Relations::default(),
        }
    }

    /// A place for what is said of them all.
    pub fn start(&self) -> Option<&Origin> {
        self.ontologies.iter().map(|ontology| &ontology.origin).find(|origin| !origin.source.text().is_empty())
    }

    /// Where a category is defined, else where it is first used.
    pub fn place_of(&self, category: &Symbol) -> Option<Origin> {
        let uses = |premise: &&Premise| {
            let mut found = false;
            let mut look = |class: &Class| found |= matches!(class, Class::Named(name) if name == category);
            premise.statement.classes().into_iter().for_each(|class| class.walk(&mut look));
            found
        };
        self.categories.get(category).or_else(|| Some(&self.list.iter().find(uses)?.origin)).cloned()
    }
}

fn claim<'t>(predicate: &Predicate, arguments: impl Iterator<Item = &'t Term>) -> Claim {
    let Predicate { symbol, is_category, .. } = predicate.clone();
    Claim { symbol, is_category, arguments: arguments.cloned().collect(), span: Span::default(), grounds: None }
}

pub fn class(category: &Symbol) -> Class {
    if category.iri() == THING { Class::Thing } else { Class::Named(category.clone()) }
}
