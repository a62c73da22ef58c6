//! One representative for each group, beside its plain twin: the same engine with the laws of equality spelt out.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

use super::{ARITIES, Binding, ONTOLOGIES, atom, ground, law, memory, number, replays, theory, variable, variables};
use crate::diagnostic::{Source, Span};
use crate::model::{Atom, Comparison, OntologyName, Operand, Operator, Predicate, Term};
use crate::reason::equality::{Equality, same_as};
use crate::reason::{Fact, Filter, Id, Law, Reasoner, Rows, Settings, Theory};

/// The predicate whose facts are about names.
const OF_NAMES: usize = 4;

fn key(number: usize) -> Term {
    Term::Key(format!("k{number}").into())
}

fn same(a: Operand, b: Operand) -> Atom {
    Atom { symbol: same_as().symbol, is_category: false, operands: vec![a, b] }
}

fn predicate(number: usize) -> Predicate {
    Predicate::from(&atom(number, vec![variable("x"); ARITIES[number]]))
}

fn with_equality(laws: &[Law]) -> Theory {
    let origin = Source::new("OWL", "").at(Span::default());
    let mut theory = theory(laws);
    theory.equality = Some(Equality::new(&origin, [predicate(OF_NAMES).symbol].into_iter().collect()));
    theory
}

fn spelt_out(laws: &[Law]) -> Theory {
    let equality = with_equality(&[]).equality.unwrap();
    let mut all = laws.to_vec();
    all.extend([&equality.symmetry, &equality.transitivity].map(|law| Law::clone(law)));
    for number in (0..ARITIES.len()).filter(|&number| number != OF_NAMES) {
        all.extend((0..ARITIES[number]).map(|position| equality.substitution(&predicate(number), position)));
    }
    theory(&all)
}

struct Random {
    rng: Rng,
    /// Terms are numbered, and 0 is a literal.
    terms: Range<usize>,
}

impl Random {
    fn term(&mut self) -> Term {
        match self.rng.usize(self.terms.clone()) {
            0 => number(0),
            other => key(other),
        }
    }

    fn operand(&mut self, names: &[impl ToString + Clone]) -> Operand {
        let name = self.rng.choice(names).filter(|_| self.rng.usize(..7) > 0).cloned();
        name.map_or_else(|| Operand::Term(self.term()), variable)
    }

    fn atom(&mut self, names: &[impl ToString + Clone]) -> Atom {
        if self.rng.usize(..9) == 0 {
            return same(self.operand(names), self.operand(names));
        }
        let number = self.rng.usize(..ARITIES.len());
        atom(number, (0..ARITIES[number]).map(|_| self.operand(names)).collect())
    }

    fn law(&mut self) -> Law {
        let body: Vec<Atom> = (0..self.rng.usize(1..4)).map(|_| self.atom(&["x", "y", "z"])).collect();
        let names = variables(&body);
        let mut law = law(body, vec![self.atom(&names)]);
        for _ in 0..self.rng.usize(..5).saturating_sub(2) {
            let operator = Operator::ALL[self.rng.usize(..6)].0;
            law.comparisons.push(Comparison { operator, operands: [self.operand(&names), self.operand(&names)] });
        }
        if let Some(name) = self.rng.choice(names).filter(|_| self.rng.usize(..5) == 0) {
            let accepts = std::sync::Arc::new(|term: &Term| term.text().ends_with(['1', '3', '5', '7']));
            law.filters.push(Filter { variable: name, accepts });
        }
        law
    }
}

/// Two that share a value of `p2` are the same.
fn inverse_functional() -> Law {
    let has = |who| atom(2, vec![variable(who), variable("v")]);
    let differ = Comparison { operator: Operator::NotEqual, operands: [variable("x"), variable("y")] };
    Law { comparisons: vec![differ], ..law(vec![has("x"), has("y")], vec![same(variable("x"), variable("y"))]) }
}

fn terms(rows: &Rows, reasoner: &Reasoner<'_>) -> HashSet<Vec<Term>> {
    let found: HashSet<_> = rows.iter().map(|row| row.iter().map(|&id| reasoner.term(id).clone()).collect()).collect();
    assert_eq!(found.len(), rows.len(), "an answer is repeated");
    found
}

#[test]
fn on_random_programs_representatives_give_what_the_laws_of_equality_give_and_every_proof_replays() {
    let mut through_equality = 0;
    for seed in 0..200 {
        let mut random = Random { rng: Rng::with_seed(seed), terms: 0..9 };
        let mut laws: Vec<Law> = (0..random.rng.usize(..5)).map(|_| random.law()).collect();
        laws.extend([inverse_functional(), super::transitive(3)].into_iter().filter(|_| random.rng.bool()));
        for law in &mut laws {
            law.ontology = ONTOLOGIES.get(random.rng.usize(..5)).map(|id| OntologyName::new(id, "1"));
        }
        let mut claimed: Vec<(Fact, u8)> = Vec::new();
        for _ in 0..20 {
            let uses = if seed % 2 == 0 { 7 } else { random.rng.u8(..8) | random.rng.u8(..8) };
            claimed.push((ground(&random.atom(&[""; 0]), &Binding::new()), uses));
        }
        // Among many claims about other things, the few that are wanted are looked up one by one.
        let padding = (100..if seed % 3 == 0 { 130 } else { 100 }).flat_map(|other| {
            let all = (2..4).map(predicate).chain([same_as()]);
            all.map(move |predicate| (Fact { predicate, arguments: vec![key(other); 2] }, 7))
        });
        claimed.extend(padding);
        let memory = memory(&claimed);
        let mut reasoners = [with_equality(&laws), spelt_out(&laws)]
            .map(|it| Reasoner::new(&memory, &it, &Settings::default()).unwrap());
        let mut facts = Vec::new();
        for predicate in (0..3).map(|_| Predicate::from(&random.atom(&[""; 0]))).collect::<Vec<_>>() {
            let (column, term) = (random.rng.usize(..predicate.arity), random.term());
            let [found, wanted] = reasoners.each_mut().map(|reasoner| {
                let pattern: Vec<_> = (0..=column).map(|at| (at == column).then(|| reasoner.intern(&term))).collect();
                terms(&reasoner.facts(&predicate, &pattern).unwrap(), reasoner)
            });
            assert_eq!(found, wanted, "seed {seed}");
        }
        for query in (0..4).map(|_| random.law()) {
            let [found, wanted] = reasoners.each_mut().map(|reasoner| {
                terms(&reasoner.solve(&query.body, &query.comparisons, &variables(&query.head)).unwrap(), reasoner)
            });
            assert_eq!(found, wanted, "seed {seed}");
        }
        for predicate in (0..ARITIES.len()).map(predicate).chain([same_as()]) {
            let [found, wanted] = reasoners.each_mut().map(|it| terms(&it.facts(&predicate, &[]).unwrap(), it));
            assert_eq!(found, wanted, "seed {seed}");
            let mut found = Vec::from_iter(found);
            found.sort_by_cached_key(|row| format!("{row:?}"));
            let some = random.rng.choose_multiple(found, 6).into_iter();
            facts.extend(some.map(|arguments| Fact { predicate: predicate.clone(), arguments }));
        }
        for fact in facts {
            let ids: Vec<Id> = fact.arguments.iter().map(|term| reasoners[0].intern(term)).collect();
            let proof = reasoners[0].prove(&fact.predicate, &ids).unwrap().unwrap();
            assert!(proof.steps[0].fact == fact && replays(&proof, &claimed), "seed {seed}: {fact:?}");
            through_equality += usize::from(proof.steps[1..].iter().any(|step| step.fact.predicate == same_as()));
        }
    }
    assert!(through_equality > 1000, "only {through_equality} proofs pass through equality");
}

/// Each of many keys has a category and a value of its own, and `link` makes them one.
fn one_large_group(laws: &[Law], uses: u8, link: impl Fn(usize) -> Atom) {
    const KEYS: usize = 3000;
    let term = |number| Operand::Term(key(number));
    let own = |at| [atom(0, vec![term(at)]), atom(3, vec![term(at), Operand::Term(number(at))]), link(at)];
    let claimed = (0..KEYS).flat_map(own).map(|atom| (ground(&atom, &Binding::new()), 1));
    let outsider = (ground(&atom(1, vec![term(0)]), &Binding::new()), uses);
    let claimed: Vec<_> = claimed.chain([outsider]).collect();
    let memory = memory(&claimed);
    for is_narrow in [true, false] {
        let settings = Settings { max_facts: 4 * KEYS, ..Settings::default() };
        let mut reasoner = Reasoner::new(&memory, &with_equality(laws), &settings).unwrap();
        let last = reasoner.intern(&key(KEYS - 1));
        if !is_narrow {
            assert_eq!(reasoner.facts(&predicate(1), &[]).unwrap().len(), KEYS);
        }
        assert_eq!(reasoner.facts(&predicate(3), &[Some(last)]).unwrap().len(), KEYS);
        let proof = reasoner.prove(&predicate(1), &[last]).unwrap().unwrap();
        assert!(proof.claims().count() >= 3);
        let rows: usize = reasoner.tables.iter().map(|table| table.len()).sum();
        assert!(rows < 30 * KEYS, "{rows} rows");
        assert!(reasoner.facts(&same_as(), &[]).unwrap_err().help().unwrap().contains("--canonical"));
    }
}

#[test]
fn a_chain_of_keys_takes_a_few_rows_for_each() {
    one_large_group(&[], 1, |at| same(Operand::Term(key(at)), Operand::Term(key(at.saturating_sub(1)))));
}

#[test]
fn keys_that_share_one_value_take_a_few_rows_for_each_whoever_uses_the_law() {
    let law = Law { ontology: Some(OntologyName::new("a", "1")), ..inverse_functional() };
    for uses in [1, 2] {
        let link = |at| atom(2, vec![Operand::Term(key(at)), Operand::Term(Term::Key("home".into()))]);
        one_large_group(std::slice::from_ref(&law), uses, link);
    }
}
