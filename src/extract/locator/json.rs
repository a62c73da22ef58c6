//! The step `json`: a JSONPath into a page of JSON, or into the JSON that a script or an attribute holds.

use std::borrow::Cow;
use std::rc::Rc;

use super::{Hit, Hits, Search};
use crate::diagnostic::{Finding, Span, codes, limits};
use crate::page::json::{Document, Kind, Path, ValueId, unescape};
use crate::page::{self, Page, collapse};

/// What stands between the value of one variable and the name of the next.
const STATEMENT_ENDS: [char; 4] = [';', ',', '\n', '\r'];

/// A text of JSON that has been parsed.
#[derive(Debug)]
struct Parsed<'p> {
    text: Cow<'p, str>,
    document: Cow<'p, Document>,
    place: Place,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    /// The page spells the text itself, from this offset.
    From(usize),
    /// It was decoded from this span, which then stands for each of its values.
    Within(Span),
}

impl Place {
    fn of(self, span: Span) -> Span {
        match self {
            Place::From(offset) => Span::new(offset + span.start(), offset + span.end()),
            Place::Within(whole) => whole,
        }
    }
}

/// A value that a path found, from which the paths of its fields go on.
#[derive(Clone, Debug)]
pub struct JsonValue<'p> {
    parsed: Rc<Parsed<'p>>,
    id: ValueId,
    /// It is an empty array, which stands for its items: a list that is there, and has none.
    pub is_no_item: bool,
}

impl<'p> JsonValue<'p> {
    fn kind(&self) -> Kind {
        self.parsed.document[self.id].kind
    }

    /// With its white space, and without its escapes.
    fn content(&self) -> Cow<'p, str> {
        let range = self.parsed.document[self.id].span.range();
        match &self.parsed.text {
            Cow::Borrowed(text) if self.kind() == Kind::Text => unescape(&text[range]),
            Cow::Borrowed(text) => text[range].into(),
            Cow::Owned(text) if self.kind() == Kind::Text => unescape(&text[range]).into_owned().into(),
            Cow::Owned(text) => text[range].to_owned().into(),
        }
    }

    pub fn text(&self) -> Cow<'p, str> {
        match self.kind() {
            Kind::Array | Kind::Object => self.parsed.document.written(&self.parsed.text, self.id).into(),
            _ => collapse(self.content()),
        }
    }

    /// The lines of a text that are not blank.
    pub fn lines(&self) -> Option<Vec<String>> {
        let content = (self.kind() == Kind::Text).then(|| self.content())?;
        let lines = content.lines().map(|line| collapse(line.into()).into_owned());
        Some(lines.filter(|line| !line.is_empty()).collect())
    }

    fn into_hit(self) -> Hit<'p> {
        let span = self.parsed.place.of(self.parsed.document[self.id].span);
        let text = match self.kind() {
            _ if self.is_no_item => Some("".into()),
            // Most are records, whose text nothing asks for.
            Kind::Array | Kind::Object => None,
            _ => Some(self.text()),
        };
        Hit { text, json: Some(self), ..Hit::of(span) }
    }
}

impl<'p> Search<'_, 'p> {
    pub(super) fn json(&mut self, path: &Path, hit: &Hit<'p>, found: &mut Hits<'p>) {
        let Some(JsonValue { parsed, id, .. }) = self.json_in(hit) else { return };
        let (document, page) = (&*parsed.document, self.view.page);
        // JSON Lines are an array, in which a path that starts with a name can only mean each line.
        let is_for_each_line = id == 0 && document.is_lines && path.starts_with_name();
        let roots: Vec<ValueId> = if is_for_each_line { document.children(0).collect() } else { vec![id] };
        let known = found.len();
        let mut empty_array = None;
        for root in roots {
            let Some(selection) = path.select(document, &parsed.text, root) else {
                let finding =
                    limits::exceeded("a JSONPath looks at too many values here").at(page.source().at(hit.span));
                self.reading.spend(usize::MAX);
                return self.reading.report(finding.advise("name more of the way, in place of `..` and filters"));
            };
            let mut values = selection.values;
            if path.gives_names {
                let names = values.iter().map(|&id| document[id].name).filter(|name| *name != Span::default());
                found.extend(names.map(|name| {
                    let text = collapse(unescape(&parsed.text[name.range()])).into_owned();
                    Hit { text: Some(text.into()), ..Hit::of(parsed.place.of(name)) }
                }));
                continue;
            }
            empty_array = empty_array.or(selection.met_empty_array);
            // Where many are wanted and the path names one array, its items are meant.
            if let [array] = values[..]
                && self.locator.many
                && path.is_singular()
                && matches!(document[array].kind, Kind::Array | Kind::Null)
            {
                values = document.children(array).collect();
                empty_array = Some(array);
            }
            for id in values {
                let hit = JsonValue { parsed: Rc::clone(&parsed), id, is_no_item: false }.into_hit();
                if let Some(text) =
                    hit.text.as_ref().filter(|_| document[id].kind == Kind::Number && page.as_json().is_none())
                {
                    self.reading.note_typed(hit.span, text);
                }
                found.push(hit);
            }
        }
        if let Some(id) = empty_array.filter(|_| self.locator.many && found.len() == known) {
            found.push(JsonValue { parsed, id, is_no_item: true }.into_hit());
        }
    }

    /// What `$` stands for in a match.
    fn json_in(&mut self, hit: &Hit<'p>) -> Option<JsonValue<'p>> {
        let page = self.view.page;
        let root = |parsed, id| JsonValue { parsed: Rc::new(parsed), id, is_no_item: false };
        if hit.json.is_some() {
            return hit.json.clone();
        }
        if let Some(document) = page.as_json().filter(|_| hit.text.is_none()) {
            let is_whole = hit.span == page.span();
            // A text in a cell may itself be JSON.
            let id =
                if is_whole { Some(0) } else { document.at(hit.span).filter(|&id| document[id].kind != Kind::Text) };
            if let Some(id) = id {
                let text = page.source().text().into();
                return Some(root(Parsed { text, document: Cow::Borrowed(document), place: Place::From(0) }, id));
            }
        }
        let text = match &hit.text {
            Some(text) => text.clone(),
            None if is_verbatim(page, hit) => page.source().text()[hit.span.range()].into(),
            None => self.view.text(hit.span),
        };
        self.reading.spend(text.len());
        let place = self.reading.span_of(&text).map_or(Place::Within(hit.span), |span| Place::From(span.start()));
        let start = opening(&text);
        if follows_token_in_code(page, hit) && start.is_none_or(|start| text[..start].trim().contains(STATEMENT_ENDS)) {
            let finding =
                Finding::warning(codes::NO_JSON, "no array or object follows the `start` token in its statement");
            let origin = page.source().at(Span::new(hit.span.start(), hit.span.start()));
            self.warnings
                .push(finding.at(origin).advise("code that computes a value, such as `JSON.parse`, cannot be read"));
            return None;
        }
        let start = start?;
        match Document::starting_at(&text, start) {
            Ok(document) => Some(root(Parsed { text, document: Cow::Owned(document), place }, 0)),
            Err((finding, span)) => {
                // Other scripts have brackets too.
                let is_meant = text[..start].trim().is_empty() || finding.code() == "limit";
                let finding = if is_meant { finding } else { Finding::warning("bad-json", finding.message()) };
                let help = "`start` and `end` cut the JSON out of a script; code that computes a value cannot be read";
                self.warnings.push(finding.at(page.source().at(place.of(span))).advise(help));
                None
            }
        }
    }
}

/// Whether a span's source is its text: in a script, a comment, or a file that is a script.
fn is_verbatim(page: &Page, hit: &Hit<'_>) -> bool {
    let tag = page.tags().get(page.tag_index(hit.span.start()));
    let is_skipped = tag.is_some_and(|tag| tag.kind == page::Kind::Skipped && tag.span().covers(hit.span));
    let is_script = !page.is_sheet() && hit.tag.is_none() && !page.source().text().trim_start().starts_with('<');
    is_skipped || is_script
}

/// Whether a `start` token has chosen a place within a script, and not the script as a whole.
fn follows_token_in_code(page: &Page, hit: &Hit<'_>) -> bool {
    let before = page.source().text()[..hit.span.start()].trim_end();
    let is_at_edge = before.is_empty() || before.ends_with('>') || before.ends_with("<!--");
    hit.next.is_some() && hit.text.is_none() && !is_at_edge && is_verbatim(page, hit)
}

/// Where the JSON in a text starts: at its first bracket that stands first, or after `=`, `(` or a comment.
fn opening(text: &str) -> Option<usize> {
    text.match_indices(['{', '[']).map(|(at, _)| at).find(|&at| {
        let before = text[..at].trim_end();
        before.is_empty() || ["=", "(", "<!--", "*/", "<![CDATA["].iter().any(|end| before.ends_with(end))
    })
}
