//! The laws and checks that some ontologies come to, while they are being gathered.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classes::Named;
use crate::diagnostic::{Origin, Severity};
use crate::model::axiom::{Axiom, Class, Property, SAME_AS, Statement, is_individual};
use crate::model::{Atom, Comparison, Ontology, OntologyName, Operand, Operator, Predicate, Symbol, Term};
use crate::reason::equality::Equality;
pub use crate::reason::theory::member;
use crate::reason::{Filter, Law, LawKind};

/// The parts of one intersection, chain or key that make a law. A join takes a frame of the stack for each.
pub const CONDITIONS: usize = 200;

/// What a law requires.
#[derive(Clone, Default)]
pub struct Body {
    atoms: Vec<Atom>,
    comparisons: Vec<Comparison>,
    filters: Vec<Filter>,
}

impl Body {
    pub fn of(atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self { atoms: atoms.into_iter().collect(), ..Self::default() }
    }

    pub fn and(mut self, other: Body) -> Self {
        self.atoms.extend(other.atoms);
        self.comparisons.extend(other.comparisons);
        self.filters.extend(other.filters);
        self
    }

    pub fn comparing(mut self, left: usize, operator: Operator, right: usize) -> Self {
        self.comparisons.push(Comparison { operator, operands: [x(left), x(right)] });
        self
    }

    pub fn with(mut self, variable: usize, accepts: impl Fn(&Term) -> bool + Send + Sync + 'static) -> Self {
        self.filters.push(Filter { variable: format!("x{variable}").into(), accepts: Arc::new(accepts) });
        self
    }

    pub fn with_individual(self, variable: usize) -> Self {
        self.with(variable, is_individual)
    }

    pub fn with_literal(self, variable: usize) -> Self {
        self.with(variable, |term| !is_individual(term))
    }
}

/// The variables are named as in the laws of SHOE ontologies, so that a repeated law can be told.
pub fn x(number: usize) -> Operand {
    Operand::Variable(format!("x{number}").into())
}

pub fn relation(symbol: &Symbol, operands: Vec<Operand>) -> Atom {
    Atom { symbol: symbol.clone(), is_category: false, operands }
}

pub fn link(property: &Property, from: Operand, to: Operand) -> Atom {
    relation(&property.symbol, if property.is_inverse { vec![to, from] } else { vec![from, to] })
}

pub fn same(a: Operand, b: Operand) -> Atom {
    relation(&crate::rdf::symbol(SAME_AS, None), vec![a, b])
}

/// Something that must not follow.
pub struct Check {
    /// It concludes a predicate of its own, whose arguments are the terms that `words` takes.
    pub law: Law,
    pub words: Words,
    pub severity: Severity,
    pub code: &'static str,
    /// A wrapper's values are already held to it by their relation's type.
    pub is_in_types: bool,
}

/// A message, from the names of the terms at fault.
pub type Words = Box<dyn Fn(&[String]) -> String>;

impl Check {
    pub fn predicate(&self) -> Predicate {
        (&self.law.head[0]).into()
    }
}

pub struct Rules<'a> {
    pub laws: Vec<Law>,
    pub checks: Vec<Check>,
    pub hidden: Vec<Symbol>,
    pub equality: Option<Equality>,
    /// The axioms that are not evaluated in full.
    pub beyond: Vec<&'a Axiom>,
    pub classes: IndexMap<Class, Named, FxBuildHasher>,
    pub datatypes: FxHashMap<&'a Symbol, &'a Class>,
    /// Of the axiom that is being read: its place, its words, and the ontology whose users it binds.
    pub place: Option<(Origin, Arc<str>, Option<OntologyName>)>,
}

impl<'a> Rules<'a> {
    /// With `for_users`, a law fires only on the claims of those who use its ontology.
    pub fn of(ontologies: &'a [Arc<Ontology>], for_users: bool) -> Self {
        let axioms = || ontologies.iter().flat_map(|ontology| &ontology.axioms);
        let datatypes = axioms().filter_map(|axiom| match &axiom.statement {
            Statement::Datatype(symbol, range) => Some((symbol, range)),
            _ => None,
        });
        let (laws, checks, hidden, beyond, classes) = Default::default();
        let datatypes = datatypes.collect();
        let mut rules = Self { laws, checks, hidden, equality: None, beyond, classes, datatypes, place: None };
        for ontology in ontologies {
            for axiom in &ontology.axioms {
                if matches!(axiom.statement, Statement::DomainIncludes(..) | Statement::RangeIncludes(..)) {
                    continue;
                }
                rules.place =
                    Some((axiom.origin.clone(), axiom.to_string().into(), for_users.then(|| ontology.name.clone())));
                if !rules.statement(&axiom.statement) {
                    rules.beyond.push(axiom);
                }
            }
        }
        rules.relate_existences(axioms());
        rules
    }

    /// A predicate that only serves other laws.
    pub fn auxiliary(&mut self, name: &str) -> Symbol {
        let iri = format!("urn:shod:rule:{}", self.hidden.len());
        let symbol = Symbol::with_iri(iri, &OntologyName::base(), name);
        self.hidden.push(symbol.clone());
        symbol
    }

    fn law(&self, kind: LawKind, body: Body, head: Atom) -> Law {
        let (origin, words, ontology) = self.place.clone().expect("a law is made for an axiom");
        let Body { atoms, comparisons, filters } = body;
        Law { comparisons, filters, ontology, ..Law::new(kind, atoms, vec![head], origin).described(words) }
    }

    pub fn conclude(&mut self, body: Body, head: Atom) {
        self.conclude_as(LawKind::Rule, body, head);
    }

    pub fn conclude_as(&mut self, kind: LawKind, body: Body, head: Atom) {
        if !body.atoms.contains(&head) {
            self.laws.push(self.law(kind, body, head));
        }
    }

    pub fn forbid(
        &mut self,
        body: Body,
        shown: Vec<Operand>,
        words: impl Fn(&[String]) -> String + 'static,
    ) -> &mut Check {
        let head = relation(&self.auxiliary("contradiction"), shown);
        let (law, words) = (self.law(LawKind::Rule, body, head), Box::new(words));
        self.checks.push(Check { law, words, severity: Severity::Error, code: "inconsistent", is_in_types: false });
        self.checks.last_mut().expect("it has just been added")
    }
}
