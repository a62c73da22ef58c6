//! Mends a wrapper for a changed site: relearns its locators from the values that it knew, and edits them in place.

use std::path::Path;

use super::draft::Draft;
use super::job::relative;
use super::memory::{self, Recalled};
use super::rule::Rule;
use super::study::Study;
use super::verify::entries;
use super::{Lesson, fit, renew, report, write};
use crate::diagnostic::{Finding, Source, Span, count};
use crate::input::{Access, Named};
use crate::open::{self, Wanted};
use crate::pipeline::loader::Loader;
use crate::wrapper::{LOCATOR_KEYS, Wrapper};
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::edit::{self, Step, quote};
use crate::yaml::{self, Node};

pub struct Mended {
    pub wrapper: String,
    /// A line for each change.
    pub changes: Vec<String>,
    /// How many it gives on the lesson's pages.
    pub records: usize,
    /// An error means that it is not wholly mended.
    pub findings: Vec<Finding>,
}

struct Mender<'a> {
    access: &'a Access,
    old: &'a Wrapper,
    root: Node,
    text: String,
    changes: Vec<String>,
    findings: Vec<Finding>,
}

/// The lesson's examples add to those of the wrapper. The new wrapper's paths start from `folder`.
pub fn repair(access: &Access, old: &Wrapper, lesson: &Lesson<'_>, folder: &Path) -> Result<Mended, Vec<Finding>> {
    let root = yaml::parse(&old.source, &mut Vec::new()).map_err(|fault| vec![fault])?;
    let mut mender = Mender { access, old, root, text: old.source.text().into(), changes: vec![], findings: vec![] };
    if mender.root.get("parts").is_some() {
        return Err(
            mender.refusal("a wrapper with `parts` cannot be repaired", "repair each part as a wrapper of its own")
        );
    }
    let recalled = memory::recall(access, old, &mender.root, lesson);
    let is_vouched_for = !lesson.examples.is_empty() || recalled.iter().any(|at| at.stored.is_some());
    let stale = renew::stale(old, lesson, folder);
    let examples = recalled.iter().map(|recalled| recalled.example.clone()).chain(lesson.examples.iter().cloned());
    let lesson = Lesson { examples: examples.collect(), ..lesson.clone() };
    if lesson.examples.is_empty() || !(is_vouched_for || stale.is_empty()) {
        let cause =
            if old.examples.is_empty() { "it has no `examples`" } else { "none of its examples is on these pages" };
        let help = "give two or three records of the changed pages with `--examples`";
        return Err(mender.refusal(&format!("this wrapper cannot be repaired: {cause}"), help));
    }
    let study = Study::new(&lesson)?;
    mender.move_paths(folder).map_err(|fault| vec![fault])?;
    if memory::still_gives(old, &lesson) {
        mender.renew(&stale).map_err(|fault| vec![fault])?;
    } else {
        mender.relearn(&study, &recalled)?;
        mender.set_pages(&lesson, folder).map_err(|fault| vec![fault])?;
    }
    mender.finish(&lesson, folder)
}

impl Mender<'_> {
    fn refusal(&self, message: &str, help: &str) -> Vec<Finding> {
        vec![Finding::error("not-repaired", message).at(self.old.source.at(Span::default())).advise(help)]
    }

    fn set(&mut self, path: &[Step<'_>], value: &str) -> Result<(), Finding> {
        self.text = edit::set(&self.text, path, value)?;
        Ok(())
    }

    fn remove(&mut self, path: &[Step<'_>]) -> Result<(), Finding> {
        self.text = edit::remove(&self.text, path)?;
        Ok(())
    }

    fn renew(&mut self, stale: &[renew::Stale<'_>]) -> Result<(), Finding> {
        // From the last, so that a removal moves none that is still to come.
        for example in stale.iter().rev() {
            self.text = example.renew(&self.text)?;
        }
        self.findings.extend(stale.iter().map(|example| example.warning(self.old)));
        self.changes.push(match stale.len() {
            0 => "The wrapper still gives its examples, so its locators stay.".into(),
            stale => format!("Only the data has changed, so the locators stay; {} renewed.", count(stale, "example")),
        });
        Ok(())
    }

    /// The new locators are for the lesson's pages, so `pages` must not name only others.
    fn set_pages(&mut self, lesson: &Lesson<'_>, folder: &Path) -> Result<(), Finding> {
        let mut names: Vec<&str> = lesson.pages.iter().map(|sample| sample.name).collect();
        let own = open::list(self.access, &Named::paths(&self.old.pages), Wanted::PAGES);
        let is_named =
            own.inputs().flat_map(|input| &input.path).any(|path| names.contains(&relative(path, folder).as_str()));
        if self.old.pages.is_empty() || is_named || names.contains(&"") {
            return Ok(());
        }
        if let Some((_, all)) = lesson.settings.iter().find(|(key, _)| *key == "pages") {
            names = vec![all];
        }
        let list = format!("[{}]", names.into_iter().map(quote).collect::<Vec<_>>().join(", "));
        self.changes.push(format!("pages: now {list}"));
        self.set(&[Key("pages")], &list)
    }

    fn relearn(&mut self, study: &Study<'_>, recalled: &[Recalled]) -> Result<(), Vec<Finding>> {
        let mut draft = fit::best(study)?;
        draft.untangle(study, false)?;
        let (rows, faults) = draft.run(study)?;
        let missed = report::findings(study, &draft, &rows, faults).into_iter();
        self.findings.extend(missed.filter(|finding| finding.code() == "example-missed" && finding.is_error()));
        let stored: usize = self.old.examples.iter().map(|example| example.records.len()).sum();
        let cut = stored.saturating_sub(recalled.iter().filter(|at| at.stored.is_some() && at.is_whole).count());
        self.findings.extend((cut > 0).then(|| {
            let message = format!("these pages lack values of {}, which the repair leaves out", count(cut, "example"));
            Finding::warning("stale-example", message)
                .in_file(self.old.source.name())
                .advise("to store others in their place, give them with `--examples`")
        }));
        let edited = self.set_records(&draft).and_then(|()| self.set_fields(&draft));
        edited.and_then(|()| self.set_examples(study, recalled)).map_err(|fault| vec![fault])
    }

    fn set_records(&mut self, draft: &Draft) -> Result<(), Finding> {
        let old = self.root.get("records");
        let text = |key: &str| old.and_then(|records| records.get(key)?.scalar());
        let mut rule = draft.layout.rule.clone();
        match (text("where"), rule.text("where")) {
            _ if rule.is_empty() => {}
            (Some(own), Some(new)) if own != new => rule = rule.with("where", &format!("{new} and ({own})"), 0.0),
            (Some(own), _) => rule = rule.with("where", own, 0.0),
            _ => {}
        }
        if let Some(dropped) = text("drop").filter(|_| !rule.is_empty()) {
            rule = rule.with("drop", dropped, 0.0);
        }
        let old_keys: Vec<String> = old.into_iter().flat_map(entries).map(|entry| entry.key.clone()).collect();
        if rule.is_empty() {
            self.changes.extend(old.map(|_| "records: each page is now one record".into()));
            return self.remove(&[Key("records")]);
        }
        self.replace(&[Key("records")], &old_keys, &rule)
    }

    /// Gives the map at a path the keys of a rule in place of `old_keys`, and notes it if that changes the text.
    fn replace(&mut self, path: &[Step<'_>], old_keys: &[String], rule: &Rule) -> Result<(), Finding> {
        let before = self.text.clone();
        for (key, value) in rule.keys() {
            self.set(&[path, &[Key(key)]].concat(), value)?;
        }
        for key in old_keys.iter().filter(|key| !rule.has(key)) {
            self.remove(&[path, &[Key(key)]].concat())?;
        }
        if let (Some(Key(name)), true) = (path.last(), self.text != before) {
            self.changes.push(format!("{name}: now {rule}"));
        }
        Ok(())
    }

    fn set_fields(&mut self, draft: &Draft) -> Result<(), Finding> {
        let old = self.root.get("fields").cloned();
        for entry in old.iter().flat_map(entries).filter(|entry| entry.node.get("value").is_none()) {
            let Some(field) = draft.position(&entry.key) else {
                self.lose(entry)?;
                continue;
            };
            let mut rule = draft.fields[field].1.clone();
            if entry.node.get("default").is_some() || entry.node.get("required").is_some() {
                rule = rule.without("optional");
            }
            // The other keys say what the field means, and stay.
            let keys: Vec<String> = LOCATOR_KEYS.concat().into_iter().chain(["drop"]).map(String::from).collect();
            self.replace(&[Key("fields"), Key(&entry.key)], &keys, &rule)?;
        }
        for (name, rule) in
            draft.fields.iter().filter(|(name, _)| old.as_ref().is_none_or(|old| old.get(name).is_none()))
        {
            self.replace(&[Key("fields"), Key(name)], &[], rule)?;
        }
        Ok(())
    }

    /// A field that could not be learnt would read the wrong place, so it is made to read none.
    fn lose(&mut self, entry: &yaml::Entry) -> Result<(), Finding> {
        let was_known =
            self.old.examples.iter().flat_map(|example| &example.records).any(|at| at.get(&entry.key).is_some());
        let cause = if was_known { "its values are not on these pages" } else { "no example gives it" };
        let finding = Finding::error("not-repaired", format!("the field `{}` is not repaired: {cause}", entry.key));
        let help = "give its values with `--examples`, or remove it; until then a repair can only leave it empty";
        self.findings.push(finding.at(self.old.source.at(entry.key_span)).advise(help));
        let keys: Vec<String> = entries(&entry.node).iter().map(|entry| entry.key.clone()).collect();
        self.replace(&[Key("fields"), Key(&entry.key)], &keys, &Rule::of("value", "", 0.0))
    }

    /// The examples that were found again, on the pages where they now are, and those that the user added.
    fn set_examples(&mut self, study: &Study<'_>, recalled: &[Recalled]) -> Result<(), Finding> {
        let added = study.examples.iter().skip(recalled.len()).map(|known| {
            let values: Vec<_> =
                known.values.iter().flatten().map(|at| (at.field.as_str(), at.text.as_str())).collect();
            (known.page, write::flow_record(&values))
        });
        let kept = recalled.iter().filter_map(|recalled| Some((recalled.example.page?, recalled.stored.clone()?)));
        let mut records: Vec<(&str, String)> =
            kept.chain(added).map(|(at, yaml)| (study.lesson.pages[at].name, yaml)).collect();
        records.retain(|(name, _)| !name.is_empty());
        records.sort_by_key(|(name, _)| *name);
        let pages: Vec<_> = records.chunk_by(|a, b| a.0 == b.0).collect();
        let old_sizes = self.old.examples.iter().map(|example| example.records.len());
        let is_same = old_sizes.eq(pages.iter().map(|records| records.len())) && recalled.iter().all(|at| at.is_whole);
        for (index, records) in pages.iter().enumerate() {
            if is_same && pages.len() == 1 {
                return self.set(&[Key("examples"), Index(0), Key("page")], &quote(records[0].0));
            }
            let list = records.iter().map(|(_, yaml)| yaml.as_str()).collect::<Vec<_>>().join(", ");
            self.set(
                &[Key("examples"), Index(index)],
                &format!("{{page: {}, records: [{list}]}}", quote(records[0].0)),
            )?;
        }
        let surplus = if pages.is_empty() { 0..0 } else { pages.len()..self.old.examples.len() };
        surplus.rev().try_for_each(|index| self.remove(&[Key("examples"), Index(index)]))
    }

    /// Respells the wrapper's paths, if it is written to another folder.
    fn move_paths(&mut self, folder: &Path) -> Result<(), Finding> {
        let (root, old_folder) =
            (self.root.clone(), Path::new(self.old.source.name()).parent().unwrap_or(Path::new("")));
        if relative(old_folder, folder) == "." {
            return Ok(());
        }
        let mut paths: Vec<(Vec<Step<'_>>, Option<&Node>)> = Vec::new();
        for (section, key) in [("ontologies", "file"), ("fields", "map"), ("page", "map")] {
            for entry in root.get(section).into_iter().flat_map(entries) {
                paths.push((vec![Key(section), Key(&entry.key), Key(key)], entry.node.get(key)));
                paths.extend(
                    (section == "ontologies").then(|| (vec![Key(section), Key(&entry.key)], Some(&entry.node))),
                );
            }
        }
        for (section, key) in [("pages", None), ("examples", Some("page")), ("follow", Some("wrapper"))] {
            for (index, item) in root.get(section).into_iter().flat_map(Node::items).enumerate() {
                let path = [Key(section), Index(index)].into_iter().chain(key.map(Key));
                paths.push((path.collect(), key.map_or(Some(item), |key| item.get(key))));
            }
        }
        let named = paths.into_iter().filter_map(|(path, node)| Some((path, node?.scalar()?)));
        for (path, name) in named.filter(|(_, name)| !name.contains("://")) {
            self.set(&path, &quote(&relative(&old_folder.join(name), folder)))?;
        }
        Ok(())
    }

    /// Runs the new wrapper, so that what is still wrong is said now.
    fn finish(mut self, lesson: &Lesson<'_>, folder: &Path) -> Result<Mended, Vec<Finding>> {
        let source = Source::new("the repaired wrapper", self.text.as_str());
        let new = Wrapper::compile(source, folder, Loader::plain(self.access).surroundings(), Vec::new())?;
        let (mut records, mut faults) = (0, Vec::new());
        for sample in &lesson.pages {
            let read = new.plan.read(sample.page, sample.url, &mut self.findings, &mut |record| {
                records += usize::from(!record.is_rejected());
                faults.extend(record.findings);
            });
            self.findings.extend(read.err());
        }
        self.findings.append(&mut faults);
        Ok(Mended { wrapper: self.text, changes: self.changes, records, findings: self.findings })
    }
}
