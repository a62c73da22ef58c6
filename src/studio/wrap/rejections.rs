//! Checks an edit of the mapping on the pages that are not open, where the user would not see what it rejects.

use serde_json::{Value, json};

use super::Draft;
use super::amending::{Pages, checked_pages};
use super::preview::Trial;
use super::remedies;
use crate::diagnostic::{Finding, Span, count};
use crate::studio::Studio;
use crate::studio::reply::Reply;
use crate::wrapper::Wrapper;

/// The reasons that a question shows.
const SHOWN: usize = 3;

struct Rejection {
    page: usize,
    record: Span,
    reason: Option<Finding>,
}

impl Rejection {
    fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| (other.page, other.record) == (self.page, self.record))
    }
}

fn rejections(wrapper: &Wrapper, pages: &Pages) -> Vec<Rejection> {
    let mut rejections = Vec::new();
    for (page, (_, opened)) in pages.0.iter().enumerate() {
        let trial = Trial::new(wrapper, opened);
        for record in trial.records.iter().filter(|record| record.is_rejected) {
            let is_inside = |finding: &&Finding| finding.origin().is_some_and(|at| record.span.covers(at.span));
            let reason = trial.findings.iter().filter(|finding| finding.is_error()).find(is_inside).cloned();
            rejections.push(Rejection { page, record: record.span, reason });
        }
    }
    rejections
}

/// Proposes `text` in place of the draft's, which is `old`. If it rejects records of other pages, those are named, with
/// the keys for `field` that would read them.
pub fn propose(studio: &Studio, draft: &Draft, old: &Wrapper, text: String, field: Option<&str>) -> Reply {
    let edited = Draft { text, ..draft.clone() };
    let pages = checked_pages(studio, draft, Some(old))?;
    // The preview shows the faults of a text that does not compile.
    let Some(new) = (pages.0.len() > 1).then(|| edited.wrapper(studio).ok()).flatten() else {
        return Ok(json!({"text": edited.text}));
    };
    let (before, after) = (rejections(old, &pages), rejections(&new, &pages));
    let unseen: Vec<&Rejection> = after.iter().filter(|it| it.page > 0 && !it.is_among(&before)).collect();
    if unseen.is_empty() {
        return Ok(json!({"text": edited.text}));
    }
    let mut sentences = vec![format!("{} on other pages would be rejected", count(unseen.len(), "record"))];
    let reason = |it: &&Rejection| Some(format!("On {}, {}", pages.0[it.page].0, it.reason.as_ref()?.message()));
    sentences.extend(unseen.iter().filter_map(reason).take(SHOWN));
    let offers = field.map_or(Vec::new(), |field| offers(studio, &edited, field, &pages, &after));
    Ok(json!({"text": edited.text, "side_effects": sentences, "offers": offers}))
}

/// The remedies that let in some records, and reject no other: `dates: dmy` is none where some page has `11-23-2010`.
fn offers(studio: &Studio, draft: &Draft, field: &str, pages: &Pages, rejected: &[Rejection]) -> Vec<Value> {
    let mut advised = rejected.iter().filter_map(|it| it.reason.as_ref()).map(remedies::advised);
    let advised = advised.find(|remedies| !remedies.is_empty()).unwrap_or_default();
    let tried = advised.iter().filter_map(|remedy| {
        let remedied = Draft { text: remedies::apply(studio, draft, field, remedy).ok()?, ..draft.clone() };
        let left = rejections(&remedied.wrapper(studio).ok()?, pages);
        (left.len() < rejected.len() && left.iter().all(|it| it.is_among(rejected))).then_some((remedy, remedied.text))
    });
    let offer = |(remedy, text): (&remedies::Remedy, String)| {
        let keys: Vec<String> = remedy.iter().map(|(key, value)| format!("{key}: {value}")).collect();
        json!({"label": format!("Change it, with {}", keys.join(", ")), "text": text})
    };
    tried.map(offer).collect()
}
