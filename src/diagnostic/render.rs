//! A finding as text for people and as JSON for programs.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::{Finding, Origin, Severity};

/// How many bytes of a long line are shown on each side of the place.
const CONTEXT: usize = 120;

pub fn text(finding: &Finding, renderer: &Renderer) -> String {
    let details = &finding.0;
    let level = match details.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(details.message.as_str()).id(details.code));
    if let Some(origin) = &details.origin {
        // The renderer would count the column from the start of the excerpt, which a long line cuts.
        let place = annotate_snippets::Origin::path(origin.source.name());
        group = group.element(place.line(origin.line()).char_column(origin.column()));
        group = group.element(excerpt(origin, AnnotationKind::Primary, details.label.as_deref()));
    } else if let Some(file) = &details.file {
        group = group.element(annotate_snippets::Origin::path(file.as_str()));
    }
    for (origin, label) in &details.related {
        let place = annotate_snippets::Origin::path(origin.source.name());
        group = group.element(place.line(origin.line()).char_column(origin.column()));
        group = group.element(excerpt(origin, AnnotationKind::Context, Some(label)));
    }
    if let Some(help) = &details.help {
        group = group.element(Level::HELP.message(printable(help)));
    }
    renderer.render(&[group])
}

/// Help may quote a page, whose control characters must not reach a terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { '\u{FFFD}' } else { c }).collect()
}

fn excerpt<'a>(origin: &'a Origin, kind: AnnotationKind, label: Option<&'a str>) -> Snippet<'a, Annotation<'a>> {
    let text = origin.source.text();
    let line = origin.source.line_span(origin.line());
    let marked = origin.span.within(line);
    let start = text.floor_char_boundary(marked.start());
    let end = text.floor_char_boundary(marked.end().min(start + CONTEXT));
    let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line.start()));
    let to = text.floor_char_boundary((end + CONTEXT).min(line.end()));
    Snippet::source(&text[from..to])
        .line_start(origin.line())
        .annotation(kind.span(start - from..end - from).label(label))
}

pub fn json(finding: &Finding) -> Value {
    let related = finding.0.related.iter().map(|(origin, label)| {
        json!({"file": origin.source.name(), "line": origin.line(), "column": origin.column(), "label": label})
    });
    json!({
        "severity": finding.severity().to_string(),
        "code": finding.code(),
        "message": finding.message(),
        "file": finding.file(),
        "line": finding.line(),
        "column": finding.column(),
        "label": finding.0.label,
        "help": finding.help(),
        "related": related.collect::<Vec<_>>(),
    })
}
