//! What stands for the file in a build without the feature `kb`. None of these types has a value, so only opening one
//! can happen, and it fails.

use std::path::Path;
use std::sync::Arc;

use super::{Change, Counts, Listing};
use crate::diagnostic::{Finding, Observer};
use crate::model::{Citation, ClaimSource, Claims, Ontology, Ordered, Predicate, Scope, Stored, Term};

pub enum Base {}
pub enum Index {}
pub type Reader = Base;
pub type Writer = Base;

fn refusal<T>(path: &Path) -> Result<T, Finding> {
    let finding = Finding::error("not-built", "this build of Shod has no knowledge base");
    Err(finding.in_file(path.to_string_lossy()).advise("turn on the Cargo feature `kb`"))
}

pub fn verify(path: &Path, _: &mut dyn Observer) -> Result<Counts, Finding> {
    refusal(path)
}

pub fn has_header(_: &Path) -> bool {
    false
}

/// Declares methods that can never be called.
macro_rules! unreachable_methods {
    ($($visibility:vis fn $name:ident($($argument:ty),*) -> $result:ty;)*) => {
        $($visibility fn $name(&self, $(_: $argument),*) -> $result { match *self {} })*
    };
}

impl Base {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        refusal(path)
    }

    pub fn sources<E>(&self, _: impl FnMut(Listing) -> Result<(), E>) -> Result<(), E> {
        match *self {}
    }

    unreachable_methods! {
        pub fn counts() -> Result<Counts, Finding>;
        pub fn notes(&str) -> Result<Vec<(String, Vec<u8>)>, Finding>;
        pub fn base() -> &Base;
        pub fn claims() -> usize;
        pub fn ontologies() -> Vec<Arc<Ontology>>;
        pub fn defined() -> Vec<Arc<Ontology>>;
        pub fn stale() -> Vec<Finding>;
        pub fn pages(impl FnMut(Claims)) -> Result<(), Finding>;
        pub fn page(&str, impl FnMut(Claims)) -> Result<(), Finding>;
        pub fn parts(usize, impl FnMut(Claims, bool) -> bool) -> Result<(), Finding>;
        pub fn sample_among(&[Arc<Scope>], u32) -> Result<Option<Box<dyn ClaimSource>>, Finding>;
        pub fn send(Change) -> Result<(), Finding>;
        pub fn finish() -> Result<(), Finding>;
    }
}

impl Index {
    pub fn open(path: &Path) -> Result<Option<Self>, Finding> {
        refusal(path)
    }

    unreachable_methods! {
        pub fn source(&str) -> Result<Option<Listing>, Finding>;
    }
}

impl ClaimSource for Base {
    unreachable_methods! {
        fn scopes() -> &[Arc<Scope>];
        fn predicates() -> Result<Vec<(Predicate, usize)>, Finding>;
        fn each(&Predicate, Option<(usize, &Term)>, &mut dyn FnMut(Stored<'_>)) -> Result<(), Finding>;
        fn each_with_order(&mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding>;
        fn cite(u64) -> Result<Citation, Finding>;
        fn delegates(&str) -> Result<Option<Vec<Arc<str>>>, Finding>;
    }
}
