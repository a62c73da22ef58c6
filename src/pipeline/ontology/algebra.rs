//! The algebra of an ontology's relations as plain data, for an editor: read it, change it, and write it back.

use crate::diagnostic::{Error, Finding};
use crate::emit::{Format, Writer};
use crate::model::axiom::{Axiom, Characteristic, Class, Property, Statement};
use crate::model::{Ontology, Symbol};
use crate::rdf::Outline;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Algebra {
    pub relation: Symbol,
    pub is_symmetric: bool,
    pub is_transitive: bool,
    /// An inverse or a local inverse is listed under the first of its two relations.
    pub inverses: Vec<Symbol>,
    pub local_inverses: Vec<LocalInverse>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalInverse {
    pub domain: Symbol,
    pub inverse: Symbol,
    pub inverse_domain: Symbol,
}

impl Algebra {
    /// One for each binary relation. Of a SHOE ontology it shows what the rules say.
    pub fn of(ontology: &Ontology) -> Vec<Self> {
        let axioms = Outline::of(ontology).axioms;
        let binary = ontology.relations.iter().filter(|relation| relation.arguments.len() == 2);
        let algebra = |relation: &Symbol| {
            let mut algebra = Self::new(relation.clone());
            axioms.iter().for_each(|axiom| _ = algebra.take(&axiom.statement));
            algebra
        };
        binary.map(|relation| algebra(&relation.symbol)).collect()
    }

    fn new(relation: Symbol) -> Self {
        Self { relation, is_symmetric: false, is_transitive: false, inverses: Vec::new(), local_inverses: Vec::new() }
    }

    /// Whether a statement belongs to this relation's algebra.
    fn take(&mut self, statement: &Statement) -> bool {
        let properties = statement.properties();
        if properties.first().is_none_or(|first| first.symbol != self.relation)
            || properties.iter().any(|it| it.is_inverse)
        {
            return false;
        }
        match statement {
            Statement::Is(_, Characteristic::Symmetric) => self.is_symmetric = true,
            Statement::Is(_, Characteristic::Transitive) => self.is_transitive = true,
            Statement::Inverse(_, inverse) => self.inverses.push(inverse.symbol.clone()),
            Statement::LocalInverse([(Class::Named(domain), _), (Class::Named(other), inverse)]) => {
                let (domain, inverse, inverse_domain) = (domain.clone(), inverse.symbol.clone(), other.clone());
                self.local_inverses.push(LocalInverse { domain, inverse, inverse_domain });
            }
            _ => return false,
        }
        true
    }

    fn statements(&self) -> Vec<Statement> {
        let (own, named) =
            (|| Property::named(self.relation.clone()), |symbol: &Symbol| Property::named(symbol.clone()));
        let kinds = [(self.is_symmetric, Characteristic::Symmetric), (self.is_transitive, Characteristic::Transitive)];
        let kinds = kinds.into_iter().filter(|(holds, _)| *holds).map(|(_, kind)| Statement::Is(own(), kind));
        let inverses = self.inverses.iter().map(|inverse| Statement::Inverse(own(), named(inverse)));
        let local = self.local_inverses.iter().map(|LocalInverse { domain, inverse, inverse_domain }| {
            Statement::LocalInverse([
                (Class::Named(domain.clone()), own()),
                (Class::Named(inverse_domain.clone()), named(inverse)),
            ])
        });
        kinds.chain(inverses).chain(local).collect()
    }
}

/// The whole ontology in an RDF format, with axioms as objects, and with these algebras in place of their relations' own.
pub fn rewrite(
    ontology: &Ontology,
    algebras: &[Algebra],
    format: Format,
    findings: &mut Vec<Finding>,
) -> Result<Vec<u8>, Error> {
    let mut outline = Outline::of(ontology);
    outline.header.has_objects = true;
    for algebra in algebras {
        outline.axioms.retain(|axiom| !Algebra::new(algebra.relation.clone()).take(&axiom.statement));
        let axioms =
            algebra.statements().into_iter().map(|statement| Axiom { statement, origin: ontology.origin.clone() });
        outline.axioms.extend(axioms);
    }
    let facts = ontology.rdf.iter().flat_map(|rdf| &rdf.facts).filter_map(Statement::of_claim);
    outline.axioms.extend(facts.map(|statement| Axiom { statement, origin: ontology.origin.clone() }));
    let writer = Writer::new(format)?.with_prefixes(&outline.header.prefixes);
    writer.whole([writer.outline(&outline, 0, findings)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Catalog;

    #[test]
    fn an_edited_algebra_reads_back_and_the_rest_stays() {
        let read = |path: &std::path::Path| {
            Catalog::new(&Default::default(), &[], false).unwrap().ontology_file(path, &mut Vec::new()).unwrap()
        };
        let kin = read("fixtures/rdf/kin.rdf".as_ref());
        let mut algebras = Algebra::of(&kin);
        let named = |name: &str| kin.names[name].symbol().clone();
        let married = algebras.iter_mut().find(|algebra| algebra.relation == named("marriedWith")).unwrap();
        assert!(married.is_symmetric && !married.is_transitive);
        (married.is_symmetric, married.is_transitive) = (false, true);
        married.local_inverses.push(LocalInverse {
            domain: named("Parent"),
            inverse: named("childOf"),
            inverse_domain: named("Person"),
        });
        let (folder, text) =
            (tempfile::tempdir().unwrap(), rewrite(&kin, &algebras, Format::RdfXml, &mut Vec::new()).unwrap());
        assert!(String::from_utf8_lossy(&text).contains("ontordf#Transitive"));
        std::fs::write(folder.path().join("new.rdf"), text).unwrap();
        let new = read(&folder.path().join("new.rdf"));
        assert_eq!((Algebra::of(&new), new.axioms.len()), (algebras, kin.axioms.len() + 1));
    }
}
