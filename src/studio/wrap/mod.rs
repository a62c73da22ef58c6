//! The Wrap view's requests. The wrapper's text lives in the browser, and comes with each of them.

mod blocks;
mod examples;
mod fitting;
mod mapping;
mod naming;
mod pages;
mod pointing;
mod preview;
mod remedies;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

pub use self::mapping::{change, terms};
pub use self::naming::name;
pub use self::pages::pages;
pub use self::pointing::learn;
pub use self::preview::preview;
use super::Studio;
use super::folder::{as_seen_from, stamp};
use super::reply::Reply;
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::{Format, Subject, Writer};
use crate::input::is_url;
use crate::open::{self, Opened, PageOptions};
use crate::pipeline::loader::Loader;
use crate::records::PageReport;
use crate::records::{check_mapped, claims_of};
use crate::value::slug;
use crate::wrapper::Wrapper;
use crate::yaml::edit::quote;

/// How the name of a wrapper's markup ends.
pub const MARKUP_ENDING: &str = ".shoe.html";

/// The file for a wrapper's markup.
pub fn markup_of(wrapper: &Path) -> String {
    wrapper.with_extension("").display().to_string() + MARKUP_ENDING
}

/// A wrapper that is being written, and the page that it is tried on.
#[derive(Clone, Deserialize)]
pub struct Draft {
    path: String,
    text: String,
    page: String,
    /// The ontology that the user picks from.
    ontology: Option<String>,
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
        Wrapper::compile(
            source,
            self.folder(),
            Loader::new(studio.folder.engine.settings(), catalog).surroundings(),
            Vec::new(),
        )
        .map_err(Error::Invalid)
    }

    /// Compiles it with its ontologies.
    fn wrapper(&self, studio: &Studio) -> Result<Wrapper, Error> {
        self.compile(studio, self.source(), Some(&studio.folder.engine.settings().catalog()?))
    }

    fn open(&self, studio: &Studio, wrapper: &Wrapper) -> Result<Opened, Finding> {
        let input = pages::as_listed(studio, wrapper, &self.page)?;
        open::page(studio.folder.access(), &input, &wrapper.page_options())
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
}

pub fn page(studio: &Studio, request: PageRequest) -> Reply {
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
    let mut names = std::iter::once(format!("{stem}.yaml")).chain((2..).map(|number| format!("{stem}-{number}.yaml")));
    let path = names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default();
    studio.folder.admit(&path)?;
    let text = format!("wrapper: 1\npages: [{}]\n", quote(&as_seen_from(&path, &page)));
    Ok(json!({"path": path, "text": text, "stamp": null}))
}

#[derive(Deserialize)]
pub struct Save {
    #[serde(flatten)]
    draft: Draft,
    stamp: Option<String>,
}

/// A new wrapper gets examples. One that has faults is saved as it is.
pub fn save(studio: &Studio, Save { draft, stamp }: Save) -> Reply {
    let completed = stamp.is_none().then(|| examples::added(studio, &draft).ok()).flatten().flatten();
    let text = completed.unwrap_or(draft.text);
    Ok(json!({"stamp": studio.folder.save_yaml(&draft.path, stamp.as_deref(), &text)?, "text": text}))
}

#[derive(Deserialize)]
pub struct Publish {
    #[serde(flatten)]
    draft: Draft,
    /// The user agrees that an earlier file is replaced.
    replace: bool,
}

/// Writes the page's markup beside the wrapper.
pub fn publish(studio: &Studio, Publish { draft, replace }: Publish) -> Reply {
    let wrapper = draft.wrapper(studio)?;
    check_mapped(&wrapper)?;
    let opened = draft.open(studio, &wrapper)?;
    let claims = claims_of(&wrapper, &opened, &mut PageReport::default(), |_| {})?;
    let path = markup_of(Path::new(&draft.path));
    let earlier = studio.folder.read(&path).ok().filter(|_| replace).map(|bytes| stamp(&bytes));
    studio.folder.save(&path, earlier.as_deref(), &markup(&Subject::new(&claims, opened.url.as_str()))?)?;
    Ok(json!({"path": path, "claims": claims.count()}))
}

fn markup(subject: &Subject<'_>) -> Result<Vec<u8>, Error> {
    let writer = Writer::new(Format::Shoe)?;
    writer.whole([writer.piece(subject, &mut Vec::new())?])
}
