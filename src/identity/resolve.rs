//! From a census to its merges: each rule's members are matched in turn.
//!
//! A key may be a member under several rules. So that no rule undoes what another knows, each is given the decisions
//! and the lists of them all, and the merges of those before it.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::census::Census;
use super::matching::{self, CommonValue, Mentions, Value, Verdict};
use super::{Decision, Groups, Mention, Merges, Pair, Rule};
use crate::diagnostic::{Finding, count, quoted};
use crate::input::Cancellation;
use crate::model::Place;

const DECIDED: &str = "your decision";
const STATED: &str = "`owl:sameAs` is claimed";

/// What is settled before a rule is applied. Keys go by their numbers in the census.
struct Known {
    groups: Groups,
    different: Vec<[u32; 2]>,
    pairs: Vec<Pair>,
    unsure: Vec<([u32; 2], Pair)>,
}

impl Census<'_> {
    pub fn resolve(mut self, threads: usize, cancellation: &Cancellation, findings: &mut Vec<Finding>) -> Merges {
        let mut known = self.settled(findings);
        for number in 0..self.rules.len() {
            self.apply_rule(number, &mut known, threads, cancellation, findings);
        }
        let Known { mut groups, mut pairs, unsure, .. } = known;
        let mut seen = FxHashSet::default();
        for ([left, right], pair) in unsure {
            if groups.first(left) != groups.first(right) && seen.insert((left.min(right), left.max(right))) {
                pairs.push(pair);
            }
        }
        let mut merges = Merges::new(pairs, |key| self.keys[key].rank);
        for (page, keys) in &self.pages {
            merges.mark_page(page, keys.iter().map(|&key| &**self.key(key)));
        }
        findings.extend(unsure_warning(&merges));
        merges
    }

    fn key(&self, number: u32) -> &Arc<str> {
        self.keys.get_index(number as usize).expect("the census gave this number").0
    }

    fn mention(&self, number: u32) -> Mention {
        let sighting = self.keys[number as usize];
        let (file, _) = self.pages.get_index(sighting.page as usize).expect("the census gave this number");
        Mention {
            key: Arc::clone(self.key(number)),
            place: Place { file: Arc::clone(file), line: sighting.line as usize },
        }
    }

    /// The key that would be canonical comes first.
    fn pair(&self, mut keys: [u32; 2], verdict: Verdict, score: f64, why: String) -> Pair {
        keys.sort_by_key(|&key| self.keys[key as usize].rank);
        let [left, right] = keys.map(|key| self.mention(key));
        Pair { verdict, left, right, score, why }
    }

    /// The user's decisions, and then the claims of sameness that go against none of them.
    fn settled(&self, findings: &mut Vec<Finding>) -> Known {
        let mut known = Known {
            groups: Groups::new(self.keys.len()),
            different: Vec::new(),
            pairs: Vec::new(),
            unsure: Vec::new(),
        };
        for decision in self.rules.iter().flat_map(|rule| &rule.decisions) {
            match decision.keys.each_ref().map(|key| self.keys.get_index_of(key).map(|number| number as u32).ok_or(key))
            {
                [Ok(one), Ok(other)] if decision.is_same => self.join(&mut known, [one, other], 1.0, DECIDED.into()),
                [Ok(one), Ok(other)] => known.different.push([one, other]),
                [Err(key), _] | [_, Err(key)] => findings.push(unknown_key(decision, key)),
            }
        }
        let are_members = |keys: &[u32; 2]| self.rolls.iter().any(|roll| keys.iter().all(|&key| roll.has(key)));
        for &(_, keys) in self.stated.iter().filter(|(is_same, keys)| *is_same && are_members(keys)) {
            if !known.are_different(keys) {
                self.join(&mut known, keys, 1.0, STATED.into());
            }
        }
        known.different.extend(self.stated.iter().filter(|(is_same, _)| !is_same).map(|(_, keys)| keys));
        known
    }

    fn join(&self, known: &mut Known, keys: [u32; 2], score: f64, why: String) {
        if known.groups.join(keys[0], keys[1]) {
            known.pairs.push(self.pair(keys, Verdict::Same, score, why));
        }
    }

    fn apply_rule(
        &mut self,
        number: usize,
        known: &mut Known,
        threads: usize,
        cancellation: &Cancellation,
        findings: &mut Vec<Finding>,
    ) {
        let rule = &self.rules[number];
        let members = self.members(number, known);
        let mentions = self.mentions(number, &members, findings);
        let mention = |key: u32| members.get_index_of(&key).map(|mention| mention as u32);
        let both = |[one, other]: [u32; 2]| mention(one).zip(mention(other));
        let same = members.iter().map(|&key| [known.groups.first(key), key]).filter(|[first, key]| first != key);
        let rules = matching::Rules {
            same: same.filter_map(both).collect(),
            different: known.different.iter().copied().filter_map(both).collect(),
            cutoff: rule.cutoff,
            threads,
        };
        let matches = matching::find(mentions, &rules, &|| cancellation.is_cancelled());
        for matching::Pair { left, right, verdict, score, why } in matches.pairs {
            let keys = [left, right].map(|mention| members[mention as usize]);
            match verdict {
                Verdict::Same => self.join(known, keys, score, why),
                Verdict::Unsure => known.unsure.push((keys, self.pair(keys, verdict, score, why))),
            }
        }
        let warn = |common: &CommonValue| common_value(rule, common, &self.mention(members[common.first as usize]));
        findings.extend(matches.common.iter().map(warn));
    }

    /// A rule's members, with every key that is already known to be the same as one of them.
    fn members(&self, rule: usize, known: &mut Known) -> IndexSet<u32, FxBuildHasher> {
        let all = 0..self.keys.len() as u32;
        let mut has_member = vec![false; self.keys.len()];
        for key in all.clone().filter(|&key| self.rolls[rule].has(key)) {
            has_member[known.groups.first(key) as usize] = true;
        }
        all.filter(|&key| has_member[known.groups.first(key) as usize]).collect()
    }

    /// The rule's values leave the census, which has no more use for them.
    fn mentions(
        &mut self,
        number: usize,
        members: &IndexSet<u32, FxBuildHasher>,
        findings: &mut Vec<Finding>,
    ) -> Mentions {
        let rule = &self.rules[number];
        let column = |it: &super::Column| matching::Column { name: it.relation.name().into(), evidence: it.evidence };
        let mut mentions = Mentions::new(rule.columns.iter().map(column).collect());
        for &key in members {
            mentions.add(self.key(key));
        }
        let texts = std::mem::take(&mut self.rolls[number].texts);
        let mut has_values = vec![false; rule.columns.len()];
        for value in std::mem::take(&mut self.rolls[number].values) {
            let Some(mention) = members.get_index_of(&value.key) else { continue };
            let text = &texts[value.range];
            let column = usize::from(value.column);
            mentions.add_value(
                mention as u32,
                column,
                if value.is_text { Value::Text(text) } else { Value::Canonical(text) },
            );
            has_values[column] = true;
        }
        for (other_rule, roll) in (0..).zip(&self.rolls) {
            for (key, list) in &roll.lists {
                if let Some(mention) = members.get_index_of(key).filter(|_| roll.has(*key)) {
                    mentions.add_list(mention as u32, list * self.rules.len() as u32 + other_rule);
                }
            }
        }
        findings.extend(idle(rule, members.len(), &has_values));
        mentions
    }
}

impl Known {
    fn are_different(&mut self, keys: [u32; 2]) -> bool {
        let [one, other] = keys.map(|key| self.groups.first(key));
        let groups = &mut self.groups;
        self.different.iter().any(|keys| [[one, other], [other, one]].contains(&keys.map(|key| groups.first(key))))
    }
}

fn unknown_key(decision: &Decision, key: &str) -> Finding {
    Finding::warning("idle-decision", format!("no claim has the key <{key}>, so this decision does nothing"))
        .at(decision.origin.clone())
        .advise("write the key whole, as `shod match` gives it; or remove the row")
}

/// A warning for a rule that has no members, or for each of its relations that none of them has.
fn idle(rule: &Rule, members: usize, has_values: &[bool]) -> Vec<Finding> {
    let category = quoted(rule.category.name());
    if members == 0 {
        let finding = Finding::warning("idle-rule", format!("no key is a member of {category}, so nothing is matched"));
        return vec![
            finding.at(rule.origin.clone()).advise("name the category that the sources claim, or one above it"),
        ];
    }
    let empty = rule.columns.iter().zip(has_values).filter(|(_, has_values)| !**has_values);
    let warn = |(column, _): (&super::Column, _)| {
        Finding::warning("idle-rule", format!("no member of {category} has {}", quoted(column.relation.name())))
            .at(column.origin.clone())
            .advise("map it in a source, or leave it out here")
    };
    empty.map(warn).collect()
}

fn common_value(rule: &Rule, common: &CommonValue, first: &Mention) -> Finding {
    let column = &rule.columns[common.column];
    let (value, relation) = (quoted(&common.value), quoted(column.relation.name()));
    Finding::warning("common-value", format!("{} keys have {value} as {relation}, so it settles nothing", common.count))
        .at(column.origin.clone())
        .advise(format!("one is at {}; if it only stands for no value, list it under `missing`", first.place))
}

fn unsure_warning(merges: &Merges) -> Option<Finding> {
    let mut unsure = merges.pairs().iter().filter(|pair| pair.verdict == Verdict::Unsure);
    let Pair { left, right, .. } = unsure.next()?;
    let pairs = count(unsure.count() + 1, "pair");
    let finding = Finding::warning("unsure", format!("{pairs} of keys could name one thing or two, and stayed apart"));
    Some(finding.in_file(&*left.place.file).advise(format!(
        "one is <{}> at {} and <{}> at {}\n`shod match` lists them all; a `decisions` file settles them",
        left.key, left.place, right.key, right.place
    )))
}
