//! What is to be said of a project's rules, decisions and merges.

use super::matching::CommonValue;
use super::{Column, Decision, Mention, Merges, Pair, Rule, Verdict};
use crate::diagnostic::{Finding, count, quoted};

pub fn overruled([one, other]: [Mention; 2]) -> Finding {
    let message =
        format!("the claim that <{}> is <{}> is left out, since you have decided otherwise", one.key, other.key);
    Finding::warning("overruled", message)
        .in_file(&*one.place.file)
        .advise(format!("they stand at {} and {}; mend the claim, or the decision", one.place, other.place))
}

pub fn unknown_key(decision: &Decision, key: &str) -> Finding {
    Finding::warning("idle-decision", format!("no claim has the key <{key}>"))
        .at(decision.origin.clone())
        .advise("write the key whole, as `shod match` gives it; or remove the row")
}

/// A warning for a rule that has no members, or for each of its relations that none of them has.
pub fn idle(rule: &Rule, members: usize, has_values: &[bool]) -> Vec<Finding> {
    let category = quoted(rule.category.name());
    if members == 0 {
        let finding = Finding::warning("idle-rule", format!("no key is a member of {category}, so nothing is matched"));
        return vec![
            finding.at(rule.origin.clone()).advise("name the category that the sources claim, or one above it"),
        ];
    }
    let empty = rule.columns.iter().zip(has_values).filter(|(_, has_values)| !**has_values);
    let warn = |(column, _): (&Column, _)| {
        Finding::warning("idle-rule", format!("no member of {category} has {}", quoted(column.relation.name())))
            .at(column.origin.clone())
            .advise("map it in a source, or leave it out here")
    };
    empty.map(warn).collect()
}

pub fn common_value(rule: &Rule, common: &CommonValue, first: &Mention) -> Finding {
    let column = &rule.columns[common.column];
    let (value, relation) = (quoted(&common.value), quoted(column.relation.name()));
    Finding::warning("common-value", format!("{} keys have {value} as {relation}, so it settles nothing", common.count))
        .at(column.origin.clone())
        .advise(format!("one is at {}; if it only stands for no value, list it under `missing`", first.place))
}

pub fn unsure_warning(merges: &Merges) -> Option<Finding> {
    let mut unsure = merges.pairs().iter().filter(|pair| pair.verdict == Verdict::Unsure);
    let Pair { left, right, .. } = unsure.next()?;
    let pairs = count(unsure.count() + 1, "pair");
    let finding = Finding::warning("unsure", format!("{pairs} of keys could name one thing or two, and stayed apart"));
    Some(finding.in_file(&*left.place.file).advise(format!(
        "one is <{}> at {} and <{}> at {}\n`shod match` lists them all; a `decisions` file settles them",
        left.key, left.place, right.key, right.place
    )))
}
