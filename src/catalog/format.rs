//! Tells what a file is. Names mislead, so its text decides where it can.

use std::path::Path;
use std::sync::Arc;

use super::shelves;
use crate::diagnostic::Source;
use crate::input::{self, Input, MARKUP_EXTENSIONS};
use crate::rdf::Syntax;
use crate::shoe::{self, Document};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markup,
    YamlOntology,
    Wrapper,
    Rdf(Syntax),
}

impl Format {
    pub fn of(source: &Source) -> Self {
        let name = source.name().strip_suffix(".gz").unwrap_or(source.name());
        let text = source.text();
        let has = |key| shoe::has_top_key(text, key);
        let extension = input::extension(Path::new(name));
        if let Some(syntax) = Syntax::detect(name, text).filter(|_| !matches!(&*extension, "yaml" | "yml")) {
            return Format::Rdf(syntax);
        }
        let is_yaml = match extension.as_str() {
            "yaml" | "yml" => true,
            "html" | "htm" | "xml" => false,
            _ => !text.trim_start().starts_with('<') && (has("wrapper") || (has("ontology") && has("version"))),
        };
        match is_yaml {
            false => Format::Markup,
            true if has("ontology") && !has("wrapper") => Format::YamlOntology,
            true if ["categories", "relations", "rules"].into_iter().any(has) && !has("wrapper") => {
                Format::YamlOntology
            }
            true => Format::Wrapper,
        }
    }

    pub(super) fn read(self, source: &Arc<Source>) -> Document {
        match self {
            Format::Markup => shoe::read(source),
            Format::YamlOntology => shoe::read_yaml(source),
            Format::Wrapper | Format::Rdf(_) => Document::default(),
        }
    }
}

/// The files of a folder that may hold claims or an ontology.
pub fn extensions() -> Vec<&'static str> {
    [MARKUP_EXTENSIONS, crate::rdf::EXTENSIONS].concat()
}

/// A quick test of whether a page of an archive is worth keeping at hand for those that use its ontologies.
pub fn may_define(input: &Input) -> bool {
    let kind = input.kind();
    let is_page = input::PAGE_EXTENSIONS.contains(&kind.as_str()) || kind == "jsonld";
    !is_page || input.read().is_ok_and(|bytes| shelves::may_hold_ontology(&bytes))
}

pub(super) fn may_hold_json_ld(source: &Source) -> bool {
    memchr::memmem::find(source.text().as_bytes(), b"ld+json").is_some()
}

/// What a file holds, as far as that can be told without resolving a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    /// A page with no markup.
    Nothing,
    /// A page with JSON-LD.
    Script,
    /// A page with SHOE instances.
    Instances,
    /// RDF, an ontology, or a file that cannot be read.
    Other,
    Wrapper {
        has_pages: bool,
    },
}

impl Holding {
    /// `None` for what can be read only once, or only at some cost: a pipe, a URL or an archive.
    pub fn of(input: &Input) -> Option<Self> {
        if shelves::is_stream(input) || input.address().is_some() || input::is_named_archive(input) {
            return None;
        }
        let Ok((source, _)) = shelves::decode(input) else { return Some(Holding::Other) };
        Some(match Format::of(&source) {
            Format::Wrapper => Holding::Wrapper { has_pages: shoe::has_top_key(source.text(), "pages") },
            Format::YamlOntology | Format::Rdf(_) => Holding::Other,
            Format::Markup => match shoe::read(&source) {
                document if !document.ontologies.is_empty() => Holding::Other,
                document if document.instances.iter().any(|speaker| speaker.key.is_some()) => Holding::Instances,
                _ if may_hold_json_ld(&source) => Holding::Script,
                _ => Holding::Nothing,
            },
        })
    }
}
