//! The laws that a set of ontologies lays down.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::equality::Equality;
use super::{Canonical, Inference, Law, LawKind};
use crate::diagnostic::Span;
use crate::model::{Atom, Definition, Ontology, OntologyName, Operand, Predicate, Symbol, Term, Type};

#[derive(Clone)]
pub struct Theory {
    /// The ontologies whose laws hold.
    ontologies: Vec<Arc<Ontology>>,
    inference: Inference,
    pub(super) laws: Vec<Arc<Law>>,
    /// Each revision, with an earlier version whose claims it takes in.
    pub(super) revisions: Vec<(Arc<Ontology>, Arc<Ontology>)>,
    /// Each constant of an earlier version, with what it now is.
    pub(super) successors: Vec<(Symbol, Symbol)>,
    /// Under a perspective, the only symbols whose claims count.
    pub(super) vocabulary: Option<FxHashSet<Symbol>>,
    pub(super) hidden: FxHashSet<Symbol>,
    /// Without it, `sameAs` is a relation like any other.
    pub(super) equality: Option<Equality>,
    /// Keys that are taken for others wherever they stand: in claims, laws and questions.
    pub canonical: Arc<Canonical>,
}

impl Theory {
    /// `loaded` includes the base ontology.
    ///
    /// Without a perspective the laws of every loaded ontology hold, each for those who use it. With one, only its
    /// laws and those of the ontologies that it uses hold, for everyone.
    pub fn new(loaded: &[Arc<Ontology>], perspective: Option<&Arc<Ontology>>, inference: Inference) -> Self {
        let known = Ontology::closure_of(loaded.iter().chain(perspective));
        let base = known.iter().filter(|ontology| ontology.name == OntologyName::base());
        let ontologies =
            perspective.map_or_else(|| known.clone(), |chosen| Ontology::closure_of([chosen].into_iter().chain(base)));
        let revisions = revisions(&ontologies, &known);
        let all = ontologies.iter().chain(revisions.iter().map(|(_, earlier)| earlier));
        let symbols = all.flat_map(|ontology| ontology.names.own()).map(|(_, definition)| definition.symbol().clone());
        let mut theory = Self {
            vocabulary: perspective.map(|_| symbols.collect()),
            ontologies: ontologies.clone(),
            inference,
            laws: Vec::new(),
            revisions: revisions.clone(),
            successors: Vec::new(),
            hidden: FxHashSet::default(),
            equality: None,
            canonical: Arc::default(),
        };
        for ontology in &ontologies {
            let user = perspective.is_none().then(|| ontology.name.clone());
            laws(ontology).into_iter().for_each(|law| theory.add(Law { ontology: user.clone(), ..law }));
        }
        revisions.iter().for_each(|(later, earlier)| theory.take_in(later, earlier));
        theory
    }

    /// The ontologies whose laws hold.
    pub fn ontologies(&self) -> &[Arc<Ontology>] {
        &self.ontologies
    }

    pub fn inference(&self) -> Inference {
        self.inference
    }

    /// Adds a law, unless it is beyond the chosen inference.
    pub fn add(&mut self, law: Law) {
        if law.kind.level() <= self.inference {
            self.laws.push(Arc::new(law));
        }
    }

    /// Keeps a symbol that only serves other laws out of the list of predicates.
    pub fn hide(&mut self, symbol: Symbol) {
        self.hidden.insert(symbol);
    }

    fn take_in(&mut self, later: &Ontology, earlier: &Ontology) {
        for (name, old) in earlier.names.iter().filter(|(_, old)| *old.symbol().ontology() == earlier.name) {
            let Some(new) = later.names.get(name).filter(|new| new.symbol() != old.symbol()) else { continue };
            if let (Definition::Constant(old), Definition::Constant(new)) = (old, new) {
                self.successors.push((old.clone(), new.clone()));
            }
            if let (Some(old), Some(new)) = (predicate(old), predicate(new))
                && (old.is_category, old.arity) == (new.is_category, new.arity)
            {
                let law = Law::new(LawKind::Revision, vec![open(&old)], vec![open(&new)], later.origin.clone());
                self.add(law.described(format!("{} takes in version {}", later.name, earlier.name.version)));
            }
        }
    }
}

/// A revision takes in the versions that it names, and those that they take in.
fn revisions(ontologies: &[Arc<Ontology>], known: &[Arc<Ontology>]) -> Vec<(Arc<Ontology>, Arc<Ontology>)> {
    let mut pairs = Vec::new();
    for later in ontologies.iter().filter(|later| !later.compatible_with.is_empty()) {
        let mut taken = vec![later];
        let is_next = |taken: &[&Arc<Ontology>], other: &Ontology| {
            taken.iter().all(|one| one.name != other.name) && taken.iter().any(|one| one.revises(&other.name))
        };
        while let Some(earlier) = known.iter().find(|other| is_next(&taken, other)) {
            taken.push(earlier);
            pairs.push((Arc::clone(later), Arc::clone(earlier)));
        }
    }
    pairs
}

pub(super) fn predicate(definition: &Definition) -> Option<Predicate> {
    match definition {
        Definition::Category(symbol) => Some(Predicate::category(symbol.clone())),
        Definition::Relation(relation) => Some(Predicate::relation(relation.symbol.clone(), relation.arguments.len())),
        Definition::Constant(_) | Definition::Type(..) => None,
    }
}

fn variable(position: usize) -> Operand {
    Operand::Variable(format!("x{}", position + 1).into())
}

/// An atom with a variable of its own for each argument.
pub(super) fn open(predicate: &Predicate) -> Atom {
    let operands = (0..predicate.arity).map(variable).collect();
    Atom { symbol: predicate.symbol.clone(), is_category: predicate.is_category, operands }
}

pub fn member(category: &Symbol, operand: Operand) -> Atom {
    Atom { symbol: category.clone(), is_category: true, operands: vec![operand] }
}

/// What an ontology itself lays down.
pub(super) fn laws(ontology: &Ontology) -> Vec<Law> {
    let law = |kind, body, head, span: Span| Law::new(kind, body, head, ontology.origin.source.at(span));
    let mut laws = Vec::new();
    for constant in &ontology.constants {
        let term = || Operand::Term(Term::Constant(constant.symbol.clone()));
        let heads = constant.categories.iter().map(|category| vec![member(category, term())]);
        laws.extend(heads.map(|head| law(LawKind::Constant, Vec::new(), head, constant.span)));
    }
    for category in &ontology.categories {
        for parent in &category.parents {
            let (body, head) = (vec![member(&category.symbol, variable(0))], vec![member(parent, variable(0))]);
            let words = format!("every {} is in {}", category.symbol.name(), parent.name());
            laws.push(law(LawKind::Parent, body, head, category.span).described(words));
        }
    }
    for relation in &ontology.relations {
        for (position, kind) in relation.kinds().enumerate() {
            let Type::Category(category) = kind else { continue };
            let body = vec![open(&Predicate::relation(relation.symbol.clone(), relation.arguments.len()))];
            let words = format!("argument {} of {relation}", position + 1);
            laws.push(
                law(LawKind::Argument, body, vec![member(category, variable(position))], relation.span)
                    .described(words),
            );
        }
    }
    laws.extend(ontology.rules.iter().map(|rule| Law {
        comparisons: rule.comparisons.clone(),
        description: rule.description.as_deref().map(Arc::from),
        ..law(LawKind::Rule, rule.body.clone(), rule.head.clone(), rule.span)
    }));
    laws
}
