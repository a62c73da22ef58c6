//! Values in order, as an `rdf:List`.

use std::sync::{Arc, LazyLock};

use smallvec::smallvec;

use super::scope_of;
use crate::diagnostic::Span;
use crate::model::{Claim, Instance, Predicate, Scope, Symbol, Term};
use crate::rdf::{self, RDF};

struct Vocabulary {
    first: Symbol,
    rest: Symbol,
    scope: Arc<Scope>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let [first, rest] = ["first", "rest"].map(|name| rdf::symbol(&format!("{RDF}{name}"), None));
    let predicates = [&first, &rest].map(|symbol| Predicate { symbol: symbol.clone(), is_category: false, arity: 2 });
    Vocabulary { scope: scope_of("rdf", &predicates), first, rest }
});

/// The cells of a list, whose first has the label `head`. Each item comes with its place.
pub fn cells(head: &Arc<str>, items: Vec<(Term, Span)>) -> Vec<Instance> {
    let Vocabulary { first, rest, scope } = &*VOCABULARY;
    let length = items.len();
    let key = |number: usize| match number {
        0 => Arc::clone(head),
        _ if number == length => format!("{RDF}nil").into(),
        _ => format!("{head}c{number}").into(),
    };
    let cell = |(number, (item, span))| {
        let claims = vec![
            Claim::relation(first.clone(), smallvec![Term::Key(key(number)), item], span),
            Claim::relation(rest.clone(), smallvec![Term::Key(key(number)), Term::Key(key(number + 1))], span),
        ];
        Instance { key: key(number), delegates: Vec::new(), scope: Arc::clone(scope), claims, span }
    };
    items.into_iter().enumerate().map(cell).collect()
}
