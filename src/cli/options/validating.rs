//! What the claims are held to, beyond their ontologies.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::library::{Inference, Options};

pub const HEADING: &str = "Validation";

#[derive(Args)]
pub struct Validating {
    /// Hold the claims to the SHACL shapes in this file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    shapes: Vec<PathBuf>,
    /// Take the ontology's cardinalities and `some` restrictions as constraints: what is not claimed is missing
    #[arg(long, help_heading = HEADING)]
    closed: bool,
}

impl Validating {
    pub fn options(&self, options: Options) -> Options {
        self.shapes.iter().fold(options.closed(self.closed), |options, path| options.shapes(path))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// Only what is claimed, and the ontologies' subclasses
    None,
    /// Also the ancestors of categories
    Taxonomy,
    /// Also argument types and rules
    Full,
}

/// For the commands that infer nothing else.
#[derive(Args)]
pub struct ShapeInference {
    /// What the shapes see
    #[arg(long, value_name = "LEVEL", default_value = "none", help_heading = HEADING)]
    inference: Level,
}

impl ShapeInference {
    pub fn options(&self, options: Options) -> Options {
        options.inference_for_shapes(match self.inference {
            Level::None => Inference::None,
            Level::Taxonomy => Inference::Taxonomy,
            Level::Full => Inference::Full,
        })
    }
}
