//! What an RDF file states is kept: in every syntax, in a knowledge base, and for SPARQL. And no file or query is too deep.

mod support;

use std::collections::BTreeSet;

use oxrdf::dataset::CanonicalizationAlgorithm;
use support::{Folder, rows};

const PREFIXES: &str = "@prefix : <http://e.example/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

/// Each states something that has another spelling as an axiom or a claim.
const STATEMENTS: [&str; 16] = [
    "<http://e.example/o> a owl:Ontology ; owl:imports <http://www.w3.org/2000/01/rdf-schema#> ; owl:versionInfo ' 2 '",
    "<http://e.example/other> a owl:Ontology",
    ":A a rdfs:Class, owl:DeprecatedClass ; rdfs:label 'a'@en, 'A' ; :note [ :by :ada ; :on '2001'^^xsd:gYear ]",
    ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:maxCardinality '01'^^xsd:int ; rdfs:comment 'c' ]",
    ":B owl:unionOf (:A :C) ; owl:disjointWith :D . :D owl:disjointWith :B",
    ":p rdfs:range rdfs:Resource ; a owl:FunctionalProperty",
    "[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:label ; owl:annotatedTarget 'A'",
    "[] a owl:AllDifferent ; owl:members (:ada :bo)",
    ":ada a owl:NamedIndividual, rdfs:Resource ; :q 1.50, 007, 1e0, '1'^^xsd:boolean",
    ":bo a owl:Thing ; owl:sameAs :bo",
    ":row a rdf:List ; rdf:first :ada ; rdf:rest rdf:nil",
    ":bag a rdf:Bag ; rdf:_1 :ada ; rdf:_2 'two'",
    ":cy rdf:Seq :bo ; owl:onProperty :q",
    ":cy a [ owl:complementOf :A ]",
    ":cy <http://schema.org/name> 'Cy' ; a <http://schema.org/Person>",
    "<https://schema.org/Person> a rdfs:Class",
];

fn graph(turtle: &str) -> BTreeSet<String> {
    let mut graph: oxrdf::Graph = oxttl::TurtleParser::new().for_slice(turtle).map(Result::unwrap).collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph.iter().map(|triple| triple.to_string()).collect()
}

#[test]
fn any_file_gives_back_its_own_triples() {
    let mut random = fastrand::Rng::with_seed(15);
    for round in 0..12 {
        let chosen = STATEMENTS.iter().filter(|_| round == 0 || random.u8(..4) == 0);
        let text: String = [PREFIXES.to_owned()].into_iter().chain(chosen.map(|it| format!("{it} .\n"))).collect();
        let folder = Folder::empty();
        folder.write("d.ttl", format!("@base <http://e.example/> . {text} :ada :p :bo ."));
        let stated = graph(&String::from_utf8(folder.read("d.ttl")).unwrap());
        let syntax = ["nt", "nq", "ttl", "jsonld", "rdfxml"][round % 5];
        for command in [
            &format!("shod convert d.ttl --format {syntax} -o out && shod convert out --format nt"),
            "shod kb add store.db d.ttl >&2 && shod convert --kb store.db --format nt",
            "shod query 'CONSTRUCT WHERE { ?s ?p ?o }' d.ttl --inference none --format nt",
            "shod query 'CONSTRUCT { ?s ?p ?o } { GRAPH ?g { ?s ?p ?o } }' d.ttl --format nt",
        ] {
            // A query gives the two spellings of a term of schema.org as one.
            let spelt =
                |text: &str| if command.contains("query") { text.replace("https:", "http:") } else { text.into() };
            let wanted: BTreeSet<String> = stated.iter().map(|triple| spelt(triple) + " .\n").collect();
            assert_eq!(graph(&spelt(&folder.ok(command))), graph(&String::from_iter(wanted)), "{command}\n{text}");
        }
    }
}

#[test]
fn both_schemes_of_schema_org_are_found_in_a_knowledge_base() {
    let folder = Folder::empty();
    for scheme in ["http", "https"] {
        let offer = format!("<urn:{scheme}> <{scheme}://schema.org/availability> <{scheme}://schema.org/InStock> .");
        folder.write(format!("{scheme}.nt"), offer);
    }
    folder.ok("shod kb add store.db http.nt https.nt");
    for query in ["availability(?x, <http://schema.org/InStock>)", "SELECT ?x { ?x ?p <https://schema.org/InStock> }"] {
        for data in ["--kb store.db", "http.nt https.nt"] {
            assert_eq!(
                rows(&folder.ok(&format!("shod query '{query}' {data} --format csv"))).len(),
                3,
                "{query} {data}"
            );
        }
    }
}

fn numbered(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// A query of each kind whose algebra is as deep as it is long.
fn chains(length: usize) -> Vec<String> {
    let repeated = |part: &str, separator: &str| vec![part; length].join(separator);
    let each = |part: &str| numbered(length, " ", |number| part.replace('#', &number.to_string()));
    vec![
        format!("ASK {{ FILTER({}) }}", repeated("1", "+")),
        format!("ASK {{ ?s ?p ?o FILTER({}) }}", repeated("?o", "-")),
        format!("ASK {{ FILTER(0<{}&&1>0) }}", repeated("1", "*")),
        format!("ASK {{ ?s ?p ?o FILTER({}) }}", repeated("?o = ?s", "||")),
        format!("ASK {{ ?s ?p ?o {} }}", each("filter(?o != #)")),
        format!("ASK {{ {} }}", each("bind(# as ?v#)")),
        format!("SELECT {} {{}}", each("(# AS ?v#)")),
        format!("SELECT * {{ ?s ?p ?o }} ORDER BY {}", each("STR(?v#)")),
        format!("SELECT ?s {{ ?s ?p ?o }} GROUP BY ?s HAVING {}", each("(#)")),
        format!("ASK {{ {} }}", repeated("{ ?s ?p ?o }", " UNION ")),
        format!("ASK {{ {} }}", each("OPTIONAL { ?s ?p ?v# }")),
        format!("ASK {{ {} }}", repeated("?s ?p 1.", " ")),
        format!("ASK {{ ?s {} ?o }}", repeated("a", "|")),
        format!("ASK {{ ?s ({})* ?o }}", repeated("a", "/")),
        format!("ASK {{ ?s ?p ({}) }}", each("#")),
        format!("DESCRIBE {}", each("<urn:x#>")),
        format!("ASK {{ FILTER({}true{}) }}", repeated("!(", ""), repeated(")", "")),
    ]
}

#[test]
fn a_query_is_answered_or_is_over_a_limit_however_long_its_chains() {
    let folder = Folder::empty();
    folder.write("d.nt", "<urn:a> <urn:p> <urn:a> .");
    let ask = |query: &str| folder.write("q.rq", query).sh("shod query q.rq d.nt");
    for query in chains(35) {
        assert_eq!(ask(&query).status, 0, "{query}");
    }
    for query in chains(2000) {
        let outcome = ask(&query);
        assert!(outcome.status == 2 && outcome.err.contains("error[limit]"), "{}: {}", &query[..60], outcome.err);
    }
    let deepest = format!("ASK {{ FILTER({}1{}{}) }}", "STR(".repeat(38), "+1".repeat(64), ")".repeat(38));
    assert_eq!(ask(&deepest).out, "yes\n");
    let list = numbered(5000, ",", |number| number.to_string());
    assert_eq!(ask(&format!("ASK {{ FILTER(4999 IN ({list})) }}")).out, "yes\n");
    assert!(ask(&format!("ASK {{ FILTER({}1{}) }}", "(".repeat(30), " IN (1, 2))".repeat(30))).err.contains("[limit]"));
}

#[test]
fn a_file_is_read_or_is_over_a_limit_however_deep_it_is() {
    let nested =
        |open: &str, inside: &str, close: &str, depth: usize| open.repeat(depth) + inside + &close.repeat(depth);
    let turtle = |statement: String| ("d.ttl", format!("{PREFIXES}{statement} ."));
    let json_ld = |context: String| ("d.jsonld", format!("{{\"@context\": {context}, \"@id\": \"urn:a\", \"t0\": 1}}"));
    let terms = |count: usize, last: &str| {
        let chain = numbered(count, ", ", |number| format!("\"t{number}\": \"t{}:x\"", number + 1));
        json_ld(format!("{{{chain}, \"t{count}\": \"{last}\"}}"))
    };
    let taxonomy = numbered(3000, " . ", |number| format!(":C{number} rdfs:subClassOf :C{}", number + 1));
    let xml = nested("<rdf:Description><rdf:value>", "", "</rdf:value></rdf:Description>", 3000);
    for ((name, text), is_over) in [
        (turtle(format!(":a :p {}", nested("[ :p ", "1", "]", 5000))), false),
        (turtle(format!(":a :p {}", nested("(", "", ")", 5000))), false),
        (turtle(format!(":a a :C0 . {taxonomy}")), false),
        (turtle(format!(":A rdfs:subClassOf {}", nested("[ owl:complementOf ", ":B", "]", 127))), false),
        (turtle(format!(":A rdfs:subClassOf {}", nested("[ owl:complementOf ", ":B", "]", 500))), true),
        (("d.rdf", format!("<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>{xml}</rdf:RDF>")), true),
        (terms(30, "http://e.example/"), false),
        (terms(5000, "http://e.example/"), true),
        (terms(5000, "t0:x"), true),
        (json_ld(nested("{\"t0\": {\"@id\": \"urn:p\", \"@context\": ", "{}", "}}", 30)), false),
        (json_ld(nested("{\"t0\": {\"@id\": \"urn:p\", \"@context\": ", "{}", "}}", 60)), true),
        (json_ld(nested("[", "", "]", 5000)), true),
    ] {
        let outcome = Folder::empty().write(name, &text).sh(&format!("shod check --complete {name}"));
        let said = outcome.out + &outcome.err;
        assert!(outcome.status < 2 && said.contains("[limit]") == is_over, "{}\n{said}", &text[..text.len().min(400)]);
    }
}
