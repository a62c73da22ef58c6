//! An ontology's cardinalities and `some` restrictions as shapes: what is not claimed is missing.

use std::sync::Arc;

use super::path::Path;
use super::shape::{Bound, Condition, Constraint, Shape, ShapeId, Shapes, Target};
use super::values::{NodeKinds, ValueTest};
use crate::diagnostic::{Finding, Origin, limits};
use crate::model::Ontology;
use crate::model::axiom::{Axiom, Characteristic, Class, DataRange, Facet, Property, Statement};

impl Shapes {
    /// Gives a warning for each such axiom that no shape can say, or one if there is no such axiom.
    pub fn close(&mut self, ontologies: &[Arc<Ontology>]) -> Vec<Finding> {
        let stated = self.all.len();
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
        if warnings.is_empty() && self.all.len() == stated {
            let message = "`--closed` checks nothing: no ontology in use has a cardinality or a `some` restriction";
            warnings.push(Finding::warning("idle-shape", message).advise("name one in OWL, or write shapes"));
        }
        warnings
    }
}

/// Each method gives `None` for what no shape can say.
struct ShapeMaker<'a> {
    shapes: &'a mut Shapes,
    datatypes: Vec<&'a Axiom>,
    depth: usize,
}

impl ShapeMaker<'_> {
    fn axiom(&mut self, Axiom { statement, origin }: &Axiom) -> Option<()> {
        match statement {
            Statement::SubClass(class, demanded) => {
                self.place_under(class, demanded);
                let targets = self.members(class);
                self.demand(targets.as_deref(), demanded, origin)
            }
            Statement::Equivalent(one, other) => {
                self.place_under(one, other);
                self.place_under(other, one);
                // That whatever fits a definition is in its class demands nothing of the claims.
                let (defined, definition) = if matches!(other, Class::Named(_)) { (other, one) } else { (one, other) };
                let targets = self.members(defined);
                self.demand(targets.as_deref(), definition, origin).filter(|()| !counts_values(defined))
            }
            Statement::Partition { whole, parts } => {
                parts.iter().for_each(|part| self.place_under(part, whole));
                let targets = self.members(whole);
                self.demand(targets.as_deref(), &Class::Or(parts.clone()), origin)
            }
            Statement::Domain(property, demanded) => {
                let target = self.holders(property);
                self.demand(Some(&[target]), demanded, origin)
            }
            Statement::Range(property, demanded) => {
                let target = self.holders(&property.inverse());
                self.demand(Some(&[target]), demanded, origin)
            }
            Statement::Member(member, demanded) if counts_values(demanded) => {
                let target = Target::Node(self.shapes.graph.intern(member));
                self.demand(Some(&[target]), demanded, origin)
            }
            Statement::Is(property, Characteristic::Functional) => self.at_most_one(property, origin),
            Statement::Is(property, Characteristic::InverseFunctional) => self.at_most_one(&property.inverse(), origin),
            _ => Some(()),
        }
    }

    /// Notes the named classes that are under others by one class being under another. So a class that is defined as
    /// "a `Case` that has…" inherits what is demanded of a `Case`.
    fn place_under(&mut self, class: &Class, parent: &Class) {
        match (class, parent) {
            (Class::Or(parts), _) => parts.iter().for_each(|part| self.place_under(part, parent)),
            (_, Class::And(parts)) => parts.iter().for_each(|part| self.place_under(class, part)),
            (Class::Named(class), Class::Named(parent)) => {
                let [class, parent] = [class, parent].map(|symbol| self.shapes.graph.intern_iri(symbol.iri()));
                self.shapes.narrower.entry(parent).or_default().push(class);
            }
            _ => {}
        }
    }

    /// The targets that find the members of a class.
    fn members(&mut self, class: &Class) -> Option<Vec<Target>> {
        match class {
            Class::Named(symbol) => Some(vec![Target::Class(self.shapes.graph.intern_iri(symbol.iri()))]),
            Class::Or(parts) => Some(parts.iter().map(|part| self.members(part)).collect::<Option<Vec<_>>>()?.concat()),
            _ => None,
        }
    }

    /// The target that finds whatever has a value for a property.
    fn holders(&mut self, property: &Property) -> Target {
        let predicate = self.shapes.graph.intern_iri(property.symbol.iri());
        if property.is_inverse { Target::ObjectsOf(predicate) } else { Target::SubjectsOf(predicate) }
    }

    fn at_most_one(&mut self, property: &Property, origin: &Origin) -> Option<()> {
        let target = self.holders(property);
        self.demand(Some(&[target]), &Class::AtMost(1, property.clone(), Class::Thing.into()), origin)
    }

    /// `targets` is `None` if no target can find those of whom something is demanded.
    fn demand(&mut self, targets: Option<&[Target]>, demanded: &Class, origin: &Origin) -> Option<()> {
        match demanded {
            Class::And(parts) => {
                parts.iter().map(|part| self.demand(targets, part, origin)).fold(Some(()), Option::and)
            }
            _ if !counts_values(demanded) => Some(()),
            _ => {
                let targets = targets?;
                let shape = self.class(demanded, origin)?;
                self.shapes.all[shape].targets.extend(targets);
                Some(())
            }
        }
    }

    /// The shape that the members of a class meet.
    fn class(&mut self, class: &Class, origin: &Origin) -> Option<ShapeId> {
        let conditions = match class {
            Class::Thing => Vec::new(),
            Class::Nothing => vec![Condition::In(Vec::new())],
            Class::Named(symbol) => {
                let definition = self.datatypes.iter().find_map(|axiom| match &axiom.statement {
                    Statement::Datatype(name, range) if name == symbol => Some(range),
                    _ => None,
                });
                match definition {
                    Some(range) => return self.named_datatype(range, origin),
                    None => vec![Condition::Class(self.shapes.graph.intern_iri(symbol.iri()))],
                }
            }
            Class::And(parts) => vec![Condition::And(self.classes(parts, origin)?)],
            Class::Or(parts) => vec![Condition::Or(self.classes(parts, origin)?)],
            Class::Not(inner) => vec![Condition::Not(self.class(inner, origin)?)],
            Class::OneOf(terms) => {
                vec![Condition::In(terms.iter().map(|term| self.shapes.graph.intern(term)).collect())]
            }
            Class::Value(_, term) => vec![Condition::HasValue(self.shapes.graph.intern(term))],
            Class::All(_, filler) => vec![Condition::Node(self.class(filler, origin)?)],
            Class::Some(_, filler) => vec![self.count(Bound::AtLeast(1), filler, origin)?],
            Class::AtLeast(least, _, filler) => vec![self.count(Bound::AtLeast(*least as usize), filler, origin)?],
            Class::AtMost(most, _, filler) => vec![self.count(Bound::AtMost(*most as usize), filler, origin)?],
            Class::Exactly(number, _, filler) => vec![
                self.count(Bound::AtLeast(*number as usize), filler, origin)?,
                self.count(Bound::AtMost(*number as usize), filler, origin)?,
            ],
            Class::HasSelf(_) => return None,
            Class::Data(DataRange::Any) => vec![Condition::Each(ValueTest::Kind(NodeKinds::named("Literal")?))],
            Class::Data(DataRange::Datatype(symbol)) => vec![Condition::Each(ValueTest::Fits(symbol.iri().into()))],
            Class::Data(DataRange::Restricted(base, facets)) => {
                let tests = facets.iter().map(facet_tests).collect::<Option<Vec<_>>>()?;
                let base = Condition::Node(self.class(base, origin)?);
                tests.into_iter().flatten().map(Condition::Each).chain([base]).collect()
            }
        };
        Some(self.shape(class.property(), conditions, origin))
    }

    fn named_datatype(&mut self, range: &Class, origin: &Origin) -> Option<ShapeId> {
        self.depth += 1;
        let shape = if self.depth > limits::DATATYPE_NESTING { None } else { self.class(range, origin) };
        self.depth -= 1;
        shape
    }

    fn classes(&mut self, classes: &[Class], origin: &Origin) -> Option<Vec<ShapeId>> {
        classes.iter().map(|class| self.class(class, origin)).collect()
    }

    fn count(&mut self, bound: Bound, filler: &Class, origin: &Origin) -> Option<Condition> {
        Some(match (filler, bound) {
            (Class::Thing | Class::Data(DataRange::Any), Bound::AtLeast(least)) => Condition::MinCount(least),
            (Class::Thing | Class::Data(DataRange::Any), Bound::AtMost(most)) => Condition::MaxCount(most),
            _ => Condition::Qualified { shape: self.class(filler, origin)?, siblings: Vec::new(), bound },
        })
    }

    fn shape(&mut self, property: Option<&Property>, conditions: Vec<Condition>, origin: &Origin) -> ShapeId {
        let Shapes { graph, all, .. } = &mut *self.shapes;
        let path = property.map(|property| {
            let forwards = Path::Predicate(graph.intern_iri(property.symbol.iri()));
            if property.is_inverse { Path::Inverse(forwards.into()) } else { forwards }
        });
        let constraints =
            conditions.into_iter().map(|condition| Constraint { condition, origin: origin.clone() }).collect();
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
        Class::All(_, inner) | Class::Not(inner) => counts_values(inner),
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
