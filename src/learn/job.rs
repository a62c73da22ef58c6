//! `shod learn` from files to a file: opens the pages, the examples and the ontology, and writes the wrapper.

use std::path::{Component, Path, PathBuf};

use super::probe::spread;
use super::sheet::{self, Given};
use super::{Example, Extent, Lesson, Sample, learn, repair, write};
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, Origin, quoted, suggestion};
use crate::emit::Inputs;
use crate::input::{Cancellation, Provenance};
use crate::input::{Input, Named, tidy};
use crate::open::Opened;
use crate::open::{self, Item, Wanted};
use crate::pipeline::loader::Loader;
use crate::pipeline::output::Output;
use crate::pipeline::settings::Settings;
use crate::records::Summary;
use crate::wrapper::Wrapper;

/// Of more pages than this, an even sample is read.
const MOST_PAGES: usize = 200;
/// These are read too, since an example that names no page is most often from one of them.
const FIRST_PAGES: usize = 20;
/// Of an archive, pages are taken until they hold this many bytes.
const MOST_ARCHIVED_BYTES: usize = 256 << 20;
/// The errors after which a repaired wrapper knows less than the old one.
const UNMENDED: [&str; 2] = ["not-repaired", "example-missed"];

pub struct Job<'a> {
    pub pages: &'a [Named],
    pub examples: Option<Input>,
    pub ontology: Option<&'a Path>,
    /// The wrapper to mend.
    pub repair: Option<&'a Path>,
    pub extent: Option<Extent>,
    pub settings: &'a Settings,
}

/// What to tell the user.
pub struct Outcome {
    pub report: String,
    pub summary: Summary,
    /// How many pages there were. The summary counts those that were read.
    pub named: usize,
}

impl Job<'_> {
    pub fn run(&self, output: Output<'_>, observer: &mut dyn Observer) -> Result<Outcome, Error> {
        let access = &self.settings.access;
        let old = self
            .repair
            .map(|path| Wrapper::load(&Input::file(path), Loader::new(self.settings, None).surroundings()))
            .transpose();
        let (old, mut findings) = (old.map_err(Error::Invalid)?, Vec::new());
        let given = self.examples.as_ref().map(|file| sheet::read(access, file, &mut findings));
        let given = given.transpose()?.unwrap_or_default();
        let mut summary = Summary::default();
        let mut inputs = self.inputs(old.as_ref(), &mut summary, &mut findings)?;
        let examples = given.into_iter().map(|given| self.place(given, &mut inputs)).collect::<Result<Vec<_>, _>>()?;
        let read =
            inputs.iter().filter_map(|input| input.path.as_deref()).chain(self.examples_file()).chain(self.ontology);
        output.check(&Inputs::new(read), None)?;
        let target = if let Output::File(path) = output { Some(path) } else { None };
        let (folder, named) = (target.or(self.repair).and_then(Path::parent).unwrap_or(Path::new("")), inputs.len());
        let (inputs, examples) = sample(inputs, examples);
        let opened = inputs.iter().map(|input| self.open(input, old.as_ref())).collect::<Result<Vec<_>, _>>()?;
        // A wrapper has no name for a page in an archive or a pipe, and so keeps no example from one.
        let name = |input: &Input| {
            input.path.as_ref().filter(|_| input.provenance() != Provenance::Archive).map(|path| relative(path, folder))
        };
        let names: Vec<String> = inputs.iter().map(|input| name(input).unwrap_or_default()).collect();
        let pages =
            opened.iter().zip(&names).map(|(opened, name)| Sample { page: &opened.page, url: &opened.url, name });
        let mut lesson = Lesson { pages: pages.collect(), examples, extent: self.extent, ..Lesson::default() };
        lesson.all_pages = self.all_pages(&lesson, named, folder);
        self.complete(&mut lesson, folder, &mut findings)?;
        findings.extend(opened.iter().flat_map(|opened| opened.decoded.findings.iter().cloned()));
        findings.into_iter().for_each(|finding| observer.finding(finding));
        let (wrapper, report, records, findings) = match &old {
            Some(old) => {
                let mended = repair::repair(access, old, &lesson, folder).map_err(Error::Invalid)?;
                (mended.wrapper, mended.changes.join("\n") + "\n", mended.records, mended.findings)
            }
            None => {
                let learnt = learn(&lesson).map_err(Error::Invalid)?;
                let report = learnt.summary(&lesson);
                (learnt.wrapper, report, learnt.rows.len(), learnt.findings)
            }
        };
        if access.cancellation.is_cancelled() {
            return Err(Cancellation::finding().into());
        }
        let is_unmended = findings.iter().any(|at| at.is_error() && UNMENDED.contains(&at.code()));
        findings.into_iter().for_each(|finding| observer.finding(finding));
        if let Some(path) = target {
            self.replacing(path, &wrapper, is_unmended)?.into_iter().for_each(|warning| observer.finding(warning));
        }
        output.write(|out| Ok(out.write_all(wrapper.as_bytes())?))?;
        Ok(Outcome { report, summary: Summary { pages: inputs.len(), records, ..summary }, named })
    }

    fn examples_file(&self) -> Option<&Path> {
        self.examples.as_ref()?.path.as_deref()
    }

    /// Refuses to write over what could not be made again, and warns of writing over what may have been edited.
    fn replacing(&self, path: &Path, wrapper: &str, is_unmended: bool) -> Result<Option<Finding>, Finding> {
        let present = path.is_file().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
        if present.is_empty() || present == wrapper.as_bytes() || path.starts_with("/dev") {
            return Ok(None);
        }
        let is_in_place = self.repair.is_some_and(|old| old.canonicalize().ok() == path.canonicalize().ok());
        let is_learnt = String::from_utf8_lossy(&present).trim_start_matches('\u{feff}').starts_with(write::OPENING);
        let name = path.to_string_lossy();
        match (is_in_place, is_unmended) {
            (true, false) => Ok(None),
            (true, true) => {
                Err(Finding::error("not-repaired", "this wrapper is not wholly mended, so it stays as it is")
                    .in_file(name)
                    .advise("to have what could be mended, name another file with `-o`"))
            }
            _ if is_learnt || self.repair.is_some() => Ok(Some(
                Finding::warning("overwrite", "this file is replaced, with any edits that it had")
                    .in_file(name)
                    .advise("`shod learn --repair` keeps a wrapper's edits"),
            )),
            _ => Err(Finding::error("overwrite", "this file is not a learnt wrapper, so it is not replaced")
                .in_file(name)
                .advise("name another file, or remove this one; to mend a wrapper, use `--repair`")),
        }
    }

    /// Those named; for a repair that names none, the wrapper's own, or else those of its examples.
    fn inputs(
        &self,
        old: Option<&Wrapper>,
        summary: &mut Summary,
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<Input>, Error> {
        let named = match old.filter(|_| self.pages.is_empty()) {
            Some(old) if old.pages.is_empty() => old.examples.iter().map(|it| Named::Path(it.page.clone())).collect(),
            Some(old) => Named::paths(&old.pages),
            None => self.pages.to_vec(),
        };
        let access = &self.settings.access;
        let listing = match old.filter(|old| old.wanted().0 != Wanted::PAGES.0) {
            Some(old) => old.list_pages(access, &named, &self.settings.page_options(Some(old))),
            None => open::list_pages_else_data(access, &named),
        };
        summary.skipped = listing.passed_over;
        let examples = self.examples_file().map(whole);
        let mut inputs = Vec::new();
        let mut archived_bytes = 0;
        for listed in &listing.entries {
            for item in open::items(access, listed, Wanted::PAGES) {
                if access.cancellation.is_cancelled() {
                    return Err(Cancellation::finding().into());
                }
                if let Item::Unreadable(finding) = item {
                    return Err(finding.into());
                }
                let Some(input) = summary.admit(item, findings) else { continue };
                archived_bytes += input.held().map_or(0, |held| held.body.len());
                inputs.extend(Some(input).filter(|it| examples.is_none() || it.path.as_deref().map(whole) != examples));
                if archived_bytes > MOST_ARCHIVED_BYTES {
                    break;
                }
            }
        }
        Ok(inputs)
    }

    fn open(&self, input: &Input, old: Option<&Wrapper>) -> Result<Opened, Finding> {
        open::page(&self.settings.access, &self.settings.access.fetch(input.clone())?, &self.settings.page_options(old))
    }

    /// Finds the page that an example names: among the inputs, or else beside the file of examples.
    fn place(&self, given: Given, inputs: &mut Vec<Input>) -> Result<Example, Finding> {
        let Some((name, origin)) = given.page else { return Ok(Example { page: None, values: given.values }) };
        let beside = self.examples.as_ref().map_or(Path::new(""), Input::folder).join(&name);
        let those = |fits: &dyn Fn(&Path) -> bool| -> Vec<usize> {
            (0..inputs.len()).filter(|&index| inputs[index].path.as_deref().is_some_and(fits)).collect()
        };
        let tries = [
            those(&|path| whole(path) == whole(Path::new(&name))),
            those(&|path| whole(path) == whole(&beside)),
            those(&|path| path.ends_with(&name)),
        ];
        let page = match tries.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
            Some(&[page]) => page,
            Some(found) if found.iter().all(|&other| inputs[other].path == inputs[found[0]].path) => found[0],
            None if beside.is_file() => {
                inputs.push(Input::file(beside));
                inputs.len() - 1
            }
            found => return Err(unknown_page(&name, origin, found.is_some(), inputs)),
        };
        Ok(Example { page: Some(page), values: given.values })
    }

    /// The paths as they were named, unless the lesson's own pages say the same.
    fn all_pages(&self, lesson: &Lesson<'_>, named: usize, folder: &Path) -> Vec<String> {
        let is_sample = lesson.pages.len() < named;
        let is_folder_or_archive =
            self.pages.len() == 1 && (named > 1 || lesson.pages.iter().any(|page| page.name.is_empty()));
        if !is_sample && !is_folder_or_archive {
            return Vec::new();
        }
        let paths = self.pages.iter().filter_map(Named::path).filter(|path| *path != "-");
        paths.map(|path| relative(path, folder)).collect()
    }

    /// Adds the ontology, and the options that the wrapper must repeat to read its pages as they were read here.
    fn complete(&self, lesson: &mut Lesson<'_>, folder: &Path, findings: &mut Vec<Finding>) -> Result<(), Error> {
        lesson.settings.extend(self.settings.base.as_ref().map(|base| ("base", base.as_str().into())));
        lesson.settings.extend(self.settings.encoding.map(|charset| ("encoding", charset.name().into())));
        let Some(path) = self.ontology else { return Ok(()) };
        let ontology = self.settings.catalog()?.ontology_file(path, findings);
        let Some(ontology) = ontology.filter(|_| !findings.iter().any(Finding::is_error)) else {
            let unusable =
                Finding::error("no-ontology", "this ontology cannot be used").in_file(path.to_string_lossy());
            findings
                .extend((!findings.iter().any(Finding::is_error)).then(|| unusable.advise("run `shod check` on it")));
            return Err(Error::Invalid(std::mem::take(findings)));
        };
        lesson.ontology = Some((ontology, relative(path, folder)));
        Ok(())
    }
}

fn unknown_page(name: &str, origin: Origin, is_ambiguous: bool, inputs: &[Input]) -> Finding {
    let finding = if is_ambiguous {
        Finding::error("bad-examples", format!("several pages are named {}", quoted(name)))
            .advise("give its folder too")
    } else {
        let help = suggestion(name, "pages", inputs.iter().map(|input| input.relative.to_string_lossy()));
        Finding::error("bad-examples", format!("{} is none of the pages", quoted(name))).advise(help)
    };
    finding.at(origin)
}

/// The pages that the examples name, and an even share of the others.
fn sample(inputs: Vec<Input>, mut examples: Vec<Example>) -> (Vec<Input>, Vec<Example>) {
    let all: Vec<usize> = (0..inputs.len()).collect();
    let mut kept = [&all[..all.len().min(FIRST_PAGES)], &spread(&all, MOST_PAGES)].concat();
    kept.extend(examples.iter().filter_map(|example| example.page));
    kept.sort_unstable();
    kept.dedup();
    for example in &mut examples {
        example.page = example.page.and_then(|page| kept.binary_search(&page).ok());
    }
    (kept.into_iter().map(|page| inputs[page].clone()).collect(), examples)
}

fn whole(path: &Path) -> PathBuf {
    let path = if path == "" { Path::new(".") } else { path };
    tidy(&std::path::absolute(path).unwrap_or_else(|_| path.into()))
}

/// How a wrapper in `folder` names a file. Where they share no folder but the root, that is by its whole path.
pub fn relative(path: &Path, folder: &Path) -> String {
    if path.to_string_lossy().contains("://") {
        return path.to_string_lossy().into();
    }
    // `..` leads out of the folder that a link points to.
    let real = |folder: &Path| whole(folder).canonicalize().unwrap_or_else(|_| whole(folder));
    let (path, folder) = (whole(path), real(folder));
    let path = path.parent().zip(path.file_name()).map_or(path.clone(), |(parent, name)| real(parent).join(name));
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let ups = folder.components().skip(shared).map(|_| Component::ParentDir);
    let below: PathBuf = if shared > 1 { ups.chain(path.components().skip(shared)).collect() } else { path };
    if below == Path::new("") { ".".into() } else { below.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/") }
}
