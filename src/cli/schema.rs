//! `shod schema`.

use std::io::Write;

use crate::diagnostic::Error;
use crate::yaml::json_schema;
use crate::{project, shoe, wrapper};

const EXAMPLE: &str = "\
Example:
  shod schema wrapper > wrapper.schema.json

Then start a wrapper with this line, and an editor with YAML support completes and checks its keys:
  # yaml-language-server: $schema=wrapper.schema.json";

/// Print the JSON Schema of a wrapper, a project or a YAML ontology, for an editor
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    /// The kind of file
    kind: Kind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Wrapper,
    Project,
    Ontology,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let schema = match self.kind {
            Kind::Wrapper => json_schema("Shod wrapper", &wrapper::WRAPPER),
            Kind::Project => json_schema("Shod project", &project::PROJECT),
            Kind::Ontology => json_schema("Shod ontology", &shoe::YAML_ONTOLOGY),
        };
        Ok(std::io::stdout().write_all(format!("{schema:#}\n").as_bytes())?)
    }
}
