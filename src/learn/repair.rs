//! Mends a wrapper for a changed site: relearns its locators from the values that it knew, and edits them in place.

use std::path::Path;

use super::draft::Draft;
use super::job::relative;
use super::memory::{self, Recalled};
use super::rule::Rule;
use super::section::Section;
use super::study::Study;
use super::verify::{entries, written};
use super::{Example, Lesson, Row, discover, fit, lists, losses, moved, nested, page_fields, renew, report, write};
use crate::diagnostic::{Finding, Source, Span, count};
use crate::input::Access;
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
    /// Where the old wrapper has a `drop` that is removed.
    harmful_drops: Vec<Span>,
}

/// The lesson's examples add to those of the wrapper. The new wrapper's paths start from `folder`.
pub fn repair(access: &Access, old: &Wrapper, lesson: &Lesson<'_>, folder: &Path) -> Result<Mended, Vec<Finding>> {
    let root = yaml::parse(&old.source, &mut Vec::new()).map_err(|fault| vec![fault])?;
    let text = old.source.text().into();
    let mut mender =
        Mender { access, old, root: root.clone(), text, changes: vec![], findings: vec![], harmful_drops: vec![] };
    let sections = Section::all(old, &root);
    let is_page_mended = mender.mend_page_fields(&sections, lesson).map_err(|fault| vec![fault])?;
    // A field of the page that is not found hides all records, so these are judged with it mended.
    let old_folder = Path::new(old.source.name()).parent().unwrap_or(Path::new(""));
    let recompiled = is_page_mended.then(|| mender.compiled(old_folder)).transpose()?;
    let current = recompiled.as_ref().unwrap_or(old);
    let stale = renew::stale(current, lesson, folder);
    mender.text = moved::respell_paths(&mender.text, &root, old_folder, folder).map_err(|fault| vec![fault])?;
    let mut kept = Kept::default();
    let mut is_relearnt = is_page_mended;
    for &section in &sections {
        let recalled = recall(access, old, &sections, section, lesson);
        let added = added_examples(lesson, section);
        let is_vouched_for = !added.is_empty() || recalled.iter().any(|at| at.stored.is_some());
        let examples = recalled.iter().map(|recalled| recalled.example.clone()).chain(added);
        let own = Lesson { examples: examples.collect(), ..lesson.clone() };
        let is_known = !own.examples.is_empty() && (is_vouched_for || stale.is_empty() || section.is_part);
        if !(is_known || (section.is_part && gives_records(current, section, lesson))) {
            return Err(mender.refusal(section));
        }
        let flat = lists::flattened(&own);
        let mut study = Study::new(&flat)?;
        kept.add(&study, &recalled);
        if is_known && !memory::still_gives(current, section, &own) {
            mender.relearn(section, &own, &mut study, &recalled)?;
            is_relearnt = true;
        }
    }
    let edited = match is_relearnt {
        true => mender.set_examples(lesson, kept).and_then(|()| mender.set_pages(lesson, folder)),
        false => mender.renew(&stale),
    };
    edited.map_err(|fault| vec![fault])?;
    mender.finish(lesson, folder)
}

/// The examples that a repaired wrapper stores.
#[derive(Default)]
struct Kept {
    /// Each with its page, as YAML on one line.
    records: Vec<(usize, String)>,
    /// How many of the old wrapper's were found with all their values.
    whole: usize,
}

impl Kept {
    /// Those that were found again, on the pages where they now are, and those that the user added.
    fn add(&mut self, study: &Study<'_>, recalled: &[Recalled]) {
        self.whole += recalled.iter().filter(|at| at.stored.is_some() && at.is_whole).count();
        self.records.extend(recalled.iter().filter_map(|at| Some((at.example.page?, at.stored.clone()?))));
        self.records.extend(study.examples.iter().skip(recalled.len()).map(|known| {
            let values: Vec<_> =
                known.values.iter().flatten().map(|at| (at.field.as_str(), at.text.as_str())).collect();
            (known.page, write::flow_record(&values))
        }));
    }
}

/// A stored record that would fit several parts counts for a part only if the part gave it on its old pages.
fn recall(
    access: &Access,
    old: &Wrapper,
    all: &[Section<'_>],
    section: Section<'_>,
    lesson: &Lesson<'_>,
) -> Vec<Recalled> {
    let is_own = |record: &Node| {
        let is_shared = all.iter().any(|other| other.number != section.number && other.owns(record));
        let is_same = |given: &Node| {
            entries(record).iter().all(|entry| given.get(&entry.key).map(written) == Some(written(&entry.node)))
        };
        section.owns(record) && (!is_shared || memory::old_records(access, old, section.number).iter().any(is_same))
    };
    memory::recall(access, old, section, lesson, &is_own)
}

/// The user's examples that fill only fields of a section. With `parts`, one file has the columns of them all.
fn added_examples(lesson: &Lesson<'_>, section: Section<'_>) -> Vec<Example> {
    let mut examples = lesson.examples.clone();
    examples.retain_mut(|example| {
        example.values.retain(|value| !value.field.starts_with(page_fields::PREFIX));
        example.values.retain(|value| !value.text.is_empty() || section.has_all([value.field.as_str()].into_iter()));
        example.values.iter().any(|value| !value.text.is_empty())
            && section.has_all(example.values.iter().map(|value| value.field.as_str()))
    });
    examples
}

/// Whether a section of which nothing is known finds records, and rejects none.
fn gives_records(wrapper: &Wrapper, section: Section<'_>, lesson: &Lesson<'_>) -> bool {
    let mut are_rejected = Vec::new();
    let are_read = lesson.pages.iter().all(|sample| {
        let read = wrapper.plan.read(sample.page, sample.url, &mut Vec::new(), &mut |record| {
            are_rejected.extend((record.part == section.number).then(|| record.is_rejected()));
        });
        read.is_ok()
    });
    are_read && !are_rejected.is_empty() && !are_rejected.contains(&true)
}

fn also_dropping(rule: &Rule, dropped: &str) -> Rule {
    match rule.text("drop") {
        Some(own) if own != dropped => rule.with("drop", &format!("{dropped}, {own}"), 0.0),
        _ => rule.with("drop", dropped, 0.0),
    }
}

impl Mender<'_> {
    fn refusal(&self, section: Section<'_>) -> Vec<Finding> {
        let cause = match (self.old.examples.is_empty(), section.is_part) {
            (true, _) => "it has no `examples`",
            (_, true) => "no example on these pages is known to be of this part",
            _ => "none of its examples is on these pages",
        };
        let place = if section.is_part { section.node.span } else { Span::default() };
        let finding = Finding::error("not-repaired", format!("this wrapper cannot be repaired: {cause}"));
        vec![
            finding
                .at(self.old.source.at(place))
                .advise("give two or three records of the changed pages with `--examples`"),
        ]
    }

    fn compiled(&self, folder: &Path) -> Result<Wrapper, Vec<Finding>> {
        let source = Source::new("the repaired wrapper", self.text.as_str());
        Wrapper::compile(source, folder, Loader::plain(self.access).surroundings(), Vec::new())
    }

    /// Says whether it changed any.
    fn mend_page_fields(&mut self, sections: &[Section<'_>], lesson: &Lesson<'_>) -> Result<bool, Finding> {
        let root = self.root.clone();
        let Some(page) = root.get("page").filter(|_| sections[0].fields_key() != "page") else { return Ok(false) };
        let before = self.text.clone();
        for entry in entries(page).iter().filter(|entry| entry.node.get("value").is_none()) {
            let Some(field) = self.old.plan.page.iter().find(|field| field.shape.name == entry.key) else { continue };
            let path = [Key("page"), Key(&entry.key)];
            match page_fields::mend(self.access, self.old, sections, field, lesson) {
                page_fields::Outcome::Intact => {}
                page_fields::Outcome::Relearnt(rule) => self.relocate(&path, entry, &rule)?,
                page_fields::Outcome::Lost => self.lose(&path, entry)?,
            }
        }
        Ok(self.text != before)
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
        let names: Vec<&str> = lesson.pages.iter().map(|sample| sample.name).collect();
        let own = self.old.own_pages(self.access);
        let is_named =
            own.inputs().flat_map(|input| &input.path).any(|path| names.contains(&relative(path, folder).as_str()));
        if self.old.pages.is_empty() || is_named || names.contains(&"") {
            return Ok(());
        }
        let list = format!("[{}]", lesson.page_names().into_iter().map(quote).collect::<Vec<_>>().join(", "));
        self.changes.push(format!("pages: now {list}"));
        self.set(&[Key("pages")], &list)
    }

    /// `lesson` has the lists that the study has as texts.
    fn relearn<'l>(
        &mut self,
        section: Section<'_>,
        lesson: &'l Lesson<'l>,
        study: &mut Study<'l>,
        recalled: &[Recalled],
    ) -> Result<(), Vec<Finding>> {
        let mut draft = match discover::data::draft(study) {
            Some(draft) => draft,
            None => fit::best(study)?,
        };
        // Whether a field is a list is for the old wrapper to say.
        draft.fields.iter_mut().for_each(|(_, rule)| *rule = rule.without("many"));
        let nested_lists = section.group.fields.iter().filter(|field| field.nested.is_some() && field.shape.is_list);
        lists::restore(
            lesson,
            study,
            &mut draft,
            &nested_lists.map(|field| field.shape.name.as_str()).collect::<Vec<_>>(),
        )?;
        draft.untangle(study, false)?;
        let (rows, faults) = draft.run(study)?;
        let missed = report::findings(study, &draft, &rows, faults).into_iter();
        self.findings.extend(missed.filter(|finding| finding.code() == "example-missed" && finding.is_error()));
        self.findings.extend(losses::left_out(study, &draft, &rows));
        self.remove_harmful_drops(section, study, &draft, &rows).map_err(|fault| vec![fault])?;
        let edited = self.set_records(section, &draft).and_then(|()| self.set_fields(section, &draft));
        edited.and_then(|()| self.set_nested(section, study, &draft, recalled)).map_err(|fault| vec![fault])
    }

    /// A field's `drop` stays, unless on the changed pages it would cut into an example.
    fn remove_harmful_drops(
        &mut self,
        section: Section<'_>,
        study: &Study<'_>,
        draft: &Draft,
        rows: &[Row],
    ) -> Result<(), Finding> {
        for (field, (name, rule)) in draft.fields.iter().enumerate() {
            let Some(dropped) = section.setting(name, "drop").and_then(Node::scalar) else { continue };
            let mut tried = draft.clone();
            tried.fields[field].1 = also_dropping(rule, dropped);
            let cut = tried.run(study).map(|(rows, _)| rows).unwrap_or_default();
            let stays = |example: usize| {
                let before = draft.row_of(example, rows).map(|row| rows[row].text(field));
                before == tried.row_of(example, &cut).map(|row| cut[row].text(field))
            };
            if !(0..study.examples.len()).all(stays) {
                self.remove(&section.path(&[Key(section.fields_key()), Key(name), Key("drop")]))?;
                self.changes.push(format!("{name}: `drop: {dropped}` is removed, since it would cut into an example"));
                self.harmful_drops.extend(section.setting(name, "drop").map(|node| node.span));
            }
        }
        Ok(())
    }

    fn set_nested(
        &mut self,
        section: Section<'_>,
        study: &Study<'_>,
        draft: &Draft,
        recalled: &[Recalled],
    ) -> Result<(), Finding> {
        for (field, (name, _)) in draft.fields.iter().enumerate() {
            let Some(old) = section.setting(name, "fields") else { continue };
            let known = recalled.iter().flat_map(|recalled| &recalled.nested).filter(|(own, _)| own == name);
            let items: Vec<_> = known.flat_map(|(_, items)| items.iter().cloned()).collect();
            let inner = nested::inner_fields(study, draft, field, &items).unwrap_or_default();
            self.relocate_all(&section.path(&[Key(section.fields_key()), Key(name), Key("fields")]), old, &inner)?;
        }
        Ok(())
    }

    fn set_records(&mut self, section: Section<'_>, draft: &Draft) -> Result<(), Finding> {
        let (old, path) = (section.node.get("records"), section.path(&[Key("records")]));
        let text = |key: &str| old.and_then(|records| records.get(key)?.scalar());
        let mut rule = draft.layout.rule.clone();
        match (text("where"), rule.text("where")) {
            _ if rule.is_empty() => {}
            (Some(own), Some(new)) if own != new => {
                let new = if new.contains(" or ") { format!("({new})") } else { new };
                rule = rule.with("where", &format!("{new} and ({own})"), 0.0);
            }
            (Some(own), _) => rule = rule.with("where", own, 0.0),
            _ => {}
        }
        if let Some(dropped) = text("drop").filter(|_| !rule.is_empty()) {
            rule = rule.with("drop", dropped, 0.0);
        }
        let old_keys: Vec<String> = old.into_iter().flat_map(entries).map(|entry| entry.key.clone()).collect();
        if rule.is_empty() {
            self.changes.extend(old.map(|_| "records: each page is now one record".into()));
            return self.remove(&path);
        }
        self.replace(&path, &old_keys, &rule)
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

    fn set_fields(&mut self, section: Section<'_>, draft: &Draft) -> Result<(), Finding> {
        let (old, path) = (section.fields(), section.path(&[Key(section.fields_key())]));
        old.into_iter().try_for_each(|old| self.relocate_all(&path, old, draft))?;
        let mut new = draft.fields.iter().filter(|(name, _)| old.is_none_or(|old| old.get(name).is_none()));
        new.try_for_each(|(name, rule)| self.replace(&[&path[..], &[Key(name)]].concat(), &[], rule))
    }

    /// Gives the fields at a path the locators of a draft.
    fn relocate_all(&mut self, path: &[Step<'_>], old: &Node, draft: &Draft) -> Result<(), Finding> {
        for entry in entries(old).iter().filter(|entry| entry.node.get("value").is_none()) {
            let path = [path, &[Key(&entry.key)]].concat();
            match draft.position(&entry.key) {
                Some(field) => self.relocate(&path, entry, &draft.fields[field].1)?,
                None => self.lose(&path, entry)?,
            }
        }
        Ok(())
    }

    /// The keys that are no locator's say what the field means, and stay.
    fn relocate(&mut self, path: &[Step<'_>], old: &yaml::Entry, rule: &Rule) -> Result<(), Finding> {
        let has = |key: &str| old.node.get(key).is_some();
        let rule = if has("default") || has("required") { rule.without("optional") } else { rule.clone() };
        let dropped = old.node.get("drop").filter(|node| !self.harmful_drops.contains(&node.span));
        let rule = match dropped.and_then(Node::scalar) {
            Some(dropped) => also_dropping(&rule, dropped),
            None => rule,
        };
        let cutting = ["many", "lines", "split", "table", "header"].into_iter().filter(|_| has("fields"));
        let keys: Vec<String> = LOCATOR_KEYS.concat().into_iter().chain(cutting).map(String::from).collect();
        self.replace(path, &keys, &rule)
    }

    /// A field that could not be learnt would read the wrong place, so it is made to read none.
    fn lose(&mut self, path: &[Step<'_>], entry: &yaml::Entry) -> Result<(), Finding> {
        let was_known =
            self.old.examples.iter().flat_map(|example| &example.records).any(|at| at.get(&entry.key).is_some());
        let cause = if was_known { "its values are not on these pages" } else { "no example gives it" };
        let finding = Finding::error("not-repaired", format!("the field `{}` is not repaired: {cause}", entry.key));
        let is_of_page =
            matches!(path, [Key("page"), _]) && self.root.get("fields").or(self.root.get("parts")).is_some();
        let column =
            if is_of_page { format!(" in a column `{}{}`", page_fields::PREFIX, entry.key) } else { String::new() };
        let help = format!(
            "give its values with `--examples`{column}, or remove it; until then a repair can only leave it empty"
        );
        self.findings.push(finding.at(self.old.source.at(entry.key_span)).advise(help));
        let keys: Vec<String> = entries(&entry.node).iter().map(|entry| entry.key.clone()).collect();
        self.replace(path, &keys, &Rule::of("value", "", 0.0))
    }

    fn set_examples(&mut self, lesson: &Lesson<'_>, kept: Kept) -> Result<(), Finding> {
        let stored: usize = self.old.examples.iter().map(|example| example.records.len()).sum();
        let cut = stored.saturating_sub(kept.whole);
        self.findings.extend((cut > 0).then(|| {
            let message = format!("these pages lack values of {}, which the repair leaves out", count(cut, "example"));
            Finding::warning("stale-example", message)
                .in_file(self.old.source.name())
                .advise("to store others in their place, give them with `--examples`")
        }));
        let mut records: Vec<(&str, String)> =
            kept.records.into_iter().map(|(at, yaml)| (lesson.pages[at].name, yaml)).collect();
        records.retain(|(name, _)| !name.is_empty());
        records.sort_by_key(|(name, _)| *name);
        let pages: Vec<_> = records.chunk_by(|a, b| a.0 == b.0).collect();
        let old_sizes = self.old.examples.iter().map(|example| example.records.len());
        let is_same = old_sizes.eq(pages.iter().map(|records| records.len())) && cut == 0;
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

    /// Runs the new wrapper, so that what is still wrong is said now.
    fn finish(mut self, lesson: &Lesson<'_>, folder: &Path) -> Result<Mended, Vec<Finding>> {
        let new = self.compiled(folder)?;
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
