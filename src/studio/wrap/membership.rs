//! What a draft gets from the project that has it among its sources.

use std::path::{Path, PathBuf};

use super::Draft;
use crate::input::{Input, tidy};
use crate::open;
use crate::pipeline::loader::Loader;
use crate::project::Project;
use crate::studio::Studio;
use crate::wrapper::Given;

/// What a wrapper's file, or the text that stands for it, gets from its project when `page` is open.
pub fn membership(studio: &Studio, path: &str, text: Option<&str>, page: Option<&str>) -> Option<Given> {
    let saved = || Some(studio.folder.text(path).ok()?.0.text().to_owned());
    let text = text.map(String::from).or_else(saved)?;
    Draft { path: path.into(), text, page: page.unwrap_or_default().into(), ..Draft::default() }.membership(studio)
}

impl Draft {
    /// The project's ontologies, base, params and macros. If the file is several sources, those of the one that reads
    /// the open page. A project with faults gives nothing.
    pub(super) fn membership(&self, studio: &Studio) -> Option<Given> {
        let loader = Loader::new(studio.folder.engine.settings(), None);
        let access = studio.folder.access();
        let compile = |path: PathBuf| {
            let file = Input::file(path);
            Project::compile(open::text(access, &file, None).ok()?.source, file.folder(), loader.surroundings()).ok()
        };
        let sources = studio.shelf().ok()?.projects().into_iter().filter_map(compile).flat_map(|it| it.sources);
        let own = sources.filter(|source| source.is_file(Path::new(&self.path)));
        let mut givens: Vec<Given> = own.map(|source| source.given().clone()).collect();
        let reads_page = |given: &Given| {
            let Ok(wrapper) = self.compile_in(studio, Some(given), self.source(), None) else { return false };
            wrapper.own_pages(access).inputs().any(|page| tidy(Path::new(&page.name())) == Path::new(&self.page))
        };
        let chosen = if givens.len() > 1 { givens.iter().position(reads_page).unwrap_or(0) } else { 0 };
        (!givens.is_empty()).then(|| givens.swap_remove(chosen))
    }
}
