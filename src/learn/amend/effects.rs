//! What a change does besides that which it names.

use indexmap::IndexMap;

use super::mend::Mend;
use super::outcome::{Record, holder};
use super::text::Text;
use super::trial::Job;
use super::{Authorship, Pick, Verdict};
use crate::diagnostic::{count, quoted};

/// The records that a sentence shows.
const SHOWN: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub sentences: Vec<String>,
    /// The number of records and values that would differ.
    pub harm: usize,
    /// The records in which the named field would change otherwise than where the user pointed. That is no `harm`: the
    /// locator that changes fewest may be the one that mends fewest.
    pub named_changes: usize,
    /// The other fields whose values would differ, in the wrapper's order.
    pub changed_fields: Vec<String>,
}

/// For each old record, the number of the new one that stands for it.
pub fn successors(old: &[Record], new: &[Record]) -> Vec<Option<usize>> {
    let is_same_place = |(old, new): (&Record, &Record)| (old.page, old.span) == (new.page, new.span);
    if old.len() == new.len() && old.iter().zip(new).all(is_same_place) {
        return (0..old.len()).map(Some).collect();
    }
    let mut is_taken = vec![false; new.len()];
    let successor = |record: &Record| {
        let anchor = record.anchor();
        let started = new.partition_point(|other| (other.page, other.span.start()) <= (record.page, anchor.start()));
        let next = new.get(started).filter(|next| record.holds(next.page, next.span)).map(|_| started);
        let found = started.checked_sub(1).filter(|&last| new[last].holds(record.page, anchor)).or(next)?;
        (!std::mem::replace(&mut is_taken[found], true)).then_some(found)
    };
    old.iter().map(successor).collect()
}

fn spelt(value: &str) -> String {
    if value.is_empty() { "nothing".into() } else { quoted(&value.replace('\n', " · ")) }
}

impl Effects {
    pub fn of(job: &Job<'_>, text: &Text, after: &[Record]) -> Self {
        let mut effects = Self::default();
        effects.compare_records(job, after);
        effects.check_picks(job, after);
        effects.compare_locators(job, text);
        effects.compare_strictness(job, text);
        effects
    }

    pub fn is_none(&self) -> bool {
        self.sentences.is_empty()
    }

    fn add(&mut self, harm: usize, sentence: String) {
        self.harm += harm;
        self.sentences.push(sentence);
    }

    fn compare_records(&mut self, job: &Job<'_>, after: &[Record]) {
        let successors = successors(&job.before, after);
        let mut is_new = vec![true; after.len()];
        let mut lost = Vec::new();
        let mut pairs = Vec::new();
        for (old, successor) in job.before.iter().zip(successors) {
            match successor {
                Some(number) => {
                    is_new[number] = false;
                    pairs.push((old, &after[number]));
                }
                None if job.picks.iter().any(|pick| !pick.is_value() && old.holds(pick.page, pick.span)) => {}
                None => lost.push(old),
            }
        }
        self.count_records(job, &lost, "would go");
        if !job.asks_for_records() {
            let gained: Vec<&Record> =
                after.iter().zip(is_new).filter(|(_, is_new)| *is_new).map(|(it, _)| it).collect();
            self.count_records(job, &gained, "would be added");
        }
        let rejected = pairs.iter().filter(|(old, new)| new.is_rejected && !old.is_rejected);
        self.count_records(job, &rejected.map(|(old, _)| *old).collect::<Vec<_>>(), "would be rejected");
        self.compare_values(job, &pairs);
        self.check_stored(job, &pairs);
        self.compare_named(job, &pairs);
    }

    /// A correction may fill gaps, and mend other records as it mends its own. Any other change of its field is told.
    fn compare_named(&mut self, job: &Job<'_>, pairs: &[(&Record, &Record)]) {
        let (Some(field), Some(newest)) = (job.named, job.picks.last()) else { return };
        let home = job.home(newest);
        let is_home = |old: &Record| home.is_some_and(|home| std::ptr::eq(home, old));
        let own = pairs.iter().find(|(old, _)| is_home(old));
        let mend = own.map_or(Mend::Exchange("", ""), |(old, new)| Mend::of(job, field, old, new));
        let is_told = |old: &Record| {
            job.vouched.iter().any(|&record| std::ptr::eq(old, &job.before[record]))
                || job.picks.iter().any(|pick| pick.field() == job.named && old.holds(pick.page, pick.span))
        };
        let others = pairs.iter().filter(|(old, _)| old.get(field).is_some() && !is_home(old) && !is_told(old));
        let (changed, same): (Vec<_>, Vec<_>) = others.partition(|(old, new)| old.text(field) != new.text(field));
        let unlike = changed.into_iter().filter(|(old, new)| !mend.covers(&Mend::of(job, field, old, new)));
        self.count_named(job, "would also change", unlike.collect(), |old, new| {
            format!("from {} to {}", spelt(old.text(field)), spelt(new.text(field)))
        });
        let missed = same.into_iter().filter(|(old, _)| mend.is_wanting_in(old.text(field)));
        self.count_named(job, "would not be trimmed", missed.collect(), |old, _| spelt(old.text(field)));
    }

    fn count_named(
        &mut self,
        job: &Job<'_>,
        fate: &str,
        pairs: Vec<(&Record, &Record)>,
        describe: impl Fn(&Record, &Record) -> String,
    ) {
        let Some(field) = job.named.filter(|_| !pairs.is_empty()) else { return };
        let shown = pairs
            .iter()
            .take(SHOWN)
            .map(|(old, new)| format!("{} on {}", describe(old, new), job.shown[old.page].name));
        let shown = shown.collect::<Vec<_>>().join("; ");
        let more = if pairs.len() > SHOWN { "; …" } else { "" };
        self.add(0, format!("`{field}` {fate} in {}: {shown}{more}", count(pairs.len(), "record")));
        self.named_changes += pairs.len();
    }

    /// A field that becomes optional no longer rejects a record in which it is not found.
    fn compare_strictness(&mut self, job: &Job<'_>, text: &Text) {
        for field in job.fields.iter().filter(|field| Some(field.as_str()) != job.named && !job.asks_for_records()) {
            if text.is_optional(field) && !job.text.is_optional(field) {
                self.add(0, format!("`{field}` would become `optional`, so a record that lacks it is not reported"));
            }
        }
    }

    /// The named field may change, but not unasked where it is an example on another page.
    fn check_stored(&mut self, job: &Job<'_>, pairs: &[(&Record, &Record)]) {
        let Some(field) = job.named else { return };
        let is_vouched = |old: &Record| job.vouched.iter().any(|&record| std::ptr::eq(old, &job.before[record]));
        for (old, new) in pairs.iter().filter(|(old, new)| is_vouched(old) && old.text(field) != new.text(field)) {
            let page = job.shown[old.page].name;
            let (old, new) = (spelt(old.text(field)), spelt(new.text(field)));
            self.add(1, format!("On {page}, the example of `{field}` would change from {old} to {new}"));
        }
    }

    fn count_records(&mut self, job: &Job<'_>, records: &[&Record], fate: &str) {
        let shown = |record: &&Record| quoted(&job.shown[record.page].page.text(record.span));
        let examples: Vec<String> = records.iter().take(SHOWN).map(shown).collect();
        if !records.is_empty() {
            let more = if records.len() > SHOWN { ", …" } else { "" };
            let sentence = format!("{} {fate}: {}{more}", count(records.len(), "record"), examples.join(", "));
            self.add(records.len(), sentence);
        }
    }

    fn compare_values(&mut self, job: &Job<'_>, pairs: &[(&Record, &Record)]) {
        let mut changes: IndexMap<&String, Vec<(&Record, &Record)>> = IndexMap::new();
        for field in job.fields.iter().filter(|field| Some(field.as_str()) != job.named) {
            for &(old, new) in pairs.iter().filter(|(old, new)| old.text(field) != new.text(field)) {
                changes.entry(field).or_default().push((old, new));
            }
        }
        for (field, changed) in changes {
            let (old, new) = changed[0];
            let sentence = format!(
                "`{field}` would change in {}, such as from {} to {} on {}",
                count(changed.len(), "record"),
                spelt(old.text(field)),
                spelt(new.text(field)),
                job.shown[old.page].name,
            );
            self.add(changed.len(), sentence);
            self.changed_fields.push(field.clone());
        }
    }

    /// What the user said earlier of the named field, or of a record, must stay true.
    fn check_picks(&mut self, job: &Job<'_>, after: &[Record]) {
        let is_concerned = |pick: &&Pick| pick.field().is_none() || pick.field() == job.named;
        let is_broken = |pick: &&Pick| job.holds(pick, &job.before) && !job.holds(pick, after);
        for pick in job.picks.iter().filter(is_concerned).filter(is_broken) {
            let sample = job.shown[pick.page];
            let text = quoted(&sample.page.text(pick.span));
            let fate = match &pick.verdict {
                Verdict::Value(field) => {
                    let now = holder(after, pick.page, pick.span).map_or("", |record| after[record].text(field));
                    // A page may show one value in several places.
                    if now == sample.page.text(pick.span) {
                        continue;
                    }
                    let instead = if now.is_empty() { String::new() } else { format!(", but {}", quoted(now)) };
                    format!("`{field}` would no longer be {text}{instead}")
                }
                Verdict::NoValue(field) => format!("`{field}` would again be {text}"),
                Verdict::NoRecord => format!("{text} would again be in a record"),
            };
            self.add(1, format!("On {}, {fate}", sample.name));
        }
    }

    pub fn compare_locators(&mut self, job: &Job<'_>, text: &Text) {
        if job.amender.authorship == Authorship::Pointed {
            return;
        }
        let (old, new) = (job.text.records(), text.records());
        let is_replaced = |(key, yaml): &(&str, String)| *key != "where" && new.yaml(key) != Some(yaml);
        if old.keys().iter().any(is_replaced) {
            self.add(0, format!("`records` would be `{new}` in place of `{old}`"));
        }
        for field in job.fields.iter().filter(|field| Some(field.as_str()) != job.named) {
            let (old, new) = (job.text.locator(field), text.locator(field));
            if old.keys() != new.keys() {
                let is_follower =
                    old.reads_in_turn() && job.named.is_some_and(|it| job.text.locator(it).reads_in_turn());
                let cause = job.named.filter(|_| is_follower).map(|named| format!("is read after `{named}`, and "));
                self.add(
                    0,
                    format!("`{field}` {}would be found by `{new}` in place of `{old}`", cause.unwrap_or_default()),
                );
            }
        }
    }
}
