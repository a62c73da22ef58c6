//! Where a page leads: its links and frames and, as in Exposé, the keys in its markup.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::frontier::Promise;
use crate::input::{Head, is_url};
use crate::model::{Claims, Term};
use crate::open::{self, Format, Opened, Wanted};
use crate::page::{Kind, Name, Page, Tag};

/// Files that are not worth a request to learn that they are no pages.
const NO_PAGES: Wanted = Wanted(&[open::Kind::Binary, open::Kind::Archive]);

/// A URL, its promise, and the recipes of the wrappers that are to read it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Lead(pub String, pub Promise, #[serde(default, skip_serializing_if = "Vec::is_empty")] pub Vec<String>);

/// Each URL once, in the page's order.
#[derive(Default)]
pub struct Leads(IndexMap<String, (Promise, Vec<String>)>);

impl Leads {
    pub fn add(&mut self, mut url: String, promise: Promise, recipe: Option<&str>) {
        url.truncate(url.find('#').unwrap_or(url.len()));
        if !is_url(&url) || (recipe.is_none() && NO_PAGES.has(Format::of_url(&url))) {
            return;
        }
        let (known, recipes) = self.0.entry(url).or_insert((promise, Vec::new()));
        *known = known.and(promise);
        recipes.extend(recipe.filter(|recipe| recipes.iter().all(|known| known != recipe)).map(String::from));
    }

    pub fn add_keys(&mut self, claims: &Claims) {
        for instance in &claims.instances {
            let arguments = instance.claims.iter().flat_map(|claim| &claim.arguments);
            let keys = arguments.filter_map(|term| if let Term::Key(key) = term { Some(key) } else { None });
            for key in keys.filter(|key| **key != instance.key).chain([&instance.key]) {
                self.add(key.to_string(), Promise::Key, None);
            }
        }
    }

    pub fn add_links(&mut self, opened: &Opened, promise: Promise, heeds_robots: bool) {
        let base = opened.link_base();
        for tag in opened.page.tags().iter().filter(|tag| tag.kind == Kind::Open) {
            let is_barred = || heeds_robots && has(&opened.page, tag, "rel", "nofollow");
            let link = target(&opened.page, tag).filter(|text| !text.starts_with('#') && !is_barred());
            let url = link.and_then(|text| base.link_in(&text, || opened.page.encoding()).ok());
            url.into_iter().for_each(|url| self.add(url, promise, None));
        }
    }

    pub fn into_vec(self) -> Vec<Lead> {
        self.0.into_iter().map(|(url, (promise, recipes))| Lead(url, promise, recipes)).collect()
    }
}

fn has(page: &Page, tag: &Tag, attribute: &str, word: &str) -> bool {
    page.attribute(tag, attribute)
        .is_some_and(|found| found.text().split_whitespace().any(|it| it.eq_ignore_ascii_case(word)))
}

fn target(page: &Page, tag: &Tag) -> Option<String> {
    let text = |name: &str| page.attribute(tag, name).map(|attribute| attribute.text().into_owned());
    match tag.name {
        Name::A | Name::Area => text("href"),
        Name::Frame | Name::Iframe => text("src"),
        Name::Link if has(page, tag, "rel", "next") || has(page, tag, "type", "application/ld+json") => text("href"),
        Name::Meta if has(page, tag, "http-equiv", "refresh") => {
            text("content")?.split_once('=').map(|(_, url)| url.trim_matches([' ', '\'', '"']).into())
        }
        _ => None,
    }
}

/// Whether a page lets robots keep its content, and follow its links.
pub fn permissions(page: &Page, head: &Head) -> (bool, bool) {
    let is_for_us =
        |tag: &&Tag| tag.opens(Name::Meta) && ["robots", "shod"].iter().any(|name| has(page, tag, "name", name));
    let said = page.tags().iter().filter(is_for_us).filter_map(|tag| page.attribute(tag, "content"));
    let said = said.fold(head.robots.clone(), |all, content| format!("{all},{}", content.text().to_lowercase()));
    let bars = |word: &str| said.split([',', ' ']).any(|said| said == word || said == "none");
    (!bars("noindex"), !bars("nofollow"))
}
