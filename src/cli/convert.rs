//! `shod convert`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::Console;
use super::options::{Loading, VALIDATION, Validating, Writing};
use super::query::Viewing;
use super::stdout::stdout;
use crate::diagnostic::Error;
use crate::emit::Format;
use crate::pipeline::convert::{Conversion, Target};
use crate::value::is_absolute;

const EXAMPLES: &str = "\
Examples:
  shod convert page-of-1996.html --format shoe
  shod convert campus.yaml --format shoe -o campus.html
  shod convert campus.html --format yaml
  shod convert campus.html --format ttl --namespace campus=http://example.edu/terms#
  shod convert marked/ --format shoe-xml --inferred";

fn targets() -> impl TypedValueParser<Value = Target> {
    let names = Format::ALL.into_iter().filter(|(format, ..)| !format.is_whole_page()).map(|(_, name, _)| name);
    PossibleValuesParser::new(names.chain(["yaml", "flogic"]))
        .map(|name| name.parse().map_or(if name == "yaml" { Target::Yaml } else { Target::FLogic }, Target::Claims))
}

pub(super) fn namespace(text: &str) -> Result<(String, String), &'static str> {
    let (id, iri) = text
        .split_once('=')
        .filter(|(_, iri)| is_absolute(iri))
        .ok_or("write it like `campus=http://example.edu/terms#`")?;
    Ok((id.into(), iri.into()))
}

/// Rewrite claims or ontologies in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_group("Viewing", |group| group.requires("inferred")))]
pub struct Arguments {
    /// Markup, RDF, ontologies and wrappers: files, folders, globs, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "kb")]
    files: Vec<PathBuf>,
    /// What to write; `yaml` is the short form of one ontology
    #[arg(long, default_value = "shoe", value_parser = targets())]
    format: Target,
    /// Add what follows from the claims
    #[arg(long)]
    inferred: bool,
    /// Write each claim once, under one key for all that sameAs, keys and functional properties make the same
    #[arg(long)]
    canonical: bool,
    /// In RDF, put the names of a SHOE ontology in this namespace; may be repeated
    #[arg(long, value_name = "ID=IRI", value_parser = namespace)]
    namespace: Vec<(String, String)>,
    /// In RDF, write axioms as objects too, beside their OWL
    #[arg(long)]
    objects: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    viewing: Viewing,
    #[command(flatten)]
    validating: Validating,
    /// If there is any error, write and store nothing
    #[arg(long, help_heading = VALIDATION)]
    strict: bool,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let mut options = self.viewing.options(self.validating.options(self.loading.options(console)));
        options.settings.validation.namespaces.clone_from(&self.namespace);
        if self.inferred {
            options = options.inference_for_shapes(self.viewing.inference());
        }
        let engine = options.strict(self.strict).canonical(self.canonical).build()?;
        let sources = self.loading.sources(&engine, &self.files);
        let view = self.viewing.view(&engine);
        let conversion = Conversion {
            sources: &sources,
            target: self.format,
            inferring: self.inferred.then_some(&view),
            namespaces: &self.namespace,
            as_objects: self.objects,
        };
        let summary = conversion.to(self.writing.output(&mut stdout()), console)?;
        console.conclude(&summary, "file");
        Ok(())
    }
}
