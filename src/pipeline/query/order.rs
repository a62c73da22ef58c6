//! The order in which the user has named the sources, where it is not that of reading.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::input::Named;
use crate::open::{Holding, Wanted};
use crate::pipeline::load::Sources;
use crate::pipeline::pairing::Pairing;

/// Markup and RDF are read before any wrapper is run, even if they are named after one.
#[derive(Clone, Debug)]
pub struct SourceOrder {
    after_wrappers: FxHashSet<PathBuf>,
}

impl SourceOrder {
    pub fn of(sources: &Sources) -> Self {
        let access = &sources.settings.access;
        let is_wrapper = |named: &Named| {
            let file = named.as_file();
            Wanted::YAML.fits(&file) && matches!(Holding::of(access, &file), Some(Holding::Wrapper { .. }))
        };
        let Some(first) = sources.files.iter().position(is_wrapper) else {
            return Self { after_wrappers: FxHashSet::default() };
        };
        let (documents, _) = Pairing::by_content(access, &sources.files[first..], false);
        Self { after_wrappers: documents.iter().map(|named| named.as_file().name().into()).collect() }
    }

    /// Whether a file, or its folder, is named after a wrapper and read for its own markup.
    pub fn is_late(&self, file: &str) -> bool {
        !self.after_wrappers.is_empty() && Path::new(file).ancestors().any(|path| self.after_wrappers.contains(path))
    }
}
