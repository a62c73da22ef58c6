//! Claims straight to N-Triples and N-Quads.
//!
//! Nearly every claim gives its own claimant a category or a plain text. Such a line is put together from pieces that
//! were spelt once. Any other goes by way of its rows.

use rustc_hash::FxHashMap;

use super::escape::quoted;
use super::turtle::{self, DELETE};
use super::{Rows, TYPE};
use crate::model::{Claim, Instance, Symbol, Term};

pub(super) struct Lines<'a> {
    pub rows: Rows<'a>,
    has_graphs: bool,
    /// What follows the subject for a symbol: a relation's IRI, or `rdf:type` and a category's. The length of the IRI
    /// tells apart the two spellings of a term of schema.org.
    verbs: FxHashMap<(&'a Symbol, usize, bool), String>,
    /// The claimant in hand, as a node.
    claimant: String,
}

impl<'a> Lines<'a> {
    pub fn new(rows: Rows<'a>, has_graphs: bool) -> Self {
        Self { rows, has_graphs, verbs: FxHashMap::default(), claimant: String::new() }
    }

    pub fn instance(&mut self, instance: &'a Instance, out: &mut String) {
        let key = self.rows.key(&instance.key);
        self.claimant.clear();
        turtle::node(&key, &[], &mut self.claimant);
        for claim in &instance.claims {
            match &claim.arguments[..] {
                [Term::Key(subject)] if claim.is_category && *subject == instance.key => self.start(claim, out),
                [Term::Key(subject), Term::Text(text)] if !claim.is_category && *subject == instance.key => {
                    self.start(claim, out);
                    quoted(text, DELETE, out);
                }
                _ => {
                    self.rows.claim(claim);
                    turtle::lines(&self.rows.rows, self.has_graphs.then_some(&key), out);
                    self.rows.rows.clear();
                    continue;
                }
            }
            if self.has_graphs {
                out.push(' ');
                out.push_str(&self.claimant);
            }
            out.push_str(" .\n");
        }
    }

    #[inline(always)]
    fn start(&mut self, claim: &'a Claim, out: &mut String) {
        let spelt = (&claim.symbol, claim.symbol.iri().len(), claim.is_category);
        out.push_str(&self.claimant);
        if let Some(verb) = self.verbs.get(&spelt) {
            return out.push_str(verb);
        }
        let verb = verb(&self.rows.writer.iri(&claim.symbol), claim.is_category);
        out.push_str(&verb);
        self.verbs.insert(spelt, verb);
    }
}

fn verb(iri: &str, is_category: bool) -> String {
    let mut verb = if is_category { format!(" <{TYPE}> ") } else { " ".into() };
    turtle::node(iri, &[], &mut verb);
    if !is_category {
        verb.push(' ');
    }
    verb
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::Writer;
    use super::*;
    use crate::diagnostic::Span;
    use crate::model::Scope;
    use crate::rdf::{Syntax, symbol, tagged};
    use crate::value::Base;

    #[test]
    fn lines_are_those_that_their_rows_give() {
        let mut rng = fastrand::Rng::with_seed(1);
        let keys = ["http://e.example/a", "b c", "_:b1", "_:odd.label"].map(Arc::<str>::from);
        let iris = ["http://schema.org/name", "https://schema.org/name", "http://e.example/o#a b", "_:b2"];
        let symbols = iris.map(|iri| symbol(iri, None));
        let values = [Term::Text("\"Ada\"\n".into()), Term::Text("".into()), Term::Truth(true), tagged("a", "en")];
        let terms = Vec::from_iter(keys.iter().cloned().map(Term::Key).chain(values));
        let mut claim = |key: &Arc<str>| {
            let first = if rng.bool() { Term::Key(Arc::clone(key)) } else { rng.choice(&terms).unwrap().clone() };
            let symbol = rng.choice(&symbols).unwrap().clone();
            match rng.usize(..4) {
                0 => Claim::category(symbol, first, Span::default()),
                arity => {
                    let others = (1..arity).map(|_| rng.choice(&terms).unwrap().clone());
                    Claim::relation(symbol, std::iter::once(first).chain(others).collect(), Span::default())
                }
            }
        };
        let instances = keys.clone().map(|key| {
            let claims = (0..200).map(|_| claim(&key)).collect();
            Instance { key, delegates: Vec::new(), scope: Scope::new(Vec::new()), claims, span: Span::default() }
        });
        let writer = Writer::new(Syntax::NQuads);
        let base = Base::parse("http://e.example/").unwrap();
        for has_graphs in [false, true] {
            let mut lines = Lines::new(Rows::new(&writer, 0, &base), has_graphs);
            let mut rows = Rows::new(&writer, 0, &base);
            let mut direct = String::new();
            let mut plain = String::new();
            for instance in &instances {
                lines.instance(instance, &mut direct);
                rows.instance(instance);
                turtle::lines(&rows.rows, has_graphs.then(|| rows.key(&instance.key)).as_deref(), &mut plain);
                rows.rows.clear();
            }
            assert_eq!(direct, plain);
        }
    }
}
