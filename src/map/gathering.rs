//! Instances that are merged by their keys, however many they are. A few are held, and [`merge`] merges them. Many are
//! set aside as bytes, and come back a part at a time, just as that would have left them.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::codec::{self, Codec};
use super::merge::{drop_repeated, merge, repeated};
use crate::diagnostic::Finding;
use crate::input::Spill;
use crate::model::Instance;
use crate::model::varint::{Cursor, put, put_bytes};

/// Claims that are held before all are set aside.
const HELD: usize = if cfg!(test) { 40 } else { 200_000 };

/// About the bytes of one part.
const PART_BYTES: u64 = if cfg!(test) { 300 } else { 128 << 10 };

const APPENDED_IN_PART: usize = 4096;

/// Later instances of a key whose statements are remembered, so that another with the same is not kept.
const REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub struct Gathering {
    held: Vec<Instance>,
    /// Those of `held`, and one for each of its instances.
    claims: usize,
    aside: Option<Box<Aside>>,
}

/// The instances of a gathering, merged.
pub enum Gathered {
    Few(Vec<Instance>),
    Many(Box<Spool>),
}

impl Gathering {
    pub fn add(&mut self, instance: Instance) {
        if let Some(aside) = &mut self.aside {
            return aside.add(&instance);
        }
        self.claims += instance.claims.len() + 1;
        self.held.push(instance);
        if self.claims > HELD {
            let aside = self.aside.insert(Box::default());
            std::mem::take(&mut self.held).iter().for_each(|instance| aside.add(instance));
        }
    }

    pub fn finish(mut self) -> Result<Gathered, Finding> {
        let Some(aside) = self.aside else {
            merge(&mut self.held);
            return Ok(Gathered::Few(self.held));
        };
        Ok(Gathered::Many(aside.finish()?.into()))
    }
}

fn claims_in(instances: &[Instance]) -> usize {
    instances.iter().map(|instance| instance.claims.len()).sum()
}

impl Gathered {
    pub fn count(&self) -> usize {
        match self {
            Gathered::Few(instances) => claims_in(instances),
            Gathered::Many(spool) => spool.claims,
        }
    }

    /// Adds instances at the end, where they are not merged.
    pub fn append(&mut self, more: Vec<Instance>) {
        match self {
            Gathered::Few(instances) => instances.extend(more),
            Gathered::Many(spool) => {
                spool.claims += claims_in(&more);
                spool.appended.extend(more);
            }
        }
    }

    /// Gives `take` the instances, a part at a time.
    pub fn into_parts<E: From<Finding>>(self, mut take: impl FnMut(Vec<Instance>) -> Result<(), E>) -> Result<(), E> {
        match self {
            Gathered::Few(instances) => take(instances),
            Gathered::Many(spool) => spool.each_part(take),
        }
    }
}

/// A spool while it is filled.
#[derive(Default)]
struct Aside {
    spool: Spool,
    /// By a hash of its key and scope, the number of each first instance. Two that have one hash by chance are read
    /// together, and stay two.
    numbers: FxHashMap<u64, u32>,
    remembered: FxHashSet<Box<[u8]>>,
    /// The claims that a first instance has twice.
    repeated: usize,
    bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Spool {
    codec: Codec,
    /// The first instance of each key, and where each ends.
    firsts: Spill,
    ends: Vec<u64>,
    /// The later ones, and the place of each with the number of its first.
    laters: Spill,
    later_places: Vec<(u32, Range<u64>)>,
    has_merged: bool,
    claims: usize,
    /// Instances that follow the others as they are.
    appended: Vec<Instance>,
}

impl Aside {
    fn add(&mut self, instance: &Instance) {
        let Self { spool, bytes, .. } = self;
        let scope = spool.codec.scope_number(&instance.scope);
        bytes.clear();
        put_bytes(bytes, instance.key.as_bytes());
        put(bytes, scope as u64);
        let next = spool.ends.len() as u32;
        let first = *self.numbers.entry(FxBuildHasher.hash_one(&bytes[..])).or_insert(next);
        put(bytes, instance.claims.len() as u64);
        instance.claims.iter().for_each(|claim| spool.codec.put_statement(bytes, claim, &instance.key));
        if first != next {
            spool.has_merged = true;
            if self.remembered.contains(&bytes[..]) {
                return;
            }
            if self.remembered.len() == REMEMBERED {
                self.remembered.clear();
            }
            self.remembered.insert(bytes[..].into());
        }
        instance.claims.iter().for_each(|claim| spool.codec.put_place(bytes, claim));
        codec::put_span(bytes, instance.span);
        put(bytes, instance.delegates.len() as u64);
        instance.delegates.iter().for_each(|delegate| put_bytes(bytes, delegate.as_bytes()));
        if first == next {
            spool.ends.push(spool.firsts.push(bytes).end);
            spool.claims += instance.claims.len();
            self.repeated += repeated(&instance.claims).len();
        } else {
            spool.later_places.push((first, spool.laters.push(bytes)));
        }
    }

    /// Counts the claims that the merging leaves.
    fn finish(self) -> Result<Spool, Finding> {
        let mut spool = self.spool;
        spool.later_places.sort_by_key(|(first, _)| *first);
        let mut claims = spool.claims - if spool.has_merged { self.repeated } else { 0 };
        let mut bytes = Vec::new();
        for laters in spool.later_places.chunk_by(|one, other| one.0 == other.0) {
            let number = laters[0].0 as usize;
            spool.firsts.read(spool.start_of(number)..spool.ends[number], &mut bytes)?;
            let first = spool.instance(&mut Cursor(&bytes)).ok_or_else(Spill::lost)?;
            claims -= first.claims.len() - repeated(&first.claims).len();
            claims += claims_in(&spool.merged(first, laters)?);
        }
        Ok(Spool { claims, ..spool })
    }
}

impl Spool {
    pub fn count(&self) -> usize {
        self.claims
    }

    /// Gives `take` the instances in the order of their first places, a part at a time.
    pub fn each_part<E: From<Finding>>(&self, mut take: impl FnMut(Vec<Instance>) -> Result<(), E>) -> Result<(), E> {
        let mut laters = self.later_places.chunk_by(|one, other| one.0 == other.0).peekable();
        let mut bytes = Vec::new();
        let mut next = 0;
        while next < self.ends.len() {
            let start = self.start_of(next);
            let end = self.ends.partition_point(|&end| end <= start + PART_BYTES).max(next + 1);
            self.firsts.read(start..self.ends[end - 1], &mut bytes)?;
            let mut cursor = Cursor(&bytes);
            let mut part = Vec::with_capacity(end - next);
            for number in next..end {
                let mut instance = self.instance(&mut cursor).ok_or_else(Spill::lost)?;
                if let Some(laters) = laters.next_if(|laters| laters[0].0 as usize == number) {
                    part.append(&mut self.merged(instance, laters)?);
                    continue;
                }
                if self.has_merged {
                    drop_repeated(&mut instance.claims);
                }
                part.push(instance);
            }
            take(part)?;
            next = end;
        }
        self.appended.chunks(APPENDED_IN_PART).try_for_each(|part| take(part.to_vec()))
    }

    fn start_of(&self, number: usize) -> u64 {
        number.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    fn merged(&self, first: Instance, laters: &[(u32, Range<u64>)]) -> Result<Vec<Instance>, Finding> {
        let mut group = vec![first];
        let mut bytes = Vec::new();
        for (_, place) in laters {
            self.laters.read(place.clone(), &mut bytes)?;
            group.push(self.instance(&mut Cursor(&bytes)).ok_or_else(Spill::lost)?);
        }
        merge(&mut group);
        Ok(group)
    }

    fn instance(&self, cursor: &mut Cursor<'_>) -> Option<Instance> {
        let key: Arc<str> = cursor.text()?.into();
        let scope = self.codec.scope(cursor.size()?)?;
        let count = cursor.size()?;
        let mut claims = Vec::with_capacity(count.min(cursor.0.len()));
        for _ in 0..count {
            claims.push(self.codec.statement(cursor, &key)?);
        }
        claims.iter_mut().try_for_each(|claim| self.codec.place(cursor, claim))?;
        let span = codec::span(cursor)?;
        let delegates = (0..cursor.size()?).map(|_| cursor.text().map(Arc::from)).collect::<Option<_>>()?;
        Some(Instance { key, delegates, scope, claims, span })
    }
}

#[cfg(test)]
pub mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::diagnostic::Span;
    use crate::model::{Claim, Ground, OntologyName, Scope, Symbol, Term};
    use crate::rdf;

    /// Instances with terms of every kind, and with up to `keys` keys.
    pub fn instances(rng: &mut Rng, count: usize, keys: usize) -> Vec<Instance> {
        let scopes = [Scope::new(Vec::new()), Scope::new(Vec::new())];
        let symbol = |number: u8| Symbol::new(&OntologyName::new("o", "1"), &format!("r{number}"));
        let instance = |at: usize| {
            let key: Arc<str> = format!("http://e.example/{}", rng.usize(..keys)).into();
            let claim = |place: usize| {
                let term = match rng.u8(..10) {
                    0 => Term::Key(Arc::clone(&key)),
                    1 => Term::Key(format!("http://e.example/{}", rng.usize(..keys)).into()),
                    2 => Term::Text("Zoë <&\"".into()),
                    3 => Term::of_xsd("-2.50", "decimal").unwrap(),
                    4 => Term::of_xsd("1997-03-04", "date").unwrap(),
                    5 => Term::of_xsd("-000044-03-15T10:20:30.25Z", "dateTime").unwrap(),
                    6 => Term::Truth(rng.bool()),
                    7 => Term::Constant(symbol(9)),
                    8 => rdf::tagged("雪", "ja"),
                    _ => rdf::typed("07", "http://e.example/type"),
                };
                let span = Span::new(10 * at + place, 10 * at + 9);
                let grounds =
                    (rng.u8(..5) == 0).then(|| vec![Ground { statement: at.to_string(), places: Vec::new() }].into());
                let claim = match rng.u8(..4) {
                    0 => Claim::category(symbol(0), Term::Key(Arc::clone(&key)), span),
                    number => Claim::relation(symbol(number), [Term::Key(Arc::clone(&key)), term].into(), span),
                };
                Claim { grounds, ..claim }
            };
            let claims = (0..at % 5).map(claim).collect();
            let delegates = Vec::from_iter(at.is_multiple_of(7).then(|| "http://e.example/d".into()));
            let scope = Arc::clone(&scopes[usize::from(at.is_multiple_of(11))]);
            Instance { key, delegates, scope, claims, span: Span::new(10 * at, 10 * at + 9) }
        };
        (0..count).map(instance).collect()
    }

    #[test]
    fn instances_that_are_set_aside_come_back_as_merging_leaves_them() {
        for seed in 0..60 {
            let mut plain = instances(&mut Rng::with_seed(seed), 80, [3, 60, usize::MAX][seed as usize % 3]);
            let mut gathering = Gathering::default();
            plain.iter().for_each(|instance| gathering.add(instance.clone()));
            merge(&mut plain);
            let Gathered::Many(spool) = gathering.finish().unwrap() else { panic!("they were held") };
            let mut read = Vec::new();
            let take = |part| {
                read.extend(part);
                Ok::<_, Finding>(())
            };
            spool.each_part(take).unwrap();
            assert_eq!(format!("{read:?}"), format!("{plain:?}"), "seed {seed}");
            assert_eq!(spool.count(), claims_in(&plain));
        }
    }
}
