//! The attributes of an element, sorted by what they do.

use oxiri::Iri;

use crate::rdf::parse::xml::{Name, XML};
use crate::rdf::vocabulary::RDF;
use crate::rdf::write::escape_iri;

#[derive(Default)]
pub struct Attributes {
    pub about: Option<String>,
    pub id: Option<String>,
    pub node_id: Option<String>,
    pub resource: Option<String>,
    pub datatype: Option<String>,
    pub parse_type: Option<String>,
    pub base: Option<String>,
    pub language: Option<String>,
    pub bag_id: Option<String>,
    /// One that was withdrawn from RDF.
    pub unsupported: Option<String>,
    /// One that is the name of an element of the syntax.
    pub misplaced: Option<String>,
    /// Each property's IRI with its value.
    pub properties: Vec<(String, String)>,
}

impl Attributes {
    pub fn sort(written: Vec<(Name, String)>) -> Self {
        let mut sorted = Self::default();
        for (name, value) in written {
            match (name.namespace(), name.local()) {
                (XML, "base") => sorted.base = Some(value),
                (XML, "lang") => sorted.language = Some(value.trim().replace('_', "-")),
                (XML, _) => {}
                (RDF | "", "bagID") => sorted.bag_id = Some(value),
                (RDF, "li" | "Description" | "RDF") => sorted.misplaced = Some(name.local().into()),
                (RDF | "", "about") => sorted.about = Some(value),
                (RDF | "", "ID" | "id") => sorted.id = Some(value),
                (RDF | "", "nodeID") => sorted.node_id = Some(value),
                (RDF | "", "Resource") if !value.contains([':', '#', '/']) => {
                    sorted.resource = Some(format!("#{value}"))
                }
                (RDF | "", "resource" | "Resource") => sorted.resource = Some(value),
                (RDF | "", "datatype") => sorted.datatype = Some(value),
                (RDF | "", "parseType") => sorted.parse_type = Some(value),
                (RDF | "", "aboutEach" | "aboutEachPrefix") => sorted.unsupported = Some(name.local().into()),
                ("", "type" | "value") => sorted.properties.push((format!("{RDF}{}", name.local()), value)),
                _ => sorted.properties.push((name.iri, value)),
            }
        }
        sorted
    }
}

/// Characters that no IRI may hold, such as spaces, are escaped: the URI references of 1999 allowed them.
pub fn resolve(base: &Iri<String>, written: &str) -> String {
    let escaped = escape_iri(written.trim());
    if crate::value::is_absolute(&escaped) {
        escaped.into_owned()
    } else {
        base.resolve_unchecked(&escaped).into_inner()
    }
}
