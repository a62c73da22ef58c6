//! Writes a draft to its file.

use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::json;

use super::Draft;
use super::examples::{self, Pointed, Renewal};
use crate::diagnostic::Finding;
use crate::shoe::has_top_key;
use crate::studio::Studio;
use crate::studio::reply::Reply;

#[derive(Deserialize)]
pub struct Save {
    #[serde(flatten)]
    draft: Draft,
    stamp: Option<String>,
    #[serde(default)]
    pointed: Vec<Pointed>,
}

/// A corrected wrapper has its examples renewed. Each page that was pointed on gives some, as does a new wrapper's own.
/// One that has faults is saved as it is.
pub fn save(studio: &Studio, Save { draft, stamp, pointed }: Save) -> Reply {
    let unrenewed = |failures: Vec<Finding>| Renewal { text: draft.text.clone(), renewed: 0, failures };
    let has_examples = has_top_key(&draft.text, "examples");
    let Renewal { text, renewed, failures } = match stamp.is_some() && has_examples {
        true => examples::renewed(studio, &draft).unwrap_or_else(|error| unrenewed(error.findings())),
        false => unrenewed(Vec::new()),
    };
    let own = (stamp.is_none() && !has_examples && pointed.is_empty()).then(|| own_page(studio, &draft));
    let pages: IndexSet<&str> = pointed.iter().map(|it| it.page.as_str()).chain(own.as_deref()).collect();
    // One that cannot be run gets none, and the preview says why.
    let text = examples::added(studio, &Draft { text: text.clone(), ..draft.clone() }, pages, &pointed).unwrap_or(text);
    let stamp = studio.folder.save_yaml(&draft.path, stamp.as_deref(), &text)?;
    let reasons: Vec<&str> = failures.iter().filter(|it| it.is_error()).map(Finding::message).collect();
    Ok(json!({"stamp": stamp, "text": text, "renewed": renewed, "unrenewed": reasons}))
}

/// The open page if that is one of the draft's own, else its first.
fn own_page(studio: &Studio, draft: &Draft) -> String {
    let own = draft.pages(studio);
    own.first().filter(|_| !own.contains(&draft.page)).unwrap_or(&draft.page).clone()
}
