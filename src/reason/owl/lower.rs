//! RDF ontologies as SHOE can state them: with its names and types, and with rules for the axioms that are Horn.
//! The axioms that a lowered ontology still has are those that SHOE loses.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::horn;
use crate::model::axiom::{Axiom, Class, DataRange, LITERAL, Statement};
use crate::model::{
    Argument, Atom, Category, Claims, Definition, Import, Ontology, OntologyName, Operand, Relation, Rule, Scope,
    Symbol, Term, Type,
};

/// Lowers some ontologies and those that the claims only imply, and has the claims use the lowered ones.
pub fn lower(ontologies: &[Arc<Ontology>], claims: &mut [Claims]) -> Vec<Arc<Ontology>> {
    let (mut seen, mut implied) = (FxHashMap::default(), IndexMap::<OntologyName, Ontology>::new());
    for instance in claims.iter().flat_map(|file| &file.instances) {
        for claim in instance.claims.iter().filter(|claim| !claim.is_category) {
            seen.entry(claim.symbol.clone()).or_insert_with(|| claim.arguments.iter().map(kind_of).collect());
        }
        let is_built_in = |used: &Arc<Ontology>| {
            crate::catalog::built_in_imports()
                .iter()
                .flat_map(|known| &known.ontology)
                .any(|known| Arc::ptr_eq(known, used))
        };
        for used in instance
            .scope
            .ontologies()
            .filter(|used| used.rdf.as_ref().is_some_and(|rdf| rdf.is_implied) && !is_built_in(used))
        {
            implied
                .entry(used.name.clone())
                .or_insert_with(|| shell(used, Vec::new()))
                .names
                .extend(used.names.clone());
        }
    }
    let all: Vec<Arc<Ontology>> = ontologies.iter().cloned().chain(implied.into_values().map(Arc::new)).collect();
    let mut lowering = Lowering { all: &all, seen, done: IndexMap::new() };
    // With those that import least done first, a long chain of imports takes no deep recursion.
    let mut by_size: Vec<&Arc<Ontology>> = all.iter().collect();
    by_size.sort_by_cached_key(|ontology| ontology.scope.reached().len());
    by_size.into_iter().for_each(|ontology| drop(lowering.ontology(ontology)));
    let lowered = all.iter().filter_map(|ontology| lowering.ontology(ontology)).collect();
    let mut scopes = FxHashMap::default();
    for instance in claims.iter_mut().flat_map(|file| &mut file.instances) {
        // The old scope is kept, so that its address is not used again.
        let scope = || (Arc::clone(&instance.scope), Scope::new(lowering.imports(&instance.scope)));
        instance.scope = Arc::clone(&scopes.entry(Arc::as_ptr(&instance.scope)).or_insert_with(scope).1);
    }
    lowered
}

fn kind_of(term: &Term) -> Type {
    match &*term.value() {
        Term::Key(_) | Term::Constant(_) => Type::Instance,
        Term::Number(_) => Type::Number,
        _ => Type::String,
    }
}

fn shell(ontology: &Ontology, imports: Vec<Import>) -> Ontology {
    let (description, declarators, rdf) =
        (ontology.description.clone(), ontology.declarators.clone(), ontology.rdf.clone());
    Ontology {
        description,
        declarators,
        rdf,
        ..Ontology::new(ontology.name.clone(), ontology.origin.clone(), Scope::new(imports))
    }
}

struct Lowering<'a> {
    all: &'a [Arc<Ontology>],
    /// The types of the arguments of each relation's first claim.
    seen: FxHashMap<Symbol, Vec<Type>>,
    /// By position in `all`; `None` while it is being lowered.
    done: IndexMap<usize, Option<Arc<Ontology>>>,
}

impl Lowering<'_> {
    /// SHOE forbids a circle of imports, so the import that would close one is left out.
    fn imports(&mut self, scope: &Scope) -> Vec<Import> {
        let import = |import: &Import| {
            Some(Import { ontology: Some(self.ontology(import.ontology.as_ref()?)?), ..import.clone() })
        };
        // A file of datatypes has nothing that SHOE could use.
        let has_terms = |used: &Arc<Ontology>| {
            used.rdf.is_none() || used.names.values().any(|known| !matches!(known, Definition::Type(..)))
        };
        scope.imports().iter().filter(|used| used.ontology.as_ref().is_some_and(has_terms)).filter_map(import).collect()
    }

    fn ontology(&mut self, used: &Arc<Ontology>) -> Option<Arc<Ontology>> {
        let Some(index) = self.all.iter().position(|own| used.rdf.is_some() && own.identity() == used.identity())
        else {
            return Some(Arc::clone(used));
        };
        if let Some(known) = self.done.get(&index) {
            return known.clone();
        }
        self.done.insert(index, None);
        let original = &self.all[index];
        let mut lowered = shell(original, self.imports(&original.scope));
        self.define(original, &mut lowered);
        add_rules(original, &mut lowered);
        self.done.insert(index, Some(Arc::new(lowered)));
        self.done[&index].clone()
    }

    fn define(&self, original: &Ontology, lowered: &mut Ontology) {
        let scope = Arc::clone(&lowered.scope);
        let imported: FxHashSet<&Symbol> =
            scope.reached().into_iter().flat_map(|used| used.names.values()).map(Definition::symbol).collect();
        let vocabulary = original.rdf.iter().flat_map(|rdf| &rdf.declarations);
        let declared: FxHashSet<&Symbol> = vocabulary.map(|declaration| &declaration.symbol).collect();
        for (name, definition) in &original.names {
            let symbol = definition.symbol();
            let is_own = original.defines(symbol)
                || (!imported.contains(symbol) && (declared.is_empty() || declared.contains(symbol)));
            let definition = match definition {
                Definition::Category(_) if is_own => definition.clone(),
                Definition::Relation(relation) if is_own => {
                    let relation = self.relation(relation);
                    lowered.relations.push(Arc::clone(&relation));
                    Definition::Relation(relation)
                }
                _ => continue,
            };
            let plain: String = name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
            let mut names = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}-{number}")));
            let free = names
                .find(|free| !lowered.names.contains_key(free) && (free == name || !original.names.contains_key(free)));
            lowered.names.insert(free.unwrap_or_default(), definition);
        }
        lowered.categories.extend(original.categories.iter().map(
            |Category { symbol, parents, description, short, span }| Category {
                symbol: symbol.clone(),
                parents: parents.clone(),
                description: description.clone(),
                short: short.clone(),
                span: *span,
            },
        ));
    }

    /// An argument whose type is open takes that of the values that it is seen to have.
    fn relation(&self, relation: &Relation) -> Arc<Relation> {
        let seen = self.seen.get(&relation.symbol);
        let argument = |(index, argument): (usize, &Argument)| {
            let kind = match seen.and_then(|kinds| kinds.get(index)) {
                Some(kind) if argument.kind == Type::Any => kind.clone(),
                Some(Type::Number) if matches!(&argument.kind, Type::Datatype(symbol) if symbol.iri() == LITERAL) => {
                    Type::Number
                }
                _ => argument.kind.basic(),
            };
            Argument { kind, short: argument.short.clone() }
        };
        let (symbol, description, short) =
            (relation.symbol.clone(), relation.description.clone(), relation.short.clone());
        let arguments = relation.arguments.iter().enumerate().map(argument).collect();
        Arc::new(Relation { symbol, arguments, description, short, span: relation.span })
    }
}

fn add_rules(original: &Ontology, lowered: &mut Ontology) {
    let used = lowered.scope.reachable();
    let all = used.iter().flat_map(|(_, used)| used.names.values()).chain(lowered.names.values());
    let definitions: FxHashMap<&Symbol, &Definition> =
        all.map(|definition| (definition.symbol(), definition)).collect();
    let stated = crate::reason::theory::laws(lowered);
    let stated: FxHashSet<(&[Atom], &Atom)> = stated.iter().map(|law| (&law.body[..], &law.head[0])).collect();
    let (mut rules, mut lost) = (Vec::new(), Vec::<Axiom>::new());
    for axiom in &original.axioms {
        let (horn, mut is_whole) = horn::rules(&axiom.statement);
        is_whole |=
            matches!(axiom.statement, Statement::Range(_, Class::Data(DataRange::Any | DataRange::Datatype(_))));
        for (body, head) in
            horn.into_iter().filter(|(body, head)| !body.contains(head) && !stated.contains(&(&body[..], head)))
        {
            let is_sayable = is_well_typed(body.iter().chain([&head]), &definitions);
            let (description, span) = (Some(axiom.to_string()), axiom.origin.span);
            rules.extend(is_sayable.then(|| Rule {
                body,
                comparisons: Vec::new(),
                head: vec![head],
                description,
                span,
            }));
            is_whole &= is_sayable;
        }
        lost.extend((!is_whole).then(|| axiom.clone()));
    }
    (lowered.rules, lowered.axioms) = (rules, lost);
}

/// Whether every name has a definition, and every variable one type.
fn is_well_typed<'a>(mut atoms: impl Iterator<Item = &'a Atom>, definitions: &FxHashMap<&Symbol, &Definition>) -> bool {
    let mut kinds = FxHashMap::<&Operand, Type>::default();
    atoms.all(|atom| {
        let wanted: Vec<Type> = match (definitions.get(&atom.symbol), atom.is_category) {
            (Some(Definition::Category(_)), true) => vec![Type::Instance],
            (Some(Definition::Relation(relation)), false) => relation.kinds().map(Type::basic).collect(),
            _ => return false,
        };
        let mut agrees = |(operand, kind): (&'a Operand, Type)| {
            let kind = if kind.takes_keys() {
                Type::Instance
            } else if kind == Type::Any {
                Type::String
            } else {
                kind
            };
            match operand {
                Operand::Term(term) => {
                    kind_of(term) == kind
                        || matches!((term, &kind), (Term::Truth(_), Type::Truth) | (Term::Date(_), Type::Date))
                }
                variable => *kinds.entry(variable).or_insert_with(|| kind.clone()) == kind,
            }
        };
        wanted.len() == atom.operands.len() && atom.operands.iter().zip(wanted).all(&mut agrees)
    })
}
