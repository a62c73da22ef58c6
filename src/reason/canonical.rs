//! One key for each group of keys that are the same.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::equality::same_as;
use super::terms::Terms;
use super::theory::open;
use super::{Inference, Law, LawKind, Reasoner, Settings, Theory, owl};
use crate::diagnostic::{Finding, Source, Span};
use crate::model::axiom::{SAME_AS, is_individual};
use crate::model::{ClaimSource, Ontology, Ordered, Predicate, Symbol, Term};

/// Each key that gives way to another, with that one.
#[derive(Default)]
pub struct Canonical {
    others: Terms,
    /// By the ids of `others`.
    pairs: Vec<(Term, Term)>,
}

/// How strong a key's right to be canonical is. The least wins, and the fields count in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    mention: Mention,
    /// Its file was named after a wrapper. Such a file is read before the wrapper's pages, but counts after them.
    is_late: bool,
    /// The number of its page or file, in the order of reading.
    source: usize,
    /// A key has its record where it is the subject.
    is_value: bool,
    /// The place of its instance in the source, and of its claim in that instance.
    within_source: [usize; 2],
}

/// Data that is under canonical keys already says `other sameAs canonical`, and its keys must stay.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mention {
    InClaim,
    TargetOfSameAs,
    SubjectOfSameAs,
}

impl Canonical {
    /// The theory that says which keys are one, however much else is inferred.
    pub fn theory(
        source: &dyn ClaimSource,
        loaded: &[Arc<Ontology>],
        perspective: Option<&Arc<Ontology>>,
    ) -> Result<Theory, Finding> {
        let mut theory = Theory::new(loaded, perspective, Inference::Full);
        // Another source may still use a key that a project has replaced.
        for (alias, _) in source.predicates()?.iter().filter(|(predicate, _)| predicate.symbol.is_alias()) {
            let origin = Source::new("a project", "").at(Span::default());
            let law = Law::new(LawKind::Rule, vec![open(alias)], vec![open(&same_as())], origin);
            theory.add(law.described("a key is the same as its canonical one"));
        }
        owl::extend(&mut theory, source, perspective.is_some())?;
        Ok(theory)
    }

    /// `theory` is from [`Canonical::theory`]. `is_late` says whether a file counts after all the others.
    pub fn find(
        source: &dyn ClaimSource,
        theory: &Theory,
        settings: &Settings,
        is_late: &dyn Fn(&str) -> bool,
    ) -> Result<Arc<Self>, Finding> {
        let mut theory = theory.clone();
        loop {
            let mut reasoner = Reasoner::new(source, &theory, settings)?;
            reasoner.merge_numbers();
            let groups = groups_of_keys(&mut reasoner)?;
            if groups.is_empty() {
                return Ok(theory.canonical);
            }
            theory.canonical = theory.canonical.with(choose(groups, source, is_late)?).into();
            // A law that binds only some claimants has not yet seen what the others make the same.
            if !reasoner.has_several_audiences() {
                return Ok(theory.canonical);
            }
        }
    }

    /// Of some keys, those that a project has replaced. A query that names one must still find its claims.
    pub fn of_aliases(source: &dyn ClaimSource, keys: &[Term]) -> Result<Arc<Self>, Finding> {
        let mut found = Self::default();
        for key in keys {
            source.each(&Predicate::relation(Symbol::alias(), 2), Some((0, key)), &mut |claim| {
                if found.place_of(key).is_none() {
                    found.add(key.clone(), claim.arguments[1].clone());
                }
            })?;
        }
        Ok(found.into())
    }

    fn with(&self, more: Vec<(Term, Term)>) -> Self {
        let mut all = Self::default();
        more.into_iter().for_each(|(other, canonical)| all.add(other, canonical));
        for (other, former) in &self.pairs {
            all.add(other.clone(), all.key_for(former).unwrap_or(former).clone());
        }
        all
    }

    fn add(&mut self, other: Term, canonical: Term) {
        self.others.intern(&other);
        self.pairs.push((other, canonical));
    }

    pub fn pairs(&self) -> &[(Term, Term)] {
        &self.pairs
    }

    /// The place of a key among the [`Canonical::pairs`], if it gives way.
    pub fn place_of(&self, other: &Term) -> Option<usize> {
        self.others.find(other).map(|id| id.0 as usize)
    }

    /// `None` if the key stays.
    pub fn key_for(&self, other: &Term) -> Option<&Term> {
        self.place_of(other).map(|place| &self.pairs[place].1)
    }
}

/// A literal is no key, and the name of a category or a relation must go on meaning that.
fn groups_of_keys(reasoner: &mut Reasoner<'_>) -> Result<Vec<Vec<Term>>, Finding> {
    let names = reasoner.predicates().into_iter().map(|predicate| Term::Key(predicate.symbol.iri().into()));
    let names: FxHashSet<_> = names.map(|name| reasoner.intern(&name)).collect();
    let groups = reasoner.groups()?.into_iter().map(|members| {
        let terms = members.into_iter().filter(|id| !names.contains(id)).map(|id| reasoner.term(id));
        terms.filter(|term| is_individual(term)).cloned().collect::<Vec<_>>()
    });
    Ok(groups.filter(|keys| keys.len() > 1).collect())
}

fn choose(
    groups: Vec<Vec<Term>>,
    source: &dyn ClaimSource,
    is_late: &dyn Fn(&str) -> bool,
) -> Result<Vec<(Term, Term)>, Finding> {
    let mut keys = Terms::default();
    groups.iter().flatten().for_each(|key| _ = keys.intern(key));
    let mut ranks: Vec<Option<Rank>> = vec![None; groups.iter().map(Vec::len).sum()];
    source.each_with_order(&mut |Ordered { symbol, arguments, file, source, within_source }| {
        for (position, term) in arguments.iter().enumerate() {
            let Some(id) = keys.find(term) else { continue };
            let mention = match (symbol.iri_in_rdf(), position) {
                (SAME_AS, 0) => Mention::SubjectOfSameAs,
                (SAME_AS, _) => Mention::TargetOfSameAs,
                _ => Mention::InClaim,
            };
            let rank = Rank { mention, is_late: is_late(file), source, is_value: position > 0, within_source };
            let best = ranks[id.0 as usize].get_or_insert(rank);
            *best = rank.min(*best);
        }
    })?;
    let mut pairs = Vec::new();
    for mut group in groups {
        group.sort_by_cached_key(|key| {
            let rank = keys.find(key).and_then(|id| ranks[id.0 as usize]);
            // A key that only an ontology names has no rank.
            (key.text().starts_with("_:"), rank.is_none(), rank, key.text().into_owned())
        });
        pairs.extend(group[1..].iter().map(|other| (other.clone(), group[0].clone())));
    }
    Ok(pairs)
}
