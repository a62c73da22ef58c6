//! What RDF leaves to a wrapper: whether a value of a property without a range is a key, its datatype and its language.

use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::Rules;
use crate::catalog::{self, Expectations};
use crate::diagnostic::{Finding, Span};
use crate::extract::template::{Kind, Template};
use crate::map::{self, CategoryName, InstanceRule};
use crate::model::axiom::LITERAL;
use crate::model::{Argument, Import, Relation, Symbol, Type};
use crate::rdf::{self, RDF};
use crate::yaml::{Keys, Node};

/// An argument whose instance is one of the wrapper's own.
pub struct Use {
    pub relation: Symbol,
    pub index: usize,
    pub key: String,
    pub span: Span,
}

/// `rdfs` and `owl`, where a wrapper's text uses them and does not bind them.
pub fn built_in(text: &str, bound: &[Import]) -> Vec<Import> {
    // A `#` opens a comment only after a space, and not in a key such as `'#ada'`.
    static USE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"(?m)^(?:[^#\n]|[^\s#]#)*[\s{\[,'"](rdfs|owl)\.[a-zA-Z]"#).expect("a constant"));
    let is_used = |prefix: &str| USE.find_iter(text).any(|line| line.as_str().contains(&format!("{prefix}.")));
    let wanted = |import: &&Import| bound.iter().all(|other| other.prefix != import.prefix) && is_used(&import.prefix);
    catalog::built_in_imports().iter().filter(wanted).cloned().collect()
}

/// A template's text, in a form that two spellings of it share.
pub fn spelling(node: &Node) -> String {
    node.scalar().unwrap_or_default().split_whitespace().collect()
}

pub fn any_literal() -> Type {
    Type::Datatype(rdf::symbol(LITERAL, None))
}

impl Rules<'_, '_> {
    /// The type that a value is read by: its argument's, unless that is open.
    pub(super) fn settled(&self, declared: &Type, node: &Node, template: &Template) -> Type {
        let text = spelling(node);
        let is_key = template.shape.as_ref().is_some_and(|shape| shape.kind == Kind::Url)
            || (self.keys.contains(&text) && text != self.me)
            || ["#{{", "http://", "https://", "mailto:", "urn:"].iter().any(|start| text.starts_with(start))
            || text.strip_prefix('!').is_some_and(|name| name.contains('.'));
        match declared {
            Type::Any if is_key => Type::Instance,
            Type::Any => any_literal(),
            _ => declared.clone(),
        }
    }

    /// A relation with `ordered`, with the type of the list's items in place of the list's.
    pub(super) fn for_list_items(&mut self, relation: &Relation, keys: Keys<'_>, node: &Node) -> Option<Arc<Relation>> {
        self.compiler.refuse_together(keys, "ordered", &["args"], "give the list as the `value`");
        let items = match relation.kinds().collect::<Vec<_>>()[..] {
            [_, Type::Category(class)] if !class.iri().starts_with(RDF) => Some(Type::Category(class.clone())),
            [_, Type::Category(_) | Type::Instance | Type::Any] => Some(Type::Any),
            _ => None,
        };
        let Some(kind) = items.filter(|_| !relation.symbol.is_of_shoe()) else {
            let help = "leave `ordered` out; only a property of RDF whose range is no datatype can have one";
            self.compiler.yaml.refuse(node.span, format!("`{relation}` cannot have an `rdf:List` as its value"), help);
            return None;
        };
        Some(Arc::new(Relation {
            symbol: relation.symbol.clone(),
            arguments: vec![relation.arguments[0].clone(), Argument { kind, short: None }],
            description: None,
            short: None,
            span: relation.span,
        }))
    }

    /// The language of a relation's texts: its own `lang`, else its instance's.
    pub(super) fn language(
        &mut self,
        own: Option<&Node>,
        relation: &Relation,
        kinds: &[Type],
        span: Span,
    ) -> Option<Box<Template>> {
        let takes_one = kinds.iter().any(map::takes_language);
        if let Some(own) = own.filter(|_| !takes_one) {
            self.compiler.yaml.refuse(
                own.span,
                format!("no argument of `{relation}` can have a language"),
                "leave `lang` out",
            );
        }
        let Some(node) = own.cloned().or_else(|| self.language.clone()).filter(|_| takes_one) else {
            if kinds.iter().any(|kind| kind.name() == "langString") {
                self.compiler.yaml.refuse(
                    span,
                    format!("`{relation}` needs a language"),
                    "add `lang: en` to it, or to its instance",
                );
            }
            return None;
        };
        let template = self.template(&node)?;
        if let Some(tag) = template.constant() {
            self.compiler.yaml.accept(map::language(tag), node.span)?;
        }
        Some(Box::new(template))
    }

    /// Warns of properties that schema.org does not expect on, or with, the categories that instances always have.
    pub(super) fn check_expectations(&mut self, instances: &[(String, InstanceRule)]) {
        let reachable = self.scope.reachable();
        let expectations = Expectations::of(reachable.iter().map(|(_, ontology)| *ontology));
        for Use { relation, index, key, span } in std::mem::take(&mut self.uses) {
            let names = instances.iter().filter(|(known, _)| *known == key).flat_map(|(_, rule)| &rule.categories);
            let fixed =
                names.map(|(_, name)| if let CategoryName::Fixed(symbol, _) = name { Some(symbol) } else { None });
            let warning: Option<Finding> =
                fixed.collect::<Option<Vec<_>>>().and_then(|all| expectations.of_member(&relation, index, &all));
            warning.into_iter().for_each(|warning| self.compiler.yaml.report(warning, span));
        }
    }
}
