//! An ontology's cardinalities and `some` restrictions as shapes: what is not claimed is missing.

use std::sync::Arc;

use super::path::Path;
use super::shape::{Bound, Constraint, Rule, Shape, ShapeId, Shapes, Target};
use super::values::{NodeKinds, ValueTest};
use crate::diagnostic::{Finding, Origin};
use crate::model::Ontology;
use crate::model::axiom::{Axiom, Characteristic, Class, DataRange, Facet, Property, Statement};

impl Shapes {
    /// Gives a warning for each such axiom that no shape can say.
    pub fn close(&mut self, ontologies: &[Arc<Ontology>]) -> Vec<Finding> {
        let axioms = || ontologies.iter().flat_map(|ontology| &ontology.axioms);
        let datatypes = axioms().filter(|axiom| matches!(axiom.statement, Statement::Datatype(..))).collect();
        let mut maker = ShapeMaker { shapes: self, datatypes, depth: 0 };
        let mut warnings = Vec::new();
        for axiom in axioms() {
            if maker.axiom(axiom).is_none() {
                let finding = Finding::warning("unsupported-shape", "this axiom is not checked as a constraint");
                warnings.push(finding.at(axiom.origin.clone()).advise("state it as a shape"));
            }
        }
        warnings
    }
}

/// Named datatypes inside one another. One that holds itself passes it.
const DATATYPE_NESTING: usize = 8;

/// Each method gives `None` for what no shape can say.
struct ShapeMaker<'a> {
    shapes: &'a mut Shapes,
    datatypes: Vec<&'a Axiom>,
    depth: usize,
}

impl ShapeMaker<'_> {
    fn axiom(&mut self, Axiom { statement, origin }: &Axiom) -> Option<()> {
        match statement {
            Statement::SubClass(class, demanded) => self.demand(class, demanded, origin),
            Statement::Equivalent(named @ Class::Named(_), demanded)
            | Statement::Equivalent(demanded, named @ Class::Named(_)) => self.demand(named, demanded, origin),
            Statement::Is(property, Characteristic::Functional) => {
                let shape = self.shape(Some(property), vec![Rule::MaxCount(1)], origin);
                let predicate = self.shapes.graph.intern_iri(property.symbol.iri());
                let target = if property.is_inverse { Target::ObjectsOf } else { Target::SubjectsOf };
                self.shapes.all[shape].targets.push(target(predicate));
                Some(())
            }
            _ => Some(()),
        }
    }

    fn demand(&mut self, class: &Class, demanded: &Class, origin: &Origin) -> Option<()> {
        match demanded {
            Class::And(parts) => parts.iter().map(|part| self.demand(class, part, origin)).fold(Some(()), Option::and),
            _ if !counts_values(demanded) => Some(()),
            _ => {
                let Class::Named(symbol) = class else { return None };
                let shape = self.class(demanded, origin)?;
                let target = Target::Class(self.shapes.graph.intern_iri(symbol.iri()));
                self.shapes.all[shape].targets.push(target);
                Some(())
            }
        }
    }

    /// The shape that the members of a class meet.
    fn class(&mut self, class: &Class, origin: &Origin) -> Option<ShapeId> {
        let rules = match class {
            Class::Thing => Vec::new(),
            Class::Nothing => vec![Rule::In(Vec::new())],
            Class::Named(symbol) => {
                let definition = self.datatypes.iter().find_map(|axiom| match &axiom.statement {
                    Statement::Datatype(name, range) if name == symbol => Some(range),
                    _ => None,
                });
                match definition {
                    Some(range) => return self.named_datatype(range, origin),
                    None => vec![Rule::Class(self.shapes.graph.intern_iri(symbol.iri()))],
                }
            }
            Class::And(parts) => vec![Rule::And(self.classes(parts, origin)?)],
            Class::Or(parts) => vec![Rule::Or(self.classes(parts, origin)?)],
            Class::Not(inner) => vec![Rule::Not(self.class(inner, origin)?)],
            Class::OneOf(terms) => vec![Rule::In(terms.iter().map(|term| self.shapes.graph.intern(term)).collect())],
            Class::Value(_, term) => vec![Rule::HasValue(self.shapes.graph.intern(term))],
            Class::All(_, filler) => vec![Rule::Node(self.class(filler, origin)?)],
            Class::Some(_, filler) => vec![self.count(Bound::AtLeast(1), filler, origin)?],
            Class::AtLeast(least, _, filler) => vec![self.count(Bound::AtLeast(*least as usize), filler, origin)?],
            Class::AtMost(most, _, filler) => vec![self.count(Bound::AtMost(*most as usize), filler, origin)?],
            Class::Exactly(number, _, filler) => vec![
                self.count(Bound::AtLeast(*number as usize), filler, origin)?,
                self.count(Bound::AtMost(*number as usize), filler, origin)?,
            ],
            Class::HasSelf(_) => return None,
            Class::Data(DataRange::Any) => vec![Rule::Each(ValueTest::Kind(NodeKinds::named("Literal")?))],
            Class::Data(DataRange::Datatype(symbol)) => vec![Rule::Each(ValueTest::Fits(symbol.iri().into()))],
            Class::Data(DataRange::Restricted(base, facets)) => {
                let tests = facets.iter().map(facet_tests).collect::<Option<Vec<_>>>()?;
                let base = Rule::Node(self.class(base, origin)?);
                tests.into_iter().flatten().map(Rule::Each).chain([base]).collect()
            }
        };
        Some(self.shape(class.property(), rules, origin))
    }

    fn named_datatype(&mut self, range: &Class, origin: &Origin) -> Option<ShapeId> {
        self.depth += 1;
        let shape = if self.depth > DATATYPE_NESTING { None } else { self.class(range, origin) };
        self.depth -= 1;
        shape
    }

    fn classes(&mut self, classes: &[Class], origin: &Origin) -> Option<Vec<ShapeId>> {
        classes.iter().map(|class| self.class(class, origin)).collect()
    }

    fn count(&mut self, bound: Bound, filler: &Class, origin: &Origin) -> Option<Rule> {
        Some(match (filler, bound) {
            (Class::Thing | Class::Data(DataRange::Any), Bound::AtLeast(least)) => Rule::MinCount(least),
            (Class::Thing | Class::Data(DataRange::Any), Bound::AtMost(most)) => Rule::MaxCount(most),
            _ => Rule::Qualified { shape: self.class(filler, origin)?, siblings: Vec::new(), bound },
        })
    }

    fn shape(&mut self, property: Option<&Property>, rules: Vec<Rule>, origin: &Origin) -> ShapeId {
        let Shapes { graph, all } = &mut *self.shapes;
        let path = property.map(|property| {
            let forwards = Path::Predicate(graph.intern_iri(property.symbol.iri()));
            if property.is_inverse { Path::Inverse(forwards.into()) } else { forwards }
        });
        let constraints = rules.into_iter().map(|rule| Constraint { rule, origin: origin.clone() }).collect();
        let node = graph.intern_iri(&format!("_:axiom{}", all.len()));
        all.push(Shape { path, constraints, is_stated: false, ..Shape::empty(node) });
        all.len() - 1
    }
}

/// Whether a class asks for some values, or for no more than some.
fn counts_values(class: &Class) -> bool {
    match class {
        Class::Some(..) | Class::Value(..) | Class::AtLeast(..) | Class::AtMost(..) | Class::Exactly(..) => true,
        Class::And(parts) | Class::Or(parts) => parts.iter().any(counts_values),
        _ => false,
    }
}

fn facet_tests(Facet { name, value }: &Facet) -> Option<Vec<ValueTest>> {
    let length = || value.value().text().parse().ok();
    Some(match name.as_str() {
        "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive" => {
            vec![ValueTest::range(name, value.clone())]
        }
        "minLength" => vec![ValueTest::MinLength(length()?)],
        "maxLength" => vec![ValueTest::MaxLength(length()?)],
        "length" => vec![ValueTest::MinLength(length()?), ValueTest::MaxLength(length()?)],
        "pattern" => vec![ValueTest::pattern(&format!("^({})$", value.text()), "").ok()?],
        _ => return None,
    })
}
