//! The ontology that is built in.

use std::sync::{Arc, LazyLock};

use crate::diagnostic::{Source, Span};
use crate::model::{Argument, Category, Definition, Ontology, OntologyName, Relation, Scope, Symbol, Type};

/// The names that version 0.96 reserves for types.
pub const KEYWORDS: [&str; 6] = ["STRING", "NUMBER", "DATE", "TRUTH", "CATEGORY", "RELATION"];
/// What version 0.96 claims of every page and subinstance.
pub const PAGE_NAMES: [&str; 3] = ["Page", "PageSubinstance", "parentPage"];

pub fn ontology() -> &'static Arc<Ontology> {
    static BASE: LazyLock<Arc<Ontology>> = LazyLock::new(build);
    &BASE
}

pub fn symbol(name: &str) -> Symbol {
    Symbol::new(&OntologyName::base(), name)
}

fn build() -> Arc<Ontology> {
    let span = Span::default();
    let mut base =
        Ontology::new(OntologyName::base(), Source::new("base-ontology", "").at(span), Scope::new(Vec::new()));
    let other = |name| Type::Other(symbol(name));
    let types = [Type::String, Type::Number, Type::Date, Type::Truth, other("CATEGORY"), other("RELATION")];
    for (name, kind) in KEYWORDS.into_iter().zip(types) {
        base.names.insert(name.into(), Definition::Type(symbol(name), kind));
    }
    for (name, parent) in [("Entity", None), ("SHOEEntity", Some("Entity")), ("Page", None), ("PageSubinstance", None)]
    {
        base.names.insert(name.into(), Definition::Category(symbol(name)));
        let parents = parent.into_iter().map(symbol).collect();
        base.categories.push(Category { symbol: symbol(name), parents, description: None, short: None, span });
    }
    let member = |name| Type::Category(symbol(name));
    let relations = [
        ("name", [member("Entity"), Type::String]),
        ("description", [member("Entity"), Type::String]),
        ("parentPage", [member("PageSubinstance"), member("Page")]),
    ];
    for (name, kinds) in relations {
        let arguments = kinds.map(|kind| Argument { kind, short: None }).into();
        let relation = Arc::new(Relation { symbol: symbol(name), arguments, description: None, short: None, span });
        base.names.insert(name.into(), Definition::Relation(Arc::clone(&relation)));
        base.relations.push(relation);
    }
    Arc::new(base)
}
