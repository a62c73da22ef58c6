//! The records or the claims of all pages as one file to download: what `shod extract` or `shod run` would write.

use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Studio;
use super::jobs::{self, Log, Product, Target};
use super::reply::Reply;
use crate::diagnostic::{Error, limits};
use crate::emit::{Format, RecordFormat, RecordStyle};
use crate::pipeline::extract::extract;
use crate::pipeline::output::Output;
use crate::pipeline::run::{Destination, Run, Style};
use crate::pipeline::settings::Settings;
use crate::pipeline::sink::MemorySink;
use crate::records::Summary;

/// The file is held in memory, by the studio and then by the browser.
const MOST_BYTES: usize = 1 << 30;

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    target: Target,
    /// `csv` or `jsonl` for the records, or a format of claims.
    format: String,
}

enum Content {
    Records(RecordFormat),
    Claims(Format),
}

struct Export {
    bytes: Vec<u8>,
    extension: &'static str,
    summary: Summary,
}

pub fn export(studio: &Studio, Request { target, format }: Request) -> Reply {
    let content = match format.as_str() {
        "csv" => Content::Records(RecordFormat::Csv),
        "jsonl" => Content::Records(RecordFormat::Jsonl),
        other => Content::Claims(other.parse()?),
    };
    jobs::start(studio, target, move |target, settings, log| {
        let Export { bytes, extension, summary } = match content {
            Content::Records(format) => records(target, settings, format, log)?,
            Content::Claims(format) => claims(target, settings, format, log)?,
        };
        let stem = Path::new(&target.path).file_stem().unwrap_or_default().to_string_lossy();
        let file = summary.has_product().then_some(bytes);
        let answer = json!({
            "name": file.is_some().then(|| format!("{stem}.{extension}")),
            "pages": summary.pages,
            "records": summary.records,
            "rejected": summary.rejected,
            "claims": summary.claims,
        });
        Ok(Product { answer, file })
    })
}

fn records(target: &Target, settings: &Settings, format: RecordFormat, log: &mut Log) -> Result<Export, Error> {
    let wrappers = target.load(settings, None)?;
    let walk = target.walk(settings, &wrappers, log)?;
    let is_csv = format == RecordFormat::Csv;
    let style = RecordStyle { format, shows_source: true, is_for_spreadsheet: is_csv };
    let (bytes, summary) = bounded(|out| extract(&walk, style, Output::Stream(out), log))?;
    Ok(Export { bytes, extension: if is_csv { "csv" } else { "jsonl" }, summary })
}

fn claims(target: &Target, settings: &Settings, format: Format, log: &mut Log) -> Result<Export, Error> {
    let wrappers = target.load(settings, Some(&settings.catalog()?))?;
    let walk = target.walk(settings, &wrappers, log)?;
    let run = Run { walk: &walk, style: Style::Format(format), kb: None };
    if format.is_whole_page() {
        let mut sink = MemorySink::holding(MOST_BYTES);
        let summary = run.to(Destination::Memory(&mut sink), log)?;
        return Ok(Export { bytes: zipped(sink.into_pages())?, extension: "zip", summary });
    }
    let (bytes, summary) = bounded(|out| run.to(Destination::One(Output::Stream(out)), log))?;
    // Under its own extension alone, the markup would have the name of the page that it was read from.
    let extension = if format.extension() == "html" { "shoe.html" } else { format.extension() };
    Ok(Export { bytes, extension, summary })
}

/// Pages that have one path are numbered.
fn zipped(pages: impl Iterator<Item = (PathBuf, Vec<u8>)>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut taken = FxHashSet::default();
    for (path, bytes) in pages {
        let numbered = (2..).map(|number| Path::new(&number.to_string()).join(&path));
        let mut names = std::iter::once(path.clone()).chain(numbered);
        let name = names.find(|name| taken.insert(name.to_string_lossy().to_lowercase())).unwrap_or_default();
        archive.start_file_from_path(name, SimpleFileOptions::default())?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

/// What a job writes, unless that is too much.
fn bounded(job: impl FnOnce(&mut dyn Write) -> Result<Summary, Error>) -> Result<(Vec<u8>, Summary), Error> {
    let mut out = Bounded(Vec::new());
    match job(&mut out) {
        Err(Error::Write { cause, .. }) if cause.kind() == io::ErrorKind::FileTooLarge => {
            let finding = limits::exceeded(format!("this export is larger than {} GiB", MOST_BYTES >> 30));
            Err(finding.advise("write it with `shod extract` or `shod run`").into())
        }
        done => Ok((out.0, done?)),
    }
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
