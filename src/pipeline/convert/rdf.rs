//! Conversion to RDF and F-Logic.

use std::io::Write;
use std::sync::Arc;

use indexmap::IndexMap;

use super::{Content, Conversion};
use crate::catalog;
use crate::diagnostic::{Error, Finding, quoted, suggestion};
use crate::emit::{Document, Format, Piece, Subject, Writer};
use crate::model::{Ontology, OntologyName, Scope};
use crate::rdf::{self, OBJECTS, OWL, Outline, RDFS};

impl Conversion<'_> {
    pub(super) fn write_rdf(
        &self,
        format: Format,
        content: &Content<'_>,
        findings: &mut Vec<Finding>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let Content { ontologies, subjects, .. } = *content;
        let claimants = subjects.iter().flat_map(|subject| &subject.claims.instances).map(|instance| &instance.scope);
        let scopes = claimants.chain(ontologies.iter().map(|ontology| &ontology.scope));
        let scopes: IndexMap<_, &Scope> = scopes.map(|scope| (Arc::as_ptr(scope), &**scope)).collect();
        let scopes: Vec<&Scope> = scopes.into_values().collect();
        let mut outlines: Vec<Outline> = ontologies.iter().map(|ontology| with_datatypes(ontology)).collect();
        outlines.iter_mut().for_each(|outline| outline.header.has_objects |= self.as_objects);
        let namespaces = self.named(ontologies, &scopes)?;
        let writer = Writer::new(format)?.over(&scopes, &namespaces).with_prefixes(&prefixes(
            ontologies,
            &outlines,
            &namespaces,
        ));
        let mut document = Document::new(&writer);
        // Even an empty graph has a header and a footer.
        document.add(Piece::default(), out)?;
        for (number, outline) in outlines.iter().enumerate() {
            document.add(writer.outline(outline, number, findings), out)?;
        }
        content.add_subjects(&writer, &mut document, findings, out)?;
        document.finish(out)
    }

    /// The ontologies that the user's namespaces are for.
    fn named(&self, ontologies: &[&Ontology], scopes: &[&Scope]) -> Result<Vec<(OntologyName, String)>, Finding> {
        let used = scopes.iter().flat_map(|scope| scope.reached()).map(Arc::as_ref);
        let all: Vec<&OntologyName> =
            used.chain(ontologies.iter().copied()).filter(|it| it.rdf.is_none()).map(|it| &it.name).collect();
        let mut named = Vec::new();
        for (id, namespace) in self.namespaces {
            if all.iter().all(|name| *name.id != **id) {
                let finding = Finding::error("usage", format!("no SHOE ontology here has the id {}", quoted(id)));
                return Err(finding.advise(suggestion(id, "ids", all.iter().map(|name| &name.id))));
            }
            named.extend(all.iter().filter(|name| *name.id == **id).map(|&name| (name.clone(), namespace.clone())));
        }
        Ok(named)
    }
}

/// DAML+OIL finds its datatypes in an XML Schema file by their names alone. OWL has to define them.
fn with_datatypes(ontology: &Ontology) -> Outline {
    let mut outline = Outline::of(ontology);
    for schema in ontology.scope.ontologies().filter(|used| used.origin.source.name().ends_with(".xsd")) {
        let Outline { declarations, axioms, .. } = Outline::of(schema);
        outline.declarations.retain(|used| declarations.iter().all(|defined| defined.symbol != used.symbol));
        outline.declarations.extend(declarations);
        outline.axioms.extend(axioms);
    }
    outline
}

fn prefixes(
    ontologies: &[&Ontology],
    outlines: &[Outline],
    namespaces: &[(OntologyName, String)],
) -> Vec<(String, String)> {
    let has_objects = outlines.iter().any(|outline| outline.header.has_objects);
    let languages = [("rdfs", RDFS), ("owl", OWL)]
        .into_iter()
        .filter(|_| !outlines.is_empty())
        .chain(has_objects.then_some(("o", OBJECTS)));
    let own = ontologies.iter().map(|ontology| {
        let given = namespaces.iter().find(|(name, _)| *name == ontology.name).map(|(_, namespace)| namespace.clone());
        let namespace = given.unwrap_or_else(|| catalog::namespace_of(ontology));
        (catalog::usual_prefix(ontology, &[]), namespace)
    });
    let bound = outlines
        .iter()
        .flat_map(|outline| &outline.header.prefixes)
        .filter(|(_, namespace)| !rdf::is_built_in(namespace));
    languages.map(|(prefix, namespace)| (prefix.into(), namespace.into())).chain(own).chain(bound.cloned()).collect()
}

pub fn as_flogic(ontologies: &[&Ontology], subjects: &[Subject<'_>], findings: &mut Vec<Finding>) -> String {
    let axioms: Vec<_> = ontologies.iter().flat_map(|ontology| Outline::of(ontology).axioms).collect();
    let claims = subjects.iter().flat_map(|subject| &subject.claims.instances).flat_map(|instance| &instance.claims);
    let (text, lost) = rdf::flogic(&axioms, claims);
    findings.extend(lost);
    text
}
