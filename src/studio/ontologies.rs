//! The Ontologies view's requests: find, outline, classify, compare, and edit in the YAML form.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use super::reply::{self, Choice, Reply};
use super::shelf::{choice, identity};
use crate::check::classes::{Subject, classify};
use crate::diagnostic::{Error, Finding, Source, listing};
use crate::emit::ontology::{Outline, changes_json, yaml};
use crate::input::Input;
use crate::model::{Ontology, OntologyName};
use crate::open::Language;
use crate::reason::{Memory, Revision};
use crate::value::slug;

/// Matching terms that are named beside an ontology.
const NAMED: usize = 4;
const NEW_VERSION: &str =
    "pages rely on a version as it is: give this one a new `version`, and name the old under `compatible-with`";

#[derive(Deserialize)]
pub struct Find {
    term: String,
}

/// The ontologies that have a term in their name, or in that of something that they define.
pub fn find(studio: &Studio, Find { term }: Find) -> Reply {
    let (shelf, term) = (studio.shelf()?, term.trim().to_lowercase());
    let found = shelf.ontologies.iter().filter_map(|ontology| {
        let mut names: Vec<&str> =
            ontology.names.keys().map(String::as_str).filter(|name| name.to_lowercase().contains(&term)).collect();
        names.sort_by_key(|name| name.len());
        match &names[..names.len().min(NAMED)] {
            [_, ..] if !term.is_empty() => {
                Some(Choice { note: names[..names.len().min(NAMED)].join(", "), ..choice(ontology) })
            }
            _ => ontology.name.id.to_lowercase().contains(&term).then(|| choice(ontology)),
        }
    });
    Ok(json!({"ontologies": found.collect::<Vec<_>>()}))
}

#[derive(Deserialize)]
pub struct Request {
    pub ontology: String,
    #[serde(default)]
    other: String,
}

pub fn outline(studio: &Studio, request: Request) -> Reply {
    let shelf = studio.shelf()?;
    let ontology = shelf.ontology(&request.ontology)?;
    let Outline { title, about, taxonomy, sections, .. } = Outline::new(ontology);
    let categories =
        taxonomy.iter().map(|it| json!({"text": it.item.text, "description": it.item.description, "depth": it.depth}));
    let sections = sections.iter().filter(|(_, items)| !items.is_empty()).map(|(title, items)| {
        json!({"title": title, "entries": Value::from_iter(items.iter().map(|it| json!({"text": it.text, "description": it.description})))})
    });
    let own: Vec<Finding> =
        shelf.findings.iter().filter(|it| it.file() == Some(ontology.origin.source.name())).cloned().collect();
    Ok(json!({
        "title": title,
        "about": Value::from_iter(about.iter().map(|(label, text)| json!({"text": label, "description": text}))),
        "categories": categories.collect::<Value>(),
        "sections": sections.collect::<Value>(),
        "findings": reply::findings(&own, &[]),
    }))
}

pub fn inferred(studio: &Studio, request: Request) -> Reply {
    let ontologies = [Arc::clone(studio.shelf()?.ontology(&request.ontology)?)];
    let found =
        classify(&Subject { ontologies: &ontologies, claims: &Memory::default(), time_limit: studio.time_limit })?;
    let (mut entries, mut is_shown) = (Vec::new(), vec![false; found.groups.len()]);
    let mut waiting: Vec<_> = found.roots().into_iter().rev().map(|group| (0, group, false)).collect();
    while let Some((depth, place, is_new)) = waiting.pop() {
        let (group, is_repeat) = (&found.groups[place], std::mem::replace(&mut is_shown[place], true));
        let text = group.names.iter().map(|name| name.short.as_str()).collect::<Vec<_>>().join(" = ");
        let again = (is_repeat && !group.children.is_empty()).then_some("as above");
        entries.push(json!({"text": text, "depth": depth, "mark": (is_new || group.is_new).then_some("inferred"), "description": again}));
        waiting.extend(
            group.children.iter().rev().filter(|_| !is_repeat).map(|link| (depth + 1, link.group, link.is_new)),
        );
    }
    entries.extend(found.empty.iter().map(|name| json!({"text": name.short, "mark": "can have no member"})));
    Ok(json!({"categories": entries, "findings": reply::findings(&found.findings, &[])}))
}

/// Of two versions of one ontology, the earlier is the original.
pub fn compare(studio: &Studio, request: Request) -> Reply {
    let shelf = studio.shelf()?;
    let mut both = [shelf.ontology(&request.other)?, shelf.ontology(&request.ontology)?];
    if both[0].name.id == both[1].name.id {
        both.sort_by_key(|it| {
            it.name.version.split('.').map(|part| (part.len(), part.to_string())).collect::<Vec<_>>()
        });
    }
    Ok(changes_json(&Revision::compare(both[0], both[1])?))
}

/// An ontology in markup is edited as a new file, so it comes without a path.
pub fn text(studio: &Studio, request: Request) -> Reply {
    let shelf = studio.shelf()?;
    let (ontology, mut lost) = (shelf.ontology(&request.ontology)?, Vec::new());
    if Language::of(&ontology.origin.source) == Language::YamlOntology {
        let (source, stamp) = studio.folder.text(ontology.origin.source.name())?;
        return Ok(json!({"path": source.name(), "text": source.text(), "stamp": stamp}));
    }
    let text = yaml(ontology, &mut lost);
    let notes: String = lost.iter().map(|finding| format!("# {}\n", finding.message())).collect();
    Ok(json!({"path": "", "text": notes + &text, "stamp": null}))
}

#[derive(Deserialize)]
pub struct Edit {
    path: String,
    text: String,
    stamp: Option<String>,
}

/// An edited text as it would be saved.
struct Checked {
    path: String,
    /// `None` if the text gives no ontology at all.
    name: Option<OntologyName>,
    findings: Vec<Finding>,
}

impl Edit {
    /// Only the version that a file holds is saved into it. Any other gets a file that is not yet there.
    fn check(&self, studio: &Studio, source: &Arc<Source>) -> Result<Checked, Error> {
        let shelf = studio.shelf()?;
        let loaded = shelf.catalog()?.load(&Input::file(source.name()), Arc::clone(source));
        let (mut findings, Some(ontology)) = (loaded.findings, loaded.ontologies.first()) else {
            return Ok(Checked { path: self.path.clone(), name: None, findings: unreadable(source) });
        };
        let file = |other: &Ontology| other.origin.source.name().to_string();
        let earlier = shelf.ontologies.iter().filter(|other| other.name.id == ontology.name.id);
        let beside = earlier.clone().next().map_or(self.path.clone(), |other| file(other));
        let mut path = unused_file(&ontology.name, Path::new(&beside));
        for other in earlier {
            if other.name == ontology.name && file(other) == self.path {
                path.clone_from(&self.path);
                findings.extend(loss_within_version(&Revision::compare(other, ontology)?));
            } else if other.name == ontology.name {
                let finding =
                    Finding::error("same-version", format!("`{}` is already in `{}`", other.name, file(other)));
                findings.push(finding.at(ontology.origin.clone()).advise(NEW_VERSION));
            } else if ontology.revises(&other.name) {
                findings.extend(Revision::compare(other, ontology)?.findings());
            }
        }
        Ok(Checked { path, name: Some(ontology.name.clone()), findings })
    }

    fn source(&self) -> Arc<Source> {
        Source::new("the edited ontology.yaml", &self.text)
    }
}

/// Versions such as `1.1` and `1.1+` have one slug, so a name may be taken.
fn unused_file(name: &OntologyName, beside: &Path) -> String {
    let stem = format!("{}-{}", slug(&name.id), slug(&name.version));
    let names = std::iter::once(format!("{stem}.yaml")).chain((2..).map(|number| format!("{stem}_{number}.yaml")));
    let unused = names.map(|name| beside.with_file_name(name)).find(|path| path.symlink_metadata().is_err());
    unused.unwrap_or_default().display().to_string()
}

/// A warning if an edit takes away what the pages that use this version may rely on.
fn loss_within_version(revision: &Revision) -> Option<Finding> {
    let breaking = revision.changes.iter().filter(|change| change.breaks);
    let losses: Vec<String> = breaking.map(|change| format!("{} {}", change.subject, change.text)).collect();
    let message = format!("`{}` keeps its version, and loses or changes {}", revision.new.name, listing(&losses));
    let help = "pages rely on a version as it is: give this one a new `version`";
    (!losses.is_empty()).then(|| Finding::warning("same-version", message).at(revision.new.origin.clone()).advise(help))
}

/// Why a text gives no ontology at all.
fn unreadable(source: &Arc<Source>) -> Vec<Finding> {
    let mut findings = crate::shoe::read_yaml(source).findings;
    if !findings.iter().any(Finding::is_error) {
        findings.push(
            Finding::error("no-ontology", "this text holds no ontology").advise("give it `ontology` and `version`"),
        );
    }
    findings
}

pub fn check(studio: &Studio, edit: Edit) -> Reply {
    let source = edit.source();
    let Checked { path, findings, .. } = edit.check(studio, &source)?;
    Ok(json!({"path": path, "findings": reply::findings(&findings, &[&source])}))
}

pub fn save(studio: &Studio, edit: Edit) -> Reply {
    let Checked { path, name, findings } = edit.check(studio, &edit.source())?;
    let Some(name) = name.filter(|_| !findings.iter().any(Finding::is_error)) else {
        return Err(Error::Invalid(findings));
    };
    let stamp = studio.folder.save_yaml(&path, edit.stamp.as_deref().filter(|_| path == edit.path), &edit.text)?;
    let shelf = studio.shelf()?;
    let saved = shelf.ontologies.iter().find(|it| it.name == name && it.origin.source.name() == path);
    Ok(json!({"path": path, "stamp": stamp, "ontology": saved.map(|ontology| identity(ontology))}))
}
