//! What every syntax needs in order to write an ontology: its names for things, and a word on what is lost.

use std::cell::RefCell;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Span, count, listing};
use crate::model::axiom::{Axiom, Characteristic, Class, DataRange, Statement};
use crate::model::{Category, Definition, Ontology, OntologyName, Rename, Symbol, Type};

pub struct Speller<'a> {
    pub ontology: &'a Ontology,
    /// The symbols that it defines, under the names that it defines them by.
    own: FxHashMap<&'a Symbol, &'a str>,
    renamed: FxHashMap<&'a Symbol, &'a str>,
    /// For SHOE 1.0: the names that were given in place of those that only version 0.96 has built in.
    stand_ins: Option<RefCell<IndexMap<Symbol, String>>>,
}

/// What the base ontology of SHOE 1.0 was published with.
const PUBLISHED: [&str; 8] = ["STRING", "NUMBER", "DATE", "TRUTH", "Entity", "SHOEEntity", "name", "description"];

/// Whether a symbol is built into version 0.96 alone.
pub fn is_unpublished(symbol: &Symbol) -> bool {
    symbol.is_of_shoe() && *symbol.ontology() == OntologyName::base() && !PUBLISHED.contains(&symbol.name())
}

impl<'a> Speller<'a> {
    pub fn new(ontology: &'a Ontology) -> Self {
        let used = ontology.scope.reachable();
        let is_imported = |name: &str, symbol: &Symbol| {
            used.iter().any(|(_, used)| used.names.get(name).is_some_and(|other| other.symbol() == symbol))
        };
        let is_own = |&(symbol, name): &(&Symbol, &str)| match ontology.rdf {
            Some(_) => ontology.defines(symbol) || !is_imported(name, symbol),
            None => *symbol.ontology() == ontology.name && symbol.name() == name,
        };
        let own = ontology.names.iter().map(|(name, definition)| (definition.symbol(), name.as_str())).filter(is_own);
        let renamed = ontology.renames.iter().rev().map(|Rename { from, to }| (from, to.as_str()));
        Self { ontology, own: own.collect(), renamed: renamed.collect(), stand_ins: None }
    }

    /// One that keeps to the published base ontology, and names a stand-in for whatever else is built in.
    pub fn for_version_1(ontology: &'a Ontology) -> Self {
        Self { stand_ins: Some(RefCell::default()), ..Self::new(ontology) }
    }

    /// The stand-in that was the `index`th to be named.
    pub fn stand_in(&self, index: usize) -> Option<Symbol> {
        self.stand_ins.as_ref()?.borrow().get_index(index).map(|(symbol, _)| symbol.clone())
    }

    pub fn is_own(&self, symbol: &Symbol) -> bool {
        self.own.contains_key(symbol)
    }

    pub fn name(&self, symbol: &Symbol) -> String {
        let renamed = self.renamed.get(symbol).filter(|_| !self.is_own(symbol));
        renamed.map_or_else(|| self.original(symbol), |name| name.to_string())
    }

    /// The name of a symbol without the help of a rename.
    pub fn original(&self, symbol: &Symbol) -> String {
        if let Some(stand_ins) = self.stand_ins.as_ref().filter(|_| is_unpublished(symbol)) {
            let mut names = std::iter::successors(Some(symbol.name().to_owned()), |name| Some(format!("base-{name}")));
            let free = || names.find(|name| !self.ontology.names.contains_key(name)).unwrap_or_default();
            return stand_ins.borrow_mut().entry(symbol.clone()).or_insert_with(free).clone();
        }
        self.own.get(symbol).map_or_else(|| self.ontology.scope.spell(symbol).to_string(), |name| name.to_string())
    }

    /// The symbol of the SHOE type that is nearest to a type.
    pub fn kind(&self, kind: &Type) -> Symbol {
        let built_in = |name| Symbol::new(&OntologyName::base(), name);
        match kind.basic() {
            Type::Category(symbol) | Type::Other(symbol) => symbol,
            Type::Instance => built_in("Entity"),
            Type::Any => built_in("STRING"),
            basic => built_in(basic.name()),
        }
    }

    /// Each category once, with all its parents. One that RDF only mentions is among them, since SHOE must define it.
    pub fn categories(&self) -> Vec<Category> {
        let bare = |symbol: &Symbol, span| Category {
            symbol: symbol.clone(),
            parents: Vec::new(),
            description: None,
            short: None,
            span,
        };
        let mut all: IndexMap<&Symbol, Category> = IndexMap::new();
        for Category { symbol, parents, description, short, span } in &self.ontology.categories {
            let merged = all.entry(symbol).or_insert_with(|| bare(symbol, *span));
            let more: Vec<Symbol> = parents.iter().filter(|parent| !merged.parents.contains(parent)).cloned().collect();
            merged.parents.extend(more);
            merged.description = merged.description.take().or_else(|| description.clone());
            merged.short = merged.short.take().or_else(|| short.clone());
        }
        for definition in self.ontology.names.values() {
            if let Definition::Category(symbol) = definition
                && self.is_own(symbol)
            {
                all.entry(symbol).or_insert_with(|| bare(symbol, self.ontology.origin.span));
            }
        }
        all.into_values().filter(|category| self.is_own(&category.symbol) || !category.parents.is_empty()).collect()
    }

    pub fn loss(&self, message: String, span: Span) -> Finding {
        Finding::warning("lossy", message).at(self.ontology.origin.source.at(span))
    }

    /// The axioms that say more than its parents and argument types do.
    pub fn axioms(&self) -> impl Iterator<Item = &'a Axiom> {
        self.ontology.axioms.iter().filter(|axiom| {
            !matches!(
                axiom.statement,
                Statement::SubClass(Class::Named(_), Class::Named(_) | Class::Thing)
                    | Statement::Domain(_, Class::Named(_) | Class::Thing)
                    | Statement::Range(
                        _,
                        Class::Named(_) | Class::Thing | Class::Data(DataRange::Any | DataRange::Datatype(_))
                    )
                    | Statement::Is(_, Characteristic::Object | Characteristic::Data)
            )
        })
    }

    pub fn lost_axioms(&self) -> Option<Finding> {
        let lost: Vec<String> = self.axioms().map(Axiom::to_string).collect();
        let message = format!("SHOE leaves out {}: {}", count(lost.len(), "axiom"), listing(&lost));
        let finding = Finding::warning("lossy", message).at(self.axioms().next()?.origin.clone());
        Some(finding.advise("`shod ontology show` lists them all"))
    }
}
