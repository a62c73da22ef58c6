//! Where a page leads: its links and frames and, as in Exposé, the keys in its markup.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::frontier::Promise;
use crate::input::robots::{AGENT, rules_for_us};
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

    /// Where a `Refresh` header leads.
    pub fn add_refresh(&mut self, opened: &Opened, head: &Head, promise: Promise) {
        let target = head.refresh.as_deref().and_then(refresh_target);
        if let Some(url) = target.and_then(|target| opened.address.link(target).ok()) {
            self.add(url, promise, None);
        }
    }

    /// The pages that a sitemap lists, or the sitemaps that an index does.
    pub fn add_listed(&mut self, opened: &Opened) {
        let page = &opened.page;
        let Some(prefix) = sitemap_prefix(page) else { return };
        let wanted = format!("{prefix}loc");
        let places = page.tags().iter().enumerate().filter(|(_, tag)| page.name_of(tag).eq_ignore_ascii_case(&wanted));
        for id in places.filter_map(|(index, _)| page.tree().opened_by(index)) {
            if let Ok(url) = opened.address.link(&page.text(page.tree()[id].inner)) {
                self.add(url, Promise::Link, None);
            }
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
        Name::Meta if has(page, tag, "http-equiv", "refresh") => refresh_target(&text("content")?).map(String::from),
        _ => None,
    }
}

/// The prefix that the names in a sitemap have, which is most often empty. `None` for any other page.
fn sitemap_prefix(page: &Page) -> Option<&str> {
    let root = page.name_of(page.tags().iter().find(|tag| tag.kind == Kind::Open)?);
    root.strip_suffix("urlset").or(root.strip_suffix("sitemapindex")).filter(|_| page.is_xml())
}

/// The address in `5; URL='next.html'`, by HTML's steps for a declarative refresh. All but the time and it may be left out.
fn refresh_target(content: &str) -> Option<&str> {
    let content = content.trim_ascii();
    let after_time = content.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let rest = after_time.trim_ascii_start();
    let rest = rest.strip_prefix([';', ',']).unwrap_or(rest).trim_ascii_start();
    let named = rest.split_at_checked("url".len()).filter(|(word, _)| word.eq_ignore_ascii_case("url"));
    let named = named.and_then(|(_, after)| after.trim_ascii_start().strip_prefix('='));
    // The browsers of the time also took an address with no time before it.
    if named.is_none() && (after_time.len() == content.len() || rest.len() == after_time.len()) {
        return None;
    }
    let address = named.map_or(rest, str::trim_ascii_start);
    let address = match address.chars().next()? {
        quote @ ('"' | '\'') => address[1..].split(quote).next()?,
        _ => address,
    };
    Some(address).filter(|address| !address.is_empty())
}

/// Whether a page lets robots keep its content, and follow its links.
pub fn permissions(page: &Page, head: &Head) -> (bool, bool) {
    let is_for_us =
        |tag: &&Tag| tag.opens(Name::Meta) && ["robots", AGENT].iter().any(|name| has(page, tag, "name", name));
    let said = page.tags().iter().filter(is_for_us).filter_map(|tag| page.attribute(tag, "content"));
    let mut rules = rules_for_us(&head.robots);
    rules.extend(said.flat_map(|content| rules_for_us(&content.text())));
    let bars = |word: &str| rules.iter().any(|rule| rule == word || rule == "none");
    (!bars("noindex"), !bars("nofollow"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refresh_is_read_in_each_form_that_browsers_take() {
        let forms =
            ["0;url=a?b=c", " 5 ; URL = 'a?b=c' x", "0,a?b=c", "1.5 a?b=c", "0; \"a?b=c", ".5;Url=a?b=c", "URL=a?b=c"];
        forms.into_iter().for_each(|form| assert_eq!(refresh_target(form), Some("a?b=c"), "{form}"));
        assert_eq!(refresh_target("0; urls.html"), Some("urls.html"));
        ["30", "30;", "5x.html", "soon", "0; url="].into_iter().for_each(|form| assert_eq!(refresh_target(form), None));
    }
}
