//! Finds the facts that axioms forbid, and traces each side to the claims that it rests on.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Check, Rules};
use crate::diagnostic::{Finding, Origin, Severity, Span, quoted};
use crate::model::axiom::{SAME_AS, short};
use crate::model::{ClaimSource, Ontology, Term};
use crate::reason::{Canonical, Fact, Inference, LawKind, Proof, Reason, Reasoner, Settings, Theory};

/// Contradictions of one axiom that are traced. The rest are counted.
const TRACED: usize = 50;
/// Claims that are shown for one side.
const SHOWN: usize = 4;
/// Steps of proofs that may go to repeats of one contradiction, before the other names of its groups are passed over.
const REPEATED_STEPS: usize = 5000;

/// What the claims and the ontologies cannot both be right about.
pub fn contradictions(loaded: &[Arc<Ontology>], source: &dyn ClaimSource) -> Result<Vec<Finding>, Finding> {
    let (checks, theory) = checks_and_theory(loaded, source, None)?;
    let mut reasoner = Reasoner::new(source, &theory, &Settings::default())?;
    reasoner.merge_numbers();
    let mut findings = malformed_literals(source)?;
    let mut told = Told::default();
    for check in &checks {
        findings.extend(trace(check, &mut reasoner, &mut told, &|_| true)?);
    }
    Ok(in_order(findings))
}

/// The contradictions that rest on two keys being one, of which one gives way to a canonical key.
pub fn contradictions_of_merges(
    loaded: &[Arc<Ontology>],
    source: &dyn ClaimSource,
    perspective: Option<&Arc<Ontology>>,
    settings: &Settings,
    canonical: &Canonical,
) -> Result<Vec<Finding>, Finding> {
    if canonical.pairs().is_empty() {
        return Ok(Vec::new());
    }
    let is_merge = |fact: &Fact| {
        fact.predicate.symbol.iri() == SAME_AS && fact.arguments.iter().any(|key| canonical.key_for(key).is_some())
    };
    let rests_on_merge = |proof: &Proof| proof.steps.iter().any(|step| is_merge(&step.fact));
    let (checks, theory) = checks_and_theory(loaded, source, perspective)?;
    let mut reasoner = Reasoner::new(source, &theory, settings)?;
    reasoner.merge_numbers();
    let mut findings = Vec::new();
    let mut told = Told::default();
    for check in checks.iter().filter(|check| check.severity == Severity::Error) {
        findings.extend(trace(check, &mut reasoner, &mut told, &rests_on_merge)?);
    }
    Ok(in_order(findings))
}

/// What must not follow, and a theory that concludes each case of it.
fn checks_and_theory(
    loaded: &[Arc<Ontology>],
    source: &dyn ClaimSource,
    perspective: Option<&Arc<Ontology>>,
) -> Result<(Vec<Check>, Theory), Finding> {
    let mut theory = Theory::new(loaded, perspective, Inference::Full);
    let ontologies = theory.ontologies().to_vec();
    let mut rules = Rules::of(&ontologies, perspective.is_none() && !source.scopes().is_empty());
    rules.complete(&ontologies, source, &theory)?;
    rules.laws.extend(rules.checks.iter().map(|check| check.law.clone()));
    super::install(&mut rules, &mut theory);
    Ok((std::mem::take(&mut rules.checks), theory))
}

fn in_order(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings
        .sort_by_cached_key(|finding| finding.origin().map(|origin| (origin.source.name().to_owned(), origin.span)));
    findings
}

/// The code of each finding so far, and the claims that it rests on: their files, places and words.
type Told = FxHashSet<(&'static str, Vec<(String, Span, String)>)>;

fn trace(
    check: &Check,
    reasoner: &mut Reasoner<'_>,
    told: &mut Told,
    is_wanted: &dyn Fn(&Proof) -> bool,
) -> Result<Vec<Finding>, Finding> {
    let mut cases = reasoner.cases(&check.predicate())?;
    // Of two values that are one already, nothing is merged.
    cases.list.retain(|case| check.code != "merged" || case.representatives.is_none());
    let mut findings = Vec::new();
    let mut repeated_steps = FxHashMap::<_, usize>::default();
    for (index, case) in cases.list.iter().enumerate() {
        if findings.len() >= TRACED {
            let number = if cases.is_cut { "many".into() } else { format!("up to {}", cases.list.len() - index) };
            let finding = new(check, format!("{number} more cases of this axiom are not listed"));
            findings.push(finding.at(check.law.origin.clone()).advise("mend those above first"));
            break;
        }
        let mut tell = |may_rename: bool| {
            let proof = reasoner.prove_case(case, may_rename)?;
            let sides = sides(&proof);
            let is_new = is_wanted(&proof) && told.insert((check.code, grounds(&sides)));
            findings.extend(is_new.then(|| finding(check, &proof.steps[0].fact, &sides)));
            Ok::<_, Finding>(if is_new { 0 } else { proof.steps.len() })
        };
        let Some(representatives) = &case.representatives else {
            tell(false)?;
            continue;
        };
        // A group is first told of by the names that its claims use.
        let steps = match repeated_steps.entry(representatives) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(first) => first.insert(tell(true)?),
        };
        if *steps < REPEATED_STEPS {
            *steps += tell(false)?;
        }
    }
    Ok(findings)
}

/// Instances that are the same repeat a contradiction, and so does a pair in its other order.
fn grounds(sides: &[Side<'_>]) -> Vec<(String, Span, String)> {
    let mut places: Vec<_> = (sides.iter().flat_map(|(_, claims)| claims))
        .filter(|(fact, _)| fact.predicate.symbol.iri() != SAME_AS || sides.len() == 1)
        .map(|(fact, origin)| (origin.source.name().to_owned(), origin.span, words(fact)))
        .collect();
    places.sort_unstable();
    places
}

fn new(check: &Check, message: String) -> Finding {
    if check.severity == Severity::Error {
        Finding::error(check.code, message)
    } else {
        Finding::warning(check.code, message)
    }
}

/// A premise of a contradiction, and the stated facts under it.
type Side<'p> = (&'p Fact, Vec<(&'p Fact, &'p Origin)>);

fn sides(proof: &Proof) -> Vec<Side<'_>> {
    let Reason::Derived { premises, .. } = &proof.steps[0].reason else { return Vec::new() };
    let side = |premise: usize| {
        let (mut steps, mut stated, mut next) = (IndexSet::from([premise]), Vec::new(), 0);
        while let Some(step) = steps.get_index(next).map(|&index| &proof.steps[index]) {
            match &step.reason {
                Reason::Claimed(citation) => stated.push((&step.fact, &citation.origin)),
                Reason::Derived { law, .. } if law.kind == LawKind::Constant => stated.push((&step.fact, &law.origin)),
                Reason::Derived { premises, .. } => steps.extend(premises),
            }
            next += 1;
        }
        (&proof.steps[premise].fact, stated)
    };
    premises.iter().copied().collect::<IndexSet<_>>().into_iter().map(side).collect()
}

fn words(fact: &Fact) -> String {
    format!("{}({})", fact.predicate.symbol.name(), fact.arguments.iter().map(short).collect::<Vec<_>>().join(", "))
}

fn finding(check: &Check, fault: &Fact, sides: &[Side<'_>]) -> Finding {
    let names: Vec<String> = fault.arguments.iter().map(|term| quoted(&short(term))).collect();
    let mut places = Vec::new();
    for (premise, stated) in sides {
        for (fact, origin) in stated.iter().take(SHOWN) {
            let is_told = fact == premise || premise.predicate.symbol.name().contains("numbered");
            places.push((
                (*origin).clone(),
                if is_told { words(fact) } else { format!("{}, so {}", words(fact), words(premise)) },
            ));
        }
    }
    places.sort_by_key(|(origin, _)| (origin.source.name().to_owned(), origin.span));
    let lines: IndexSet<String> = places.iter().map(|(origin, _)| origin.to_string()).collect();
    let help = match lines.into_iter().collect::<Vec<_>>().join(", ") {
        lines if lines.is_empty() => "the axioms contradict one another: correct one of them".to_owned(),
        lines => format!("correct what is said at {lines}, or the axiom"),
    };
    if !check.law.origin.source.text().is_empty() {
        places.insert(places.len().saturating_sub(1), (check.law.origin.clone(), "the axiom".into()));
    }
    let mut finding = new(check, (check.words)(&names)).advise(help);
    if let Some((origin, label)) = places.pop() {
        finding = finding.at(origin).labelled(label);
    }
    places.into_iter().fold(finding, |finding, (origin, label)| finding.also(origin, label))
}

/// Literals such as `"1997-02-30"^^xsd:date`, which stand for nothing.
fn malformed_literals(source: &dyn ClaimSource) -> Result<Vec<Finding>, Finding> {
    let mut found: Vec<(u64, Term)> = Vec::new();
    for (predicate, _) in source.predicates()?.into_iter().filter(|(predicate, _)| !predicate.is_category) {
        source.each(&predicate, None, &mut |claim| {
            let malformed = claim.arguments.iter().filter(|term| !crate::rdf::is_well_formed(term));
            found.extend(malformed.map(|&term| (claim.id, term.clone())));
        })?;
    }
    let finding = |(id, term): (u64, Term)| {
        let finding = Finding::error("inconsistent", format!("{} is outside its own datatype", quoted(&short(&term))));
        Ok(finding.at(source.cite(id)?.origin).advise("correct the text, or give it another datatype"))
    };
    found.into_iter().map(finding).collect()
}
