//! A file that is read for its own claims or ontologies. Names mislead, so its text decides its language where it can.

use std::path::Path;
use std::sync::Arc;

use super::formats::Reader;
use super::{Format, Kind, Signs, Wanted};
use crate::diagnostic::Source;
use crate::input::{Access, Input};
use crate::rdf::Syntax;
use crate::shoe::{self, Document, has_top_key};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// A page, or SHOE in XML.
    Markup,
    YamlOntology,
    /// A wrapper or a project.
    Wrapper,
    Rdf(Syntax),
}

impl Language {
    pub fn of(source: &Source) -> Self {
        let text = source.text();
        let format = Format::of_name(Path::new(source.name()));
        let named_syntax = match format.map(|format| format.reader) {
            Some(Reader::Yaml) => return Self::of_yaml(text),
            Some(Reader::Rdf(syntax)) => Some(syntax),
            _ => None,
        };
        if let Some(syntax) = Syntax::detect(named_syntax, text) {
            return Language::Rdf(syntax);
        }
        let is_named_markup = format.is_some_and(|it| it.kind == Kind::Html || matches!(it.reader, Reader::Markup));
        let has = |key| has_top_key(text, key);
        let is_yaml = !is_named_markup
            && !text.trim_start().starts_with('<')
            && (has("wrapper") || (has("project") && has("sources")) || (has("ontology") && has("version")));
        if is_yaml { Self::of_yaml(text) } else { Language::Markup }
    }

    fn of_yaml(text: &str) -> Self {
        let has = |key| has_top_key(text, key);
        let defines = ["ontology", "categories", "relations", "rules"].into_iter().any(has);
        if defines && !has("wrapper") { Language::YamlOntology } else { Language::Wrapper }
    }

    pub fn syntax(self) -> Option<Syntax> {
        if let Language::Rdf(syntax) = self { Some(syntax) } else { None }
    }

    /// The SHOE in a file, with its names not yet resolved.
    pub fn read_shoe(self, source: &Arc<Source>) -> Document {
        match self {
            Language::Markup => shoe::read(source),
            Language::YamlOntology => shoe::read_yaml(source),
            Language::Wrapper | Language::Rdf(_) => Document::default(),
        }
    }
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
    /// `None` for what can be read only once, or only at some cost: a pipe, a URL or an archive. And for a page that
    /// cannot be read, whose fault is for whoever takes it to tell.
    pub fn of(access: &Access, input: &Input) -> Option<Self> {
        let may_be_archive = Wanted::ARCHIVES.fits(input) || Format::is_json_lines(input);
        if input.is_stream() || input.address().is_some() || may_be_archive {
            return None;
        }
        let Ok(decoded) = super::text(access, input, None) else {
            return (!Wanted::PAGES.fits(input) && !Wanted(&[Kind::Workbook]).fits(input)).then_some(Holding::Other);
        };
        let source = decoded.source;
        Some(match Language::of(&source) {
            Language::Wrapper => {
                Holding::Wrapper { has_pages: ["pages", "project"].iter().any(|key| has_top_key(source.text(), key)) }
            }
            Language::YamlOntology | Language::Rdf(_) => Holding::Other,
            Language::Markup => match shoe::read(&source) {
                document if !document.ontologies.is_empty() => Holding::Other,
                document if document.instances.iter().any(|speaker| speaker.key.is_some()) => Holding::Instances,
                _ if Signs(source.text().as_bytes()).of_json_ld() => Holding::Script,
                _ => Holding::Nothing,
            },
        })
    }
}
