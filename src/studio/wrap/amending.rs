//! Gives the library's amender a draft with the pages on which a change must hold.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::pages::Opener;
use super::{Draft, open};
use crate::diagnostic::{Error, Finding, Source};
use crate::input::{is_url, tidy};
use crate::learn::Sample;
use crate::learn::amend::{Amender, Authorship, Proposal};
use crate::open::Opened;
use crate::page::{Kind, Page};
use crate::studio::Studio;
use crate::studio::reply::Reply;
use crate::wrapper::Wrapper;

/// The pages of the wrapper's set on which a change is checked, besides those that the user has seen.
const UNSEEN_PAGES: usize = 10;
/// The pages beside the open one that are looked at for its template.
const NEIGHBOURS: usize = 8;
/// The share of their kinds of element that two pages of one template have in common, and the fewest such kinds.
const SAME_TEMPLATE: f32 = 0.7;
const FEWEST_KINDS: usize = 12;

/// Pages with their names. The open one is the first.
pub struct Pages(pub Vec<(String, Opened)>);

impl Pages {
    pub fn samples(&self) -> Vec<Sample<'_>> {
        self.0.iter().map(|(name, opened)| Sample { page: &opened.page, url: &opened.url, name }).collect()
    }

    pub fn position(&self, page: &str) -> Option<usize> {
        self.0.iter().position(|(name, _)| name == page)
    }
}

/// The pages on which a change must hold. One that can no longer be read is left out, unless it is the open one.
pub fn checked_pages(studio: &Studio, draft: &Draft, wrapper: Option<&Wrapper>) -> Result<Pages, Finding> {
    let opener = wrapper.map(|wrapper| Opener::new(studio, wrapper));
    let open_page = |name: &String| match &opener {
        Some(opener) => opener.open(name),
        None => open(studio, name),
    };
    let own = draft.pages(studio);
    let stored = wrapper.iter().flat_map(|it| &it.examples).map(|example| &example.page);
    let stored = stored.filter(|page| !is_url(&page.to_string_lossy())).map(|page| tidy(page).display().to_string());
    let unseen = own.iter().step_by(own.len().div_ceil(UNSEEN_PAGES).max(1)).cloned();
    let unseen = stored.chain(unseen).filter(|name| !is_url(name));
    let mut others: IndexSet<String> = draft.seen.iter().cloned().chain(unseen).collect();
    others.shift_remove(&draft.page);

    let mut pages = Pages(vec![(draft.page.clone(), open_page(&draft.page)?)]);
    pages.0.extend(others.into_iter().filter_map(|name| Some((name.clone(), open_page(&name).ok()?))));
    Ok(pages)
}

/// Lets `job` propose a change.
pub fn amend(
    studio: &Studio,
    draft: &Draft,
    job: impl FnOnce(Amender<'_>, &Pages) -> Result<Proposal, Vec<Finding>>,
) -> Reply {
    let membership = draft.membership(studio);
    let compile = |text: &str| draft.compile_in(studio, membership.as_ref(), Source::new(&draft.path, text), None);
    let wrapper = compile(&draft.text).ok();
    let pages = checked_pages(studio, draft, wrapper.as_ref())?;
    let peers = peers(studio, &pages);
    let authorship = if draft.is_pointed { Authorship::Pointed } else { Authorship::Written };
    let amender =
        Amender { yaml: &draft.text, compile: &compile, pages: &pages.samples(), peers: &peers.samples(), authorship };
    Ok(answer(job(amender, &pages).map_err(Error::Invalid)?))
}

fn answer(Proposal { yaml, side_effects, special_case }: Proposal) -> Value {
    json!({"text": yaml, "side_effects": side_effects, "special_case": special_case})
}

/// Further pages of the open page's template from its folder. They show what varies from page to page.
fn peers(studio: &Studio, pages: &Pages) -> Pages {
    let (name, opened) = &pages.0[0];
    let own = kinds_of_element(&opened.page);
    let wanted = if own.len() < FEWEST_KINDS { 0 } else { NEIGHBOURS.saturating_sub(pages.0.len() - 1) };
    let is_alike = |page: &Page| {
        let other = kinds_of_element(page);
        own.intersection(&other).count() as f32 >= SAME_TEMPLATE * own.union(&other).count() as f32
    };
    let others = super::pages::beside(studio, name).into_iter().filter(|other| pages.position(other).is_none());
    let opened = others.take(wanted).filter_map(|name| Some((name.clone(), open(studio, &name).ok()?)));
    Pages(opened.filter(|(_, opened)| is_alike(&opened.page)).collect())
}

/// Each tag's name with its class. Those without a class are on every page, and say nothing of a template.
fn kinds_of_element(page: &Page) -> FxHashSet<(&str, &str)> {
    let opening = page.tags().iter().filter(|tag| tag.kind == Kind::Open);
    opening.filter_map(|tag| Some((page.name_of(tag), page.attribute(tag, "class")?.value?))).collect()
}
