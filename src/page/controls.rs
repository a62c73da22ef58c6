//! What a browser shows of a form: the chosen options of a `SELECT`, and the value of an `INPUT` that takes text.

use super::{Attribute, Attributes, Kind, Name, Tag};
use crate::diagnostic::Span;

/// The types of `INPUT` that show no text of their own, or only a button's caption.
const WITHOUT_TEXT: [&str; 11] =
    ["hidden", "checkbox", "radio", "submit", "reset", "button", "image", "file", "password", "range", "color"];

/// How a tag of a form changes the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    None,
    /// It shows its `value`.
    TextInput,
    /// Its text is not shown.
    UnchosenOption,
}

fn attribute<'t>(text: &'t str, tag: &Tag, name: &str) -> Option<Attribute<'t>> {
    Attributes::new(text, tag.span()).find(|attribute| attribute.name.eq_ignore_ascii_case(name))
}

/// Sets each tag's `control`.
pub(super) fn mark(text: &str, tags: &mut [Tag]) {
    for index in 0..tags.len() {
        if tags[index].opens(Name::Select) {
            mark_options(text, &mut tags[index..]);
        } else if tags[index].opens(Name::Input) {
            let kind = attribute(text, &tags[index], "type").and_then(|kind| kind.value).unwrap_or_default();
            if !WITHOUT_TEXT.iter().any(|other| other.eq_ignore_ascii_case(kind.trim())) {
                tags[index].control = Control::TextInput;
            }
        }
    }
}

/// `tags` start with the `SELECT`.
fn mark_options(text: &str, tags: &mut [Tag]) {
    let has = |tag: &Tag, name: &str| attribute(text, tag, name).is_some();
    let inside = (1..tags.len()).take_while(|&index| !ends_select(&tags[index]));
    let options: Vec<usize> = inside.filter(|&index| tags[index].opens(Name::Option)).collect();
    let takes_several = has(&tags[0], "multiple");
    let rows = attribute(text, &tags[0], "size").and_then(|size| size.value?.trim().parse::<u32>().ok());
    let last_selected = options.iter().rfind(|&&index| has(&tags[index], "selected"));
    // A drop-down list always shows an option, while a list box may have none chosen.
    let first = options.iter().find(|&&index| !has(&tags[index], "disabled")).filter(|_| rows <= Some(1));
    let only = last_selected.or(first).copied();
    for index in options {
        let is_chosen = if takes_several { has(&tags[index], "selected") } else { only == Some(index) };
        if !is_chosen {
            tags[index].control = Control::UnchosenOption;
        }
    }
}

/// A `SELECT` that is never closed ends with its cell, or at the next control.
fn ends_select(tag: &Tag) -> bool {
    tag.name.is_cell() || matches!(tag.name, Name::Select | Name::Input | Name::Textarea | Name::Tr | Name::Table)
}

/// Where the text of an option ends, given the tags after its own.
pub(super) fn option_end(later: &[Tag]) -> Option<usize> {
    let ends = |tag: &&Tag| {
        tag.kind != Kind::Skipped && (matches!(tag.name, Name::Option | Name::Optgroup) || ends_select(tag))
    };
    later.iter().find(ends).map(|tag| tag.span().start())
}

/// The source of a text input's value.
pub(super) fn value(text: &str, tag: &Tag) -> Option<Span> {
    attribute(text, tag, "value").filter(|value| value.value.is_some()).map(|value| value.span)
}
