//! Terms, CURIEs and IRIs in the attributes of RDFa, and the prefixes that they are read with.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::axiom::XSD;
use crate::rdf::vocabulary::{OWL, RDF, RDFS};
use crate::value::is_absolute;

pub const RDFA: &str = "http://www.w3.org/ns/rdfa#";
/// The namespace of a CURIE that has no prefix before its colon.
const XHTML_VOCABULARY: &str = "http://www.w3.org/1999/xhtml/vocab#";

/// The terms of the initial context.
const TERMS: [(&str, &str); 3] = [
    ("describedby", "http://www.w3.org/2007/05/powder-s#describedby"),
    ("license", "http://www.w3.org/1999/xhtml/vocab#license"),
    ("role", "http://www.w3.org/1999/xhtml/vocab#role"),
];

/// The prefixes of the initial context, which a page need not declare.
const PREFIXES: [(&str, &str); 46] = [
    ("as", "https://www.w3.org/ns/activitystreams#"),
    ("cc", "http://creativecommons.org/ns#"),
    ("csvw", "http://www.w3.org/ns/csvw#"),
    ("ctag", "http://commontag.org/ns#"),
    ("dc", "http://purl.org/dc/terms/"),
    ("dc11", "http://purl.org/dc/elements/1.1/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dqv", "http://www.w3.org/ns/dqv#"),
    ("duv", "https://www.w3.org/ns/duv#"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("gr", "http://purl.org/goodrelations/v1#"),
    ("grddl", "http://www.w3.org/2003/g/data-view#"),
    ("ical", "http://www.w3.org/2002/12/cal/icaltzd#"),
    ("jsonld", "http://www.w3.org/ns/json-ld#"),
    ("ldp", "http://www.w3.org/ns/ldp#"),
    ("ma", "http://www.w3.org/ns/ma-ont#"),
    ("oa", "http://www.w3.org/ns/oa#"),
    ("odrl", "http://www.w3.org/ns/odrl/2/"),
    ("og", "http://ogp.me/ns#"),
    ("org", "http://www.w3.org/ns/org#"),
    ("owl", OWL),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("qb", "http://purl.org/linked-data/cube#"),
    ("rdf", RDF),
    ("rdfa", RDFA),
    ("rdfs", RDFS),
    ("rev", "http://purl.org/stuff/rev#"),
    ("rif", "http://www.w3.org/2007/rif#"),
    ("rr", "http://www.w3.org/ns/r2rml#"),
    ("schema", "http://schema.org/"),
    ("sd", "http://www.w3.org/ns/sparql-service-description#"),
    ("sioc", "http://rdfs.org/sioc/ns#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("skosxl", "http://www.w3.org/2008/05/skos-xl#"),
    ("sosa", "http://www.w3.org/ns/sosa/"),
    ("ssn", "http://www.w3.org/ns/ssn/"),
    ("time", "http://www.w3.org/2006/time#"),
    ("v", "http://rdf.data-vocabulary.org/#"),
    ("vcard", "http://www.w3.org/2006/vcard/ns#"),
    ("void", "http://rdfs.org/ns/void#"),
    ("wdr", "http://www.w3.org/2007/05/powder#"),
    ("wdrs", "http://www.w3.org/2007/05/powder-s#"),
    ("xhv", XHTML_VOCABULARY),
    ("xml", "http://www.w3.org/XML/1998/namespace"),
    ("xsd", XSD),
];

pub enum Resource<'t> {
    Iri(String),
    /// A blank node, by its label.
    Blank(&'t str),
}

/// The prefixes in force at one element of a walk through the page.
#[derive(Default)]
pub struct Prefixes {
    /// Each prefix in lower case, with its namespaces from the outermost to the innermost.
    bound: FxHashMap<String, Vec<Rc<str>>>,
    /// The prefixes in the order of their declarations.
    declared: Vec<String>,
}

impl Prefixes {
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        let prefix = prefix.to_lowercase();
        if !prefix.is_empty() && prefix != "_" {
            self.bound.entry(prefix.clone()).or_default().push(namespace.into());
            self.declared.push(prefix);
        }
    }

    /// How many declarations are in force.
    pub fn count(&self) -> usize {
        self.declared.len()
    }

    /// Ends the declarations that came after the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for prefix in self.declared.drain(count..) {
            self.bound.entry(prefix).or_default().pop();
        }
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        let prefix = prefix.to_lowercase();
        let declared = self.bound.get(&prefix).and_then(|namespaces| namespaces.last());
        let initial = || PREFIXES.iter().find(|(known, _)| *known == prefix).map(|(_, namespace)| *namespace);
        declared.map(|namespace| &**namespace).or_else(initial)
    }

    /// `None` if the text is no CURIE with a known prefix.
    pub fn curie<'t>(&self, text: &'t str) -> Option<Resource<'t>> {
        match text.split_once(':')? {
            ("_", label) => Some(Resource::Blank(label)),
            ("", name) => Some(Resource::Iri([XHTML_VOCABULARY, name].concat())),
            (_, rest) if rest.starts_with("//") => None,
            (prefix, name) => Some(Resource::Iri([self.namespace(prefix)?, name].concat())),
        }
    }

    /// A term, a CURIE or an absolute IRI: what `property`, `rel`, `rev`, `typeof` and `datatype` take.
    pub fn name<'t>(&self, text: &'t str, vocabulary: Option<&str>) -> Option<Resource<'t>> {
        if text.contains(':') {
            return self.curie(text).or_else(|| is_absolute(text).then(|| Resource::Iri(text.into())));
        }
        let is_term = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && text.chars().all(|c| c.is_alphanumeric() || "_-./\u{B7}".contains(c));
        let iri = match vocabulary.filter(|_| is_term) {
            Some(vocabulary) => [vocabulary, text].concat(),
            None => TERMS.iter().find(|(term, _)| term.eq_ignore_ascii_case(text))?.1.into(),
        };
        Some(Resource::Iri(iri))
    }
}
