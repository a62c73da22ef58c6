//! One small ontology for each way in which a tableau can go wrong.

use std::time::Duration;

use super::{is_consistent, reasoner};
use crate::diagnostic::Source;
use crate::model::axiom::Statement;
use crate::rdf::{self, Syntax};
use crate::reason::tableau::{Deadline, Limit, Reasoner};

/// Turtle with short words, in which a restriction is written `[on :p; some :C]`.
fn read(turtle: &str) -> Vec<Statement> {
    #[rustfmt::skip]
    let words = [
        ("on", "owl:onProperty"), ("some", "owl:someValuesFrom"), ("only", "owl:allValuesFrom"), ("value", "owl:hasValue"),
        ("min", "owl:minCardinality"), ("max", "owl:maxCardinality"), ("exactly", "owl:cardinality"),
        ("under", "rdfs:subClassOf"), ("is", "owl:equivalentClass"), ("not", "owl:complementOf"),
        ("of", "owl:onDatatype"), ("with", "owl:withRestrictions"),
    ];
    let spaced = turtle.replace('[', "[ ");
    let spelt =
        spaced.split_whitespace().map(|word| words.iter().find(|pair| pair.0 == word).map_or(word, |pair| pair.1));
    let text = format!(
        "@prefix : <http://e/#> . @prefix owl: <{}> . @prefix rdfs: <{}> . @prefix xsd: <{}> .\n{}",
        rdf::OWL,
        rdf::RDFS,
        crate::model::axiom::XSD,
        spelt.collect::<Vec<_>>().join(" ")
    );
    let document = rdf::read(&Source::new("test.ttl", text), Syntax::Turtle, "http://e/");
    assert!(document.findings.is_empty(), "{:?}", document.findings);
    let claims = document.claims().filter_map(Statement::of_claim);
    document.axioms.iter().map(|axiom| axiom.statement.clone()).chain(claims).collect()
}

#[track_caller]
fn holds(turtle: &str) -> bool {
    let statements = read(turtle);
    assert!(reasoner(&statements).gaps().is_empty(), "{:?}", reasoner(&statements).gaps());
    is_consistent(&statements).unwrap()
}

#[test]
fn two_names_may_be_one_individual() {
    let base = ":mother a owl:FunctionalProperty . :tom :mother :ann, :anna .";
    assert!(holds(base));
    assert!(!holds(&format!("{base} :ann owl:differentFrom :anna .")));
    assert!(!holds(&format!("{base} :ann a :Tall . :anna a [not :Tall] .")));
}

#[test]
fn an_ontology_may_have_only_endless_models() {
    let chain = ":next a owl:InverseFunctionalProperty . :N under [on :next; some :N] .
        :zero a :N, [on [owl:inverseOf :next]; max 0] .";
    assert!(holds(chain));
    let few = "owl:Thing under [on :seenBy; value :spy] . :spy a [on [owl:inverseOf :seenBy]; max 5] .";
    assert!(!holds(&format!("{chain} {few}")));
}

#[test]
fn roots_that_merge_away_do_not_breed_for_ever() {
    assert!(holds(
        ":r a owl:FunctionalProperty; owl:inverseOf :i . :a a [on :i; max 2] . :b a :B .
         :B under [on :i; some :B], [on :r; value :a] ."
    ));
}

#[test]
fn a_universal_restriction_follows_a_transitive_subproperty() {
    let base = ":in rdfs:subPropertyOf :near . :a :in :b . :b :in :c . :a a [on :near; only :X] . :c a [not :X] .";
    assert!(holds(base));
    assert!(!holds(&format!("{base} :in a owl:TransitiveProperty .")));
}

#[test]
fn a_range_holds_only_so_many_values() {
    let needing = |count, range: &str| holds(&format!(":p rdfs:range {range} . :a a [on :p; min {count}] ."));
    #[rustfmt::skip]
    let ranges = [
        (2, "xsd:boolean"), (128, "xsd:byte, xsd:unsignedInt"), (1, "xsd:nonNegativeInteger, xsd:nonPositiveInteger"),
        (3, "[of xsd:integer; with ([xsd:minExclusive -1.5] [xsd:maxInclusive 1])]"),
        (1, "[of xsd:string; with ([xsd:maxLength 0])]"), (2, "[owl:oneOf (1 1.0 \"1\")]"),
        (2, "[of xsd:date; with ([xsd:minInclusive \"2000-02-28\"^^xsd:date] [xsd:maxExclusive \"2000-03-01\"^^xsd:date])]"),
    ];
    for (size, range) in ranges {
        assert!(needing(size, range) && !needing(size + 1, range), "{range}");
    }
    assert!(needing(500, "[of xsd:decimal; with ([xsd:minExclusive 0.1] [xsd:maxExclusive 0.1000001])]"));
}

#[test]
fn literals_are_compared_by_value() {
    let are_one = |a: &str, b: &str| holds(&format!(":p a owl:FunctionalProperty . :a :p {a}, {b} ."));
    let xml = |text: &str| format!("'{text}'^^<{}XMLLiteral>", rdf::RDF);
    assert!(are_one("7", "\"07\"^^xsd:byte") && are_one("-2.50", "-2.5") && are_one("1e0", "\"1\"^^xsd:double"));
    assert!(!are_one("7", "\"7\"") && !are_one("1e0", "1") && !are_one("\"a\"@en", "\"a\"@fr"));
    assert!(
        are_one(&xml(r#"<br a="1" b="2"/>"#), &xml(r#"<br b="2" a="1"></br>"#)) && !are_one(&xml("<a/>"), &xml("<b/>"))
    );
    assert!(!holds(":a :p \"300\"^^xsd:byte ."));
}

#[test]
fn what_is_outside_the_logic_is_a_gap() {
    for (turtle, words) in [
        (":p a owl:TransitiveProperty . :A under [on :p; max 1] .", "transitive"),
        (":p owl:propertyChainAxiom (:q :r) .", "chains"),
        (":p a owl:FunctionalProperty . :a :p \"x\"^^:odd .", "cannot be compared"),
        (":p rdfs:range [of xsd:string; with ([xsd:pattern \"a*\"])] .", "pattern"),
        (":p a owl:ObjectProperty . :a :p 1 .", "a literal"),
    ] {
        let statements = read(turtle);
        assert!(reasoner(&statements).gaps().iter().any(|gap| gap.reason.contains(words)), "{turtle}");
    }
    assert!(holds(":a :p \"x\"^^:odd, :b ."));
    assert!(!holds(":a :p \"P1D\"^^xsd:duration; a [not [on :p; some xsd:duration]] ."));
}

/// A club has `teams` teams of `size` players, and `players` players.
fn club(teams: u32, size: u32, players: u32) -> String {
    format!(
        ":of a owl:FunctionalProperty; rdfs:domain :Team; rdfs:range :Club; owl:inverseOf :team .
         :in a owl:FunctionalProperty; rdfs:domain :Player; rdfs:range :Team; owl:inverseOf :member .
         :for a owl:FunctionalProperty; rdfs:domain :Player; rdfs:range :Club; owl:inverseOf :player .
         :Club owl:oneOf (:club); is [on :team; exactly {teams}], [on :player; exactly {players}] .
         :Team is [on :of; some :Club], [on :member; exactly {size}] .
         :Player is [on :in; some :Team], [on :for; some :Club] ."
    )
}

#[test]
fn cardinalities_multiply() {
    assert!(holds(&club(2, 3, 6)) && !holds(&club(2, 3, 5)) && !holds(&club(2, 3, 7)));
    assert!(holds(&club(8, 11, 88)) && !holds(&club(40, 11, 441)) && !holds(&club(4000, 11, 43_999)));
}

#[test]
fn a_long_chain_of_classes_needs_no_deep_stack() {
    let links: String = (0..20_000).map(|at| format!(":C{at} under [on :p; some :C{}] . ", at + 1)).collect();
    assert!(!holds(&format!("{links} :a a :C0 . :C20000 under owl:Nothing .")));
}

#[test]
fn many_disjoint_classes_are_all_kept_apart() {
    let names: String = (0..100).map(|at| format!(":C{at} ")).collect();
    let base = format!("[] a owl:AllDisjointClasses; owl:members ({names}) . :a a :C64 . :b a :C0 .");
    assert!(holds(&base) && !holds(&format!("{base} :a a :C0 .")));
}

#[test]
fn a_search_stops_at_its_deadline() {
    let statements = read(":A under [on :p; min 5000] . :a a :A .");
    let reasoner = Reasoner::new(statements.iter().collect(), &[], Deadline::after(Duration::ZERO));
    assert!(matches!(reasoner.model(), Err(Limit::Time)));
}
