//! Markup that a person edits. It stands outside the block that a run replaces, so no run can lose it.

use super::{Original, SHOE_META};
use crate::diagnostic::Span;
use crate::page::{Name, Tag};

impl Original<'_> {
    /// Its bytes without the `dropped` tags, which are in order, and with `markup`, which is ASCII, at the body's end.
    pub fn revised(self, dropped: &[Span], markup: &str) -> Vec<u8> {
        let (page, text, end) = (self.page, self.page.source().text(), self.end_of_body());
        let mut edits: Vec<(Span, String)> = Vec::new();
        for &tag in dropped {
            match edits.last_mut() {
                Some((last, _))
                    if text[last.end()..tag.start()].trim().is_empty()
                        && !(last.end()..=tag.start()).contains(&end) =>
                {
                    *last = last.through(tag);
                }
                _ => edits.push((tag, String::new())),
            }
        }
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        // Lines that held nothing else go whole.
        for (span, _) in &mut edits {
            if text[..span.start()].ends_with('\n') && text[span.end()..].starts_with(line_end) {
                *span = Span::new(span.start(), span.end() + line_end.len());
            }
        }
        let announces =
            |tag: &Tag| page.attribute(tag, "http-equiv").is_some_and(|it| it.text().eq_ignore_ascii_case("shoe"));
        if !markup.is_empty() && !page.tags().iter().any(|tag| tag.opens(Name::Meta) && announces(tag)) {
            let head = page.tags().iter().find(|tag| tag.closes(Name::Head) || tag.opens(Name::Body));
            let place = head.map_or(end, |tag| tag.span().start().min(end));
            edits.push((Span::new(place, place), SHOE_META.into()));
        }
        edits.push((Span::new(end, end), markup.replace('\n', line_end)));
        edits.sort_by_key(|(span, _)| *span);
        self.edited(&edits)
    }
}
