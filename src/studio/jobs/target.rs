//! What a job works on: a wrapper or a project, saved or not, with all its pages.

use std::path::Path;

use serde::Deserialize;

use crate::catalog::Catalog;
use crate::diagnostic::{Error, Observer, Source};
use crate::input::{Access, Cancellation, Input, Named, web};
use crate::open;
use crate::pipeline::loader::Loader;
use crate::pipeline::settings::Settings;
use crate::pipeline::walk::{Assignment, Walk};
use crate::studio::{Studio, wrap};
use crate::wrapper::{Given, Surroundings, Wrapper};

#[derive(Deserialize)]
pub struct Target {
    pub path: String,
    /// What the editor holds. Without it the file is read.
    text: Option<String>,
    /// For a wrapper that names no pages.
    page: Option<String>,
    /// The user has asked for the pages that are on the web.
    #[serde(default)]
    fetches: bool,
    /// What it gets from the project that has it among its sources.
    #[serde(skip)]
    given: Option<Given>,
}

impl Target {
    pub fn of_draft(path: &str, text: &str, page: &str, fetches: bool) -> Self {
        Self { path: path.into(), text: Some(text.into()), page: Some(page.into()), fetches, given: None }
    }

    /// With the keys of its project, as the preview has them.
    pub fn in_its_project(self, studio: &Studio) -> Self {
        Self { given: wrap::membership(studio, &self.path, self.text.as_deref(), self.page.as_deref()), ..self }
    }

    /// With a fetcher of its own, the hosts of this job do not become ones that other wrappers may reach.
    pub fn settings(&self, studio: &Settings, cancellation: Cancellation) -> Settings {
        let fetching = web::Options { is_offline: !self.fetches, ..web::Options::default() };
        Settings {
            access: Access::new(studio.access.fence.clone(), fetching, cancellation),
            // One core is left for the preview.
            jobs: studio.jobs.saturating_sub(1).max(1),
            ..studio.clone()
        }
    }

    /// The wrapper, or the sources of the project. Without a catalog they only extract.
    pub fn load(&self, settings: &Settings, catalog: Option<&Catalog>) -> Result<Vec<Wrapper>, Error> {
        let loader = Loader::new(settings, catalog);
        let folder = Path::new(&self.path).parent().unwrap_or(Path::new(""));
        let (source, findings) = match &self.text {
            Some(text) => (Source::new(&self.path, text), Vec::new()),
            None => open::text(&settings.access, &Input::file(&self.path), None).map(|it| (it.source, it.findings))?,
        };
        let loaded = match &self.given {
            Some(given) => {
                let surroundings = Surroundings { given: Some(given), ..loader.surroundings() };
                let wrapper = Wrapper::compile(source, folder, surroundings, findings);
                wrapper.and_then(|wrapper| wrapper.with_family(surroundings)).map(|wrapper| vec![wrapper])
            }
            None => loader.compile(source, folder, findings),
        };
        loaded.map_err(Error::Invalid)
    }

    /// The walk over their pages. `observer` is told their warnings.
    pub fn walk<'a>(
        &self,
        settings: &'a Settings,
        wrappers: &'a [Wrapper],
        observer: &mut dyn Observer,
    ) -> Result<Walk<'a>, Error> {
        let mut assignments = Vec::new();
        for wrapper in wrappers {
            observer.findings(wrapper.warnings.clone());
            let open_page = self.page.iter().filter(|_| wrapper.pages.is_empty());
            assignments.push(Assignment { wrapper, pages: open_page.map(|page| Named::Path(page.into())).collect() });
        }
        Ok(Walk::new(settings, &assignments)?)
    }
}
