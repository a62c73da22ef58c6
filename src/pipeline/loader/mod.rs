//! Loads wrappers and projects, and reads for them what their look-ups search.

mod rows;

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::settings::Settings;
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Source};
use crate::extract::lookup::Rows;
use crate::input::{Access, Input};
use crate::open;
use crate::project::{Project, is_project, unread_param};
use crate::wrapper::{Surroundings, Wrapper};

/// It loads one named file, and reads each file that is looked up once.
pub struct Loader<'a> {
    settings: Settings,
    /// Without one, the wrappers only extract.
    catalog: Option<&'a Catalog>,
    /// Set once the named file has turned out to be one.
    project: OnceCell<Project>,
    /// By their real paths.
    rows: RefCell<FxHashMap<PathBuf, Arc<Rows>>>,
    /// The files that are being read for a look-up, the outermost first.
    waiting: RefCell<Vec<PathBuf>>,
}

impl<'a> Loader<'a> {
    pub fn new(settings: &Settings, catalog: Option<&'a Catalog>) -> Self {
        Self {
            settings: settings.clone(),
            catalog,
            project: OnceCell::new(),
            rows: RefCell::default(),
            waiting: RefCell::default(),
        }
    }

    /// For wrappers that only extract, with no option.
    pub fn plain(access: &Access) -> Self {
        Self::new(&Settings { access: access.clone(), ..Settings::default() }, None)
    }

    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            access: &self.settings.access,
            catalog: self.catalog,
            fetches: self.settings.fetches_ontologies,
            params: &self.settings.params,
            given: None,
            rows: Some(self),
        }
    }

    /// A wrapper, or the sources of a project: at least one, each with those that it follows.
    pub fn load(self, file: &Input) -> Result<Vec<Wrapper>, Vec<Finding>> {
        let decoded = open::text(&self.settings.access, file, None).map_err(|finding| vec![finding])?;
        self.compile(decoded.source, file.folder(), decoded.findings)
    }

    /// The same for a text at hand. `findings` are those of decoding it.
    pub fn compile(
        self,
        source: Arc<Source>,
        folder: &Path,
        findings: Vec<Finding>,
    ) -> Result<Vec<Wrapper>, Vec<Finding>> {
        let surroundings = self.surroundings();
        if !is_project(&source) {
            return Ok(vec![Wrapper::compile(source, folder, surroundings, findings)?.with_family(surroundings)?]);
        }
        let project = Project::compile(source, folder, surroundings)?;
        let mut wrappers = self.project.get_or_init(|| project).wrappers(surroundings)?;
        wrappers[0].warnings.splice(..0, findings);
        Ok(wrappers)
    }
}

/// A warning for each `--param` that none of a job's wrappers reads.
pub fn unread_params<'w>(settings: &Settings, wrappers: impl IntoIterator<Item = &'w Wrapper>) -> Vec<Finding> {
    let read: Vec<&String> = wrappers.into_iter().flat_map(Wrapper::family).flat_map(|it| &it.params).collect();
    settings.params.iter().filter_map(|(name, _)| unread_param(name, read.iter().copied())).collect()
}
