//! From a name, through its chain of prefixes, to what it stands for.

use std::sync::Arc;

use super::base;
use crate::diagnostic::{Finding, listing, nearest, quoted, suggestion};
use crate::model::{Definition, Import, Ontology, Relation, Scope, Symbol, Type};
use crate::shoe::Dialect;

/// A failure has no place, which the caller adds. `None` means that its cause has been reported.
pub type Lookup<T> = Result<T, Option<Finding>>;

pub fn category(scope: &Scope, name: &str) -> Lookup<Symbol> {
    Names::of(scope, Dialect::Current).category(name)
}

pub fn relation(scope: &Scope, name: &str) -> Lookup<Arc<Relation>> {
    Names::of(scope, Dialect::Current).relation(name).cloned()
}

/// `name` comes without its `!`.
pub fn constant(scope: &Scope, name: &str) -> Lookup<Symbol> {
    Names::of(scope, Dialect::Current).constant(name)
}

/// The names that can be used in some place.
pub trait Vocabulary {
    /// `wanted` is the kind of thing that belongs here, for the message.
    fn find(&self, name: &str, wanted: &str) -> Lookup<&Definition>;

    fn category(&self, name: &str) -> Lookup<Symbol> {
        match self.find(name, "category")? {
            Definition::Category(symbol) => Ok(symbol.clone()),
            other => Err(wrong_kind(name, other, "category")),
        }
    }

    fn relation(&self, name: &str) -> Lookup<&Arc<Relation>> {
        match self.find(name, "relation")? {
            Definition::Relation(relation) => Ok(relation),
            other => Err(wrong_kind(name, other, "relation")),
        }
    }

    fn constant(&self, name: &str) -> Lookup<Symbol> {
        match self.find(name, "constant")? {
            Definition::Constant(symbol) => Ok(symbol.clone()),
            other => Err(wrong_kind(name, other, "constant")),
        }
    }

    fn kind(&self, name: &str) -> Lookup<Type> {
        match self.find(name, "type")? {
            Definition::Category(symbol) => Ok(Type::Category(symbol.clone())),
            Definition::Type(_, kind) => Ok(kind.clone()),
            other => Err(wrong_kind(name, other, "category or type")),
        }
    }
}

pub fn wrong_kind(name: &str, found: &Definition, wanted: &str) -> Option<Finding> {
    let help = match found {
        Definition::Relation(relation) => format!("it is defined as `{relation}`; name a {wanted} here"),
        _ => format!("name a {wanted} here"),
    };
    Some(Finding::error("wrong-kind", format!("{} is a {}, not a {wanted}", quoted(name), found.kind())).advise(help))
}

/// The names of an instance or of an ontology.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    scope: &'a Scope,
    /// The ontology whose names go without a prefix.
    own: Option<&'a Ontology>,
    dialect: Dialect,
}

impl<'a> Names<'a> {
    pub fn of(scope: &'a Scope, dialect: Dialect) -> Self {
        Self { scope, own: None, dialect }
    }

    pub fn inside(ontology: &'a Ontology, dialect: Dialect) -> Self {
        Self { scope: &ontology.scope, own: Some(ontology), dialect }
    }

    pub fn walk(mut self, name: &str, wanted: &str) -> Lookup<&'a Definition> {
        let mut rest = name;
        loop {
            if let Some(found) =
                self.own.and_then(|own| own.names.any_use(rest, |it| fits(it, wanted))).or_else(|| self.built_in(rest))
            {
                return Ok(found);
            }
            let chain = &name[..name.len() - rest.len()];
            let Some((prefix, inner)) = rest.split_once('.') else { return Err(self.unknown(chain, rest, wanted)) };
            let ontology = match self.scope.import(prefix).or_else(|| self.indirect_import(prefix)) {
                Some(import) => import.ontology.as_ref().ok_or(None)?,
                None if prefix.is_empty() => base::ontology(),
                None => return Err(Some(self.unknown_prefix(chain, prefix))),
            };
            (self, rest) = (Names::inside(ontology, Dialect::Current), inner);
        }
    }

    /// In RDF, what an import imports is imported too, and is known by its prefix alone.
    fn indirect_import(self, prefix: &str) -> Option<&'a Import> {
        self.own?.rdf.as_ref()?;
        self.scope.reached().into_iter().find_map(|ontology| ontology.scope.import(prefix))
    }

    /// What goes without its leading dot.
    fn built_in(self, name: &str) -> Option<&'static Definition> {
        let is_known = match self.dialect {
            Dialect::Current => false,
            Dialect::Old => base::KEYWORDS.contains(&name) || base::PAGE_NAMES.contains(&name),
            Dialect::Short => true,
        };
        is_known.then(|| base::ontology().names.get(name)).flatten()
    }

    fn unknown_prefix(self, chain: &str, prefix: &str) -> Finding {
        let known: Vec<&str> = self.scope.imports().iter().map(|import| import.prefix.as_str()).collect();
        let help = match (known.is_empty(), self.own.filter(|_| !chain.is_empty())) {
            (true, Some(own)) => format!("`{}` uses no other ontology", own.name),
            (false, Some(own)) => format!("the prefixes of `{}` are {}", own.name, listing(known)),
            (true, None) => "declare it, with the ontology that it stands for".into(),
            (false, None) => format!("declare it, or use one of {}", listing(known)),
        };
        Finding::error("unknown-prefix", format!("the prefix {} is not declared", quoted(prefix))).advise(help)
    }

    fn unknown(self, chain: &str, name: &str, wanted: &str) -> Option<Finding> {
        if self.own.is_some_and(|own| own.refused.iter().any(|refused| refused == name)) {
            return None;
        }
        let used = self.scope.reachable().into_iter().map(|(inner, ontology)| (format!("{chain}{inner}"), &**ontology));
        let places = self.own.map(|own| (chain.to_string(), own)).into_iter().chain(used);
        let mut known = Vec::new();
        for (chain, ontology) in places.chain([(".".into(), &**base::ontology())]) {
            let fitting = ontology.names.iter().filter(|(_, definition)| fits(definition, wanted));
            known.extend(fitting.map(|(name, _)| (name.as_str(), format!("{chain}{name}"))));
        }
        // RDF's habit is `foaf:nick`.
        let local = name.rsplit(':').next().unwrap_or(name);
        let near = nearest(local, known.iter().map(|(name, _)| *name));
        let help = match known.iter().find(|(name, _)| Some(*name) == near) {
            Some((_, spelling)) => format!("did you mean `{spelling}`?"),
            None => suggestion("", plural(wanted), known.iter().map(|(_, spelling)| spelling)),
        };
        let message = match self.own {
            Some(own) => format!("`{}` has no {wanted} {}", own.name, quoted(name)),
            None => format!("the {wanted} {} has no prefix to say which ontology it is from", quoted(name)),
        };
        Some(Finding::error("unknown-name", message).advise(help))
    }
}

impl Vocabulary for Names<'_> {
    fn find(&self, name: &str, wanted: &str) -> Lookup<&Definition> {
        self.walk(name, wanted)
    }
}

/// Whether a definition is worth suggesting where `wanted` belongs.
pub fn fits(definition: &Definition, wanted: &str) -> bool {
    match wanted {
        "name" => true,
        "type" => matches!(definition, Definition::Type(..) | Definition::Category(_)),
        _ => wanted.contains(definition.kind()),
    }
}

pub fn plural(wanted: &str) -> &'static str {
    match wanted {
        "category" => "categories",
        "relation" => "relations",
        "constant" => "constants",
        "type" => "types",
        _ => "names",
    }
}
