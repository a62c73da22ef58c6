//! A finding as text for people and as JSON for programs.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::{Finding, Origin, Severity, printable};

pub fn text(finding: &Finding, renderer: &Renderer) -> String {
    let details = &finding.0;
    let level = match details.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(printable(&details.message)).id(details.code));
    let primary = details.origin.iter().map(|origin| (origin, AnnotationKind::Primary, details.label.as_deref()));
    let related = details.related.iter().map(|(origin, label)| (origin, AnnotationKind::Context, Some(label.as_str())));
    if let Some(file) = details.file.as_ref().filter(|_| details.origin.is_none()) {
        group = group.element(annotate_snippets::Origin::path(printable(file)));
    }
    let mut corrections = Vec::new();
    for (origin, kind, label) in primary.chain(related) {
        if !origin.source.has_text() {
            let file = annotate_snippets::Origin::path(printable(origin.source.name()));
            group = group.element(file.line(origin.line()).char_column(origin.column()));
            group = group.elements(label.map(|label| Level::NOTE.message(printable(label))));
            continue;
        }
        let (snippet, shown_column) = excerpt(origin, kind, label);
        group = group.element(snippet.path(printable(&origin.file()).to_string()));
        corrections.push([shown_column, origin.column()].map(|column| format!("{origin}:{column}\n")));
    }
    if let Some(help) = &details.help {
        group = group.element(Level::HELP.message(printable(help)));
    }
    // The renderer counts a column from the start of the excerpt, which cuts a long line.
    corrections.iter().fold(renderer.render(&[group]), |text, [shown, real]| text.replacen(shown, real, 1))
}

/// The renderer has pictures for the controls of ASCII, and none for the C1 range. The stand-in is as long as they
/// are, so that offsets hold.
fn without_controls(source: &str) -> String {
    source.replace(|c: char| c.is_control() && !c.is_ascii(), "¤")
}

/// The source around a place, and the place's column in it.
fn excerpt<'a>(
    origin: &'a Origin,
    kind: AnnotationKind,
    label: Option<&'a str>,
) -> (Snippet<'a, Annotation<'a>>, usize) {
    let Origin { source, span } = origin.excerpt();
    let snippet = Snippet::source(without_controls(source.text())).line_start(origin.line()).fold(false);
    let label = match (label.map(printable), origin.cell().filter(|_| !span.is_empty())) {
        (Some(label), Some(cell)) => Some(format!("cell {cell}, {label}")),
        (label, cell) => label.map(|label| label.to_string()).or(cell.map(|cell| format!("cell {cell}"))),
    };
    (snippet.annotation(kind.span(span.range()).label(label)), source.text()[..span.start()].chars().count() + 1)
}

pub fn json(finding: &Finding) -> Value {
    let related = finding.0.related.iter().map(|(origin, label)| {
        json!({"file": origin.source.name(), "line": origin.line(), "column": origin.column(), "label": label})
    });
    let mut json = json!({
        "severity": finding.severity().to_string(),
        "code": finding.code(),
        "message": finding.message(),
        "file": finding.file(),
        "line": finding.line(),
        "column": finding.column(),
        "label": finding.0.label,
        "help": finding.help(),
        "related": related.collect::<Vec<_>>(),
    });
    if let Some(origin) = finding.origin()
        && let Some(sheet) = origin.source.sheet_at(origin.span.start())
    {
        json["sheet"] = sheet.name.as_str().into();
        json["cell"] = origin.cell().into();
    }
    for (name, object) in finding.result().iter().filter(|(name, _)| *name != "resultMessage") {
        json["result"][*name] = object.as_str().into();
    }
    json
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::{Finding, Source, Span};

    #[test]
    fn a_place_far_along_a_line_keeps_its_column() {
        let source = Source::new("page.html", format!("\n{}lots", "é ".repeat(500)));
        let text = Finding::error("bad-number", "no").at(source.at(Span::new(1501, 1505))).to_string();
        assert!(text.contains("--> page.html:2:1001\n"), "{text}");
        assert!(text.lines().all(|line| line.chars().count() < 200));
    }
}
