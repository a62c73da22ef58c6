//! The types of a property's arguments, which say what a page's text becomes.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Volume;
use crate::model::axiom::{Axiom, Characteristic, Class, DataRange, LITERAL, Property, Statement, XSD};
use crate::model::{Symbol, Type};
use crate::rdf::{self, Suffix};

/// Datatypes that are defined by one another.
const DEFINITIONS: usize = 32;

/// What the axioms say of a property's values. Those of its inverse are its subjects.
#[derive(Default)]
struct Values<'a> {
    ranges: Vec<&'a Class>,
    expected: Vec<&'a Class>,
    /// The ranges that it has for the members of some class.
    local: Vec<&'a Class>,
    is_object: bool,
    is_data: bool,
    wider: Vec<Property>,
}

#[derive(Default)]
pub struct Signatures<'a> {
    values: FxHashMap<Property, Values<'a>>,
    datatypes: FxHashMap<&'a Symbol, &'a Class>,
}

/// For each property and datatype, the positions of the axioms that say something of its values.
pub type AxiomIndex = FxHashMap<Symbol, Vec<usize>>;

pub fn index(axioms: &[Axiom]) -> AxiomIndex {
    let mut index = AxiomIndex::default();
    for (position, Axiom { statement, .. }) in axioms.iter().enumerate() {
        let mut names: Vec<&Symbol> = match statement {
            Statement::SubProperty(narrow, _) => vec![&narrow.symbol],
            Statement::Datatype(symbol, _) => vec![symbol],
            _ => statement.properties().into_iter().map(|property| &property.symbol).collect(),
        };
        for class in statement.classes() {
            class.walk(&mut |part| names.extend(part.property().map(|property| &property.symbol)));
        }
        names.into_iter().for_each(|name| index.entry(name.clone()).or_default().push(position));
    }
    index
}

/// The axioms of some files that the types of some names can depend on, in the order of the files.
pub fn bearing_on<'a>(
    names: impl Iterator<Item = &'a Symbol>,
    files: &'a [Arc<Volume>],
) -> impl Iterator<Item = &'a Axiom> {
    let mut names: IndexSet<&Symbol> = names.collect();
    let mut found = FxHashSet::default();
    let mut next = 0;
    while let Some(&name) = names.get_index(next) {
        next += 1;
        for (number, file) in files.iter().enumerate() {
            for &position in file.index.get(name).into_iter().flatten().filter(|&&it| found.insert((number, it))) {
                let statement = &file.axioms[position].statement;
                names.extend(statement.properties().into_iter().map(|property| &property.symbol));
                for class in statement.classes() {
                    class.walk(&mut |part| {
                        names.extend(if let Class::Named(symbol) = part { Some(symbol) } else { None })
                    });
                }
            }
        }
    }
    let mut found = Vec::from_iter(found);
    found.sort_unstable();
    found.into_iter().map(|(number, position)| &files[number].axioms[position])
}

fn datatype(iri: &str) -> Type {
    Type::Datatype(rdf::symbol(iri, None))
}

impl<'a> Signatures<'a> {
    pub fn new(axioms: impl Iterator<Item = &'a Axiom>) -> Self {
        let mut signatures = Self::default();
        axioms.for_each(|axiom| signatures.note(&axiom.statement));
        signatures
    }

    fn of(&mut self, property: &Property) -> &mut Values<'a> {
        self.values.entry(property.clone()).or_default()
    }

    fn widen(&mut self, narrow: &Property, wide: &Property) {
        self.of(narrow).wider.push(wide.clone());
        self.of(&narrow.inverse()).wider.push(wide.inverse());
    }

    fn note(&mut self, statement: &'a Statement) {
        use Characteristic::{Data, Object, PartOf, Symmetric, Transitive};
        match statement {
            Statement::Range(property, class) => self.of(property).ranges.push(class),
            Statement::Domain(property, class) => self.of(&property.inverse()).ranges.push(class),
            Statement::RangeIncludes(property, class) => self.of(property).expected.push(class),
            Statement::Is(property, Data) => self.of(property).is_data = true,
            Statement::Is(property, Object | Symmetric | Transitive | PartOf) => self.of(property).is_object = true,
            Statement::SubProperty(narrow, wide) => self.widen(narrow, wide),
            Statement::EquivalentProperties(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.widen(a, b)),
            Statement::Inverse(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.widen(a, &b.inverse())),
            Statement::Datatype(symbol, range) => drop(self.datatypes.insert(symbol, range)),
            _ => {}
        }
        if matches!(statement, Statement::Inverse(..) | Statement::LocalInverse(_) | Statement::Chain(..)) {
            statement.properties().into_iter().for_each(|property| self.of(property).is_object = true);
        }
        for class in statement.classes() {
            class.walk(&mut |class| {
                if let Class::All(property, range) | Class::Some(property, range) = class {
                    self.of(property).local.push(range);
                }
            });
        }
    }

    /// What is said of a property and of those above it, nearest first.
    fn inherited(&self, property: Property) -> Vec<&Values<'a>> {
        let mut found: Vec<_> = self.values.get(&property).into_iter().collect();
        let (mut seen, mut next) = (FxHashSet::from_iter([&property]), 0);
        while let Some(&values) = found.get(next) {
            found.extend(
                values.wider.iter().filter(|wider| seen.insert(wider)).filter_map(|wider| self.values.get(wider)),
            );
            next += 1;
        }
        found
    }

    pub fn domain(&self, property: &Symbol) -> Type {
        let inherited = self.inherited(Property::named(property.clone()).inverse());
        let mut kinds = inherited.iter().flat_map(|values| &values.ranges).map(|class| self.kind(class));
        kinds.find(|kind| matches!(kind, Type::Category(_))).unwrap_or(Type::Instance)
    }

    pub fn range(&self, property: &Symbol) -> Type {
        let inherited = self.inherited(Property::named(property.clone()));
        let kinds = inherited.iter().flat_map(|values| &values.ranges).map(|class| self.kind(class));
        let is_vague = |kind: &Type| *kind == Type::Instance || *kind == datatype(LITERAL);
        let is_data = inherited.iter().any(|values| values.is_data);
        let stated = kinds.filter(|kind| *kind != Type::Any).min_by_key(is_vague);
        let expected =
            || inherited.iter().find_map(|values| common(values.expected.iter().map(|class| self.expectation(class))));
        let local = || common(inherited.first()?.local.iter().map(|class| self.kind(class)));
        match stated {
            // Its range is a datatype that no file defines.
            Some(kind) if is_data && kind.takes_keys() => datatype(LITERAL),
            Some(kind) if !is_vague(&kind) => kind,
            _ if is_data => {
                local().filter(|kind| matches!(kind, Type::Datatype(_))).unwrap_or_else(|| datatype(LITERAL))
            }
            _ if inherited.iter().any(|values| values.is_object) => Type::Instance,
            // `rdfs:Resource` is read as `Thing`, and holds literals too.
            _ => expected().or(stated).or_else(local).unwrap_or(Type::Any),
        }
    }

    pub fn kind(&self, class: &Class) -> Type {
        self.nested_kind(class, 0)
    }

    fn nested_kind(&self, class: &Class, depth: usize) -> Type {
        let inner = |class| self.nested_kind(class, depth + 1);
        match class {
            _ if depth == DEFINITIONS => Type::Any,
            Class::Named(symbol) => match self.datatypes.get(symbol) {
                Some(definition) => inner(definition),
                None => of_schema(symbol).unwrap_or_else(|| Type::Category(symbol.clone())),
            },
            Class::Data(DataRange::Datatype(symbol)) => Type::Datatype(symbol.clone()),
            Class::Data(DataRange::Restricted(base, _)) => {
                Some(inner(base)).filter(|kind| !kind.takes_keys()).unwrap_or(datatype(LITERAL))
            }
            Class::And(parts) if !parts.is_empty() => inner(&parts[0]),
            Class::Or(parts) => common(parts.iter().map(inner)).unwrap_or(Type::Any),
            Class::OneOf(terms) if class.is_data() => {
                let kinds = terms.iter().map(|term| match rdf::spell(term).1 {
                    Suffix::Xsd(name) => datatype(&format!("{XSD}{name}")),
                    Suffix::None => datatype(&format!("{XSD}string")),
                    _ => datatype(LITERAL),
                });
                common(kinds).unwrap_or(Type::Any)
            }
            _ if class.is_data() => datatype(LITERAL),
            _ => Type::Instance,
        }
    }

    /// Nothing follows from an expectation, so it gives no category.
    fn expectation(&self, class: &Class) -> Type {
        Some(self.kind(class)).filter(|kind| !kind.takes_keys()).unwrap_or(Type::Instance)
    }
}

/// schema.org's datatypes are classes in name only.
pub fn of_schema(symbol: &Symbol) -> Option<Type> {
    Some(match rdf::schema_name(symbol.iri())? {
        "URL" => Type::Instance,
        "Number" | "Float" => Type::Number,
        "Integer" => datatype(&format!("{XSD}integer")),
        "Date" | "DateTime" => Type::Date,
        "Boolean" => Type::Truth,
        "Text" | "Time" | "CssSelectorType" | "XPathType" | "PronounceableText" | "Duration" | "Distance"
        | "Energy" | "Mass" => datatype(LITERAL),
        _ => return None,
    })
}

/// The narrowest type that takes the values of each.
fn common(kinds: impl Iterator<Item = Type>) -> Option<Type> {
    kinds.map(|kind| if kind.takes_keys() { Type::Instance } else { kind }).reduce(|a, b| {
        match (a.basic(), b.basic()) {
            _ if a == b => a,
            (Type::Instance | Type::Any, _) | (_, Type::Instance | Type::Any) => Type::Any,
            (a, b) if a == b && a != Type::String => a,
            _ => datatype(LITERAL),
        }
    })
}
