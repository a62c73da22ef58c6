//! Writes the markup that a run of a draft gives beside the draft's file.

use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::{Draft, MARKUP_ENDING, markup_of};
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::Format;
use crate::input::{Cancellation, Input, Named};
use crate::pipeline::output::Output;
use crate::pipeline::run::{Destination, Run, Style};
use crate::pipeline::walk::{Assignment, Walk};
use crate::records::Summary;
use crate::studio::Studio;
use crate::studio::folder::stamp;
use crate::studio::jobs::Target;
use crate::studio::reply::Reply;

/// The errors that are named. The rest are counted.
const NAMED_ERRORS: usize = 3;

#[derive(Deserialize)]
pub struct Publish {
    #[serde(flatten)]
    draft: Draft,
    /// The user agrees that an earlier file is replaced.
    replace: bool,
    /// That of the file as the studio wrote it, which is replaced unasked.
    markup_stamp: Option<String>,
    /// The wrapper as it was opened. A file that holds just what this gives is replaced unasked too.
    opened_text: Option<String>,
}

struct Markup {
    bytes: Vec<u8>,
    summary: Summary,
    errors: Errors,
    /// Those that the run began with.
    pages: Vec<String>,
}

#[derive(Default)]
struct Errors {
    count: usize,
    first: Vec<Finding>,
}

impl Observer for Errors {
    fn finding(&mut self, finding: Finding) {
        self.count += usize::from(finding.is_error());
        if finding.is_error() && self.first.len() < NAMED_ERRORS {
            self.first.push(finding);
        }
    }
}

/// The markup of the wrapper's own pages and of those that they lead to. The open page counts only if it names none.
fn markup(studio: &Studio, draft: &Draft, fetches: bool) -> Result<Markup, Error> {
    let target = Target::of_draft(&draft.path, &draft.text, &draft.page, fetches).in_its_project(studio);
    let settings = target.settings(studio.folder.engine.settings(), Cancellation::default());
    let wrappers = target.load(&settings, Some(&settings.catalog()?))?;
    let mut errors = Errors::default();
    let mut walk = target.walk(&settings, &wrappers, &mut errors)?;
    // A folder among the wrapper's pages may hold the very file that is being written.
    let is_markup = |input: &Input| input.name().ends_with(MARKUP_ENDING);
    if walk.named_inputs().any(is_markup) {
        let pages = walk.named_inputs().filter(|input| !is_markup(input)).cloned().map(Named::Bytes).collect();
        walk = Walk::new(&settings, &[Assignment { wrapper: &wrappers[0], pages }])?;
    }
    let mut bytes = Vec::new();
    let run = Run { walk: &walk, style: Style::Format(Format::Shoe), kb: None };
    let summary = run.to(Destination::One(Output::Stream(&mut bytes)), &mut errors)?;
    if errors.count > 0 && !summary.has_product() {
        return Err(Error::Invalid(errors.first));
    }
    Ok(Markup { bytes, summary, errors, pages: walk.named_inputs().map(Input::name).collect() })
}

pub fn publish(studio: &Studio, Publish { draft, replace, markup_stamp, opened_text }: Publish) -> Reply {
    let Markup { bytes, summary, errors, pages } = markup(studio, &draft, true)?;
    let path = markup_of(Path::new(&draft.path));
    let is_own = |present: &Vec<u8>| {
        let gave_it = |text: String| {
            markup(studio, &Draft { text, ..draft.clone() }, false).is_ok_and(|old| old.bytes == *present)
        };
        *present == bytes || markup_stamp == Some(stamp(present)) || opened_text.is_some_and(gave_it)
    };
    let replaced = studio.folder.read(&path).ok().filter(|present| replace || is_own(present)).map(|it| stamp(&it));
    let stamp = studio.folder.save(&path, replaced.or(markup_stamp).as_deref(), &bytes)?;
    Ok(json!({
        "path": path,
        "claims": summary.claims,
        "pages": pages,
        "read": summary.pages,
        "stamp": stamp,
        "errors": errors.count,
        "findings": Vec::from_iter(errors.first.iter().map(Finding::to_json)),
    }))
}
