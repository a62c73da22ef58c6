//! How a key of one file takes the place of the same key of another.

use crate::yaml::{Entry, Node, Value};

/// The keys whose own entries merge by name. Any other is replaced whole.
const MERGED: [&str; 5] = ["fields", "page", "ontologies", "params", "macros"];

/// Puts an entry among those of a top level. It wins over one that has its key.
pub fn set(entries: &mut Vec<Entry>, new: Entry) {
    let Some(old) = entries.iter_mut().find(|old| old.key == new.key) else { return entries.push(new) };
    match (&mut old.node.value, new) {
        (Value::Map(members), new) if MERGED.contains(&new.key.as_str()) && new.node.is_map() => {
            let is_ordered = matches!(new.key.as_str(), "fields" | "page");
            merge_by_name(members, new.node.into_entries(), is_ordered);
        }
        (_, new) => *old = new,
    }
}

/// New names come last. Where each member can read only those before it, so do the old members that read new ones.
fn merge_by_name(members: &mut Vec<Entry>, more: Vec<Entry>, is_ordered: bool) {
    let mut last: Vec<Entry> = Vec::new();
    for entry in more {
        match members.iter_mut().find(|member| member.key == entry.key) {
            Some(member) => *member = entry,
            None => last.push(entry),
        }
    }
    for member in std::mem::take(members) {
        let first_place = last.iter().rposition(|later| is_ordered && reads(&member.node, &later.key));
        match first_place {
            Some(place) => last.insert(place + 1, member),
            None => members.push(member),
        }
    }
    members.append(&mut last);
}

/// Whether a field's templates have a name as a word.
fn reads(field: &Node, name: &str) -> bool {
    let mut templates = ["value", "default"].into_iter().filter_map(|key| field.get(key)?.scalar());
    let is_quoted = |text: &str| [format!("'{name}'"), format!("\"{name}\"")].iter().any(|it| text.contains(it));
    let is_word = |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
    templates.any(|text| text.contains('{') && (is_word(text) || is_quoted(text)))
}
