//! Makes a link that the user points at the wrapper's `next`, or lets another wrapper `follow` a field's links.

use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::pointing::place;
use super::preview::Trial;
use super::{Draft, open};
use crate::diagnostic::{Error, Finding, Source};
use crate::input::is_url;
use crate::learn::{Sample, amend};
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::studio::reply::Reply;
use crate::yaml::blocks::parse;
use crate::yaml::edit::{self, Step::Key, quote};

#[derive(Deserialize)]
pub struct Next {
    #[serde(flatten)]
    draft: Draft,
    /// The place of the link's address.
    start: usize,
    end: usize,
}

pub fn next(studio: &Studio, Next { draft, start, end }: Next) -> Reply {
    let opened = open(studio, &draft.page)?;
    let sample = Sample { page: &opened.page, url: &opened.url, name: &draft.page };
    let locator = amend::next_locator(sample, place(&opened.page, [start, end]))?;
    Ok(json!({"text": edit::set(&draft.text, &[Key("next")], &locator)?}))
}

#[derive(Deserialize)]
pub struct Follow {
    #[serde(flatten)]
    draft: Draft,
    field: String,
    /// The file of the wrapper for the linked pages; empty for a new one.
    wrapper: String,
}

pub fn follow(studio: &Studio, Follow { draft, field, wrapper }: Follow) -> Reply {
    let stem = Path::new(&draft.path).with_extension("");
    let file =
        if wrapper.is_empty() { super::free_name(studio, &format!("{}-{field}", stem.display()))? } else { wrapper };
    studio.folder.admit(&file)?;
    let root = parse(&draft.text)?;
    let mut follows = root.get("follow").into_iter().flat_map(|all| all.items());
    let known = follows.position(|follow| follow.get("link").and_then(|link| link.scalar()) == Some(&field));
    let entry = format!("{{link: {}, wrapper: {}}}", quote(&field), quote(&as_seen_from(&draft.path, &file)));
    let text = match known {
        Some(number) => edit::set(&draft.text, &[Key("follow"), edit::Step::Index(number)], &entry)?,
        None => edit::append(&draft.text, &[Key("follow")], &entry)?,
    };
    draft.compile(studio, Source::new(&draft.path, &text), None)?;
    if !Path::new(&file).exists() {
        studio.folder.save_yaml(&file, None, &starter(studio, &draft, &field, &file)?)?;
    }
    Ok(json!({"text": text, "followed": file}))
}

/// A wrapper that reads only a page's title, so that the family can run before anyone has pointed at the linked pages.
fn starter(studio: &Studio, draft: &Draft, field: &str, file: &str) -> Result<String, Error> {
    let page = first_target(studio, draft, field)?;
    let pages = page.map(|page| format!("pages: [{}]\n", quote(&as_seen_from(file, &page)))).unwrap_or_default();
    Ok(format!("wrapper: 1\n{pages}fields:\n  page_title: {{css: title, optional: true}}\n"))
}

/// The first page that a field links to: a file of the folder, or a URL.
fn first_target(studio: &Studio, draft: &Draft, field: &str) -> Result<Option<String>, Error> {
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let opened = draft.open(studio, &wrapper)?;
    let trial = Trial::new(&wrapper, &opened);
    let column = trial
        .columns
        .get_index_of(field)
        .ok_or_else(|| Finding::error("usage", format!("there is no field `{field}`")))?;
    let as_page = |link: String| {
        let path = url::Url::parse(&link)
            .ok()?
            .to_file_path()
            .ok()
            .filter(|path| studio.folder.admit(path).is_ok() && path.is_file());
        let local = path.and_then(|path| Some(path.strip_prefix(&studio.folder.root).ok()?.display().to_string()));
        local.or(is_url(&link).then_some(link))
    };
    let mut links = trial.column(column).flat_map(|value| value.items()).map(|link| link.datum.text().into_owned());
    Ok(links.find_map(as_page))
}
