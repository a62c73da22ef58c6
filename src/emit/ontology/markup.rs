//! An ontology in SHOE 1.0.

use super::element::{Element, Syntax};
use super::speller::Speller;
use crate::catalog::Glossary;
use crate::diagnostic::Finding;
use crate::model::{Atom, Category, Comparison, Definition, Ontology, Operand, Relation, Rule, Symbol, Term};

/// The ONTOLOGY element. What it cannot say goes to `findings`.
pub fn markup(ontology: &Ontology, syntax: Syntax, findings: &mut Vec<Finding>) -> String {
    let speller = &Speller::for_version_1(ontology);
    let (own, imported): (Vec<_>, Vec<_>) = speller.categories().into_iter().partition(|it| speller.is_own(&it.symbol));
    let mut parts: Vec<Element> = uses(ontology, "USE-ONTOLOGY", "ID").collect();
    parts.extend(
        ontology.renames.iter().map(|rename| {
            Element::new("DEF-RENAME").with("FROM", speller.original(&rename.from)).with("TO", &rename.to)
        }),
    );
    parts.extend(ontology.types.iter().filter(|kind| speller.is_own(&kind.symbol)).map(|kind| {
        Element::new("DEF-TYPE")
            .with("NAME", speller.name(&kind.symbol))
            .maybe("DESCRIPTION", kind.description.as_ref())
    }));
    parts.extend(own.iter().map(|own| category(speller, own)));
    parts.extend(ontology.relations.iter().filter(|it| speller.is_own(&it.symbol)).map(|own| relation(speller, own)));
    parts.extend(ontology.constants.iter().map(|constant| {
        let categories = constant.categories.iter().map(|category| speller.name(category));
        Element::new("DEF-CONSTANT").with("NAME", speller.name(&constant.symbol)).listing("CATEGORY", categories)
    }));
    parts.extend(ontology.rules.iter().map(|rule| inference(speller, rule)));
    for category in &imported {
        let name = speller.name(&category.symbol);
        let message = format!("SHOE 1.0 cannot give `{name}` of another ontology more parents, so a rule says it");
        findings.push(speller.loss(message, category.span).advise("it then holds only with `--inference full`"));
        parts.push(inference(speller, &as_rule(category)));
    }
    let imports = uses(ontology, "USE-ONTOLOGY", "ID").count();
    parts.splice(imports..imports, stand_ins(speller, findings));
    findings.extend(speller.lost_axioms());
    let element = heading(ontology, "ID")
        .maybe("DESCRIPTION", ontology.description.as_ref())
        .maybe("DECLARATORS", ontology.declarators.as_ref());
    let mut text = String::new();
    element.holding(parts).write(syntax, usize::from(syntax == Syntax::Xml), &mut text);
    if syntax == Syntax::Xml && text.contains(is_barred_from_xml) {
        let message = "XML cannot hold a control character of this ontology, so U+FFFD stands for it".into();
        findings.push(speller.loss(message, ontology.origin.span).advise("`--format shoe` keeps it"));
        text = text.replace(is_barred_from_xml, "\u{FFFD}");
    }
    text
}

/// Definitions for the names of version 0.96 that the ontology has used. Defining one may name another.
fn stand_ins(speller: &Speller<'_>, findings: &mut Vec<Finding>) -> Vec<Element> {
    let base = Glossary::base();
    let mut definitions = Vec::new();
    while let Some(symbol) = speller.stand_in(definitions.len()) {
        let name = speller.original(&symbol);
        definitions.push(match base.names.get(symbol.name()) {
            Some(Definition::Relation(built_in)) => relation(speller, built_in),
            Some(Definition::Type(..)) => Element::new("DEF-TYPE").with("NAME", &name),
            _ => Element::new("DEF-CATEGORY").with("NAME", &name),
        });
        let message = format!("SHOE 1.0 has no `{}` built in, so this ontology defines `{name}` itself", symbol.name());
        findings.push(speller.loss(message, speller.ontology.origin.span).advise("`--format shoe-0.96` keeps it"));
    }
    definitions
}

fn is_barred_from_xml(c: char) -> bool {
    (c < ' ' && c != '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// `id` is the name of the attribute that holds the id.
pub fn heading(ontology: &Ontology, id: &'static str) -> Element {
    let element = Element::new("ONTOLOGY").with(id, &ontology.name.id).with("VERSION", &ontology.name.version);
    element.listing("BACKWARD-COMPATIBLE-WITH", ontology.compatible_with.iter().cloned())
}

pub fn uses(ontology: &Ontology, element: &'static str, id: &'static str) -> impl Iterator<Item = Element> {
    ontology.scope.imports().iter().filter_map(move |import| {
        let name = &import.ontology.as_ref()?.name;
        let element = Element::new(element).with(id, &name.id).with("VERSION", &name.version);
        Some(element.with("PREFIX", &import.prefix).maybe("URL", import.url.as_ref()))
    })
}

fn category(speller: &Speller<'_>, category: &Category) -> Element {
    Element::new("DEF-CATEGORY")
        .with("NAME", speller.name(&category.symbol))
        .listing("ISA", category.parents.iter().map(|parent| speller.name(parent)))
        .maybe("DESCRIPTION", category.description.as_ref())
        .maybe("SHORT", category.short.as_ref())
}

fn relation(speller: &Speller<'_>, relation: &Relation) -> Element {
    let arguments = relation.arguments.iter().zip(1..).map(|(argument, position): (_, usize)| {
        let kind = speller.name(&speller.kind(&argument.kind));
        Element::new("DEF-ARG").with("POS", position).with("TYPE", kind).maybe("SHORT", argument.short.as_ref())
    });
    Element::new("DEF-RELATION")
        .with("NAME", speller.name(&relation.symbol))
        .maybe("DESCRIPTION", relation.description.as_ref())
        .maybe("SHORT", relation.short.as_ref())
        .holding(arguments)
}

fn as_rule(category: &Category) -> Rule {
    let member = |symbol: &Symbol| Atom {
        symbol: symbol.clone(),
        is_category: true,
        operands: vec![Operand::Variable("x".into())],
    };
    let (body, head) = (vec![member(&category.symbol)], category.parents.iter().map(member).collect());
    Rule { body, comparisons: Vec::new(), head, description: category.description.clone(), span: category.span }
}

fn inference(speller: &Speller<'_>, rule: &Rule) -> Element {
    let value = |element: Element, name, operand: &Operand| match operand {
        Operand::Variable(variable) => element.with(name, variable).with("USAGE", "VAR"),
        Operand::Term(Term::Constant(symbol)) => element.with(name, format!("!{}", speller.name(symbol))),
        Operand::Term(term) => element.with(name, term.text()),
    };
    let arguments = |operands: &[Operand]| -> Vec<Element> {
        let numbered = operands.iter().enumerate();
        numbered.map(|(at, operand)| value(Element::new("ARG").with("POS", at + 1), "VALUE", operand)).collect()
    };
    let atom = |atom: &Atom| match atom.is_category {
        true => value(Element::new("CATEGORY").with("NAME", speller.name(&atom.symbol)), "FOR", &atom.operands[0]),
        false => Element::new("RELATION").with("NAME", speller.name(&atom.symbol)).holding(arguments(&atom.operands)),
    };
    let test = |Comparison { operator, operands }: &Comparison| {
        Element::new("COMPARISON").with("OP", operator.name()).holding(arguments(operands))
    };
    Element::new("DEF-INFERENCE").maybe("DESCRIPTION", rule.description.as_ref()).holding([
        Element::new("INF-IF").holding(rule.body.iter().map(atom).chain(rule.comparisons.iter().map(test))),
        Element::new("INF-THEN").holding(rule.head.iter().map(atom)),
    ])
}
