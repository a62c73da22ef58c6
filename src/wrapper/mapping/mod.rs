//! The `ontologies` and `instances` sections: names, arities and constant values are checked against the ontology.

mod rdf;

use std::sync::Arc;

use self::rdf::{Use, spelling};
use super::field::Fields;
use super::{Compiler, is_url};
use crate::catalog;
use crate::diagnostic::{Finding, Span, count, quoted};
use crate::extract::Datum;
use crate::extract::template::{Kind, Root, Shape, Template};
use crate::map::{self, ArgumentRule, CategoryName, Guard, InstanceRule, RelationRule};
use crate::model::{Import, Ontology, OntologyName, Relation, Scope, Term, Type};
use crate::value::{Base, is_absolute};
use crate::yaml::{Entry, Keys, Node};

const GUARD_KEYS: &[&str] = &["each", "when"];

impl Compiler<'_> {
    pub(super) fn scope(&mut self, node: Option<&Node>) -> Arc<Scope> {
        let entries = node.map(|node| self.yaml.entries(node, "`ontologies`")).unwrap_or_default();
        let mut imports: Vec<Import> = entries.iter().map(|entry| self.import(entry)).collect();
        let namespaces =
            entries.iter().zip(&imports).filter_map(|(entry, import)| self.namespace(entry, import)).collect();
        imports.extend(rdf::built_in(self.yaml.source.text(), &imports));
        Scope::with_namespaces(imports, namespaces)
    }

    fn namespace(&mut self, entry: &Entry, import: &Import) -> Option<(OntologyName, String)> {
        let (node, ontology) = (entry.node.get("namespace")?, import.ontology.as_ref()?);
        let namespace = self.yaml.text(node)?;
        if ontology.rdf.is_some() {
            self.yaml.refuse(node.span, "an RDF ontology has its own IRIs", "leave `namespace` out");
        } else if !is_absolute(namespace) {
            self.yaml.refuse(node.span, "a namespace is an absolute IRI", "write it like 'http://example.edu/terms#'");
        }
        Some((ontology.name.clone(), namespace.into()))
    }

    fn import(&mut self, entry: &Entry) -> Import {
        if entry.key.is_empty() || !entry.key.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_') {
            let message = format!("{} cannot be a prefix", quoted(&entry.key));
            self.yaml.refuse(entry.key_span, message, "use letters, digits and hyphens");
        }
        let (file, url) = if entry.node.is_map() {
            let keys = self.yaml.keys(&entry.node, "an ontology", &[&["file", "url", "namespace"]]);
            let file = keys.get("file").or(keys.get("url"));
            (
                file.or_else(|| self.yaml.required(keys, "file", &entry.node, "ontology.html")),
                self.yaml.text_of(keys, "url"),
            )
        } else {
            (Some(&entry.node), entry.node.scalar().filter(|name| is_url(name)))
        };
        let ontology = file.and_then(|node| self.ontology(node));
        Import { prefix: entry.key.clone(), url: url.map(String::from), ontology }
    }

    fn ontology(&mut self, node: &Node) -> Option<Arc<Ontology>> {
        let (catalog, mut findings) = (self.surroundings.catalog?, Vec::new());
        let ontology = catalog.ontology_file(&self.needed_file(node)?, &mut findings);
        if ontology.is_none() && !findings.iter().any(Finding::is_error) {
            findings
                .push(Finding::error("no-ontology", "this ontology cannot be used").advise("run `shod check` on it"));
        }
        let placed =
            |finding: Finding| if finding.origin().is_some() { finding } else { finding.at(self.yaml.at(node.span)) };
        let findings: Vec<Finding> = findings.into_iter().map(placed).collect();
        self.yaml.findings.extend(findings);
        ontology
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
        let (me, uses) = Default::default();
        let mut rules =
            Rules { compiler: self, scope, fields, page, item: None, keys: &keys, me, language: None, uses };
        let instance = |(node, key): (_, &String)| {
            (rules.me, rules.language) = (key.clone(), Node::get(node, "lang"));
            Some((key.clone(), rules.instance(node)?))
        };
        let instances: Vec<_> = nodes.iter().zip(&keys).filter_map(instance).collect();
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
    language: Option<&'r Node>,
    uses: Vec<Use>,
}

impl Rules<'_, '_> {
    fn template(&mut self, node: &Node) -> Option<Template> {
        self.compiler.template(node, self.fields, self.page, self.item.as_ref())
    }

    fn found<T>(&mut self, lookup: Result<T, Option<Finding>>, span: Span) -> Option<T> {
        lookup.map_err(|finding| finding.map(|finding| self.compiler.yaml.report(finding, span))).ok()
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

    fn instance(&mut self, node: &Node) -> Option<InstanceRule> {
        let keys =
            self.compiler.yaml.keys(node, "an instance", &[&["key", "categories", "relations", "lang"], GUARD_KEYS]);
        let (guard, rule) = self.guarded(keys, |rules| {
            let key =
                rules.compiler.yaml.required(keys, "key", node, "'#{{ name | slug }}'").and_then(|at| rules.key(at));
            let categories = keys.get("categories").map(Node::items).unwrap_or_default();
            let categories = categories.iter().filter_map(|node| rules.category(node)).collect();
            let relations = keys.get("relations").map(|node| rules.compiler.yaml.entries(node, "`relations`"));
            let relations = relations.unwrap_or_default().iter().flat_map(|entry| rules.relations(entry)).collect();
            Some(InstanceRule { guard: Guard::default(), key: key?, categories, relations })
        })?;
        Some(InstanceRule { guard, ..rule })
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
        let keys = self.compiler.yaml.keys(node, "a category", &[&["name"], GUARD_KEYS]);
        let name = self.compiler.yaml.required(keys, "name", node, "u.Faculty")?;
        self.guarded(keys, |rules| rules.category_name(name))
    }

    fn category_name(&mut self, node: &Node) -> Option<CategoryName> {
        let template = self.template(node)?;
        if let Some(name) = template.constant() {
            return Some(CategoryName::Fixed(self.found(catalog::category(self.scope, name), node.span)?, node.span));
        }
        if let (Some(_), Some(Root::Field(index))) = (&template.shape, template.reads().first().map(|read| read.root)) {
            for (name, origin) in
                self.fields.mapped.get(index).into_iter().flatten().filter(|(name, _)| !name.is_empty())
            {
                let fault = catalog::category(self.scope, name).err().flatten();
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
        let keys = self.compiler.yaml.keys(node, "a relation", &[&["args", "value", "lang", "as"], GUARD_KEYS]);
        let given: Vec<Option<&Node>> = match (keys.get("args"), keys.get("value")) {
            (Some(arguments), None) => arguments.items().iter().map(Some).collect(),
            (None, Some(value)) => vec![None, Some(value)],
            _ => {
                let help = "`value` is argument 2, with the instance first; `args` lists them all";
                self.compiler.yaml.refuse(node.span, "a relation needs either `args` or `value`", help);
                return None;
            }
        };
        let (guard, rule) = self.guarded(keys, |rules| rules.claim(relation, &given, node))?;
        Some(RelationRule { guard, ..rule })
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
            let (rule, kind) = self.argument(*node, declared, whole.get("as").filter(|_| index + 1 == given.len()))?;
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
        })
    }

    fn argument(
        &mut self,
        node: Option<&Node>,
        declared: Option<&Type>,
        wanted: Option<&Node>,
    ) -> Option<(ArgumentRule, Type)> {
        let Some(node) = node.filter(|node| node.scalar() != Some("me")) else {
            return declared
                .map(|kind| (ArgumentRule::Me, if *kind == Type::Any { Type::Instance } else { kind.clone() }));
        };
        let template = self.template(node)?;
        let kind = self.settled(declared?, node, &template, wanted)?;
        let term = match template.constant() {
            Some(text) if kind.takes_keys() && text.starts_with('!') => {
                Term::named(self.found(catalog::constant(self.scope, &text[1..]), node.span)?)
            }
            // A key depends on the page's URL, which no other value reads.
            Some(text) if !kind.takes_keys() && !text.is_empty() => {
                let term = Base::parse("file:///")
                    .and_then(|url| map::term(&Datum::Text(text.into()), &kind, &template.conventions, &url));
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
        (Kind::Truth, Type::Number | Type::Date) => Some("a truth value"),
        (Kind::Url, Type::Number | Type::Date | Type::Truth) => Some("a URL"),
        _ => None,
    }
}
