//! Writes a draft to its file.

use serde::Deserialize;
use serde_json::json;

use super::Draft;
use super::examples::{self, Renewal};
use crate::diagnostic::Finding;
use crate::shoe::has_top_key;
use crate::studio::Studio;
use crate::studio::reply::Reply;

#[derive(Deserialize)]
pub struct Save {
    #[serde(flatten)]
    draft: Draft,
    stamp: Option<String>,
}

/// A new wrapper gets examples, and a corrected one has them renewed. One that has faults is saved as it is.
pub fn save(studio: &Studio, Save { draft, stamp }: Save) -> Reply {
    let unrenewed = |text: &str, failures: Vec<Finding>| Renewal { text: text.into(), renewed: 0, failures };
    let Renewal { text, renewed, failures } = match stamp {
        None => {
            // One that cannot be run gets none, and the preview says why.
            let added = examples::added(studio, &on_own_page(studio, &draft)).ok().flatten();
            unrenewed(added.as_ref().unwrap_or(&draft.text), Vec::new())
        }
        Some(_) if has_top_key(&draft.text, "examples") => {
            examples::renewed(studio, &draft).unwrap_or_else(|error| unrenewed(&draft.text, error.findings()))
        }
        Some(_) => unrenewed(&draft.text, Vec::new()),
    };
    let stamp = studio.folder.save_yaml(&draft.path, stamp.as_deref(), &text)?;
    let reasons: Vec<&str> = failures.iter().filter(|it| it.is_error()).map(Finding::message).collect();
    Ok(json!({"stamp": stamp, "text": text, "renewed": renewed, "unrenewed": reasons}))
}

/// The draft on the open page if that is one of its own, else on its first.
fn on_own_page(studio: &Studio, draft: &Draft) -> Draft {
    let own = draft.pages(studio);
    let first = own.first().filter(|_| !own.contains(&draft.page));
    Draft { page: first.unwrap_or(&draft.page).clone(), ..draft.clone() }
}
