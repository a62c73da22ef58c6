//! Any ontology in OWL's terms. A SHOE rule becomes an axiom where its variables form a tree or a path.

use std::sync::Arc;

use super::ARGUMENT;
use crate::diagnostic::{Finding, Span};
use crate::model::axiom::{
    Axiom, Characteristic, Class, DataRange, Declaration, Header, Kind, Property, Statement, XSD, short,
};
use crate::model::{Atom, Definition, Ontology, OntologyName, Operand, Relation, Rule, Symbol, Term, Triple, Type};

pub struct Outline {
    pub header: Header,
    pub declarations: Vec<Declaration>,
    pub axioms: Vec<Axiom>,
    /// The triples that its file has besides its claims. They are written in place of the parts above, unless the
    /// header asks for axioms as objects.
    pub stated: Option<Arc<[Triple]>>,
    /// What OWL cannot say.
    pub lost: Vec<Finding>,
}

impl Outline {
    pub fn of(ontology: &Ontology) -> Self {
        if let Some(rdf) = &ontology.rdf {
            return Self {
                header: Header { has_objects: rdf.header.has_objects && rdf.triples.is_none(), ..rdf.header.clone() },
                declarations: rdf.declarations.clone(),
                axioms: ontology.axioms.clone(),
                stated: rdf.triples.clone(),
                lost: Vec::from_iter((rdf.header.is_daml && rdf.triples.is_none()).then(|| restated(ontology))),
            };
        }
        let outline = Self {
            header: header(ontology),
            declarations: Vec::new(),
            axioms: Vec::new(),
            stated: None,
            lost: Vec::new(),
        };
        let mut translator = Translator { ontology, outline, span: ontology.origin.span };
        translator.definitions();
        ontology.rules.iter().for_each(|rule| translator.rule(rule));
        translator.outline
    }
}

fn restated(ontology: &Ontology) -> Finding {
    Finding::warning("lossy", "DAML+OIL is written in the words of OWL, so its axioms are kept and its triples are not")
        .at(ontology.origin.clone())
}

fn header(ontology: &Ontology) -> Header {
    let mut header = Header::new(ontology.name.clone());
    let imported = ontology.scope.imports().iter().flat_map(|import| &import.ontology);
    let iri = |used: &Arc<Ontology>| if used.rdf.is_some() { used.name.id.to_string() } else { used.name.urn() };
    header.imports =
        imported.filter(|used| used.name != OntologyName::base()).map(|used| (iri(used), Span::default())).collect();
    let earlier = ontology.compatible_with.iter().map(|version| OntologyName::new(&ontology.name.id, version).urn());
    header.compatible_with = earlier.collect();
    for (name, text) in [("description", &ontology.description), ("creator", &ontology.declarators)] {
        let symbol = super::symbol(&format!("http://purl.org/dc/elements/1.1/{name}"), None);
        header.metadata.extend(text.as_deref().map(|text| (symbol, Term::Text(text.into()))));
    }
    header
}

fn xsd(name: &str) -> Class {
    Class::Data(DataRange::Datatype(super::symbol(&format!("{XSD}{name}"), None)))
}

fn class(kind: &Type) -> Class {
    match kind {
        Type::Category(symbol) => Class::Named(symbol.clone()),
        Type::Datatype(symbol) => Class::Data(DataRange::Datatype(symbol.clone())),
        Type::Instance | Type::Any => Class::Thing,
        Type::String | Type::Other(_) => xsd("string"),
        Type::Number => xsd("decimal"),
        Type::Date => Class::Or(vec![xsd("date"), xsd("dateTime")]),
        Type::Truth => xsd("boolean"),
    }
}

fn is_property(relation: &Relation) -> bool {
    relation.arguments.len() == 2 && relation.arguments[0].kind.takes_keys()
}

struct Translator<'a> {
    ontology: &'a Ontology,
    outline: Outline,
    span: Span,
}

impl Translator<'_> {
    fn state(&mut self, statement: Statement) {
        self.outline.axioms.push(Axiom { statement, origin: self.ontology.origin.source.at(self.span) });
    }

    fn declare(&mut self, symbol: &Symbol, kind: Kind, label: &Option<String>, comment: &Option<String>) {
        let (symbol, label, comment, span) = (symbol.clone(), label.clone(), comment.clone(), self.span);
        let declaration =
            Declaration { symbol, kind, is_described: true, label, comment, annotations: Vec::new(), span };
        self.outline.declarations.push(declaration);
    }

    fn definitions(&mut self) {
        for category in &self.ontology.categories {
            self.span = category.span;
            self.declare(&category.symbol, Kind::Class, &category.short, &category.description);
            for parent in &category.parents {
                self.state(Statement::SubClass(Class::Named(category.symbol.clone()), Class::Named(parent.clone())));
            }
        }
        self.ontology.relations.iter().for_each(|relation| self.relation(relation));
        for constant in &self.ontology.constants {
            let classes = constant.categories.iter().cloned().map(Class::Named);
            for class in classes.chain(constant.categories.is_empty().then_some(Class::Thing)) {
                self.state(Statement::Member(Term::Constant(constant.symbol.clone()), class));
            }
        }
        for kind in &self.ontology.types {
            self.declare(&kind.symbol, Kind::Datatype, &None, &kind.description);
            self.state(Statement::Datatype(kind.symbol.clone(), xsd("string")));
        }
        for rename in &self.ontology.renames {
            let (new, old) = (Symbol::new(&self.ontology.name, &rename.to), rename.from.clone());
            self.state(match self.ontology.names.get(&rename.to) {
                Some(Definition::Relation(relation)) if is_property(relation) => {
                    Statement::EquivalentProperties(Property::named(new), Property::named(old))
                }
                Some(Definition::Constant(_)) => Statement::Same(Term::Constant(new), Term::Constant(old)),
                Some(Definition::Type(_, kind)) => Statement::Datatype(new, class(kind)),
                _ => Statement::Equivalent(Class::Named(new), Class::Named(old)),
            });
        }
    }

    fn relation(&mut self, relation: &Relation) {
        let Relation { symbol, arguments, short, description, span } = relation;
        self.span = *span;
        self.declare(symbol, if is_property(relation) { Kind::Property } else { Kind::Class }, short, description);
        if is_property(relation) {
            return self.property(symbol, class(&arguments[0].kind), &arguments[1].kind);
        }
        for (argument, position) in arguments.iter().zip(1..) {
            let part = Symbol::new(symbol.ontology(), &format!("{}{ARGUMENT}{position}", symbol.name()));
            self.declare(&part, Kind::Property, &argument.short, &None);
            self.property(&part, Class::Named(symbol.clone()), &argument.kind);
        }
    }

    fn property(&mut self, symbol: &Symbol, domain: Class, range: &Type) {
        let property = || Property::named(symbol.clone());
        if *range != Type::Any {
            self.state(Statement::Is(
                property(),
                if range.takes_keys() { Characteristic::Object } else { Characteristic::Data },
            ));
        }
        self.state(Statement::Domain(property(), domain));
        self.state(Statement::Range(property(), class(range)));
    }

    fn rule(&mut self, rule: &Rule) {
        self.span = rule.span;
        let is_wide = |atom: &Atom| {
            let closure = self.ontology.scope.reachable().into_iter().map(|(_, used)| &**used).chain([self.ontology]);
            closure.flat_map(|used| &used.relations).any(|known| known.symbol == atom.symbol && !is_property(known))
        };
        let is_plain = rule.comparisons.is_empty() && !rule.body.iter().chain(&rule.head).any(is_wide);
        let axioms = rule.head.iter().map(|head| axiom(&rule.body, head).filter(|_| is_plain));
        if let Some(statements) = axioms.collect::<Option<Vec<_>>>() {
            return statements.into_iter().for_each(|statement| self.state(statement));
        }
        let text = rule_text(rule);
        let finding = Finding::warning("lossy", format!("OWL has no axiom for the rule `{text}`"));
        let help = "it is kept as the text of a general axiom, from which nothing follows";
        self.outline.lost.push(finding.at(self.ontology.origin.source.at(rule.span)).advise(help));
        self.state(Statement::General { language: Some("shoe".into()), text });
    }
}

fn axiom(body: &[Atom], head: &Atom) -> Option<Statement> {
    let mut left: Vec<&Atom> = body.iter().collect();
    let property = Property::named(head.symbol.clone());
    let statement = match &head.operands[..] {
        [root @ Operand::Variable(_)] => {
            Statement::SubClass(tree(root, &mut left, &mut Vec::new())?, Class::Named(property.symbol))
        }
        [root @ Operand::Variable(_), Operand::Term(value)] => {
            Statement::SubClass(tree(root, &mut left, &mut Vec::new())?, Class::Value(property, value.clone()))
        }
        [from @ Operand::Variable(_), to] => match &path(from, to, &mut left)?[..] {
            [link] if *link == property.inverse() => Statement::Is(property, Characteristic::Symmetric),
            [link] => Statement::SubProperty(link.clone(), property),
            [a, b] if *a == property && *b == property => Statement::Is(property, Characteristic::Transitive),
            links => Statement::Chain(links.to_vec(), property),
        },
        _ => return None,
    };
    left.is_empty().then_some(statement)
}

/// Takes an atom that has an operand, and gives its property as read from there, with its other operand if it has one.
fn take<'a>(from: &Operand, left: &mut Vec<&'a Atom>) -> Option<(Property, Option<&'a Operand>)> {
    let atom = left.remove(left.iter().position(|atom| atom.operands.contains(from))?);
    let is_inverse = atom.operands[0] != *from;
    Some((Property { symbol: atom.symbol.clone(), is_inverse }, atom.operands.get(usize::from(!is_inverse))))
}

fn tree<'a>(root: &'a Operand, left: &mut Vec<&'a Atom>, seen: &mut Vec<&'a Operand>) -> Option<Class> {
    seen.push(root);
    let mut parts = Vec::new();
    while let Some((property, other)) = take(root, left) {
        parts.push(match other {
            None => Class::Named(property.symbol),
            Some(Operand::Term(value)) => Class::Value(property, value.clone()),
            Some(other) if seen.contains(&other) => return None,
            Some(other) => Class::Some(property, tree(other, left, seen)?.into()),
        });
    }
    Some(if parts.len() > 1 { Class::And(parts) } else { parts.pop().unwrap_or(Class::Thing) })
}

fn path<'a>(from: &'a Operand, to: &Operand, left: &mut Vec<&'a Atom>) -> Option<Vec<Property>> {
    let (mut links, mut seen) = (Vec::new(), vec![from]);
    while seen[seen.len() - 1] != to {
        let (link, next) = take(seen[seen.len() - 1], left)?;
        seen.push(next.filter(|next| matches!(next, Operand::Variable(_)) && !seen.contains(next))?);
        links.push(link);
    }
    (!links.is_empty()).then_some(links)
}

fn rule_text(rule: &Rule) -> String {
    let operand = |operand: &Operand| match operand {
        Operand::Variable(name) => format!("?{name}"),
        Operand::Term(term) => short(term),
    };
    let atom = |atom: &Atom| {
        format!("{}({})", atom.symbol.name(), atom.operands.iter().map(operand).collect::<Vec<_>>().join(", "))
    };
    let tests = rule
        .comparisons
        .iter()
        .map(|test| format!("{} {} {}", operand(&test.operands[0]), test.operator.sign(), operand(&test.operands[1])));
    let (body, head): (Vec<_>, Vec<_>) =
        (rule.body.iter().map(atom).chain(tests).collect(), rule.head.iter().map(atom).collect());
    format!("{} -> {}", body.join(", "), head.join(", "))
}
