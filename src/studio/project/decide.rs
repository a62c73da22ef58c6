//! Takes a decision on a pair, or takes it back. Each request reads the project anew, so it sees what others have written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::decisions_file::{DecisionsFile, Verdict};
use crate::diagnostic::{Error, Finding, Span};
use crate::identity::{Chains, Decision, Rule};
use crate::input::is_url;
use crate::pipeline::loader::Loader;
use crate::project::Project;
use crate::studio::Studio;
use crate::studio::folder::{as_seen_from, stamp};
use crate::studio::reply::{Reply, gone};
use crate::yaml::edit::{self, Step::Key, quote};
use crate::{open, yaml};

#[derive(Deserialize)]
pub struct Request {
    path: String,
    rule: usize,
    keys: [String; 2],
    /// `None` takes the pair's row out.
    verdict: Option<Verdict>,
    /// The decision that the user has seen, and means to replace.
    replaces: Option<Verdict>,
}

/// Where the decisions on a rule's pairs go. Every rule heeds every decision, so another's file will do.
pub fn file_for(rules: &[Rule], rule: usize) -> Option<&PathBuf> {
    rules.get(rule).into_iter().chain(rules).find_map(|rule| rule.decision_files.first())
}

/// A name for a project's decisions that no file has.
pub fn proposed_file(project: &str) -> String {
    let stem = Path::new(project).with_extension("").display().to_string();
    let numbered = (2..).map(|number| format!("{stem}-decisions-{number}.csv"));
    let mut names = std::iter::once(format!("{stem}-decisions.csv")).chain(numbered);
    names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default()
}

fn rules_of(studio: &Studio, path: &str) -> Result<Arc<[Rule]>, Error> {
    let settings = studio.folder.engine.settings();
    let source = open::text_file(&settings.access, Path::new(path))?.source;
    let folder = Path::new(path).parent().unwrap_or(Path::new(""));
    let catalog = settings.catalog()?;
    let project = Project::compile(source, folder, Loader::new(settings, Some(&catalog)).surroundings());
    Ok(project.map_err(Error::Invalid)?.same)
}

/// Answers with the file, and with what its row said before, by which the decision can be undone.
pub fn decide(studio: &Studio, request: Request) -> Reply {
    let rules = rules_of(studio, &request.path)?;
    let keys = request.keys.each_ref().map(String::as_str);
    let is_on_pair = |decision: &&Decision| {
        let [left, right] = decision.keys.each_ref().map(|key| &**key);
        keys == [left, right] || keys == [right, left]
    };
    let (own, others): (Vec<&Decision>, Vec<&Decision>) =
        rules.iter().flat_map(|rule| &rule.decisions).partition(is_on_pair);
    if own.first().map(|decision| Verdict::of(decision)) != request.replaces {
        let finding =
            Finding::error("changed-outside", "the decision on this pair has been changed outside the studio");
        return Err(finding.advise("nothing was written; read the project again").into());
    }
    if let Some(verdict) = request.verdict.filter(|verdict| verdict.is_decision()) {
        let origin = rules.get(request.rule).ok_or_else(|| gone("rule"))?.origin.source.at(Span::default());
        refuse_contradiction(
            &Decision { is_same: verdict == Verdict::Same, keys: keys.map(Arc::from), origin },
            &others,
        )?;
    }
    let mut files: Vec<String> = own.iter().map(|decision| decision.origin.source.name().into()).collect();
    files.sort();
    files.dedup();
    if files.is_empty() {
        let file = file_for(&rules, request.rule).ok_or_else(|| {
            Finding::error("missing-key", "this project names no file for decisions")
                .advise("give its rule of `same` the key `decisions`")
        })?;
        files.push(file.display().to_string());
    }
    let mut earlier = None;
    for file in &files {
        earlier = write(studio, file, keys, request.verdict)?;
    }
    Ok(json!({"file": files[0], "earlier": earlier}))
}

/// Decisions that contradict one another would keep the whole project from running.
fn refuse_contradiction(new: &Decision, others: &[&Decision]) -> Result<(), Finding> {
    let all = || others.iter().copied().chain([new]);
    let mut chains = Chains::of(all());
    let mut is_joined = |decision: &&Decision| chains.of_key(&decision.keys[0]) == chains.of_key(&decision.keys[1]);
    let Some(apart) = all().filter(|decision| !decision.is_same).find(&mut is_joined) else { return Ok(()) };
    let message = match new.is_same {
        true => {
            format!("this would join <{}> and <{}>, which {} keeps apart", apart.keys[0], apart.keys[1], apart.origin)
        }
        false => "these keys cannot be different, since other decisions make them the same".into(),
    };
    Err(Finding::error("bad-decision", message).advise("nothing was written; change the other decision first"))
}

/// Gives the verdict that the pair's row had.
fn write(studio: &Studio, path: &str, keys: [&str; 2], verdict: Option<Verdict>) -> Result<Option<Verdict>, Error> {
    if is_url(path) {
        return Err(Finding::error("usage", format!("`{path}` is no file")).advise("save it in this folder").into());
    }
    studio.folder.admit(path)?;
    let present = Path::new(path).exists().then(|| studio.folder.read(path)).transpose()?;
    let file = DecisionsFile::read(path, present.clone().unwrap_or_default())?;
    studio.folder.save(path, present.as_deref().map(stamp).as_deref(), &file.with(keys, verdict)?)?;
    Ok(file.verdict(keys))
}

#[derive(Deserialize)]
pub struct Naming {
    path: String,
    rule: usize,
    file: String,
}

/// Gives a rule the key `decisions`. The file itself is made by the first decision.
pub fn name_decisions(studio: &Studio, Naming { path, rule, file }: Naming) -> Reply {
    studio.folder.admit(&file)?;
    let (source, stamp) = studio.folder.text(&path)?;
    let root = yaml::parse(&source, &mut Vec::new())?;
    let Some(yaml::Value::Map(rules)) = root.get("same").map(|node| &node.value) else {
        return Err(gone("rule").into());
    };
    let rule = rules.get(rule).filter(|rule| rule.node.get("decisions").is_none()).ok_or_else(|| gone("rule"))?;
    let place = [Key("same"), Key(&rule.key), Key("decisions")];
    let text = edit::set(source.text(), &place, &quote(&as_seen_from(&path, &file)))?;
    studio.folder.save_yaml(&path, Some(&stamp), &text)?;
    Ok(json!({}))
}
