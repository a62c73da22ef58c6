//! The categories and relations of an ontology, and which of them fit together.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::reply::{Choice, gone};
use crate::catalog::Glossary;
use crate::diagnostic::Finding;
use crate::emit::is_naming;
use crate::model::axiom::{Class, Statement};
use crate::model::{Import, Ontology, OntologyName, Relation, Scope, Symbol, Type};

pub struct Terms {
    /// Each category, with its parents.
    categories: IndexMap<Symbol, IndexSet<Symbol>>,
    pub relations: Vec<Arc<Relation>>,
    ontologies: Vec<Arc<Ontology>>,
    /// What schema.org expects at a place of a relation.
    expected: IndexMap<(Symbol, usize), Vec<Symbol>>,
}

/// A relation, and the place in it that an instance takes.
#[derive(Clone, Copy)]
pub struct Role<'a> {
    pub relation: &'a Arc<Relation>,
    pub place: usize,
}

impl Role<'_> {
    pub fn id(self) -> String {
        format!("{} {}", self.place, self.relation.symbol.iri())
    }

    pub fn label(self) -> String {
        format!("{}{}", self.relation.symbol.name(), if self.place == 0 { "" } else { " of" })
    }

    /// The type of the other argument of a binary relation.
    pub fn other(self) -> Option<Type> {
        (self.relation.arguments.len() == 2).then(|| self.relation.arguments[1 - self.place].kind.clone())
    }
}

impl Terms {
    /// Those of an ontology and of all that it uses.
    pub fn of(ontology: &Arc<Ontology>) -> Self {
        Self::of_all([ontology])
    }

    pub fn of_all<'a>(ontologies: impl IntoIterator<Item = &'a Arc<Ontology>>) -> Self {
        let (mut all, mut seen): (Vec<_>, _) =
            (ontologies.into_iter().flat_map(Ontology::closure).collect(), IndexSet::new());
        all.extend(all.iter().any(|ontology| ontology.rdf.is_none()).then(Glossary::base));
        let mut terms = Self {
            categories: IndexMap::new(),
            relations: Vec::new(),
            ontologies: all.clone(),
            expected: IndexMap::new(),
        };
        for ontology in all.iter().filter(|ontology| seen.insert(ontology.identity())) {
            let is_base = ontology.name == OntologyName::base();
            for category in ontology.categories.iter().filter(|_| !is_base) {
                terms.categories.entry(category.symbol.clone()).or_default().extend(category.parents.iter().cloned());
            }
            for relation in &ontology.relations {
                let name = relation.symbol.name();
                let is_shadowed = || terms.relations.iter().any(|other| other.symbol.name() == name);
                if !is_base || (["name", "description"].contains(&name) && !is_shadowed()) {
                    terms.relations.push(Arc::clone(relation));
                }
            }
            for axiom in &ontology.axioms {
                let (property, place, class) = match &axiom.statement {
                    Statement::DomainIncludes(property, Class::Named(class)) => (property, 0, class),
                    Statement::RangeIncludes(property, Class::Named(class)) => (property, 1, class),
                    _ => continue,
                };
                terms.expected.entry((property.symbol.clone(), place)).or_default().push(class.clone());
            }
        }
        terms
    }

    pub fn category(&self, iri: &str) -> Result<&Symbol, Finding> {
        self.categories.keys().find(|symbol| symbol.iri() == iri).ok_or_else(|| gone("category"))
    }

    pub fn relation(&self, iri: &str) -> Result<&Arc<Relation>, Finding> {
        self.relations.iter().find(|relation| relation.symbol.iri() == iri).ok_or_else(|| gone("relation"))
    }

    pub fn role(&self, id: &str) -> Result<Role<'_>, Finding> {
        let (place, iri) = id.split_once(' ').unwrap_or_default();
        let relation = self.relation(iri)?;
        let place =
            place.parse().ok().filter(|&place| place < relation.arguments.len()).ok_or_else(|| gone("relation"))?;
        Ok(Role { relation, place })
    }

    /// Whether the other argument of a role is meant as an address, like schema.org's `url` and FOAF's `homepage`.
    pub fn leads_to_address(&self, role: Role<'_>) -> bool {
        let is_address = |name: &str| ["URL", "anyURI", "Document"].contains(&name);
        let expected = self.expected.get(&(role.relation.symbol.clone(), 1)).into_iter().flatten();
        role.place == 0
            && (expected.map(Symbol::name).any(is_address) || role.other().is_some_and(|kind| is_address(kind.name())))
    }

    /// The relation, of a role's own ontology if it has one, that gives a name to any thing that the role leads to.
    pub fn naming_for(&self, role: Role<'_>) -> Option<&Arc<Relation>> {
        let expected = self.expected.get(&(role.relation.symbol.clone(), 1 - role.place));
        let categories = match (expected, role.other()?) {
            (Some(expected), _) => expected.clone(),
            (None, Type::Category(category)) => vec![category],
            _ => return None,
        };
        let is_name = |it: &Role<'_>| {
            it.place == 0 && is_naming(&it.relation.symbol) && it.other().is_some_and(|kind| !kind.takes_keys())
        };
        let mut names = self.roles(categories.first());
        names.retain(is_name);
        for category in &categories[1..] {
            let fitting = self.roles([category]);
            names.retain(|name| fitting.iter().any(|it| it.id() == name.id()));
        }
        let is_foreign = |it: &Role<'_>| it.relation.symbol.ontology() != role.relation.symbol.ontology();
        names.into_iter().min_by_key(is_foreign).map(|name| name.relation)
    }

    /// The taxonomy from its roots down, with each category once.
    pub fn tree(&self) -> Vec<Choice> {
        let mut children: IndexMap<Option<&Symbol>, Vec<&Symbol>> = IndexMap::new();
        for (symbol, parents) in &self.categories {
            children
                .entry(parents.iter().find(|parent| self.categories.contains_key(*parent)))
                .or_default()
                .push(symbol);
        }
        let (mut tree, mut seen) = (Vec::new(), IndexSet::new());
        // Those on a circle of parents are under no root.
        for root in children.get(&None).into_iter().flatten().copied().chain(self.categories.keys()) {
            let mut waiting = vec![(0, root)];
            while let Some((depth, symbol)) = waiting.pop() {
                if seen.insert(symbol) {
                    tree.push(Choice { depth, ..Choice::new(symbol.iri(), symbol.name()) });
                    waiting.extend(
                        children.get(&Some(symbol)).into_iter().flatten().rev().map(|&child| (depth + 1, child)),
                    );
                }
            }
        }
        tree
    }

    /// The categories in the order of the taxonomy, each with its parents and its description.
    pub fn described_categories(&self) -> Value {
        let mut meanings = IndexMap::new();
        for category in self.ontologies.iter().flat_map(|ontology| &ontology.categories) {
            let known: &mut String = meanings.entry(&category.symbol).or_default();
            if known.is_empty() {
                *known = meaning(&category.symbol, &category.short, &category.description);
            }
        }
        let symbols: IndexMap<&str, &Symbol> = self.categories.keys().map(|symbol| (symbol.iri(), symbol)).collect();
        let term = |Choice { id, label, .. }| {
            let symbol = symbols[id.as_str()];
            let parents = self.categories[symbol].iter().filter(|parent| self.categories.contains_key(*parent));
            let parents = Vec::from_iter(parents.map(Symbol::name)).join(", ");
            let note = if parents.is_empty() { parents } else { format!("a kind of {parents}") };
            json!({"id": id, "label": label, "note": note, "description": meanings[symbol]})
        };
        self.tree().into_iter().map(term).collect()
    }

    /// The roles that a member of these categories can take. With no category, that is all of them.
    pub fn roles<'a>(&self, categories: impl IntoIterator<Item = &'a Symbol>) -> Vec<Role<'_>> {
        let (mut above, mut next): (IndexSet<Symbol>, _) = (categories.into_iter().cloned().collect(), 0);
        while let Some(symbol) = above.get_index(next) {
            above.extend(self.categories.get(symbol).into_iter().flatten().cloned());
            next += 1;
        }
        let holds =
            |symbol: &Symbol| above.is_empty() || above.contains(symbol) || *symbol.ontology() == OntologyName::base();
        let fits = |Role { relation, place }: &Role<'_>| match (
            self.expected.get(&(relation.symbol.clone(), *place)),
            &relation.arguments[*place].kind,
        ) {
            (Some(expected), _) => expected.iter().any(holds),
            (None, Type::Category(symbol)) => holds(symbol),
            (None, kind) => *kind == Type::Instance && *place == 0,
        };
        let all = self
            .relations
            .iter()
            .flat_map(|relation| (0..relation.arguments.len()).map(move |place| Role { relation, place }));
        all.filter(fits).collect()
    }
}

/// What an ontology says of a term in words: its short name, if that adds anything, and its description.
pub fn meaning(symbol: &Symbol, short: &Option<String>, description: &Option<String>) -> String {
    let short = short.as_deref().filter(|short| !short.replace(' ', "").eq_ignore_ascii_case(symbol.name()));
    Vec::from_iter(short.into_iter().chain(description.as_deref())).join(": ")
}

/// A scope that has an ontology: the given one, with one more import if need be.
pub fn scope_with(scope: &Arc<Scope>, ontology: &Arc<Ontology>) -> Arc<Scope> {
    if scope.ontologies().any(|used| used.name == ontology.name) {
        return Arc::clone(scope);
    }
    let id = &ontology.name.id;
    let is_word =
        |word: &&str| word.starts_with(|c: char| c.is_ascii_alphabetic()) && !["http", "https", "www"].contains(word);
    let mut words = id.split(|c: char| !c.is_ascii_alphanumeric()).filter(is_word);
    let stem = if id.contains('/') { words.rfind(|word| !["org", "com", "owl"].contains(word)) } else { words.next() };
    let stem = stem.unwrap_or("o").to_lowercase();
    let mut prefixes = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
    let prefix = prefixes.find(|prefix| scope.import(prefix).is_none()).unwrap_or_default();
    let import = Import { prefix, url: None, ontology: Some(Arc::clone(ontology)) };
    Scope::new(scope.imports().iter().cloned().chain([import]).collect())
}
