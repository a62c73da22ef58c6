//! The ontologies that a document uses, under their prefixes.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ontology, OntologyName, Symbol};

#[derive(Clone, Debug)]
pub struct Import {
    pub prefix: String,
    pub url: Option<String>,
    /// `None` if it was not found. That is reported once, and not again for each of its names.
    pub ontology: Option<Arc<Ontology>>,
}

#[derive(Debug, Default)]
pub struct Scope {
    imports: Vec<Import>,
    namespaces: Vec<(OntologyName, String)>,
    spellings: OnceLock<FxHashMap<Symbol, Arc<str>>>,
}

impl Scope {
    pub fn new(imports: Vec<Import>) -> Arc<Self> {
        Self::with_namespaces(imports, Vec::new())
    }

    pub fn with_namespaces(imports: Vec<Import>, namespaces: Vec<(OntologyName, String)>) -> Arc<Self> {
        Arc::new(Self { imports, namespaces, spellings: OnceLock::new() })
    }

    /// The namespaces in which the user wants the names of SHOE ontologies to be written as RDF.
    pub fn namespaces(&self) -> &[(OntologyName, String)] {
        &self.namespaces
    }

    /// The ontologies that it uses directly.
    pub fn ontologies(&self) -> impl Iterator<Item = &Arc<Ontology>> {
        self.imports.iter().flat_map(|import| &import.ontology)
    }

    pub fn imports(&self) -> &[Import] {
        &self.imports
    }

    pub fn import(&self, prefix: &str) -> Option<&Import> {
        self.imports.iter().find(|import| import.prefix == prefix)
    }

    /// Every ontology in use, directly or through another, nearest first.
    pub fn reached(&self) -> Vec<&Arc<Ontology>> {
        self.reached_beyond(&mut FxHashSet::default())
    }

    /// The same without those whose identities are `seen`, to which the others are added.
    pub(super) fn reached_beyond<'a>(
        &'a self,
        seen: &mut FxHashSet<(&'a OntologyName, Option<&'a str>)>,
    ) -> Vec<&'a Arc<Ontology>> {
        let mut reached: Vec<&Arc<Ontology>> = self.ontologies().filter(|used| seen.insert(used.identity())).collect();
        // In a circle of RDF imports each file lists all that it reaches, without their imports. Those can add nothing.
        let mut covered = FxHashSet::default();
        let mut next = 0;
        while let Some(&ontology) = reached.get(next) {
            next += 1;
            if covered.contains(&ontology.identity()) {
                continue;
            }
            let listed = || ontology.scope.ontologies();
            reached.extend(listed().filter(|used| seen.insert(used.identity())));
            if listed().all(|used| used.rdf.is_some() && used.scope.ontologies().next().is_none()) {
                covered.extend(listed().map(|used| used.identity()));
            }
        }
        reached
    }

    /// As [`Scope::reached`], each with its chain of prefixes (`c.g.`).
    pub fn reachable(&self) -> Vec<(String, &Arc<Ontology>)> {
        let (mut reached, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = VecDeque::from([(String::new(), self)]);
        while let Some((chain, scope)) = waiting.pop_front() {
            for import in &scope.imports {
                if let Some(ontology) = import.ontology.as_ref().filter(|ontology| seen.insert(ontology.identity())) {
                    let chain = format!("{chain}{}.", import.prefix);
                    waiting.push_back((chain.clone(), &ontology.scope));
                    reached.push((chain, ontology));
                }
            }
        }
        reached
    }

    /// The name of a symbol through the shortest chain of prefixes. What no prefix reaches is built in.
    pub fn spell(&self, symbol: &Symbol) -> Arc<str> {
        let spellings = self.spellings.get_or_init(|| {
            let mut spellings = FxHashMap::default();
            for (chain, ontology) in self.reachable() {
                let (own, renamed): (Vec<_>, Vec<_>) =
                    ontology.names.iter().partition(|(name, definition)| *name == definition.symbol().name());
                for (name, definition) in own.into_iter().chain(renamed) {
                    spellings.entry(definition.symbol().clone()).or_insert_with(|| format!("{chain}{name}").into());
                }
            }
            spellings
        });
        spellings.get(symbol).cloned().unwrap_or_else(|| format!(".{}", symbol.name()).into())
    }
}
