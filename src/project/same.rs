//! The key `same`: for each category, how its members are told apart.

use super::Compiler;
use crate::catalog;
use crate::diagnostic::{Finding, Span, quoted};
use crate::identity::{Column, Comparison, Evidence, Once, Rule};
use crate::model::{Relation, Scope, Symbol, Type};
use crate::yaml::{Entry, Form, Key, Node, Section};

pub static RULE: Section = Section {
    name: "rule",
    groups: &[&[
        Key::optional("by", Form::TEXTS, "Relations in which an equal value settles that two keys are one."),
        Key::optional(
            "alike",
            Form::List(&Form::Either(&[Form::Text, Form::Map(&WEIGHED)])),
            "Relations whose values are weighed as evidence.",
        ),
        Key::optional("once", Form::Choice(&ONCE), "No source, or no page, describes one thing under two keys."),
        Key::optional(
            "decisions",
            Form::TEXTS,
            "CSV files with the columns `verdict`, `left` and `right`. Their rows always win.",
        ),
        Key::optional("cutoff", Form::Text, "The least score of a merge: above 0, and at most 1."),
    ]],
};

static WEIGHED: Section = Section {
    name: "evidence",
    groups: &[&[
        Key::required("relation", Form::Text, "The relation, such as `cs.name`."),
        Key::optional("as", Form::Choice(&COMPARISONS), "How its values are compared. The default is `text`."),
    ]],
};

const ONCE: [(&str, Once); 2] = [("source", Once::Source), ("page", Once::Page)];
const COMPARISONS: [(&str, Comparison); 3] =
    [("text", Comparison::Text), ("person", Comparison::Person), ("exact", Comparison::Exact)];

impl Compiler<'_> {
    pub(super) fn same(&mut self, node: &Node, scope: &Scope) -> Vec<Rule> {
        let entries = self.yaml.entries(node, "`same`");
        let rules: Vec<Rule> = entries.iter().filter_map(|entry| self.rule(entry, scope)).collect();
        self.check_decisions(&rules);
        rules
    }

    fn rule(&mut self, entry: &Entry, scope: &Scope) -> Option<Rule> {
        let keys = self.yaml.keys(&entry.node, &format!("the rule for `{}`", entry.key), &RULE);
        let items = |key: &str| keys.get(key).map(Node::items).unwrap_or_default();
        let mut decisions = Vec::new();
        let mut decision_files = Vec::new();
        for node in items("decisions") {
            let Some(path) = self.paths.needed(node, &mut self.yaml) else { continue };
            decisions.extend(self.decisions(path.clone(), node).unwrap_or_default());
            decision_files.push(path);
        }
        let category = self.found(catalog::category(scope, &entry.key), entry.key_span)?;
        if items("by").is_empty() && items("alike").is_empty() && !keys.has("decisions") {
            let help = "add `by`, the relations in which an equal value settles it, or `alike`, those to weigh";
            self.yaml.refuse(entry.key_span, "this rule compares nothing", help);
        }
        let mut columns = Vec::new();
        for node in items("by") {
            columns.extend(self.column(node, Evidence::Settles, &category, scope));
        }
        for node in items("alike") {
            columns.extend(self.weighed(node, &category, scope));
        }
        Some(Rule {
            category,
            columns,
            once: keys.get("once").and_then(|node| self.yaml.choice(node, &ONCE)),
            cutoff: keys.get("cutoff").and_then(|node| self.cutoff(node)),
            decisions,
            decision_files,
            origin: self.yaml.at(entry.key_span),
        })
    }

    fn found<T>(&mut self, lookup: Result<T, Option<Finding>>, span: Span) -> Option<T> {
        lookup.map_err(|finding| finding.map(|finding| self.yaml.report(finding, span))).ok()
    }

    fn weighed(&mut self, node: &Node, category: &Symbol, scope: &Scope) -> Option<Column> {
        if !node.is_map() {
            return self.column(node, Evidence::Weighed(Comparison::Text), category, scope);
        }
        let keys = self.yaml.keys(node, "an item of `alike`", &WEIGHED);
        let comparison = keys.get("as").and_then(|node| self.yaml.choice(node, &COMPARISONS));
        let name = self.yaml.required(keys, "relation", node, "cs.name")?;
        self.column(name, Evidence::Weighed(comparison.unwrap_or(Comparison::Text)), category, scope)
    }

    fn column(&mut self, node: &Node, evidence: Evidence, category: &Symbol, scope: &Scope) -> Option<Column> {
        let name = self.yaml.text(node)?;
        let relation = self.found(catalog::relation(scope, name), node.span)?;
        let Some(position) = position_of(category, &relation, scope).filter(|_| relation.arguments.len() > 1) else {
            let message = format!("`{relation}` gives no value to a member of {}", quoted(category.name()));
            let finding = Finding::error("wrong-type", message).advise("name a relation such as a name or an address");
            self.yaml.report(finding, node.span);
            return None;
        };
        Some(Column { relation: relation.symbol.clone(), position, evidence, origin: self.yaml.at(node.span) })
    }

    fn cutoff(&mut self, node: &Node) -> Option<f64> {
        let text = self.yaml.text(node)?;
        let cutoff = text.parse().ok().filter(|cutoff| *cutoff > 0.0 && *cutoff <= 1.0);
        if cutoff.is_none() {
            let help = "give a score above 0 and at most 1, as `shod match` shows them";
            self.yaml.refuse(node.span, format!("{} cannot be a cutoff", quoted(text)), help);
        }
        cutoff
    }
}

/// The first argument whose type is the category, or above or below it; else the first that takes keys at all.
fn position_of(category: &Symbol, relation: &Relation, scope: &Scope) -> Option<usize> {
    let is_related = |kind: &Type| match kind {
        Type::Category(other) => is_under(category, other, scope) || is_under(other, category, scope),
        _ => *kind == Type::Instance,
    };
    relation.kinds().position(is_related).or_else(|| relation.kinds().position(Type::takes_keys))
}

fn is_under(category: &Symbol, top: &Symbol, scope: &Scope) -> bool {
    let ontologies: Vec<_> = scope.reached().into_iter().cloned().collect();
    crate::identity::descendants(top, &ontologies).contains(category)
}
