//! From what the user points at, removes or selects as a token to a changed wrapper.

use serde::Deserialize;
use serde_json::json;

use super::Draft;
use super::amending::{Pages, amend};
use crate::diagnostic::Span;
use crate::learn::Extent;
use crate::learn::amend::{self, Verdict};
use crate::page::Page;
use crate::studio::Studio;
use crate::studio::reply::{Offsets, Reply};
use crate::yaml::blocks::{parse, set_in};
use crate::yaml::edit::{self, Step, Step::Key, quote};

#[derive(Deserialize)]
struct Pick {
    /// Without one, the open page.
    page: Option<String>,
    field: String,
    start: usize,
    end: usize,
    /// The field must not match here; with no field, this is in no record.
    wrong: bool,
    /// The field keeps the values that it has in this record.
    #[serde(default)]
    also: bool,
}

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    draft: Draft,
    /// The newest is last.
    picks: Vec<Pick>,
    /// Whether each page is one record, if the user has said.
    one_record: Option<bool>,
}

/// The place of some UTF-16 units of a page, without the white space at their ends.
pub fn place(page: &Page, units: [usize; 2]) -> Span {
    let span = Offsets::new(page.source().text()).span(units);
    let text = &page.source().text()[span.range()];
    let start = span.end() - text.trim_start().len();
    Span::new(start, start + text.trim().len())
}

impl Request {
    fn picks(&self, pages: &Pages) -> Vec<amend::Pick> {
        let placed = |pick: &Pick| {
            let page = pick.page.as_ref().map_or(Some(0), |name| pages.position(name))?;
            let verdict = match (pick.wrong, pick.field.as_str()) {
                (false, field) => Verdict::Value(field.into()),
                (true, "") => Verdict::NoRecord,
                (true, field) => Verdict::NoValue(field.into()),
            };
            let span = place(&pages.0[page].1.page, [pick.start, pick.end]);
            Some(amend::Pick { page, span, verdict, is_further: pick.also })
        };
        self.picks.iter().filter_map(placed).collect()
    }

    fn extent(&self) -> Option<Extent> {
        self.one_record.map(|is_one| if is_one { Extent::One } else { Extent::Many })
    }
}

pub fn learn(studio: &Studio, request: Request) -> Reply {
    amend(studio, &request.draft, |amender, pages| {
        let picks = request.picks(pages);
        // A request may bring several new fields at once, and each is learnt in the wrapper that the one before gave.
        let mut yaml = amender.yaml.to_string();
        let mut side_effects = Vec::new();
        for (number, pick) in picks.iter().enumerate().take(picks.len().saturating_sub(1)) {
            if matches!(&pick.verdict, Verdict::Value(field) if !has_field(&yaml, field)) {
                let step = amend::Amender { yaml: &yaml, ..amender }.point(&picks[..=number], request.extent())?;
                side_effects.extend(step.side_effects);
                yaml = step.yaml;
            }
        }
        let last = amend::Amender { yaml: &yaml, ..amender }.point(&picks, request.extent())?;
        let special_case = last.special_case.filter(|_| side_effects.is_empty());
        side_effects.extend(last.side_effects);
        Ok(amend::Proposal { yaml: last.yaml, side_effects, special_case })
    })
}

/// Makes each page one record, or a list.
pub fn extent(studio: &Studio, request: Request) -> Reply {
    let extent = request.extent().unwrap_or(Extent::Many);
    amend(studio, &request.draft, |amender, pages| amender.set_extent(&request.picks(pages), extent))
}

/// `text` is the draft's without the field's relation.
pub fn remove(studio: &Studio, draft: &Draft, text: String, field: &str) -> Reply {
    amend(studio, &Draft { text, ..draft.clone() }, |amender, _| amender.remove(field))
}

/// Makes source that the user selected the `start` or `end` at a path of keys.
pub fn set_token(studio: &Studio, draft: &Draft, place: &[String], token: &str) -> Reply {
    let path: Vec<Step<'_>> = place.iter().map(|key| Key(key)).collect();
    let token = quote(&token.replace(['\r', '\n'], " "));
    let [Key("fields"), Key(field), Key(edge)] = path[..] else {
        return Ok(json!({"text": edit::set(&draft.text, &path, &token)?}));
    };
    let edited = match parse(&draft.text)?.get("fields") {
        Some(_) => edit::set(&draft.text, &path, &token)?,
        None => set_in(&draft.text, &path[..1], field, &format!("{{{edge}: {token}}}"))?,
    };
    amend(studio, draft, |amender, _| Ok(amender.check_edit(field, edited)))
}

/// Whether a wrapper's text has a field, in any of its parts.
fn has_field(yaml: &str, field: &str) -> bool {
    let Ok(root) = parse(yaml) else { return false };
    let parts = root.get("parts").map_or(std::slice::from_ref(&root), |parts| parts.items());
    parts.iter().any(|part| part.get("fields").is_some_and(|fields| fields.get(field).is_some()))
}
