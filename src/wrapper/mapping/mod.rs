//! The `instances` section: names, arities and constant values are checked against the ontology.

mod datatype;
mod keys;
mod ontologies;
mod rdf;

use std::sync::Arc;

use self::keys::{CATEGORY, RELATION};
pub use self::keys::{INSTANCE, ONTOLOGIES};
use self::rdf::{Use, spelling};
use super::Compiler;
use super::field::Fields;
use crate::catalog;
use crate::diagnostic::{Finding, Span, count, limits};
use crate::extract::template::{Kind, Root, Shape, Template};
use crate::extract::{Datum, mark_of};
use crate::map::{self, ArgumentRule, CategoryIndex, CategoryName, Guard, InstanceRule, RelationRule};
use crate::model::{Relation, Scope, Term, Type};
use crate::value::{Author, Base, lacks_day};
use crate::yaml::{Entry, Keys, Node};

/// Instances that are described inside one another. They are compiled and applied by recursion.
const NESTED_INSTANCES: usize = 12;
const NO_ONTOLOGIES: &str = "declare it under `ontologies`, or name the project that does";

impl Compiler<'_> {
    /// A wrapper that gets its ontologies from a project can extract without that project.
    fn checks_names(&self) -> bool {
        self.has_ontologies || self.surroundings.catalog.is_some()
    }

    /// The start of the labels of one more kind of blank node. It tells this wrapper from others, wherever it lies.
    fn blank_label(&mut self) -> String {
        let source = &self.yaml.source;
        let file_name = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
        self.blank_kinds += 1;
        format!("_:b{}i{}", mark_of(&format!("{file_name}{}", self.variant), source), self.blank_kinds)
    }

    pub(super) fn instances(
        &mut self,
        node: Option<&Node>,
        scope: &Scope,
        fields: &mut Fields,
        page: &[Shape],
    ) -> Vec<InstanceRule> {
        let nodes = node.map(Node::items).unwrap_or_default();
        let keys: Vec<String> = nodes.iter().map(|node| node.get("key").map(spelling).unwrap_or_default()).collect();
        let mut rules = Rules {
            compiler: self,
            scope,
            fields,
            page,
            item: None,
            keys: &keys,
            me: String::new(),
            language: None,
            uses: Vec::new(),
            categories: CategoryIndex::default(),
            depth: 0,
        };
        let instances: Vec<_> = nodes.iter().filter_map(|node| rules.instance(node)).collect();
        rules.check_expectations(&instances);
        instances.into_iter().map(|(_, rule)| rule).collect()
    }
}

struct Rules<'r, 'c> {
    compiler: &'r mut Compiler<'c>,
    scope: &'r Scope,
    fields: &'r mut Fields,
    page: &'r [Shape],
    /// What the innermost `each` binds.
    item: Option<Shape>,
    /// The keys of all the instances, as they are spelt.
    keys: &'r [String],
    /// The key and the `lang` of the instance that is being compiled.
    me: String,
    language: Option<Node>,
    uses: Vec<Use>,
    categories: CategoryIndex,
    /// The instances around the one that is being compiled.
    depth: usize,
}

impl Rules<'_, '_> {
    fn template(&mut self, node: &Node) -> Option<Template> {
        self.compiler.template(node, self.fields, self.page, self.item.as_ref())
    }

    fn found<T>(&mut self, lookup: Result<T, Option<Finding>>, span: Span) -> Option<T> {
        let has_ontologies = self.compiler.has_ontologies;
        let is_told = self.compiler.checks_names();
        let advise = |finding: Finding| match finding.code() {
            "unknown-prefix" if !has_ontologies => finding.advise(NO_ONTOLOGIES),
            _ => finding,
        };
        let report = |finding| self.compiler.yaml.report(advise(finding), span);
        lookup.map_err(|finding| finding.filter(|_| is_told).map(report)).ok()
    }

    /// Compiles what `each` and `when` govern, with `item` bound.
    fn guarded<T>(&mut self, keys: Keys<'_>, inner: impl FnOnce(&mut Self) -> Option<T>) -> Option<(Guard, T)> {
        let (outer, mut each) = (self.item.clone(), None);
        if let Some(node) = keys.get("each") {
            each = self.compiler.named_field(node, self.fields, self.page, outer.as_ref());
            let shape = each.as_ref()?.shape.clone().unwrap_or_else(|| Shape::text("", &self.compiler.conventions));
            self.item = Some(Shape { name: "item".into(), is_list: false, ..shape });
        }
        let when =
            keys.get("when").and_then(|at| self.compiler.condition(at, self.fields, self.page, self.item.as_ref()));
        let compiled = inner(self);
        self.item = outer;
        Some((Guard { each, when }, compiled?))
    }

    /// An instance's rule, and its key as it is spelt.
    fn instance(&mut self, node: &Node) -> Option<(String, InstanceRule)> {
        let keys = self.compiler.yaml.keys(node, "an instance", &INSTANCE);
        if keys.any(&["categories", "relations"]).is_none() {
            self.compiler.yaml.required(keys, "key", node, "'#{{ name | slug }}'")?;
        }
        let me = keys.get("key").map_or_else(|| self.compiler.blank_label(), spelling);
        let outer_me = std::mem::replace(&mut self.me, me);
        let outer_language = self.language.clone();
        self.language = keys.get("lang").cloned().or(self.language.take());
        let compiled = self.guarded(keys, |rules| {
            let key = match keys.get("key") {
                Some(node) => rules.key(node),
                None => Some(Template::blank(rules.me.clone(), rules.compiler.yaml.at(node.span))),
            };
            let categories = keys.get("categories").map(Node::items).unwrap_or_default();
            let categories = categories.iter().filter_map(|node| rules.category(node)).collect();
            let relations = keys.get("relations").map(|node| rules.compiler.yaml.entries(node, "`relations`"));
            let relations = relations.unwrap_or_default().iter().flat_map(|entry| rules.relations(entry)).collect();
            let is_unique = rules.compiler.yaml.flag(keys, "unique");
            Some(InstanceRule { guard: Guard::default(), key: key?, is_unique, categories, relations })
        });
        self.language = outer_language;
        let me = std::mem::replace(&mut self.me, outer_me);
        compiled.map(|(guard, rule)| (me, InstanceRule { guard, ..rule }))
    }

    fn key(&mut self, node: &Node) -> Option<Template> {
        let key = self.template(node)?;
        if let Some(list) = key.shape.as_ref().filter(|shape| shape.is_list) {
            let help = format!("add `each: {}` to the instance, and write `item`", list.name);
            self.compiler.yaml.refuse(node.span, "a list cannot be a key", help);
        }
        Some(key)
    }

    fn category(&mut self, node: &Node) -> Option<(Guard, CategoryName)> {
        if !node.is_map() {
            return Some((Guard::default(), self.category_name(node)?));
        }
        let keys = self.compiler.yaml.keys(node, "a category", &CATEGORY);
        let name = self.compiler.yaml.required(keys, "name", node, "u.Faculty")?;
        self.guarded(keys, |rules| rules.category_name(name))
    }

    fn category_name(&mut self, node: &Node) -> Option<CategoryName> {
        let template = self.template(node)?;
        if let Some(name) = template.constant() {
            let category = self.found(self.categories.find(self.scope, name), node.span)?;
            if category.own_scope.is_none() {
                return Some(CategoryName::Fixed(category.symbol, node.span));
            }
        }
        if let (Some(_), Some(Root::Field(index))) = (&template.shape, template.reads().first().map(|read| read.root)) {
            for (name, origin) in
                self.fields.mapped.get(index).into_iter().flatten().filter(|(name, _)| !name.is_empty())
            {
                let fault =
                    self.categories.find(self.scope, name).err().flatten().filter(|_| self.compiler.checks_names());
                self.compiler.yaml.findings.extend(fault.map(|finding| finding.at(origin.clone())));
            }
        }
        Some(CategoryName::Chosen(Box::new(template)))
    }

    fn relations(&mut self, entry: &Entry) -> Vec<RelationRule> {
        let relation = self.found(catalog::relation(self.scope, &entry.key), entry.key_span);
        if entry.node.items().is_empty() {
            self.compiler.yaml.refuse(entry.key_span, "this relation has no value", "give one, such as '{{ name }}'");
        }
        entry.node.items().iter().filter_map(|node| self.relation(relation.as_ref(), node)).collect()
    }

    /// An unknown relation's templates are still checked.
    fn relation(&mut self, relation: Option<&Arc<Relation>>, node: &Node) -> Option<RelationRule> {
        if !node.is_map() {
            return self.claim(relation, &[None, Some(node)], node);
        }
        let keys = self.compiler.yaml.keys(node, "a relation", &RELATION);
        let is_ordered = self.compiler.yaml.flag(keys, "ordered");
        let opened = relation.filter(|_| is_ordered).and_then(|relation| self.for_list_items(relation, keys, node));
        let relation = if is_ordered { opened.as_ref() } else { relation };
        let (guard, rule) = match (keys.get("args"), keys.get("value"), keys.get("instance")) {
            (Some(arguments), None, None) => {
                let given: Vec<_> = arguments.items().iter().map(Some).collect();
                self.guarded(keys, |rules| rules.claim(relation, &given, node))?
            }
            (None, Some(value), None) => {
                self.guarded(keys, |rules| rules.claim(relation, &[None, Some(value)], node))?
            }
            (None, None, Some(instance)) => self.guarded(keys, |rules| rules.nested(relation, instance, keys))?,
            _ => {
                let help = "`value` is argument 2, with the instance first; `args` lists them all; `instance` describes argument 2";
                self.compiler.yaml.refuse(node.span, "a relation needs either `args` or `value` or `instance`", help);
                return None;
            }
        };
        Some(RelationRule { guard, list_label: is_ordered.then(|| self.compiler.blank_label()), ..rule })
    }

    /// A relation whose value is an instance that is described in place.
    fn nested(&mut self, relation: Option<&Arc<Relation>>, node: &Node, keys: Keys<'_>) -> Option<RelationRule> {
        self.compiler.refuse_together(keys, "instance", &["as", "lang"], "move it into the instance");
        if self.depth == NESTED_INSTANCES {
            let finding = limits::exceeded(format!("over {NESTED_INSTANCES} instances are inside one another here"));
            self.compiler.yaml.report(finding.advise("give one a `key`, and list it under `instances`"), node.span);
            return None;
        }
        self.depth += 1;
        let nested = self.instance(node);
        self.depth -= 1;
        let (_, nested) = nested?;
        let relation = relation?;
        let takes_instance = |kind: &Type| kind.takes_keys() || *kind == Type::Any;
        if relation.arguments.len() != 2 || !relation.kinds().all(takes_instance) {
            let finding =
                Finding::error("wrong-type", format!("`{relation}` does not lead from one instance to another"));
            self.compiler.yaml.report(finding.advise("give it a `value` or `args`"), node.span);
            return None;
        }
        let stand_in = Template::blank(self.compiler.blank_label(), self.compiler.yaml.at(node.span));
        Some(RelationRule {
            guard: Guard::default(),
            relation: Arc::clone(relation),
            arguments: vec![
                (ArgumentRule::Me, Type::Instance),
                (ArgumentRule::Value(Box::new(stand_in)), Type::Instance),
            ],
            span: node.span,
            language: None,
            nested: Some(Box::new(nested)),
            list_label: None,
        })
    }

    /// `None` among the `given` nodes is the instance.
    fn claim(
        &mut self,
        relation: Option<&Arc<Relation>>,
        given: &[Option<&Node>],
        whole: &Node,
    ) -> Option<RelationRule> {
        let fitting = relation.filter(|relation| relation.arguments.len() == given.len());
        if let (Some(relation), None) = (relation, fitting) {
            let wanted = count(relation.arguments.len(), "argument");
            let finding = Finding::error("wrong-arity", format!("`{relation}` takes {wanted}, not {}", given.len()));
            self.compiler
                .yaml
                .report(finding.advise("list them all in order: `{args: [me, '{{ name }}', …]}`"), whole.span);
        }
        let rules = given.iter().enumerate().map(|(index, node)| {
            let declared = fitting.map(|relation| &relation.arguments[index].kind);
            let wanted = whole.get("as").filter(|_| index + 1 == given.len());
            let (rule, kind) =
                self.argument(*node, declared, wanted, fitting.is_some_and(|it| it.symbol.is_of_shoe()))?;
            let (relation, span) = (fitting?, node.map_or(whole.span, |node| node.span));
            let key = node.filter(|_| !matches!(rule, ArgumentRule::Me)).map_or_else(|| self.me.clone(), spelling);
            self.uses.extend(kind.takes_keys().then(|| Use { relation: relation.symbol.clone(), index, key, span }));
            let fault = mismatch(&rule, &kind.basic()).map(|what| {
                Finding::error("wrong-type", format!("argument {} of `{relation}` cannot be {what}", index + 1))
                    .advise("check the order of the arguments, which `args` sets, and the field's `type`")
            });
            self.compiler.yaml.accept(fault.map_or(Ok((rule, kind)), Err), span)
        });
        let arguments: Vec<(ArgumentRule, Type)> = rules.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        let (relation, kinds): (_, Vec<Type>) = (fitting?, arguments.iter().map(|(_, kind)| kind.clone()).collect());
        let language = self.language(whole.get("lang"), relation, &kinds, whole.span);
        Some(RelationRule {
            guard: Guard::default(),
            relation: Arc::clone(relation),
            arguments,
            language,
            span: whole.span,
            nested: None,
            list_label: None,
        })
    }

    fn argument(
        &mut self,
        node: Option<&Node>,
        declared: Option<&Type>,
        wanted: Option<&Node>,
        is_of_shoe: bool,
    ) -> Option<(ArgumentRule, Type)> {
        let Some(node) = node.filter(|node| node.scalar() != Some("me")) else {
            return declared
                .map(|kind| (ArgumentRule::Me, if *kind == Type::Any { Type::Instance } else { kind.clone() }));
        };
        let template = self.template(node)?;
        let kind = match wanted {
            Some(wanted) => self.written_as(wanted, declared?, is_of_shoe)?,
            None => self.settled(declared?, node, &template),
        };
        let term = match template.constant() {
            Some(text) if kind.takes_keys() && text.starts_with('!') => {
                Term::named(self.found(catalog::constant(self.scope, &text[1..]), node.span)?)
            }
            // A key depends on the page's URL, which no other value reads.
            Some(text) if !kind.takes_keys() && !text.is_empty() => {
                let conventions = template.conventions.for_text(text, Author::Wrapper);
                let term = Base::parse("file:///")
                    .and_then(|url| map::term(&Datum::Text(text.into()), &kind, &conventions, &url));
                if kind.basic() == Type::Number
                    && let Some(doubt) = template.conventions.doubt_about_constant(text)
                {
                    self.compiler.yaml.report(doubt, node.span);
                }
                let term = term.and_then(|term| match term {
                    Term::Literal(_) if is_of_shoe && kind == Type::Date => Err(lacks_day(text)),
                    term => Ok(term),
                });
                self.compiler.yaml.accept(term, node.span)?
            }
            _ => return Some((ArgumentRule::Value(Box::new(template)), kind)),
        };
        Some((ArgumentRule::Fixed(term), kind))
    }
}

/// What an argument is, if no page could make it fit its type.
fn mismatch(rule: &ArgumentRule, kind: &Type) -> Option<&'static str> {
    let shape = match rule {
        ArgumentRule::Me => return (!kind.takes_keys()).then_some("the instance"),
        ArgumentRule::Fixed(_) => return None,
        ArgumentRule::Value(template) => template.shape.as_ref()?,
    };
    match (shape.kind, kind) {
        _ if !shape.fields.is_empty() => Some("a nested record; use `each`, and name one of its fields"),
        (Kind::Date, Type::Number | Type::Truth) => Some("a date"),
        (Kind::Duration, Type::Number | Type::Date | Type::Truth) => Some("a duration"),
        (Kind::Truth, Type::Number | Type::Date) => Some("a truth value"),
        (Kind::Url, Type::Number | Type::Date | Type::Truth) => Some("a URL"),
        _ => None,
    }
}
