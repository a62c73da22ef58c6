//! The two reasoners side by side, on seeded random ontologies that are read as a user's file is.

use fastrand::Rng;

use super::{Subject, TIME_LIMIT};
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Source};
use crate::input::Input;
use crate::model::axiom::{Class, Property, SAME_AS, Statement, is_individual};
use crate::model::{Predicate, Term};
use crate::reason::tableau::{self, Deadline};
use crate::reason::{Inference, Memory, Reasoner, Settings, Theory, owl};

const PREFIXES: &str = "@prefix : <http://e.org/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . :A a owl:Class .";

/// Each capital stands for something random: a `K`ind, a `C`lass expression, a `P`roperty or an `I`ndividual.
const CLASSES: &[&str] = &[
    "K",
    "K",
    "[ owl:intersectionOf ( K C ) ]",
    "[ owl:unionOf ( K C ) ]",
    "[ owl:complementOf K ]",
    "[ owl:oneOf ( I I ) ]",
    "[ owl:onProperty P ; owl:someValuesFrom C ]",
    "[ owl:onProperty P ; owl:allValuesFrom C ]",
    "[ owl:onProperty P ; owl:hasValue I ]",
    "[ owl:onProperty :p ; owl:maxCardinality 1 ]",
];
const STATEMENTS: &[&str] = &[
    "K rdfs:subClassOf C",
    "C rdfs:subClassOf K",
    "K owl:equivalentClass C",
    "K owl:disjointWith K",
    "P rdfs:domain K",
    "P rdfs:range K",
    "P rdfs:subPropertyOf :r",
    ":p owl:inverseOf :q",
    "P a owl:SymmetricProperty",
    ":r a owl:TransitiveProperty",
    ":q a owl:FunctionalProperty",
    "I owl:differentFrom :z",
    "I a K",
    "I a K",
    "I P I",
    "I P I",
    "I P I",
];

fn filled(pattern: &str, rng: &mut Rng) -> String {
    let mut fill = |word| {
        let choices: &[&str] = match word {
            "K" => &[":A", ":B", ":D", ":E"],
            "C" => CLASSES,
            "P" => &[":p", ":q", ":r"],
            "I" => &[":a", ":b", ":c"],
            _ => return String::from(word),
        };
        filled(choices[rng.usize(..choices.len())], rng)
    };
    pattern.split(' ').map(&mut fill).collect::<Vec<_>>().join(" ")
}

fn denial(predicate: &Predicate, arguments: &[Term]) -> Statement {
    match arguments {
        [member] => Statement::Member(member.clone(), Class::Not(super::premises::class(&predicate.symbol).into())),
        _ if predicate.symbol.iri() == SAME_AS => Statement::Different(arguments.into()),
        [a, b] if predicate.symbol.name() == "differentFrom" => Statement::Same(a.clone(), b.clone()),
        _ => {
            Statement::Unrelated(arguments[0].clone(), Property::named(predicate.symbol.clone()), arguments[1].clone())
        }
    }
}

#[test]
fn the_tableau_confirms_every_conclusion_of_the_rules() -> Result<(), Finding> {
    let (mut confirmed, mut contradicted) = (0, 0);
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let turtle: String =
            (0..12).map(|_| filled(STATEMENTS[rng.usize(..STATEMENTS.len())], &mut rng) + " .\n").collect();
        let loaded =
            Catalog::without_files().load(&Input::file("o.ttl"), Source::new("o.ttl", format!("{PREFIXES}\n{turtle}")));
        let (ontologies, claims) = (&loaded.ontologies, &Memory::from_iter([&loaded.claims]));
        let premises = Subject { ontologies, claims, time_limit: TIME_LIMIT }.premises()?;
        let has_model = |extra: Option<&Statement>| {
            let statements = premises.list.iter().map(|premise| &premise.statement).chain(extra).collect();
            tableau::Reasoner::new(statements, &[], Deadline::after(TIME_LIMIT)).model().unwrap().is_some()
        };
        if owl::contradictions(ontologies, claims)?.iter().any(|finding| finding.code() == "inconsistent") {
            assert!(!has_model(None), "seed {seed}\n{turtle}");
            contradicted += 1;
            continue;
        }
        let mut theory = Theory::new(ontologies, None, Inference::Full);
        owl::extend(&mut theory, claims, false)?;
        let mut rules = Reasoner::new(claims, &theory, &Settings::default())?;
        for predicate in rules.predicates() {
            for row in rules.facts(&predicate, &[])?.iter() {
                let arguments: Vec<Term> = row.iter().map(|&id| rules.term(id).clone()).collect();
                assert!(arguments.iter().all(is_individual));
                let denial = denial(&predicate, &arguments);
                assert!(!has_model(Some(&denial)), "seed {seed}: {denial}\n{turtle}");
                confirmed += 1;
            }
        }
    }
    assert!(confirmed > 1000 && contradicted > 10, "{confirmed} {contradicted}");
    Ok(())
}
