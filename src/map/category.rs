//! The category that a field's text names: by a prefix and a name, or by its IRI.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::scope_of;
use crate::diagnostic::{Finding, quoted, suggestion};
use crate::model::axiom::split_iri;
use crate::model::{Definition, Predicate, Scope, Symbol};
use crate::value::{Addresses, Base};
use crate::{catalog, rdf};

/// A category, and the scope in which it has a name if the wrapper's has none for it.
#[derive(Clone, Debug)]
pub struct Category {
    pub symbol: Symbol,
    pub own_scope: Option<Arc<Scope>>,
}

/// The categories of one scope by their IRIs.
#[derive(Debug, Default)]
pub struct CategoryIndex {
    defined: OnceLock<FxHashMap<String, Definition>>,
    /// Those of no ontology in use that have come so far.
    foreign: Mutex<FxHashMap<String, Category>>,
}

/// Whether a text is meant as an IRI. `Note: see above` has a scheme too, and is not.
pub fn is_iri(text: &str) -> bool {
    ["http://", "https://", "urn:"].iter().any(|start| text.starts_with(start))
}

impl CategoryIndex {
    /// `None` for an error means that its cause has been reported.
    pub fn find(&self, scope: &Scope, name: &str) -> Result<Category, Option<Finding>> {
        if !is_iri(name) {
            return catalog::category(scope, name).map(|symbol| Category { symbol, own_scope: None });
        }
        let iri = Base::parse("file:///").and_then(|base| Ok(base.key(name)?.into_owned()))?;
        let defined = self.defined.get_or_init(|| {
            let definitions = scope.reachable().into_iter().flat_map(|(_, ontology)| ontology.names.values());
            definitions.map(|definition| (as_iri(definition.symbol().iri()), definition.clone())).collect()
        });
        let unknown =
            |help: String| Finding::error("unknown-name", format!("{} is no category", quoted(name))).advise(help);
        match defined.get(&as_iri(&iri)).or_else(|| defined.get(&rdf::other_scheme(&iri)?)) {
            Some(Definition::Category(symbol)) => Ok(Category { symbol: symbol.clone(), own_scope: None }),
            Some(other) => Err(Some(unknown(format!("it is a {}", other.kind())))),
            None => self.foreign(scope, &iri).map_err(|help| Some(unknown(help))),
        }
    }

    /// An ontology in use says all that its namespace holds, so an unknown name there is a slip, and gives a help.
    fn foreign(&self, scope: &Scope, iri: &str) -> Result<Category, String> {
        let mut foreign = self.foreign.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = foreign.get(iri) {
            return Ok(known.clone());
        }
        let symbol = rdf::symbol(iri, None);
        let reachable = scope.reachable();
        if let Some((_, owner)) = reachable.iter().find(|(_, ontology)| ontology.defines(&symbol)) {
            let categories = owner.names.iter().filter(|(_, definition)| matches!(definition, Definition::Category(_)));
            return Err(suggestion(split_iri(iri).1, "categories", categories.map(|(name, _)| name)));
        }
        let own_scope = scope_of("ns", &[Predicate { symbol: symbol.clone(), is_category: true, arity: 1 }]);
        Ok(foreign.entry(iri.into()).or_insert(Category { symbol, own_scope: Some(own_scope) }).clone())
    }
}

fn as_iri(address: &str) -> String {
    Addresses::Iri.spell(address.into()).into()
}
