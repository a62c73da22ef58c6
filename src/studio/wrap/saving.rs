//! Writes a draft to its file, and its pages' markup beside it.

use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::{Draft, examples, markup_of};
use crate::diagnostic::Error;
use crate::emit::{Format, Subject, Writer};
use crate::input::is_url;
use crate::records::{PageReport, check_mapped, claims_of};
use crate::studio::Studio;
use crate::studio::folder::stamp;
use crate::studio::reply::Reply;

#[derive(Deserialize)]
pub struct Save {
    #[serde(flatten)]
    draft: Draft,
    stamp: Option<String>,
}

/// A new wrapper gets examples, and a corrected one has them renewed. One that has faults is saved as it is.
pub fn save(studio: &Studio, Save { draft, stamp }: Save) -> Reply {
    let completed = match stamp {
        None => examples::added(studio, &on_own_page(studio, &draft)).ok().flatten().map(|text| (text, 0)),
        Some(_) => examples::renewed(studio, &draft).ok().flatten(),
    };
    let (text, renewed) = completed.unwrap_or((draft.text, 0));
    let stamp = studio.folder.save_yaml(&draft.path, stamp.as_deref(), &text)?;
    Ok(json!({"stamp": stamp, "text": text, "renewed": renewed}))
}

/// The draft on the open page if that is one of its own, else on its first.
fn on_own_page(studio: &Studio, draft: &Draft) -> Draft {
    let own = draft.pages(studio);
    let first = own.first().filter(|_| !own.contains(&draft.page));
    Draft { page: first.unwrap_or(&draft.page).clone(), ..draft.clone() }
}

#[derive(Deserialize)]
pub struct Publish {
    #[serde(flatten)]
    draft: Draft,
    /// The user agrees that an earlier file is replaced.
    replace: bool,
    /// That of the file as the studio wrote it, which is replaced unasked.
    markup_stamp: Option<String>,
}

struct Markup {
    bytes: Vec<u8>,
    claims: usize,
    pages: Vec<String>,
}

/// The markup of the wrapper's own pages, whichever is open. The file bears the wrapper's name, so it holds no other's.
fn markup(studio: &Studio, draft: &Draft) -> Result<Markup, Error> {
    let wrapper = draft.wrapper(studio)?;
    check_mapped(&wrapper)?;
    let mut pages = draft.pages(studio);
    pages.retain(|page| !page.ends_with(super::MARKUP_ENDING));
    pages.extend(pages.is_empty().then(|| draft.page.clone()));
    let writer = Writer::new(Format::Shoe)?;
    let mut pieces = Vec::new();
    let mut count = 0;
    for page in &pages {
        let opened = Draft { page: page.clone(), ..draft.clone() }.open(studio, &wrapper)?;
        let claims = claims_of(&wrapper, &opened, &mut PageReport::default(), |_| {})?;
        count += claims.count();
        pieces.push(writer.piece(&Subject::new(&claims, opened.url.as_str()), &mut Vec::new())?);
    }
    Ok(Markup { bytes: writer.whole(pieces)?, claims: count, pages })
}

pub fn publish(studio: &Studio, Publish { draft, replace, markup_stamp }: Publish) -> Reply {
    let Markup { bytes, claims, pages } = markup(studio, &draft)?;
    let path = markup_of(Path::new(&draft.path));
    let present = studio.folder.read(&path).ok().filter(|_| replace).map(|bytes| stamp(&bytes));
    let stamp = studio.folder.save(&path, present.or(markup_stamp).as_deref(), &bytes)?;
    Ok(json!({"path": path, "claims": claims, "pages": pages, "stamp": stamp}))
}

/// That of a saved wrapper's markup, if the file holds just what the wrapper gives, so that nothing is lost with it.
pub fn stamp_of_own_markup(studio: &Studio, saved: &Draft) -> Option<String> {
    let present = studio.folder.read(&markup_of(Path::new(&saved.path))).ok()?;
    // Opening a wrapper must send nothing to the network.
    let is_local = !saved.pages(studio).iter().any(|page| is_url(page));
    (is_local && markup(studio, saved).ok()?.bytes == present).then(|| stamp(&present))
}
