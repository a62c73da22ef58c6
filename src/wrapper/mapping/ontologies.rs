//! The `ontologies` section.

use std::sync::Arc;

use super::keys::ONTOLOGY;
use super::rdf;
use crate::diagnostic::{Finding, quoted};
use crate::input::is_url;
use crate::model::{Import, Ontology, OntologyName, Scope};
use crate::value::is_absolute;
use crate::wrapper::Compiler;
use crate::yaml::{Entry, Node};

impl Compiler<'_> {
    pub(in crate::wrapper) fn scope(&mut self, node: Option<&Node>) -> Arc<Scope> {
        let entries = node.map(|node| self.yaml.entries(node, "`ontologies`")).unwrap_or_default();
        let mut imports: Vec<Import> = entries.iter().map(|entry| self.import(entry)).collect();
        let namespaces =
            entries.iter().zip(&imports).filter_map(|(entry, import)| self.namespace(entry, import)).collect();
        for source in self.yaml.files.sources() {
            imports.extend(rdf::built_in(source.text(), &imports));
        }
        Scope::with_namespaces(imports, namespaces)
    }

    fn namespace(&mut self, entry: &Entry, import: &Import) -> Option<(OntologyName, String)> {
        let (node, ontology) = (entry.node.get("namespace")?, import.ontology.as_ref()?);
        let namespace = self.yaml.text(node)?;
        if ontology.rdf.is_some() {
            self.yaml.refuse(node.span, "an RDF ontology has its own IRIs", "leave `namespace` out");
        } else if !is_absolute(namespace) {
            self.yaml.refuse(node.span, "a namespace is an absolute IRI", "write it like 'http://example.edu/terms#'");
        }
        Some((ontology.name.clone(), namespace.into()))
    }

    fn import(&mut self, entry: &Entry) -> Import {
        if entry.key.is_empty() || !entry.key.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_') {
            let message = format!("{} cannot be a prefix", quoted(&entry.key));
            self.yaml.refuse(entry.key_span, message, "use letters, digits and hyphens");
        }
        let (file, url) = if entry.node.is_map() {
            let keys = self.yaml.keys(&entry.node, "an ontology", &ONTOLOGY);
            let file = keys.get("file").or(keys.get("url"));
            (
                file.or_else(|| self.yaml.required(keys, "file", &entry.node, "ontology.html")),
                self.yaml.text_of(keys, "url"),
            )
        } else {
            (Some(&entry.node), entry.node.scalar().filter(|name| is_url(name)))
        };
        let ontology = file.and_then(|node| self.ontology(node));
        Import { prefix: entry.key.clone(), url: url.map(String::from), ontology }
    }

    fn ontology(&mut self, node: &Node) -> Option<Arc<Ontology>> {
        let (catalog, mut findings) = (self.surroundings.catalog?, Vec::new());
        let ontology = catalog.ontology_file(&self.needed_file(node)?, &mut findings);
        if ontology.is_none() && !findings.iter().any(Finding::is_error) {
            findings
                .push(Finding::error("no-ontology", "this ontology cannot be used").advise("run `shod check` on it"));
        }
        let placed = |finding: Finding| finding.or_at(self.yaml.at(node.span));
        let findings: Vec<Finding> = findings.into_iter().map(placed).collect();
        self.yaml.findings.extend(findings);
        ontology
    }
}
