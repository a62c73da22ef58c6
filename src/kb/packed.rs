//! A page made ready for the file. This is most of the work of storing it, and needs no lock, so any thread does it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::block::{self, Builder};
use super::ontologies::StoredScope;
use super::term::{claimant_token, claims_token};
use crate::input::{Input, digest};
use crate::model::{Claim, Claims, Instance, Ontology, OntologyName, Predicate, Scope, Symbol, Term};

/// A predicate as its row spells it.
#[derive(Serialize, Deserialize)]
pub struct StoredPredicate<T> {
    iri: T,
    name: T,
    ontology: T,
    version: T,
    is_category: bool,
    arity: usize,
}

impl From<StoredPredicate<String>> for Predicate {
    fn from(stored: StoredPredicate<String>) -> Self {
        let symbol = Symbol::with_iri(stored.iri, &OntologyName::new(&stored.ontology, &stored.version), &stored.name);
        Self { symbol, is_category: stored.is_category, arity: stored.arity }
    }
}

pub fn spell(predicate: &Predicate) -> String {
    let Predicate { symbol, is_category, arity } = predicate;
    let OntologyName { id, version } = symbol.ontology();
    let (iri, name) = (symbol.iri(), symbol.name());
    json(&StoredPredicate { iri, name, ontology: id, version, is_category: *is_category, arity: *arity })
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("texts and numbers can always be written as JSON")
}

fn id(parts: &[&[u8]]) -> i64 {
    i64::from_str_radix(&digest(parts.iter().copied())[..15], 16).expect("a digest is hexadecimal")
}

pub fn predicate_id(predicate: &Predicate) -> i64 {
    id(&[predicate.symbol.iri().as_bytes(), &[predicate.is_category.into()], &(predicate.arity as u64).to_le_bytes()])
}

/// A predicate or scope of a page: its id, and how many claims or runs use it.
pub struct Used<T> {
    pub what: T,
    pub id: i64,
    pub uses: i64,
}

/// A page, which replaces what was stored for its URL.
#[derive(Default)]
pub struct Packed {
    pub url: String,
    /// What the job wants to know of it in its next run.
    pub memo: String,
    /// The ontologies that it defines.
    pub defined: Vec<Arc<Ontology>>,
    /// When it was captured, if that was not just now, in seconds since 1970.
    pub captured: Option<u32>,
    pub claims: usize,
    pub(super) name: String,
    pub(super) blocks: Vec<Vec<u8>>,
    /// Each with the number of its block in this page.
    pub(super) tokens: Vec<(u64, usize)>,
    pub(super) predicates: Vec<Used<Predicate>>,
    pub(super) scopes: Vec<Used<(Arc<Scope>, String)>>,
}

impl Packed {
    /// A page without claims. `name` is what findings call it.
    pub fn new(url: &str, name: &str) -> Self {
        Self { url: url.into(), name: name.into(), ..Self::default() }
    }

    /// The same for an input, with its time of capture.
    pub fn of_input(url: &str, input: &Input) -> Self {
        Self { captured: input.held().and_then(|held| held.captured), ..Self::new(url, &input.name()) }
    }

    pub fn add(&mut self, claims: &Claims) {
        self.add_after(claims, None);
    }

    /// For a later part of a source. If it starts with the claimant that the part before ended with, that instance goes on.
    pub fn add_after(&mut self, claims: &Claims, mut last_claimant: Option<&str>) {
        let mut packer =
            Packer { page: self, builder: Builder::default(), tokens: Vec::new(), places: FxHashMap::default() };
        for instance in &claims.instances {
            packer.instance(instance, claims, last_claimant.take() == Some(&instance.key));
        }
        packer.close_block();
        self.claims += claims.count();
    }

    /// About how much memory it takes.
    pub(super) fn weight(&self) -> usize {
        512 + self.memo.len() + 16 * self.tokens.len() + self.blocks.iter().map(Vec::len).sum::<usize>()
    }
}

struct Packer<'a> {
    page: &'a mut Packed,
    builder: Builder,
    /// Those of the open block.
    tokens: Vec<u64>,
    /// Where each predicate is in the page's list. The two spellings of a term of schema.org differ in their length.
    places: FxHashMap<(Predicate, usize), usize>,
}

impl Packer<'_> {
    fn instance(&mut self, instance: &Instance, file: &Claims, is_sequel: bool) {
        let keys = std::iter::once(&instance.key).chain(&instance.delegates);
        let keys: SmallVec<[Term; 1]> = keys.cloned().map(Term::Key).collect();
        let (line, mut rest) = (file.source.line(instance.span.start()), &instance.claims[..]);
        if self.builder.len + rest.len() >= block::SIZE {
            self.close_block();
        }
        self.tokens.push(claimant_token(&instance.key));
        for part in 0.. {
            let scope = self.scope(&instance.scope);
            self.builder.start_run(scope, line, if part == 0 { &keys } else { &keys[..1] }, is_sequel || part > 0);
            for claim in rest.split_off(..rest.len().min(block::SIZE - 1)).unwrap_or_default() {
                self.claim(claim, file.source.line(claim.span.start()));
            }
            if rest.is_empty() {
                break;
            }
            self.close_block();
        }
    }

    fn scope(&mut self, scope: &Arc<Scope>) -> i64 {
        let scopes = &mut self.page.scopes;
        let known = scopes.iter().rev().take(8).position(|used| Arc::ptr_eq(&used.what.0, scope));
        if known.is_none() {
            let spelling = json(&StoredScope::of(scope));
            scopes.push(Used { id: id(&[spelling.as_bytes()]), what: (Arc::clone(scope), spelling), uses: 0 });
        }
        let at = scopes.len() - 1 - known.unwrap_or(0);
        scopes[at].uses += 1;
        scopes[at].id
    }

    fn claim(&mut self, claim: &Claim, line: usize) {
        let predicates = &mut self.page.predicates;
        let place =
            *self.places.entry((claim.into(), claim.symbol.iri().len())).or_insert_with_key(|(predicate, _)| {
                predicates.push(Used { what: predicate.clone(), id: predicate_id(predicate), uses: 0 });
                predicates.len() - 1
            });
        predicates[place].uses += 1;
        let id = predicates[place].id;
        self.builder.add_claim(id, line, &claim.arguments, claim.grounds.as_ref());
        let bounds = claim.arguments.iter().enumerate().map(Some).chain([None]);
        self.tokens.extend(bounds.map(|bound| claims_token(id, bound)));
    }

    fn close_block(&mut self) {
        if self.builder.len > 0 {
            self.tokens.sort_unstable();
            self.tokens.dedup();
            let number = self.page.blocks.len();
            self.page.tokens.extend(self.tokens.drain(..).map(|token| (token, number)));
            self.page.blocks.push(self.builder.finish());
        }
    }
}
