//! The Project view's requests: a project's findings and matches, and the user's decisions on those.

mod decide;
mod decisions_file;
mod things;

use indexmap::IndexMap;
use serde_json::{Value, json};

pub use self::decide::{decide, name_decisions};
use self::decisions_file::Verdict;
use self::things::Things;
use super::Studio;
use super::jobs::{self, Log, Product, Target};
use super::reply::Reply;
use crate::diagnostic::{Error, Observer};
use crate::identity::{self, Merges, Pair, Rule};
use crate::pipeline::settings::Settings;
use crate::pipeline::sink::Callback;
use crate::pipeline::walk::{Identities, Visit, VisitReport, Walk};
use crate::records::{check_mapped, claims_of};

/// Pairs that are listed of those without a decision, and as many of those with one.
const LISTED: usize = 2000;

/// A pair of keys for the user to look at.
struct Match<'a> {
    keys: [&'a str; 2],
    /// Its number in `same`.
    rule: usize,
    /// `None` once the user has decided it.
    found: Option<&'a Pair>,
    decision: Option<Verdict>,
}

pub fn project(studio: &Studio, target: Target) -> Reply {
    jobs::start(studio, target, review)
}

fn review(target: &Target, settings: &Settings, log: &mut Log) -> Result<Product, Error> {
    let wrappers = target.load(settings, Some(&settings.catalog()?))?;
    wrappers.iter().try_for_each(check_mapped)?;
    let rules = wrappers[0].project.as_ref().map_or(&[][..], |member| &member.same);
    let walk = target.walk(settings, &wrappers, log)?;
    let mut checker = settings.checker(&wrappers, log)?;
    let identities = identities(&walk, log)?;
    let merges = identities.of(&wrappers[0]);
    let (undecided, decided) = matches(rules, merges.map_or(&[], Merges::pairs));
    let listed: Vec<&Match<'_>> = undecided.iter().take(LISTED).chain(decided.iter().rev().take(LISTED)).collect();

    let mut things = Things::new(listed.iter().flat_map(|pair| pair.keys), rules);
    let wanted = things.clone();
    let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| {
        visit.read_new(bytes, report, |wrapper, opened, report| {
            let mut claims = claims_of(wrapper, opened, report, |_| {})?;
            // After the merges, the two of a pair could not be told apart.
            let facts = wanted.facts_in(&claims);
            if let Some(merges) = merges {
                report.summary.claims -= claims.count();
                report.summary.claims += merges.apply(&mut claims);
            }
            Ok((facts, claims))
        })
    };
    let mut take = |readings: Vec<_>| {
        for (facts, claims) in readings {
            things.add(facts);
            checker.add(&claims);
        }
        Ok(())
    };
    let summary = walk.run(work, &mut Callback(&mut take), log)?;
    if !summary.is_stopped {
        checker.finish(log)?;
    }

    let mut answer = json!({
        "pages": summary.pages,
        "records": summary.records,
        "rejected": summary.rejected,
        "claims": summary.claims,
        "merged": merges.map_or(0, Merges::count),
        "rules": Value::from_iter((0..rules.len()).map(|rule| describe_rule(&target.path, rules, rule))),
        "unlisted": undecided.len() + decided.len() - listed.len(),
    });
    answer["matches"] = listed.iter().map(|pair| pair.to_json()).collect();
    answer["things"] = things.to_json();
    Ok(Product { answer, file: None })
}

/// The faults of the pages are left for the walk that follows.
fn identities(walk: &Walk<'_>, log: &mut Log) -> Result<Identities, Error> {
    if !walk.has_identity_rules() {
        return Ok(Identities::default());
    }
    let mut findings = Vec::new();
    let (identities, _) = walk.find_identities(None, &mut log.progress, &mut findings)?;
    log.findings(findings);
    Ok(identities)
}

/// The pairs without a decision, the most doubtful first; and those with one, in the order of their files.
fn matches<'a>(rules: &'a [Rule], pairs: &'a [Pair]) -> (Vec<Match<'a>>, Vec<Match<'a>>) {
    let unordered = |[one, other]: [&'a str; 2]| [one.min(other), one.max(other)];
    let mut decided = IndexMap::new();
    for (rule, decision) in
        rules.iter().enumerate().flat_map(|(at, rule)| rule.decisions.iter().map(move |it| (at, it)))
    {
        let keys = decision.keys.each_ref().map(|key| &**key);
        decided.insert(unordered(keys), Match { keys, rule, found: None, decision: Some(Verdict::of(decision)) });
    }
    let undecided = pairs
        .iter()
        .map(|pair| Match {
            keys: [&pair.left.key, &pair.right.key],
            rule: pair.rule,
            found: Some(pair),
            decision: None,
        })
        .filter(|pair| !decided.contains_key(&unordered(pair.keys)));
    (undecided.collect(), decided.into_values().collect())
}

fn describe_rule(project: &str, rules: &[Rule], rule: usize) -> Value {
    json!({
        "category": rules[rule].category.name(),
        "file": decide::file_for(rules, rule),
        "proposed": decide::proposed_file(project),
    })
}

impl Match<'_> {
    fn to_json(&self) -> Value {
        json!({
            "keys": self.keys,
            "rule": self.rule,
            "decision": self.decision,
            "isMerged": self.found.map(|pair| pair.verdict == identity::Verdict::Same),
            "score": self.found.map(|pair| pair.score),
            "why": self.found.map(|pair| &pair.why),
        })
    }
}
