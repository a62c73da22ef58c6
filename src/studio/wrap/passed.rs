//! The rows that a draft finds on its page and does not take for records.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::Draft;
use crate::diagnostic::{Source, Span};
use crate::open::Opened;
use crate::page::Page;
use crate::studio::Studio;
use crate::studio::reply::{Offsets, Reply};
use crate::wrapper::Wrapper;
use crate::yaml::blocks::parse;
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::{Node, edit};

/// Each cause, with the key of `records` that lifts it and that key's value; without one, the key is removed.
/// They are lifted one upon the other, so a row is listed under the last cause that held it back.
const CAUSES: [(&str, &str, Option<&str>); 4] = [
    ("filtered", "where", None),
    ("sections", "sections", Some("true")),
    ("hidden", "hidden", Some("true")),
    ("before_first", "begins", None),
];
/// The characters of a row that are shown.
const LONGEST_TEXT: usize = 300;

/// The text with a key of each part's `records` set or removed.
fn lifted(text: &str, key: &str, value: Option<&str>) -> Option<String> {
    let root = parse(text).ok()?;
    let homes = match root.get("parts") {
        Some(parts) => {
            parts.items().iter().enumerate().map(|(at, part)| (vec![Key("parts"), Index(at)], part)).collect()
        }
        None => vec![(Vec::new(), &root)],
    };
    let applies = |records: &Node| key != "sections" || records.get("table").is_some();
    let mut homes = homes.into_iter().filter(|(_, part)| part.get("records").is_some_and(applies));
    homes.try_fold(text.to_string(), |text, (home, _)| {
        let path = [&home[..], &[Key("records"), Key(key)]].concat();
        value.map_or_else(|| edit::remove(&text, &path), |value| edit::set(&text, &path, value)).ok()
    })
}

/// Each record's part and span.
fn places(wrapper: &Wrapper, opened: &Opened) -> Vec<(usize, Span)> {
    let mut places = Vec::new();
    // The preview reports a page that is refused.
    let _ = wrapper
        .plan
        .read(&opened.page, &opened.url, &mut Vec::new(), &mut |it| places.push((it.part, it.context.span)));
    places
}

/// The start of a row's text, even if the row's own tag hides it.
fn text_of(page: &Page, row: Span) -> String {
    let own_tag = page.tags_in(row).next().map(|(_, tag)| tag.span()).filter(|tag| tag.start() == row.start());
    let inside = own_tag.map_or(row, |tag| Span::new(tag.end().min(row.end()), row.end()));
    page.text(inside).chars().take(LONGEST_TEXT).collect()
}

pub fn passed_over(studio: &Studio, draft: Draft) -> Reply {
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let opened = draft.open(studio, &wrapper)?;
    let (page, offsets) = (&opened.page, Offsets::new(opened.page.source().text()));
    let mut known: FxHashSet<(usize, Span)> = places(&wrapper, &opened).into_iter().collect();
    let mut text = draft.text.clone();
    let mut rows: Vec<Value> = Vec::new();
    for (cause, key, value) in CAUSES {
        let Some(wider) = lifted(&text, key, value).filter(|wider| *wider != text) else { continue };
        let Ok(wrapper) = draft.compile(studio, Source::new(&draft.path, &wider), None) else { continue };
        let mut found = places(&wrapper, &opened);
        // Without `begins`, the lines of each record are records too.
        let is_part = |span: Span| key == "begins" && known.iter().any(|(_, whole)| whole.covers(span));
        found.retain(|place| !known.contains(place) && !is_part(place.1));
        rows.extend(found.iter().map(|&(_, span)| {
            let [start, end] = offsets.units(span);
            let shown = text_of(page, span);
            json!({"cause": cause, "start": start, "end": end, "line": page.source().first_line(span), "text": shown})
        }));
        known.extend(found);
        text = wider;
    }
    Ok(json!({"rows": rows}))
}
