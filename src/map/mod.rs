//! Records and a compiled mapping to claims. The ontology's argument types say what each text becomes.

mod category;
mod codec;
pub mod gathering;
mod grounds;
mod list;
mod mapper;
mod merge;
mod term;
mod unique;

use std::sync::Arc;

pub use self::category::{CategoryIndex, is_iri};
pub use self::codec::Codec;
pub use self::gathering::{Gathered, Gathering, Spool};
use self::mapper::Mapper;
pub use self::merge::merge;
pub use self::term::{language, takes_language, term};
pub use self::unique::{JobKeys, UniqueKeys};
use crate::catalog;
use crate::diagnostic::{Finding, Source, Span};
use crate::extract::template::{Context, Template};
use crate::model::{Import, Instance, Predicate, Relation, Scope, Symbol, Term, Type};

/// What each record of one part gives.
#[derive(Debug)]
pub struct Mapping {
    pub scope: Arc<Scope>,
    pub instances: Vec<InstanceRule>,
    categories: CategoryIndex,
}

/// How often a rule applies to a record.
#[derive(Debug, Default)]
pub struct Guard {
    pub each: Option<Template>,
    pub when: Option<Template>,
}

#[derive(Debug)]
pub struct InstanceRule {
    pub guard: Guard,
    /// It may stand for a blank node.
    pub key: Template,
    /// No two records may give it one key.
    pub is_unique: bool,
    pub categories: Vec<(Guard, CategoryName)>,
    pub relations: Vec<RelationRule>,
}

#[derive(Debug)]
pub enum CategoryName {
    Fixed(Symbol, Span),
    Chosen(Box<Template>),
}

#[derive(Debug)]
pub struct RelationRule {
    pub guard: Guard,
    pub relation: Arc<Relation>,
    /// One for each of the relation's, with the type that its values are read by.
    pub arguments: Vec<(ArgumentRule, Type)>,
    /// In the wrapper.
    pub span: Span,
    /// Of its texts.
    pub language: Option<Box<Template>>,
    /// The instance that is its value, if that is described in place. The last argument then only stands for it.
    pub nested: Option<Box<InstanceRule>>,
    /// Set if its values make one `rdf:List`, to the start of the labels of the list's cells.
    pub list_label: Option<String>,
}

#[derive(Debug)]
pub enum ArgumentRule {
    /// The instance.
    Me,
    Fixed(Term),
    Value(Box<Template>),
}

impl Mapping {
    pub fn new(scope: Arc<Scope>, instances: Vec<InstanceRule>) -> Self {
        Self { scope, instances, categories: CategoryIndex::default() }
    }

    /// Those of its instances, and of all that are nested in them.
    pub fn rules(&self) -> Vec<&InstanceRule> {
        let mut rules: Vec<&InstanceRule> = self.instances.iter().collect();
        let mut next = 0;
        while let Some(&rule) = rules.get(next) {
            rules.extend(rule.relations.iter().filter_map(|relation| relation.nested.as_deref()));
            next += 1;
        }
        rules
    }

    /// The key that its first rule gives a record; `None` if that rule does not apply, or gives no key.
    pub fn first_key(&self, context: &Context<'_, '_>, source: &Arc<Source>) -> Option<Arc<str>> {
        let keys = &mut UniqueKeys::default();
        let mut mapper =
            Mapper { mapping: self, names: &[], source, findings: Vec::new(), implied: Vec::new(), blanks: 0, keys };
        let rule = self.instances.first()?;
        let mut first = None;
        mapper.guarded(&rule.guard, context, |mapper, context| first = first.take().or(mapper.key(&rule.key, context)));
        first
    }

    /// Adds the instances of one record, or none of them and gives what is wrong.
    pub fn apply(
        &self,
        context: &Context<'_, '_>,
        names: &[String],
        source: &Arc<Source>,
        instances: &mut Vec<Instance>,
        keys: &mut UniqueKeys,
    ) -> Result<(), Vec<Finding>> {
        let known_keys = keys.count();
        let known = instances.len();
        let mut mapper =
            Mapper { mapping: self, names, source, findings: Vec::new(), implied: Vec::new(), blanks: 0, keys };
        for rule in &self.instances {
            mapper.guarded(&rule.guard, context, |mapper, context| {
                instances.extend(mapper.instance(rule, context));
                instances.append(&mut mapper.implied);
            });
        }
        if mapper.findings.is_empty() {
            return Ok(());
        }
        instances.truncate(known);
        mapper.keys.truncate(known_keys);
        Err(mapper.findings)
    }
}

/// A scope that gives names to predicates of one namespace, which no ontology of the wrapper has.
fn scope_of(prefix: &str, predicates: &[Predicate]) -> Arc<Scope> {
    let ontology =
        predicates.first().map(|first| catalog::implied_by(first.symbol.ontology().clone(), predicates.iter()));
    Scope::new(vec![Import { prefix: prefix.into(), url: None, ontology }])
}
