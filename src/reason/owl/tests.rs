use super::{beyond_rules, can_be_contradicted, contradictions, extend};
use crate::catalog::{Catalog, Loaded};
use crate::diagnostic::Source;
use crate::input::Input;
use crate::model::axiom::short;
use crate::reason::{Inference, Memory, Reasoner, Settings, Theory};

/// The statements start on line 2.
fn load(turtle: &str) -> (Loaded, Memory) {
    let prefixes = "@prefix : <http://e.org/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . \
        @prefix o: <http://ontoserver.aifb.uni-karlsruhe.de/schema/ontordf#> .";
    let source = Source::new("o.ttl", format!("{prefixes}\n{turtle}"));
    let loaded = Catalog::without_files().load(&Input::file("o.ttl"), source);
    assert!(loaded.findings.iter().all(|finding| !finding.is_error()), "{:?}", loaded.findings);
    let memory = Memory::from_iter([&loaded.claims]);
    (loaded, memory)
}

fn follows(turtle: &str, name: &str) -> Vec<String> {
    let (loaded, memory) = load(turtle);
    let mut theory = Theory::new(&loaded.ontologies, None, Inference::Full);
    extend(&mut theory, &memory, false).unwrap();
    let mut reasoner = Reasoner::new(&memory, &theory, &Settings::default()).unwrap();
    let Some(predicate) = reasoner.predicates().into_iter().find(|known| known.symbol.name() == name) else {
        return Vec::new();
    };
    let rows = reasoner.facts(&predicate, &[]).unwrap();
    let mut facts: Vec<String> =
        rows.iter().map(|row| row.iter().map(|&id| short(reasoner.term(id))).collect()).collect();
    facts.sort();
    facts
}

/// The code of each finding, with the line that it is at.
fn faults(turtle: &str) -> Vec<(&'static str, usize)> {
    let (loaded, memory) = load(turtle);
    let findings = contradictions(&loaded.ontologies, &memory).unwrap();
    findings.iter().map(|finding| (finding.code(), finding.line().unwrap())).collect()
}

#[test]
fn properties_pass_facts_on() {
    let turtle = ":p rdfs:subPropertyOf :q . :q a owl:TransitiveProperty ; owl:inverseOf :r . :s owl:propertyChainAxiom (:p :p) . :a :p :b . :b :p :c .";
    assert_eq!(follows(turtle, "r"), ["ba", "ca", "cb"]);
    assert_eq!(follows(turtle, "s"), ["ac"]);
}

#[test]
fn a_local_inverse_holds_only_in_its_domain() {
    let turtle = "[] a o:LocalInverse ; o:firstDomain :Book ; o:firstRelation :has ; o:secondDomain :Article ; o:secondRelation :inBook .
        :b a :Book ; :has :x . :j :has :y .";
    assert_eq!(follows(turtle, "inBook"), ["xb"]);
}

#[test]
fn restrictions_classify_and_conclude() {
    let turtle = ":Red owl:equivalentClass [ owl:onProperty :n ; owl:hasValue 1 ] ; rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :Q ] .
        :Adult owl:equivalentClass [ owl:onProperty :n ; owl:someValuesFrom [ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ] ] .
        :a :n \"01\"^^xsd:int ; :p :b . :c :n 18 ; :p :d .";
    assert_eq!(follows(turtle, "Q"), ["b"]);
    assert_eq!(follows(turtle, "Adult"), ["c"]);
}

#[test]
fn a_promised_value_meets_a_wider_restriction() {
    let turtle = ":Grad rdfs:subClassOf [ owl:onProperty :takes ; owl:someValuesFrom :Seminar ] . :Seminar rdfs:subClassOf :Course .
        [ owl:onProperty :takes ; owl:someValuesFrom :Course ] rdfs:subClassOf :Student . :a a :Grad .";
    assert_eq!(follows(turtle, "Student"), ["a"]);
    assert_eq!(beyond_rules(&load(turtle).0.ontologies).len(), 1);
}

#[test]
fn instances_that_share_an_identifier_share_everything() {
    assert_eq!(
        follows(
            ":id a owl:InverseFunctionalProperty . :a :id 1 ; a :C . :b :id 1 . :c owl:sameAs :b . :d :id 2 .",
            "C"
        ),
        ["a", "b", "c"]
    );
    assert_eq!(follows(":P owl:hasKey (:id) . :a a :P, :C ; :id 1 . :b a :P ; :id 1 . :c :id 1 .", "C"), ["a", "b"]);
}

#[test]
fn each_contradiction_is_found_once_at_its_last_claim() {
    for turtle in [
        ":A owl:disjointWith :B . :p rdfs:range :B .\n:a a :A .\n:b :p :a .",
        "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .\n:a a :A .\n:a a :C .",
        ":p a owl:FunctionalProperty .\n:a :p 1 .\n:a :p 2 .",
        ":p a owl:AsymmetricProperty .\n:a :p :b .\n:b :p :a .",
        ":p rdfs:range xsd:byte .\n:a :p 3 .\n:a :p 300 .",
        ":p a owl:InverseFunctionalProperty .\n:a :p 1 ; owl:differentFrom :b .\n:b :p 1 .",
        ":A rdfs:subClassOf [ owl:complementOf :B ] .\n:a a :A .\n:a a :B .",
        "\n\n:a :p \"1997-02-30\"^^xsd:date .",
    ] {
        assert_eq!(faults(turtle), [("inconsistent", 4)], "{turtle}");
    }
}

#[test]
fn two_spellings_of_a_value_are_one_and_two_instances_are_merged() {
    assert_eq!(faults(":p a owl:FunctionalProperty . :a :p 1, 1.0, \"01\"^^xsd:int ."), []);
    assert_eq!(faults(":p a owl:FunctionalProperty . :a :p 'I'^^:Roman, 'i'^^:Roman ."), []);
    assert_eq!(faults(":p a owl:FunctionalProperty . :a :p :b, :c ."), [("merged", 2)]);
}

#[test]
fn only_axioms_that_forbid_something_need_all_claims_at_once() {
    let needs = |turtle| can_be_contradicted(&load(turtle).0.ontologies);
    assert!(!needs(":p a owl:DatatypeProperty ; rdfs:domain :A ; rdfs:range xsd:date . :A rdfs:subClassOf :B ."));
    assert!(needs(":A owl:disjointWith :B .") && needs(":p a owl:FunctionalProperty ."));
}
