//! Contexts: the one that is built in, and the bound on those that a file writes out.

use oxjsonld::JsonLdRemoteDocument;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value, json};

use crate::model::axiom::XSD;
use crate::rdf::limits::CONTEXT_DEPTH;
use crate::rdf::vocabulary::{OWL, RDF, RDFS, SCHEMA};

/// The properties of schema.org whose texts pages use as links.
#[rustfmt::skip]
const LINKS: [&str; 16] = [
    "url", "sameAs", "image", "logo", "mainEntityOfPage", "contentUrl", "embedUrl", "thumbnailUrl", "license",
    "additionalType", "downloadUrl", "discussionUrl", "hasMap", "relatedLink", "significantLink", "codeRepository",
];

/// The prefixes that schema.org's context has had.
const PREFIXES: [(&str, &str); 28] = [
    ("bibo", "http://purl.org/ontology/bibo/"),
    ("brick", "https://brickschema.org/schema/Brick#"),
    ("csvw", "http://www.w3.org/ns/csvw#"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcam", "http://purl.org/dc/dcam/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dcmitype", "http://purl.org/dc/dcmitype/"),
    ("dct", "http://purl.org/dc/terms/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dctype", "http://purl.org/dc/dcmitype/"),
    ("doap", "http://usefulinc.com/ns/doap#"),
    ("eli", "http://data.europa.eu/eli/ontology#"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("odrl", "http://www.w3.org/ns/odrl/2/"),
    ("org", "http://www.w3.org/ns/org#"),
    ("owl", OWL),
    ("prof", "http://www.w3.org/ns/dx/prof/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("qb", "http://purl.org/linked-data/cube#"),
    ("rdf", RDF),
    ("rdfa", "http://www.w3.org/ns/rdfa#"),
    ("rdfs", RDFS),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("snomed", "http://purl.bioontology.org/ontology/SNOMEDCT/"),
    ("vann", "http://purl.org/vocab/vann/"),
    ("void", "http://rdfs.org/ns/void#"),
    ("xsd", XSD),
];

/// schema.org's context, with its terms in the scheme of the URL that names it. No other is at hand.
pub fn built_in(url: &str) -> Result<JsonLdRemoteDocument, Box<dyn std::error::Error + Send + Sync>> {
    let original = crate::page::wayback::split(url).map_or(url.into(), |(_, original)| original);
    let host = original.split('/').nth(2).unwrap_or_default().to_ascii_lowercase();
    if !matches!(&*host, "schema.org" | "www.schema.org") {
        return Err(format!("the context {url} is not fetched").into());
    }
    let schema = if original.starts_with("http:") { SCHEMA.replacen("https", "http", 1) } else { SCHEMA.into() };
    let mut terms =
        json!({"@vocab": schema, "schema": schema, "id": "@id", "type": "@type", "HTML": format!("{RDF}HTML")});
    for (prefix, namespace) in PREFIXES {
        terms[prefix] = namespace.into();
    }
    for link in LINKS {
        terms[link] = json!({"@id": format!("{schema}{link}"), "@type": "@id"});
    }
    let document = json!({"@context": terms}).to_string().into_bytes();
    Ok(JsonLdRemoteDocument { document, document_url: url.into() })
}

/// Whether the context at the start of a text is too deep. oxjsonld takes frames of the stack for each term that it
/// must define on the way to another, and for each context that is scoped to a term.
pub fn is_too_deep(json: &str) -> bool {
    match serde_json::Deserializer::from_str(json).into_iter::<Value>().next() {
        Some(Ok(context)) => depth(&context) > CONTEXT_DEPTH,
        // A context that is no JSON is never processed. serde_json also refuses numbers that it cannot hold.
        Some(Err(error)) => {
            ["number out of range", "recursion limit"].iter().any(|cause| error.to_string().starts_with(cause))
        }
        None => false,
    }
}

fn depth(context: &Value) -> usize {
    match context {
        Value::Array(contexts) => contexts.iter().map(depth).max().unwrap_or(0),
        Value::Object(terms) => {
            let scoped =
                terms.values().filter_map(|definition| definition.get("@context")).chain(terms.get("@context"));
            longest_chain(terms) + scoped.map(depth).max().unwrap_or(0)
        }
        _ => 0,
    }
}

/// At least the length of the longest chain of terms that need one another, or more than the limit.
fn longest_chain(terms: &Map<String, Value>) -> usize {
    let mut waiting: FxHashMap<&str, Vec<&str>> =
        terms.iter().map(|(term, definition)| (term.as_str(), needed_by(term, definition))).collect();
    let mut rounds = 0;
    while rounds <= CONTEXT_DEPTH {
        let is_free = |needs: &[&str]| needs.iter().all(|needed| !waiting.contains_key(needed));
        let free: FxHashSet<&str> = waiting.iter().filter(|(_, needs)| is_free(needs)).map(|(term, _)| *term).collect();
        if free.is_empty() {
            break;
        }
        waiting.retain(|term, _| !free.contains(term));
        rounds += 1;
    }
    // What is left runs in a circle, and all of it may be on one chain.
    rounds + waiting.len()
}

/// The names that may have to be defined before a term is.
fn needed_by<'a>(term: &'a str, definition: &'a Value) -> Vec<&'a str> {
    let members = definition.as_object().into_iter().flat_map(Map::values);
    let texts = members.chain([definition]).filter_map(Value::as_str).chain([term]);
    let names = texts.flat_map(|text| [text, text.split_once(':').map_or(text, |(prefix, _)| prefix)]);
    names.filter(|name| *name != term && !name.starts_with('@')).collect()
}
