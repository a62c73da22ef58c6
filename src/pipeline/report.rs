//! A run's counts, findings and fill rates, as JSON for programs or as a page to look at.

use std::io::{self, Seek, Write};
use std::path::Path;
use std::time::Instant;

use indexmap::IndexMap;
use minijinja::{Environment, Value as Template};
use serde_json::{Value, json};
use tempfile::SpooledTempFile;

use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding};
use crate::emit::OutputFile;
use crate::input::extension;
use crate::records::Summary;

/// The findings of one kind that a page shows.
const SHOWN: usize = 25;
/// Bytes of findings that wait in memory before they go to a temporary file.
const SPOOL: usize = 8 << 20;

/// Runs a job, and writes its report if a path is given. `.html` asks for a page.
pub fn reported(
    path: Option<&Path>,
    observer: &mut dyn Observer,
    job: impl FnOnce(&mut dyn Observer) -> Result<Summary, Error>,
) -> Result<Summary, Error> {
    let Some(path) = path else { return job(observer) };
    let (mut file, started) = (OutputFile::create(path)?, Instant::now());
    let all = (!matches!(extension(path).as_str(), "html" | "htm")).then(|| Ok(SpooledTempFile::new(SPOOL)));
    let mut recorder = Recorder { observer, kinds: IndexMap::new(), all };
    let summary = job(&mut recorder)?;
    let overview = recorder.overview(&summary, started.elapsed().as_secs_f64());
    recorder.write(overview, &mut file).map_err(|cause| Error::Write { path: Some(path.into()), cause })?;
    file.finish().map(|()| summary)
}

struct Recorder<'a> {
    observer: &'a mut dyn Observer,
    /// For errors and then warnings, by code: how many there were, and the first few as they print.
    kinds: IndexMap<(bool, &'static str), (usize, Vec<String>)>,
    /// Every finding as JSON, if the report is.
    all: Option<io::Result<SpooledTempFile>>,
}

impl Observer for Recorder<'_> {
    fn finding(&mut self, finding: Finding) {
        let separator = if self.kinds.is_empty() { "" } else { "," };
        let (count, shown) = self.kinds.entry((!finding.is_error(), finding.code())).or_default();
        *count += 1;
        match &mut self.all {
            Some(Ok(spool)) => {
                if let Err(cause) = spool.write_all(format!("{separator}\n    {}", finding.to_json()).as_bytes()) {
                    self.all = Some(Err(cause));
                }
            }
            None if *count <= SHOWN => shown.push(finding.to_string()),
            _ => {}
        }
        self.observer.finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.observer.progress(done, total);
    }
}

impl Recorder<'_> {
    fn overview(&mut self, summary: &Summary, seconds: f64) -> Value {
        self.kinds.sort_by(|a, (many, _), b, (more, _)| (a.0, more, a.1).cmp(&(b.0, many, b.1)));
        let total = |wanted| self.kinds.iter().filter(|(kind, _)| kind.0 == wanted).map(|(_, it)| it.0).sum::<usize>();
        let kinds = self.kinds.iter().map(|((is_warning, code), (count, _))| {
            json!({"severity": if *is_warning { "warning" } else { "error" }, "code": code, "count": count})
        });
        let fields = summary.fills.iter().map(|(name, fill)| {
            let rate = (fill.filled as f64 / fill.records as f64 * 1e4).floor() / 1e4;
            json!({"wrapper": name.owner, "field": name.field, "filled": fill.filled, "records": fill.records, "rate": rate})
        });
        let Summary { pages, unchanged, failed, unreadable, skipped, barred, gone, records, rejected, claims, .. } =
            summary;
        json!({
            "report": 1,
            "finished": !summary.is_stopped,
            "seconds": (seconds * 1e3).round() / 1e3,
            "counts": {
                "pages": pages, "unchanged": unchanged, "failed": failed, "unreadable": unreadable, "skipped": skipped,
                "broken_off": summary.broken_off, "barred": barred, "gone": gone, "dropped": summary.dropped, "records": records, "rejected": rejected,
                "filtered": summary.passed.filtered, "claims": claims, "errors": total(false), "warnings": total(true),
            },
            "fields": fields.collect::<Vec<_>>(),
            "kinds": kinds.collect::<Vec<_>>(),
        })
    }

    fn write(self, mut overview: Value, out: &mut dyn Write) -> io::Result<()> {
        let Some(mut spool) = self.all.transpose()? else {
            overview["shown"] = self.kinds.into_values().map(|(_, shown)| shown).collect();
            return out.write_all(page(&overview).map_err(io::Error::other)?.as_bytes());
        };
        write!(out, "{},\n  \"findings\": [", format!("{overview:#}").trim_end_matches(['}', '\n']))?;
        spool.rewind()?;
        io::copy(&mut spool, out)?;
        out.write_all(b"\n  ]\n}\n")
    }
}

fn page(overview: &Value) -> Result<String, minijinja::Error> {
    // The name turns escaping on.
    Environment::new().render_named_str(
        "report.html",
        include_str!("../../templates/report.html.j2"),
        template(overview),
    )
}

fn template(value: &Value) -> Template {
    match value {
        Value::Null => ().into(),
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => number.as_u64().map_or_else(|| number.as_f64().into(), Template::from),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => items.iter().map(template).collect(),
        Value::Object(members) => {
            Template::from_pairs(members.iter().map(|(name, value)| (name.as_str(), template(value))))
        }
    }
}
