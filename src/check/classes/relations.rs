//! The argument types of relations. In DAML+OIL they also give a literal without a datatype its meaning.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::axiom::{Class, Statement};
use crate::model::{Ontology, Relation, Symbol, Term, Type};
use crate::rdf;

#[derive(Default)]
pub struct Relations {
    all: FxHashMap<Symbol, Arc<Relation>>,
    /// The range of each DAML+OIL property that has a datatype for one.
    datatypes: FxHashMap<Symbol, Symbol>,
}

impl Relations {
    pub fn of(ontologies: &[Arc<Ontology>]) -> Self {
        let mut relations = Self::default();
        for ontology in ontologies {
            let is_daml = ontology.rdf.as_ref().is_some_and(|rdf| rdf.header.is_daml);
            for relation in &ontology.relations {
                relations.all.entry(relation.symbol.clone()).or_insert_with(|| Arc::clone(relation));
                if let Some(Type::Datatype(datatype)) = relation.kinds().nth(1).filter(|_| is_daml) {
                    relations.datatypes.insert(relation.symbol.clone(), datatype.clone());
                }
            }
        }
        relations
    }

    pub fn kinds(&self, relation: &Symbol) -> impl Iterator<Item = &Type> {
        self.all.get(relation).into_iter().flat_map(|relation| relation.kinds())
    }

    /// Gives the plain texts of a statement the datatypes of their properties.
    pub fn retype(&self, statement: &mut Statement) {
        match statement {
            Statement::Related(_, property, value) => self.retype_value(&property.symbol, value),
            Statement::SubClass(a, b) | Statement::Equivalent(a, b) => {
                [a, b].into_iter().for_each(|class| self.retype_class(class))
            }
            Statement::Member(_, class) | Statement::Domain(_, class) | Statement::Range(_, class) => {
                self.retype_class(class)
            }
            Statement::Disjoint(parts) | Statement::Partition { parts, .. } => {
                parts.iter_mut().for_each(|class| self.retype_class(class))
            }
            _ => {}
        }
    }

    fn retype_class(&self, class: &mut Class) {
        match class {
            Class::Value(property, value) => self.retype_value(&property.symbol, value),
            Class::And(parts) | Class::Or(parts) => parts.iter_mut().for_each(|part| self.retype_class(part)),
            Class::Not(part) => self.retype_class(part),
            Class::Some(property, part)
            | Class::All(property, part)
            | Class::AtLeast(_, property, part)
            | Class::AtMost(_, property, part)
            | Class::Exactly(_, property, part) => match &mut **part {
                Class::OneOf(values) => values.iter_mut().for_each(|value| self.retype_value(&property.symbol, value)),
                part => self.retype_class(part),
            },
            _ => {}
        }
    }

    fn retype_value(&self, property: &Symbol, value: &mut Term) {
        if let (Term::Text(_), Some(datatype)) = (&*value, self.datatypes.get(property)) {
            *value = rdf::retype(value, datatype.iri());
        }
    }
}
