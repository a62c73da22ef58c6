//! An RDF ontology in SHOE's terms: names without prefixes, categories with parents, and typed relations.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Volume;
use super::signature::{self, Signatures};
use crate::model::axiom::{Axiom, Class, Declaration, Header, Kind, Statement, THING, Vocabulary, split_iri};
use crate::model::{
    Argument, Category, Definition, Import, Ontology, Relation, Scope, Symbol, Term, Type, TypeDefinition,
};
use crate::rdf::{self, ARGUMENT};

/// The namespace of most of its names.
pub fn namespace(header: &Header, declarations: &[Declaration]) -> String {
    let mut counts = IndexMap::<&str, usize>::new();
    for declaration in declarations.iter().filter(|declaration| declaration.is_described) {
        *counts.entry(split_iri(declaration.symbol.iri()).0).or_default() += 1;
    }
    let id = &header.name.id;
    let own = counts.keys().find(|namespace| namespace.trim_end_matches(['#', '/']) == id.trim_end_matches('/'));
    let most = || counts.iter().rev().max_by_key(|&(_, count)| count).map(|(namespace, _)| namespace);
    own.or_else(most)
        .map_or_else(|| format!("{id}{}", if id.ends_with('/') { "" } else { "#" }), |found| (*found).into())
}

/// The namespace in which RDF has the names of any ontology.
pub fn namespace_of(ontology: &Ontology) -> String {
    ontology.rdf.as_ref().map_or_else(|| ontology.name.urn() + "#", |rdf| rdf.namespace.clone())
}

/// The prefix that `bound` or the ontology itself has for it, else its last word.
pub fn usual_prefix(ontology: &Ontology, bound: &[(String, String)]) -> String {
    let own = namespace_of(ontology);
    let bound = bound.iter().chain(ontology.rdf.iter().flat_map(|rdf| &rdf.header.prefixes));
    let bound = bound.filter(|(_, namespace)| *namespace == own).map(|(prefix, _)| prefix.as_str());
    let last =
        ontology.name.id.trim_end_matches('/').rsplit(['/', ':']).find(|part| part.starts_with(char::is_alphabetic));
    let word =
        last.and_then(|last| last.trim_start_matches("www.").split(|c: char| !c.is_alphanumeric() && c != '-').next());
    bound.chain(word).find(|prefix| !prefix.is_empty() && !prefix.contains('.')).unwrap_or("o").into()
}

/// The prefixes that claimants and ontologies bind, each with its namespace, the claimants' first.
pub fn prefixes(ontologies: &[Arc<Ontology>], scopes: &[Arc<Scope>]) -> Vec<(String, String)> {
    let binding = |import: &Import| Some((import.prefix.clone(), namespace_of(import.ontology.as_ref()?)));
    let used = scopes.iter().flat_map(|scope| scope.imports()).filter_map(binding);
    let imported =
        ontologies.iter().filter(|it| it.rdf.is_some()).flat_map(|it| it.scope.imports()).filter_map(binding);
    let bound =
        ontologies.iter().flat_map(|ontology| &ontology.rdf).flat_map(|rdf| rdf.header.prefixes.iter().cloned());
    used.chain(bound).chain(imported).collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// The imports of a file, each under a prefix of its own.
pub struct Imports<'a> {
    /// The prefixes that the file binds.
    bound: &'a [(String, String)],
    imports: Vec<Import>,
    listed: FxHashSet<*const Ontology>,
    /// Each prefix that is taken, with the last number that was put after it.
    taken: FxHashMap<String, usize>,
}

impl<'a> Imports<'a> {
    pub fn new(bound: &'a [(String, String)]) -> Self {
        Self { bound, imports: Vec::new(), listed: FxHashSet::default(), taken: FxHashMap::default() }
    }

    pub fn extend<'o>(&mut self, ontologies: impl IntoIterator<Item = &'o Arc<Ontology>>) {
        for ontology in ontologies.into_iter().filter(|ontology| self.listed.insert(Arc::as_ptr(ontology))) {
            let wanted = usual_prefix(ontology, self.bound);
            let mut prefix = wanted.clone();
            while self.taken.contains_key(&prefix) {
                let number = self.taken.entry(wanted.clone()).and_modify(|number| *number += 1).or_default();
                prefix = format!("{wanted}{number}");
            }
            self.taken.insert(prefix.clone(), 1);
            self.imports.push(Import { prefix, url: None, ontology: Some(Arc::clone(ontology)) });
        }
    }

    /// The list, with the IRIs that no file answers to.
    pub fn and_missing(mut self, iris: impl IntoIterator<Item = String>) -> Vec<Import> {
        self.imports.extend(iris.into_iter().map(|iri| Import { prefix: iri.clone(), url: Some(iri), ontology: None }));
        self.imports
    }
}

/// The properties and datatypes of a file. What it imports may say what their values are.
fn typed_names(volume: &Volume) -> impl Iterator<Item = &Symbol> {
    let declarations = volume.vocabulary.declarations.iter();
    declarations.filter(|declaration| declaration.kind != Kind::Class).map(|declaration| &declaration.symbol)
}

pub fn has_typed_names(volume: &Volume) -> bool {
    typed_names(volume).next().is_some()
}

/// The ontology of the first volume. The others are what it imports, whose axioms also type its relations.
pub fn ontology(closure: &[Arc<Volume>], imports: Vec<Import>) -> Arc<Ontology> {
    let (volume, header) = (&closure[0], closure[0].header());
    let metadata = |name: &str| {
        let values = header.metadata.iter().filter(|(symbol, _)| symbol.iri().to_lowercase().ends_with(name));
        let texts: Vec<String> = values.map(|(_, value)| value.text().trim().to_owned()).collect();
        (!texts.is_empty()).then(|| texts.join(", "))
    };
    let mut ontology = Ontology {
        description: ["description", "comment", "title"].into_iter().find_map(metadata),
        declarators: metadata("creator"),
        compatible_with: header.compatible_with.clone(),
        axioms: volume.axioms.clone(),
        rdf: Some(Arc::clone(&volume.vocabulary)),
        ..Ontology::new(header.name.clone(), volume.origin.clone(), Scope::new(imports))
    };
    define(&mut ontology, volume, &Signatures::new(signature::bearing_on(typed_names(volume), closure)));
    ontology.names.inherit(&ontology.scope);
    Arc::new(ontology)
}

fn define(ontology: &mut Ontology, volume: &Volume, signatures: &Signatures<'_>) {
    let declarations = &volume.vocabulary.declarations;
    let mut parents = parents(&volume.axioms);
    let mut definitions = Vec::new();
    let positions: FxHashMap<&str, &Symbol> = (declarations.iter().map(|declaration| &declaration.symbol))
        .filter(|symbol| symbol.name().contains(ARGUMENT))
        .map(|symbol| (symbol.iri(), symbol))
        .collect();
    for declaration in declarations.iter().filter(|declaration| !positions.contains_key(declaration.symbol.iri())) {
        let Declaration { symbol, comment, label, span, .. } = declaration;
        let (symbol, description, short, span) = (symbol.clone(), comment.clone(), label.clone(), *span);
        let wide = (1..).map_while(|position| positions.get(&*format!("{}{ARGUMENT}{position}", symbol.iri())));
        let wide: Vec<Type> = wide.map(|position| signatures.range(position)).collect();
        let definition = match declaration.kind {
            Kind::Class if wide.is_empty() => {
                let parents = parents.remove(&symbol).unwrap_or_default();
                if declaration.is_described || !parents.is_empty() || ontology.scope.imports().is_empty() {
                    ontology.categories.push(Category { symbol: symbol.clone(), parents, description, short, span });
                }
                Definition::Category(symbol)
            }
            Kind::Datatype => {
                ontology.types.push(TypeDefinition { symbol: symbol.clone(), description });
                Definition::Type(symbol.clone(), signatures.kind(&Class::Named(symbol)))
            }
            kind => {
                let kinds =
                    if wide.is_empty() { vec![signatures.domain(&symbol), signatures.range(&symbol)] } else { wide };
                let arguments = kinds.into_iter().map(|kind| Argument { kind, short: None }).collect();
                let relation = Arc::new(Relation { symbol, arguments, description, short, span });
                if declaration.is_described && kind != Kind::AnnotationProperty {
                    ontology.relations.push(Arc::clone(&relation));
                }
                Definition::Relation(relation)
            }
        };
        definitions.push((!declaration.is_described, definition));
    }
    name(ontology, definitions, &volume.vocabulary);
}

/// Where two terms share a local name, the ontology's own has it, and the other is called `prefix:name`.
fn name(ontology: &mut Ontology, mut definitions: Vec<(bool, Definition)>, vocabulary: &Vocabulary) {
    let own = vocabulary.namespace.as_str();
    definitions
        .sort_by_key(|(is_only_used, definition)| (split_iri(definition.symbol().iri()).0 != own, *is_only_used));
    let members =
        vocabulary.facts.iter().filter(|claim| claim.is_category).filter_map(|claim| match &claim.arguments[0] {
            Term::Key(key) if split_iri(key).0 == own => {
                Some(Definition::Constant(rdf::symbol(key, Some(&vocabulary.header.name))))
            }
            _ => None,
        });
    for definition in definitions.into_iter().map(|(_, definition)| definition).chain(members) {
        let (namespace, name) = split_iri(definition.symbol().iri());
        let name = match ontology.names.get(name) {
            None => name.to_owned(),
            Some(first) if first.symbol() == definition.symbol() => name.to_owned(),
            Some(_) => match vocabulary.header.prefixes.iter().find(|(_, known)| known == namespace) {
                Some((prefix, _)) => format!("{prefix}:{name}"),
                None => definition.symbol().iri().to_owned(),
            },
        };
        ontology.names.add(name, definition);
    }
}

/// The named classes that each class is stated to be under.
fn parents(axioms: &[Axiom]) -> FxHashMap<Symbol, Vec<Symbol>> {
    let (mut parents, mut seen) = (FxHashMap::<Symbol, Vec<Symbol>>::default(), FxHashSet::default());
    let mut add = |lower: &Class, upper: &Class| {
        let lowers = if let Class::Or(parts) = lower { parts } else { std::slice::from_ref(lower) };
        let uppers = if let Class::And(parts) = upper { parts } else { std::slice::from_ref(upper) };
        for pair in lowers.iter().flat_map(|lower| uppers.iter().map(move |upper| (lower, upper))) {
            if let (Class::Named(lower), Class::Named(upper)) = pair
                && lower != upper
                && upper.iri() != THING
                && ![lower, upper].iter().any(|class| class.iri().starts_with("_:"))
                && seen.insert((lower.clone(), upper.clone()))
            {
                parents.entry(lower.clone()).or_default().push(upper.clone());
            }
        }
    };
    for axiom in axioms {
        match &axiom.statement {
            Statement::SubClass(lower, upper) => add(lower, upper),
            Statement::Equivalent(a, b) => [(a, b), (b, a)].into_iter().for_each(|(lower, upper)| add(lower, upper)),
            Statement::Partition { whole, parts } => parts.iter().for_each(|part| add(part, whole)),
            _ => {}
        }
    }
    parents
}
