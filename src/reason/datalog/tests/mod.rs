//! The engine beside its plain twin, on random programs.

mod equality;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;

use super::{Reasoner, Settings};
use crate::diagnostic::{Source, Span};
use crate::model::{
    Atom, Claim, Claims, Comparison, Import, Instance, Number, Ontology, OntologyName, Operand, Operator, Predicate,
    Scope, Symbol, Term,
};
use crate::reason::{Fact, Inference, Law, LawKind, Memory, Proof, Reason, Theory};

const ARITIES: [usize; 6] = [1, 1, 2, 2, 2, 3];
const ONTOLOGIES: [&str; 3] = ["a", "b", "c"];

type Binding = HashMap<Arc<str>, Term>;

fn number(value: usize) -> Term {
    Term::Number(Number::parse(&value.to_string()).unwrap())
}

fn variable(name: impl ToString) -> Operand {
    Operand::Variable(name.to_string().into())
}

fn atom(predicate: usize, operands: Vec<Operand>) -> Atom {
    let symbol = Symbol::new(&OntologyName::new("t", "1"), &format!("p{predicate}"));
    Atom { symbol, is_category: operands.len() == 1, operands }
}

fn law(body: Vec<Atom>, head: Vec<Atom>) -> Law {
    Law::new(LawKind::Rule, body, head, Source::new("laws", "").at(Span::default()))
}

fn transitive(predicate: usize) -> Law {
    let link = |from, to| atom(predicate, vec![variable(from), variable(to)]);
    law(vec![link("x", "y"), link("y", "z")], vec![link("x", "z")])
}

fn variables(atoms: &[Atom]) -> Vec<Arc<str>> {
    let names = atoms.iter().flat_map(|atom| &atom.operands).filter_map(|operand| match operand {
        Operand::Variable(name) => Some(Arc::clone(name)),
        Operand::Term(_) => None,
    });
    names.collect::<BTreeSet<_>>().into_iter().collect()
}

fn random_operand(rng: &mut Rng, names: &[Arc<str>]) -> Operand {
    rng.choice(names).filter(|_| rng.usize(..7) > 0).map_or_else(|| Operand::Term(number(rng.usize(..5))), variable)
}

fn random_atoms(rng: &mut Rng, count: usize, names: &[Arc<str>]) -> Vec<Atom> {
    let one = |_| {
        let predicate = rng.usize(..ARITIES.len());
        atom(predicate, (0..ARITIES[predicate]).map(|_| random_operand(rng, names)).collect())
    };
    (0..count).map(one).collect()
}

fn random_law(rng: &mut Rng) -> Law {
    let (conditions, conclusions) = (rng.usize(1..4), rng.usize(1..3));
    let body = random_atoms(rng, conditions, &["w", "x", "y", "z"].map(Arc::from));
    let names = variables(&body);
    let compare = |_| Comparison {
        operator: Operator::ALL[rng.usize(..6)].0,
        operands: [random_operand(rng, &names), random_operand(rng, &names)],
    };
    let comparisons = (0..conditions / 2).map(compare).collect();
    Law { comparisons, ..law(body, random_atoms(rng, conclusions, &names)) }
}

fn ground(atom: &Atom, binding: &Binding) -> Fact {
    Fact { predicate: atom.into(), arguments: atom.operands.iter().map(|operand| value(operand, binding)).collect() }
}

fn value(operand: &Operand, binding: &Binding) -> Term {
    match operand {
        Operand::Variable(name) => binding[name].clone(),
        Operand::Term(term) => term.clone(),
    }
}

fn unify(atom: &Atom, fact: &Fact, binding: &Binding) -> Option<Binding> {
    let mut binding = (atom.symbol == fact.predicate.symbol).then(|| binding.clone())?;
    let fits = atom.operands.iter().zip(&fact.arguments).all(|(operand, term)| match operand {
        Operand::Variable(name) => binding.entry(Arc::clone(name)).or_insert_with(|| term.clone()) == term,
        Operand::Term(constant) => constant == term,
    });
    fits.then_some(binding)
}

fn compares(law: &Law, binding: &Binding) -> bool {
    let holds =
        |Comparison { operator, operands: [a, b] }: &Comparison| operator.holds(&value(a, binding), &value(b, binding));
    law.comparisons.iter().all(holds)
}

/// Each way to meet a law's body, with the ontologies (as bits) that all the claimants behind it use.
fn solutions(law: &Law, facts: &HashSet<(Fact, u8)>) -> Vec<(Binding, u8)> {
    let mut partial = vec![(Binding::new(), u8::MAX)];
    for atom in &law.body {
        let pairs = partial.iter().flat_map(|so_far| facts.iter().map(move |fact| (so_far, fact)));
        partial = pairs.filter_map(|((binding, a), (fact, b))| Some((unify(atom, fact, binding)?, a & b))).collect();
    }
    partial.into_iter().filter(|(binding, _)| compares(law, binding)).collect()
}

fn naive(laws: &[Law], mut facts: HashSet<(Fact, u8)>) -> HashSet<(Fact, u8)> {
    loop {
        let before = facts.len();
        for law in laws {
            let bit = law.ontology.as_ref().and_then(|name| ONTOLOGIES.iter().position(|id| **id == *name.id));
            for (binding, uses) in solutions(law, &facts) {
                if bit.is_none_or(|bit| uses >> bit & 1 == 1) {
                    facts.extend(law.head.iter().map(|atom| (ground(atom, &binding), uses)));
                }
            }
        }
        if facts.len() == before {
            return facts;
        }
    }
}

fn memory(claimed: &[(Fact, u8)]) -> Memory {
    let source = Source::new("claims", "");
    let import = |id: &&str| {
        let ontology = Ontology::new(OntologyName::new(id, "1"), source.at(Span::default()), Scope::new(Vec::new()));
        Import { prefix: id.to_string(), url: None, ontology: Some(Arc::new(ontology)) }
    };
    let instance = |(fact, uses): &(Fact, u8)| {
        let used = ONTOLOGIES.iter().enumerate().filter(|(bit, _)| uses >> bit & 1 == 1).map(|(_, id)| import(id));
        let (Predicate { symbol, is_category, .. }, span) = (fact.predicate.clone(), Span::default());
        let claims = vec![Claim { symbol, is_category, arguments: fact.arguments.clone().into(), span, grounds: None }];
        Instance { key: "k".into(), delegates: Vec::new(), scope: Scope::new(used.collect()), claims, span }
    };
    Memory::from_iter([&Claims { instances: claimed.iter().map(instance).collect(), source: Arc::clone(&source) }])
}

fn theory(laws: &[Law]) -> Theory {
    let mut theory = Theory::new(&[], None, Inference::Full);
    laws.iter().for_each(|law| theory.add(law.clone()));
    theory
}

/// Accepts steps whose premises are accepted until none is left, which a circular proof never reaches.
fn replays(proof: &Proof, claimed: &[(Fact, u8)]) -> bool {
    let mut accepted = vec![false; proof.steps.len()];
    let follows = |accepted: &[bool], at: usize| match &proof.steps[at].reason {
        Reason::Claimed(_) => claimed.iter().any(|(fact, _)| *fact == proof.steps[at].fact),
        Reason::Derived { law, premises, .. } => {
            let mut pairs = law.body.iter().zip(premises);
            let binding =
                pairs.try_fold(Binding::new(), |so_far, (atom, &step)| unify(atom, &proof.steps[step].fact, &so_far));
            let concludes =
                |binding: &Binding| law.head.iter().any(|atom| ground(atom, binding) == proof.steps[at].fact);
            premises.iter().all(|&step| accepted[step])
                && binding.is_some_and(|it| compares(law, &it) && concludes(&it))
        }
    };
    while let Some(next) = (0..accepted.len()).rev().find(|&at| !accepted[at] && follows(&accepted, at)) {
        accepted[next] = true;
    }
    accepted[0]
}

#[test]
fn on_random_programs_the_engine_agrees_with_a_naive_one_and_every_proof_replays() {
    let mut derived = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut laws: Vec<Law> = (0..rng.usize(1..6)).map(|_| random_law(rng)).collect();
        laws.extend((2..5).filter(|_| rng.usize(..3) == 0).map(transitive));
        for law in &mut laws {
            law.ontology = ONTOLOGIES.get(rng.usize(..5)).map(|id| OntologyName::new(id, "1"));
        }
        let uses = |rng: &mut Rng| if seed % 2 == 0 { 7 } else { rng.u8(..8) | rng.u8(..8) };
        let claimed: Vec<_> =
            random_atoms(rng, 20, &[]).iter().map(|it| (ground(it, &Binding::new()), uses(rng))).collect();
        let (truth, memory) = (naive(&laws, claimed.iter().cloned().collect()), memory(&claimed));
        let mut reasoner = Reasoner::new(&memory, &theory(&laws), &Settings::default()).unwrap();
        for query in (0..6).map(|_| random_law(rng)) {
            let names = variables(&query.head);
            let row = |(binding, _): &(Binding, u8)| names.iter().map(|name| binding[name].clone()).collect();
            let wanted: HashSet<Vec<Term>> = solutions(&query, &truth).iter().map(row).collect();
            let rows = reasoner.solve(&query.body, &query.comparisons, &names).unwrap();
            let found = rows.iter().map(|row| row.iter().map(|&id| reasoner.term(id).clone()).collect());
            assert_eq!((rows.len(), found.collect()), (wanted.len(), wanted), "seed {seed}");
        }
        for (fact, _) in &truth {
            let ids: Vec<_> = fact.arguments.iter().map(|term| reasoner.intern(term)).collect();
            let proof = reasoner.prove(&fact.predicate, &ids).unwrap().unwrap();
            assert!(proof.steps[0].fact == *fact && replays(&proof, &claimed), "seed {seed}");
            derived += usize::from(proof.steps.len() > 1);
        }
        let counts = reasoner.predicates().into_iter().map(|predicate| reasoner.facts(&predicate, &[]).unwrap().len());
        assert_eq!(
            counts.sum::<usize>(),
            truth.iter().map(|(fact, _)| fact).collect::<HashSet<_>>().len(),
            "seed {seed}"
        );
    }
    assert!(derived > 1000, "only {derived} facts were derived");
}

fn chain(length: usize) -> (Memory, Predicate) {
    let link = |from| atom(2, vec![Operand::Term(number(from)), Operand::Term(number(from + 1))]);
    let claimed: Vec<_> = (0..length).map(|from| (ground(&link(from), &Binding::new()), 0)).collect();
    (memory(&claimed), (&link(0)).into())
}

#[test]
fn a_narrow_question_derives_only_its_own_facts_and_a_deep_proof_needs_no_stack() {
    let (memory, link) = chain(20_000);
    let settings = Settings { max_facts: 40_000, ..Settings::default() };
    let mut reasoner = Reasoner::new(&memory, &theory(&[transitive(2)]), &settings).unwrap();
    let [first, last] = [0, 20_000].map(|end| reasoner.intern(&number(end)));
    assert_eq!(reasoner.facts(&link, &[Some(first)]).unwrap().len(), 20_000);
    assert_eq!(reasoner.facts(&link, &[None, Some(last)]).unwrap().len(), 20_000);
    assert_eq!(reasoner.prove(&link, &[first, last]).unwrap().unwrap().claims().count(), 20_000);
}

#[test]
fn a_narrow_question_loads_only_its_own_claims() {
    let (memory, link) = chain(1000);
    let mut reasoner = Reasoner::new(&memory, &theory(&[transitive(2)]), &Settings::default()).unwrap();
    let start = reasoner.intern(&number(990));
    assert_eq!(reasoner.facts(&link, &[Some(start)]).unwrap().len(), 10);
    assert_eq!(reasoner.histories.iter().map(|history| history.claims.len()).sum::<usize>(), 10);
}

#[test]
fn a_runaway_rule_is_refused_by_name() {
    let (memory, link) = chain(1000);
    let settings = Settings { max_facts: 5000, ..Settings::default() };
    let mut reasoner = Reasoner::new(&memory, &theory(&[transitive(2).described("Links chain.")]), &settings).unwrap();
    assert!(reasoner.facts(&link, &[]).unwrap_err().message().contains("`Links chain.` runs away"));
}
