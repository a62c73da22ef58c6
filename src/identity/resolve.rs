//! From a census to its merges: each rule's members are matched in turn.
//!
//! A key may be a member under several rules. So that no rule undoes what another knows, each is given the decisions
//! and the lists of them all, and the merges of those before it.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::census::{Census, Content};
use super::differences::{Sides, add_sides};
use super::matching::{self, CommonValue, Comparison, Evidence, Mentions, Value, Verdict};
use super::warnings::{common_value, idle, overruled, unknown_key, unsure_warning};
use super::{Chains, Groups, Mention, Merges, Pair};
use crate::diagnostic::Finding;
use crate::input::Cancellation;
use crate::model::Place;

const DECIDED: &str = "your decision";
const STATED: &str = "`owl:sameAs` is claimed";

/// What is settled before a rule is applied. Keys go by their numbers in the census.
struct Known {
    groups: Groups,
    /// Those of each group, under its first key.
    sides: FxHashMap<u32, Sides>,
    different: Vec<[u32; 2]>,
    /// The claims of `owl:sameAs` that go against a decision.
    overruled: Vec<[Arc<str>; 2]>,
    pairs: Vec<Pair>,
    unsure: Vec<([u32; 2], Pair)>,
}

impl Census<'_> {
    pub fn resolve(mut self, threads: usize, cancellation: &Cancellation, findings: &mut Vec<Finding>) -> Merges {
        for keys in self.pages.values_mut() {
            keys.sort_unstable();
            keys.dedup();
            keys.shrink_to_fit();
        }
        let sides = std::mem::take(&mut self.sides);
        let mut known = self.settled(sides, findings);
        for number in 0..self.rules.len() {
            let earlier_same = known.pairs.len();
            let earlier_unsure = known.unsure.len();
            self.apply_rule(number, &mut known, threads, cancellation, findings);
            let unsure = known.unsure[earlier_unsure..].iter_mut().map(|(_, pair)| pair);
            known.pairs[earlier_same..].iter_mut().chain(unsure).for_each(|pair| pair.rule = number);
        }
        let Known { mut groups, mut pairs, unsure, overruled, .. } = known;
        let mut seen = FxHashSet::default();
        for ([left, right], pair) in unsure {
            if groups.first(left) != groups.first(right) && seen.insert((left.min(right), left.max(right))) {
                pairs.push(pair);
            }
        }
        let mut merges = Merges::new(pairs, overruled, |key| self.keys[key].rank);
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
        Pair { verdict, left, right, score, why, rule: 0 }
    }

    /// The user's decisions, and then the claims of sameness that go against none of them.
    fn settled(&self, sides: FxHashMap<u32, Sides>, findings: &mut Vec<Finding>) -> Known {
        let mut known = Known {
            groups: Groups::new(self.keys.len()),
            sides,
            different: Vec::new(),
            overruled: Vec::new(),
            pairs: Vec::new(),
            unsure: Vec::new(),
        };
        self.add_decisions(&mut known, findings);
        // A chain of such claims may pass through keys that are no members.
        let mut chains = Groups::new(self.keys.len());
        self.stated_same.iter().for_each(|&[one, other]| _ = chains.join(one, other));
        let members = self.stated_same.iter().flatten().filter(|&&key| self.rolls.iter().any(|roll| roll.has(key)));
        let with_members: FxHashSet<u32> = members.map(|&key| chains.first(key)).collect();
        for &keys in self.stated_same.iter().filter(|keys| with_members.contains(&chains.first(keys[0]))) {
            if known.are_different(keys) {
                findings.push(overruled(keys.map(|key| self.mention(key))));
                known.overruled.push(keys.map(|key| Arc::clone(self.key(key))));
            } else {
                self.join(&mut known, keys, 1.0, STATED.into());
            }
        }
        known.different.extend_from_slice(&self.stated_different);
        known
    }

    /// A key that has left the pages still links those that the user has made the same as it.
    fn add_decisions(&self, known: &mut Known, findings: &mut Vec<Finding>) {
        let decisions = || self.rules.iter().flat_map(|rule| &rule.decisions);
        let mut chains = Chains::of(decisions());
        let number = |key: &Arc<str>| self.keys.get_index_of(key).map(|number| number as u32);
        let mut first_present = FxHashMap::default();
        for key in decisions().flat_map(|decision| &decision.keys) {
            number(key).into_iter().for_each(|number| _ = first_present.entry(chains.of_key(key)).or_insert(number));
        }
        for decision in decisions() {
            let keys =
                decision.keys.each_ref().map(|key| number(key).or(first_present.get(&chains.of_key(key)).copied()));
            match keys {
                [Some(one), Some(other)] if decision.is_same => self.join(known, [one, other], 1.0, DECIDED.into()),
                [Some(one), Some(other)] => known.different.push([one, other]),
                _ => {}
            }
            findings
                .extend(decision.keys.iter().find(|key| number(key).is_none()).map(|key| unknown_key(decision, key)));
        }
    }

    fn join(&self, known: &mut Known, keys: [u32; 2], score: f64, why: String) {
        let [one, other] = keys.map(|key| known.groups.first(key));
        if known.groups.join(one, other) {
            if let Some(sides) = known.sides.remove(&one.max(other)) {
                add_sides(known.sides.entry(one.min(other)).or_default(), sides);
            }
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
        let mentions = self.mentions(number, &members, &mut known.groups, findings);
        let mention = |key: u32| members.get_index_of(&key).map(|mention| mention as u32);
        let both = |[one, other]: [u32; 2]| mention(one).zip(mention(other));
        let same = members.iter().map(|&key| [known.groups.first(key), key]).filter(|[first, key]| first != key);
        let rules = matching::Rules {
            same: same.filter_map(both).collect(),
            different: known.different.iter().copied().filter_map(both).collect(),
            cutoff: rule.cutoff,
            threads,
        };
        let mut matches = matching::find(mentions, &rules, &|| cancellation.is_cancelled());
        // Where an axiom parts a chain, the surer pairs stand.
        matches.pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
        for matching::Pair { left, right, verdict, score, why } in matches.pairs {
            let keys = [left, right].map(|mention| members[mention as usize]);
            let firsts = keys.map(|key| known.groups.first(key));
            let [one, other] = firsts.map(|first| known.sides.get(&first).map_or(&[][..], |sides| sides));
            match (verdict, self.differences.between(one, other)) {
                (Verdict::Same, None) => self.join(known, keys, score, why),
                (Verdict::Unsure, None) => known.unsure.push((keys, self.pair(keys, verdict, score, why))),
                // Either the evidence misleads, or a page is wrong.
                (Verdict::Same, Some(axiom)) => {
                    let why = format!("{why}; but the axiom at {axiom} tells them apart");
                    known.unsure.push((keys, self.pair(keys, Verdict::Unsure, score.min(0.5), why)));
                }
                (Verdict::Unsure, Some(_)) => {}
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
        groups: &mut Groups,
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
            let column = usize::from(value.column);
            let address;
            let value = match value.content {
                Content::Text(range) => match (&texts[range], rule.columns[column].evidence) {
                    (text, Evidence::Weighed(Comparison::Person)) if matching::is_placeholder(text) => continue,
                    (text, Evidence::Settles) if text.contains('@') && !text.contains('/') => {
                        address = text.trim_start_matches("mailto:").to_lowercase();
                        Value::Text(&address)
                    }
                    (text, _) => Value::Text(text),
                },
                Content::Canonical(range) => Value::Canonical(&texts[range]),
                Content::Key(key) => Value::Canonical(self.key(groups.first(key))),
            };
            mentions.add_value(mention as u32, column, value);
            has_values[column] = true;
        }
        // One rule's lists may be sources and another's pages, so each rule has numbers of its own.
        let list_number = |rule: u32, list: u32| list * self.rules.len() as u32 + rule;
        for (other_rule, roll) in (0..).zip(&self.rolls) {
            for (key, list) in &roll.lists {
                if let Some(mention) = members.get_index_of(key).filter(|_| roll.has(*key)) {
                    mentions.add_list(mention as u32, list_number(other_rule, *list));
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
