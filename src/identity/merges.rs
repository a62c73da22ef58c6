//! The keys that give way to canonical ones, and the rewriting of a page's claims by them.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Verdict;
use crate::diagnostic::{Finding, Span, count};
use crate::input::digest;
use crate::map::{self, Gathered, Gathering, Spool};
use crate::model::axiom::SAME_AS;
use crate::model::{Claim, Claims, Ground, Grounds, Instance, Place, Scope, Term};

/// How many pairs of the chain from a key to the canonical one a claim cites.
const CITED: usize = 6;

/// A key, and where it stands.
#[derive(Clone, Debug)]
pub struct Mention {
    pub key: Arc<str>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Pair {
    pub verdict: Verdict,
    pub left: Mention,
    pub right: Mention,
    /// From 0 to 1.
    pub score: f64,
    pub why: String,
    /// The number of the rule that found it; 0 if it was settled before any.
    pub rule: usize,
}

/// The pairs that are `Same` form a forest, with a tree for each thing.
#[derive(Default)]
pub struct Merges {
    pairs: Vec<Pair>,
    aliases: FxHashMap<Arc<str>, Alias>,
    /// By a key, those that a source claims to be the same as it against the user's decision.
    overruled: FxHashMap<Arc<str>, Vec<Arc<str>>>,
    /// For each page that has an alias, a digest of what the merges do to its claims.
    marks: FxHashMap<Arc<str>, String>,
}

/// A key that is not canonical.
struct Alias {
    canonical: Arc<str>,
    /// The first pair on its way to that key, and the length of that way.
    pair: usize,
    steps: usize,
}

/// Those that a page has, in the order in which they are met.
type Aliases = IndexMap<Arc<str>, Met, FxBuildHasher>;

/// An alias that a page has.
struct Met {
    canonical: Arc<str>,
    grounds: Grounds,
    scope: Arc<Scope>,
    span: Span,
}

impl Pair {
    fn other(&self, key: &str) -> &Arc<str> {
        if *self.left.key == *key { &self.right.key } else { &self.left.key }
    }

    /// Least for the pair that a user should look at first.
    fn sureness(&self) -> (bool, f64) {
        if self.verdict == Verdict::Same { (true, self.score) } else { (false, (self.score - 0.5).abs()) }
    }
}

impl Merges {
    /// Of the keys of one thing, that of the least `rank` is canonical. A blank node is only if all are.
    pub(super) fn new(
        mut pairs: Vec<Pair>,
        claims_overruled: Vec<[Arc<str>; 2]>,
        rank: impl Fn(&str) -> (u32, u32),
    ) -> Self {
        pairs.sort_unstable_by(|a, b| {
            let ((a_is_same, a_score), (b_is_same, b_score)) = (a.sureness(), b.sureness());
            let by_keys = || (&a.left.key, &a.right.key).cmp(&(&b.left.key, &b.right.key));
            a_is_same.cmp(&b_is_same).then(a_score.total_cmp(&b_score)).then_with(by_keys)
        });
        let mut links: FxHashMap<&Arc<str>, SmallVec<[u32; 2]>> = FxHashMap::default();
        for (pair, number) in pairs.iter().zip(0..).filter(|(pair, _)| pair.verdict == Verdict::Same) {
            [&pair.left.key, &pair.right.key].into_iter().for_each(|key| links.entry(key).or_default().push(number));
        }
        let mut keys: Vec<&Arc<str>> = links.keys().copied().collect();
        keys.sort_by_cached_key(|&key| (key.starts_with("_:"), rank(key), key));
        let mut aliases = FxHashMap::default();
        for canonical in keys {
            let mut waiting = VecDeque::from([(canonical, 0)]);
            while let Some((key, steps)) = waiting.pop_front() {
                for pair in links.remove(key).unwrap_or_default().into_iter().map(|pair| pair as usize) {
                    let other = pairs[pair].other(key);
                    if links.contains_key(other) {
                        aliases.insert(
                            Arc::clone(other),
                            Alias { canonical: Arc::clone(canonical), pair, steps: steps + 1 },
                        );
                        waiting.push_back((other, steps + 1));
                    }
                }
            }
        }
        drop(links);
        let mut overruled: FxHashMap<Arc<str>, Vec<Arc<str>>> = FxHashMap::default();
        claims_overruled.into_iter().for_each(|[one, other]| overruled.entry(one).or_default().push(other));
        Self { pairs, aliases, overruled, marks: FxHashMap::default() }
    }

    /// The most doubtful first.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// How many keys have given way.
    pub fn count(&self) -> usize {
        self.aliases.len()
    }

    /// `keys` are all that the page's claims have.
    pub(super) fn mark_page<'k>(&mut self, page: &Arc<str>, keys: impl Iterator<Item = &'k str>) {
        let mut parts = Vec::new();
        for key in keys {
            parts.extend(self.grounds(key).iter().map(Ground::to_string));
            parts.extend(self.overruled.get(key).map(|others| format!("{key} is not {others:?}")));
        }
        if !parts.is_empty() {
            parts.sort_unstable();
            self.marks.insert(Arc::clone(page), digest(parts.iter().map(String::as_bytes)));
        }
    }

    /// A digest of what it does to the claims of the page with this name; `None` if that is nothing.
    pub fn mark(&self, page: &str) -> Option<&str> {
        self.marks.get(page).map(String::as_str)
    }

    /// Why a key is the same as its canonical one.
    fn grounds<'m>(&'m self, mut key: &'m str) -> Vec<Ground> {
        let mut grounds = Vec::new();
        while let Some(Alias { canonical, pair, steps }) = self.aliases.get(key) {
            if grounds.len() == CITED {
                let statement = format!("<{key}> is <{canonical}> by {}: see `shod match`", count(*steps, "more pair"));
                grounds.push(Ground { statement, places: Vec::new() });
                break;
            }
            let pair = &self.pairs[*pair];
            let (own, other) =
                if *pair.left.key == *key { (&pair.left, &pair.right) } else { (&pair.right, &pair.left) };
            let statement = format!("<{key}> is <{}>: {}", other.key, pair.why);
            grounds.push(Ground { statement, places: vec![own.place.clone(), other.place.clone()] });
            key = &other.key;
        }
        grounds
    }

    fn overrules(&self, claim: &Claim) -> bool {
        let [Term::Key(one), Term::Key(other)] = &claim.arguments[..] else { return false };
        claim.symbol.iri() == SAME_AS && self.overruled.get(one).is_some_and(|others| others.contains(other))
    }

    /// Puts every claim under the canonical keys, and adds one for each key that has given way. Gives the number of
    /// claims without those.
    pub fn apply(&self, claims: &mut Claims) -> usize {
        let mut met = Aliases::default();
        self.rewrite(&mut claims.instances, &mut met);
        if !met.is_empty() {
            map::merge(&mut claims.instances);
        }
        let count = claims.count();
        claims.instances.extend(met.into_iter().map(|(key, met)| met.into_instance(key)));
        count
    }

    /// The same for the claims of a large page. Gives them anew, with that number.
    pub fn apply_to_spool(&self, spool: &Spool) -> Result<(Gathered, usize), Finding> {
        let mut met = Aliases::default();
        let mut gathering = Gathering::default();
        spool.each_part(|mut instances| {
            self.rewrite(&mut instances, &mut met);
            instances.into_iter().for_each(|instance| gathering.add(instance));
            Ok::<(), Finding>(())
        })?;
        let mut gathered = gathering.finish()?;
        let count = gathered.count();
        gathered.append(met.into_iter().map(|(key, met)| met.into_instance(key)).collect());
        Ok((gathered, count))
    }

    fn rewrite(&self, instances: &mut [Instance], met: &mut Aliases) {
        for instance in instances {
            instance.claims.retain(|claim| !self.overrules(claim));
            let own = self.aliases.get(&instance.key);
            for claim in &mut instance.claims {
                for term in &mut claim.arguments {
                    let Term::Key(key) = term else { continue };
                    let alias = if Arc::ptr_eq(key, &instance.key) { own } else { self.aliases.get(key) };
                    let Some(Alias { canonical, .. }) = alias else { continue };
                    let known = met.entry(Arc::clone(key)).or_insert_with(|| Met {
                        canonical: Arc::clone(canonical),
                        grounds: Arc::new(self.grounds(key)),
                        scope: Arc::clone(&instance.scope),
                        span: claim.span,
                    });
                    add_grounds(&mut claim.grounds, &known.grounds);
                    *key = Arc::clone(canonical);
                }
            }
            instance.claims.retain(|claim| !has_become_trivial(claim));
            for key in instance.delegates.iter_mut().chain([&mut instance.key]) {
                *key = Arc::clone(self.aliases.get(key).map_or(key, |alias| &alias.canonical));
            }
        }
    }
}

impl Met {
    fn into_instance(self, key: Arc<str>) -> Instance {
        let Met { canonical, grounds, scope, span } = self;
        let claim = Claim { grounds: Some(grounds), ..Claim::alias(key, Arc::clone(&canonical), span) };
        Instance { key: canonical, delegates: Vec::new(), scope, claims: vec![claim], span }
    }
}

fn add_grounds(own: &mut Option<Grounds>, more: &Grounds) {
    match own {
        None => *own = Some(Arc::clone(more)),
        Some(own) => {
            let new: Vec<Ground> = more.iter().filter(|ground| !own.contains(ground)).cloned().collect();
            Arc::make_mut(own).extend(new);
        }
    }
}

/// Whether a merge has made it say that a key is the same as itself.
fn has_become_trivial(claim: &Claim) -> bool {
    claim.grounds.is_some() && claim.symbol.iri() == SAME_AS && claim.arguments.first() == claim.arguments.last()
}
