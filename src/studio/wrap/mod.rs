//! The Wrap view's requests. The wrapper's text lives in the browser, and comes with each of them.

mod amending;
mod examples;
mod fitting;
mod links;
mod mapping;
mod membership;
mod naming;
mod pages;
mod passed;
mod pointing;
mod preview;
mod publishing;
mod rejections;
mod remedies;
mod saving;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

pub use self::links::{follow, next};
pub use self::mapping::{change, terms};
pub use self::membership::membership;
pub use self::naming::name;
pub use self::pages::{add_pages, pages};
pub use self::passed::passed_over;
pub use self::pointing::{extent, learn};
pub use self::preview::preview;
pub use self::publishing::publish;
pub use self::saving::save;
use super::Studio;
use super::folder::as_seen_from;
use super::reply::Reply;
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::{Format, Subject, Writer};
use crate::input::is_url;
use crate::open::{self, Opened, PageOptions};
use crate::pipeline::loader::Loader;
use crate::value::slug;
use crate::wrapper::{Given, Surroundings, Wrapper};
use crate::yaml::edit::quote;

/// How the name of a wrapper's markup ends.
pub const MARKUP_ENDING: &str = ".shoe.html";

/// The file for a wrapper's markup.
pub fn markup_of(wrapper: &Path) -> String {
    wrapper.with_extension("").display().to_string() + MARKUP_ENDING
}

/// A wrapper that is being written, and the page that it is tried on.
#[derive(Clone, Default, Deserialize)]
pub struct Draft {
    path: String,
    text: String,
    page: String,
    /// The ontology that the user picks from.
    ontology: Option<String>,
    /// The other pages that the user has seen it on. A change must leave their records as they are.
    #[serde(default)]
    seen: Vec<String>,
    /// Whether all its locators came from pointing.
    #[serde(default)]
    is_pointed: bool,
}

impl Draft {
    fn source(&self) -> Arc<Source> {
        Source::new(&self.path, &self.text)
    }

    /// Whether it does not say yet what to read.
    fn is_blank(&self) -> bool {
        !["records", "fields", "page", "parts"].iter().any(|key| crate::shoe::has_top_key(&self.text, key))
    }

    fn compile(&self, studio: &Studio, source: Arc<Source>, catalog: Option<&Catalog>) -> Result<Wrapper, Error> {
        self.compile_in(studio, self.membership(studio).as_ref(), source, catalog).map_err(Error::Invalid)
    }

    /// With the keys that its project gives it.
    fn compile_in(
        &self,
        studio: &Studio,
        given: Option<&Given>,
        source: Arc<Source>,
        catalog: Option<&Catalog>,
    ) -> Result<Wrapper, Vec<Finding>> {
        let loader = Loader::new(studio.folder.engine.settings(), catalog);
        Wrapper::compile(source, self.folder(), Surroundings { given, ..loader.surroundings() }, Vec::new())
    }

    /// Compiles it with its ontologies.
    fn wrapper(&self, studio: &Studio) -> Result<Wrapper, Error> {
        self.compile(studio, self.source(), Some(&studio.folder.engine.settings().catalog()?))
    }

    fn open(&self, studio: &Studio, wrapper: &Wrapper) -> Result<Opened, Finding> {
        pages::Opener::new(studio, wrapper).open(&self.page)
    }
}

/// A page as it is read when there is no wrapper.
pub fn open(studio: &Studio, page: &str) -> Result<Opened, Finding> {
    let input = studio.folder.page(page)?;
    open::page(studio.folder.access(), &input, &PageOptions::default())
}

#[derive(Deserialize)]
pub struct PageRequest {
    pub page: String,
    /// A page on the web is fetched anew.
    #[serde(default)]
    again: bool,
}

pub fn page(studio: &Studio, request: PageRequest) -> Reply {
    if request.again {
        studio.folder.forget(&request.page);
    }
    Ok(json!({"text": open(studio, &request.page)?.page.source().text()}))
}

#[derive(Deserialize)]
pub struct WrapperRequest {
    /// Empty for a new wrapper, which is named after the page.
    path: String,
    page: String,
}

pub fn wrapper(studio: &Studio, WrapperRequest { path, page }: WrapperRequest) -> Reply {
    if !path.is_empty() {
        let (source, stamp) = studio.folder.text(&path)?;
        return Ok(json!({"path": path, "text": source.text(), "stamp": stamp}));
    }
    let stem = match is_url(&page) {
        true => slug(page.split_once("://").map_or("", |(_, rest)| rest)).chars().take(60).collect(),
        false => Path::new(&page).with_extension("").display().to_string(),
    };
    let path = free_name(studio, &stem)?;
    let text = format!("wrapper: 1\npages: [{}]\n", quote(&as_seen_from(&path, &page)));
    Ok(json!({"path": path, "text": text, "stamp": null}))
}

/// The name for a new wrapper's file.
fn free_name(studio: &Studio, stem: &str) -> Result<String, Finding> {
    // The name would tell which files a folder outside has.
    studio.folder.access().fence.admit_folder(Path::new(stem).parent().unwrap_or(Path::new("")))?;
    let mut names = std::iter::once(format!("{stem}.yaml")).chain((2..).map(|number| format!("{stem}-{number}.yaml")));
    Ok(names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default())
}

fn markup(subject: &Subject<'_>) -> Result<Vec<u8>, Error> {
    let writer = Writer::new(Format::Shoe)?;
    writer.whole([writer.piece(subject, &mut Vec::new())?])
}
