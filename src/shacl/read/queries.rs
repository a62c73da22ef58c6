//! Reads `sh:sparql`, the components that a file defines, and their uses in shapes.

use std::sync::LazyLock;

use indexmap::{IndexMap, IndexSet};
use regex::{NoExpand, Regex};

use super::Reader;
use super::syntax::bad;
use crate::diagnostic::limits::COMPONENT_USES;
use crate::diagnostic::{Finding, Source};
use crate::model::axiom::split_iri;
use crate::rdf::{self, OWL};
use crate::shacl::graph::{Node, Triple};
use crate::shacl::query::{QueryConstraint, QuerySource};
use crate::shacl::shape::{Condition, Constraint, Shape};
use crate::sparql::{BoundQuery, Query, Solution};

/// A constraint component that is not SHACL's own.
#[derive(Clone)]
pub struct Component {
    node: Node,
    parameters: Vec<Parameter>,
}

#[derive(Clone)]
struct Parameter {
    predicate: Node,
    variable: String,
    is_optional: bool,
}

impl Reader<'_> {
    pub(super) fn read_components(&mut self) -> Vec<Component> {
        let syntax = self.syntax;
        let mut components = Vec::new();
        for node in IndexSet::<Node>::from_iter(syntax.instances("ConstraintComponent")) {
            if syntax.word_of(node).is_none() {
                let parameters = syntax.all(node, "parameter").iter().map(|it| self.parameter(it)).collect();
                components.extend(self.accept(parameters).map(|parameters| Component { node, parameters }));
            }
        }
        components
    }

    fn parameter(&self, triple: &Triple) -> Result<Parameter, Finding> {
        let syntax = self.syntax;
        let path = syntax.only(triple.object, "path")?;
        let path = path.ok_or_else(|| syntax.at(bad("this parameter has no `sh:path`"), triple))?;
        let predicate = syntax.iri(path)?;
        let variable = split_iri(syntax.graph.iri(predicate).unwrap_or_default()).1.to_owned();
        if ["this", "shapesGraph", "currentShape", "path", "PATH", "value"].contains(&variable.as_str()) {
            let finding = bad(format!("a parameter cannot be named `{variable}`, which SHACL gives a meaning"));
            return Err(syntax.at(finding, path));
        }
        Ok(Parameter { predicate, variable, is_optional: syntax.is_set(triple.object, "optional")? })
    }

    /// `None` if it is deactivated.
    pub(super) fn query_condition(&self, triple: &Triple, shape: &Shape) -> Result<Option<Condition>, Finding> {
        let syntax = self.syntax;
        let node = syntax.resource(triple)?;
        if syntax.is_set(node, "deactivated")? {
            return Ok(None);
        }
        let text = syntax.only(node, "select")?.ok_or_else(|| syntax.refuse(triple, "a node that has `sh:select`"))?;
        Ok(Some(Condition::Query(Box::new(QueryConstraint {
            query: self.query(text, shape, &[])?,
            source: QuerySource::Constraint(node),
            arguments: Solution::new(),
            messages: syntax.messages(node)?,
        }))))
    }

    pub(super) fn uses_of_components(&mut self, shape: &Shape) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for component in self.components.clone() {
            let uses = self.uses_of(&component, shape);
            constraints.extend(self.accept(uses).into_iter().flatten());
        }
        constraints
    }

    /// A constraint for each choice of values that the shape gives for the parameters.
    fn uses_of(&mut self, component: &Component, shape: &Shape) -> Result<Vec<Constraint>, Finding> {
        let syntax = self.syntax;
        let given = |parameter: &Parameter| syntax.graph.outgoing(shape.node, parameter.predicate);
        let is_complete = component.parameters.iter().all(|it| it.is_optional || !given(it).is_empty());
        let Some(first) = component.parameters.iter().flat_map(given).next().filter(|_| is_complete) else {
            return Ok(Vec::new());
        };
        let Some((validator, text)) = self.validator(component.node, shape)? else {
            let message =
                format!("{} has no SPARQL validator for this shape, so it is not checked", syntax.name(component.node));
            let finding =
                Finding::warning("unsupported-shape", message).advise("give it an `sh:validator` with `sh:ask`");
            self.findings.push(syntax.at(finding, first));
            return Ok(Vec::new());
        };
        let mut choices = vec![Solution::new()];
        for parameter in component.parameters.iter().filter(|parameter| !given(parameter).is_empty()) {
            if choices.len() * given(parameter).len() > COMPONENT_USES {
                return Err(syntax.at(bad(format!("these parameters make over {COMPONENT_USES} constraints")), first));
            }
            let with = |choice: &Solution, value: &Triple| {
                let argument = (parameter.variable.clone(), syntax.graph.term(value.object).clone());
                choice.clone().into_iter().chain([argument]).collect()
            };
            choices =
                choices.iter().flat_map(|choice| given(parameter).iter().map(|value| with(choice, value))).collect();
        }
        let variables: Vec<&str> = component.parameters.iter().map(|parameter| parameter.variable.as_str()).collect();
        let query = self.query(text, shape, &variables)?;
        let mut messages = syntax.messages(validator)?;
        if messages.is_empty() {
            messages = syntax.messages(component.node)?;
        }
        let constraint = |arguments| {
            let source = QuerySource::Component(component.node);
            let condition = QueryConstraint { query: query.clone(), source, arguments, messages: messages.clone() };
            syntax.constraint(Condition::Query(condition.into()), first)
        };
        Ok(choices.into_iter().filter_map(constraint).collect())
    }

    /// The validator that suits a shape, with the triple of its query.
    fn validator(&self, component: Node, shape: &Shape) -> Result<Option<(Node, &Triple)>, Finding> {
        let particular = if shape.path.is_some() { "propertyValidator" } else { "nodeValidator" };
        for link in [particular, "validator"].into_iter().flat_map(|name| self.syntax.all(component, name)) {
            if let Some(text) = self.syntax.only(link.object, "select")?.or(self.syntax.only(link.object, "ask")?) {
                return Ok(Some((link.object, text)));
            }
        }
        Ok(None)
    }

    /// Compiles the object of `sh:select` or `sh:ask`, for one shape.
    fn query(&self, text: &Triple, shape: &Shape, parameters: &[&str]) -> Result<BoundQuery, Finding> {
        static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\$PATH\b").expect("the pattern is a constant"));
        static THIS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[$?]this\b").expect("the pattern is a constant"));
        let syntax = self.syntax;
        let iri = |node| format!("<{}>", rdf::escape_iri(&syntax.graph.term(node).text()));
        let written = syntax.text(text)?;
        let filled =
            shape.path.as_ref().map_or(written.into(), |path| PATH.replace_all(written, NoExpand(&path.text(&iri))));
        let query = Query::parse(&Source::new("query", filled), &self.prefixes(text.subject)?).map_err(|fault| {
            let message = format!("in line {} of this query: {}", fault.line().unwrap_or(1), fault.message());
            syntax.at(fault.help().into_iter().fold(bad(message), Finding::advise), text)
        })?;
        let is_ask = syntax.word_of(text.predicate) == Some("ask");
        let returned = [&["this"][..], parameters, if is_ask { &["value"] } else { &[] }].concat();
        let bound = [&returned[..], &["shapesGraph", "currentShape"]].concat();
        let query = BoundQuery::new(query, &bound, &returned)
            .map_err(|reason| syntax.at(bad(format!("SHACL does not allow this query: {reason}")), text))?;
        if query.is_ask() != is_ask {
            return Err(syntax.refuse(text, if is_ask { "an `ASK` query" } else { "a `SELECT` query" }));
        }
        if !is_ask && !THIS.is_match(written) {
            let finding = bad("this query has no `$this`, so it would blame every focus node for every row");
            return Err(syntax.at(finding.advise("write `SELECT $this WHERE { $this … }`"), text));
        }
        Ok(query)
    }

    /// Those that are declared by its `sh:prefixes`, and by all that these import.
    fn prefixes(&self, executable: Node) -> Result<Vec<(String, String)>, Finding> {
        let syntax = self.syntax;
        let imports = syntax.graph.find_iri(&format!("{OWL}imports"));
        let mut owners: IndexSet<Node> = syntax.all(executable, "prefixes").iter().map(|it| it.object).collect();
        let mut prefixes = IndexMap::new();
        let mut next = 0;
        while let Some(&owner) = owners.get_index(next) {
            next += 1;
            owners.extend(imports.into_iter().flat_map(|it| syntax.graph.outgoing(owner, it)).map(|it| it.object));
            for link in syntax.all(owner, "declare") {
                let parts = syntax.only(link.object, "prefix")?.zip(syntax.only(link.object, "namespace")?);
                let (prefix, namespace) =
                    parts.ok_or_else(|| syntax.refuse(link, "`sh:prefix` with `sh:namespace`"))?;
                let (name, iri) = (syntax.text(prefix)?, syntax.graph.term(namespace.object).text().into_owned());
                if prefixes.insert(name.to_owned(), iri.clone()).is_some_and(|earlier| earlier != iri) {
                    return Err(syntax.at(bad(format!("the prefix `{name}` is declared for two namespaces")), prefix));
                }
            }
        }
        Ok(prefixes.into_iter().collect())
    }
}
