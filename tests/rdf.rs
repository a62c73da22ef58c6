//! RDF from end to end: round trips through every syntax and through SHOE, and SPARQL in each of its forms.

mod support;

use support::{Folder, rows};

const SYNTAXES: [&str; 5] = ["nt", "nq", "ttl", "jsonld", "rdfxml"];
const KIN: &str = "fixtures/rdf/kin.rdf";
const CS: &str = "fixtures/ontologies/cs-dept.html";

fn ask(folder: &Folder, query: &str, files: &str) -> Vec<Vec<String>> {
    folder.write("q.rq", query);
    rows(&folder.ok(&format!("shod query q.rq {files} --format csv")))
}

/// The local names in the answers, with a space between the cells of a row.
fn names(folder: &Folder, query: &str, files: &str) -> Vec<String> {
    let local = |cell: &String| cell.rsplit(['#', '/']).next().unwrap().to_owned();
    let rows = ask(folder, query, files).into_iter().skip(1);
    let mut names: Vec<String> = rows.map(|row| row.iter().map(local).collect::<Vec<_>>().join(" ")).collect();
    names.sort();
    names
}

#[test]
fn a_wrappers_claims_give_the_same_answers_from_every_syntax() {
    let folder = Folder::checkout();
    let query = "shod query --format csv 'meets(?c, ?d, ?t, ?r), Course(?c)'";
    let direct = folder.ok(&format!("{query} wrappers/timetable.yaml"));
    assert!(rows(&direct).len() > 1);
    for syntax in SYNTAXES {
        folder.ok(&format!("shod run wrappers/timetable.yaml --format {syntax} -o out"));
        assert_eq!(folder.ok(&format!("{query} out {CS}")), direct, "{syntax}");
    }
}

#[test]
fn a_shoe_ontology_in_owl_gives_the_same_conclusions() {
    let folder = Folder::checkout();
    folder.ok(&format!("shod convert {CS} --format ttl -o cs.ttl"));
    folder.ok("shod convert wrappers/*.yaml --format nt -o all.nt");
    let query = "SELECT * { ?x a ?c FILTER(isIRI(?x) && CONTAINS(STR(?c), 'cs-dept')) }";
    let in_shoe = names(&folder, query, &format!("all.nt {CS}"));
    assert!(in_shoe.iter().any(|row| row.ends_with(" Person")));
    assert_eq!(names(&folder, query, "all.nt cs.ttl"), in_shoe);
}

#[test]
fn axioms_as_objects_hold_in_every_syntax_and_in_shoe() {
    let folder = Folder::checkout();
    for format in SYNTAXES.into_iter().chain(["shoe", "shoe-xml"]) {
        folder.ok(&format!("shod convert {KIN} --format {format} -o out && shod check out"));
        let answer = rows(&folder.ok("shod query --format csv 'parentInLawOf(?a, ?b)' out"));
        assert_eq!(answer[1..], [["http://marlow.example/kin#al", "http://marlow.example/kin#cy"]], "{format}");
    }
}

#[test]
fn an_annotated_page_reads_back_and_can_be_annotated_again() {
    let folder = Folder::checkout();
    let run = "shod run wrappers/schema-org.yaml --format annotated";
    folder.ok(&format!("{run} -o faculty.html"));
    assert_eq!(folder.ok(&format!("{run} faculty.html")).as_bytes(), folder.read("faculty.html"));
    let query = "SELECT ?n { [] a <http://schema.org/Person> ; <https://schema.org/name> ?n }";
    assert_eq!(names(&folder, query, "faculty.html"), ["Ada Quill", "Inés Muñoz", "Ned O'Rook", "Wen Tern"]);
}

#[test]
fn sparql_has_paths_options_negation_graphs_and_the_schema() {
    let folder = Folder::checkout();
    for (query, wanted) in [
        ("SELECT ?x { k:al k:parentOf/k:marriedWith+ ?x }", &["bo", "cy"][..]),
        ("SELECT ?x ?c { ?x a k:Person OPTIONAL { ?x k:parentOf ?c } }", &["al bo", "bo ", "cy "]),
        ("SELECT ?x { ?x a k:Person FILTER NOT EXISTS { ?x k:marriedWith [] } }", &["al"]),
        ("SELECT ?x { ?x a k:Person ; k:marriedWith [ k:childOf [] ] }", &["cy"]),
        ("SELECT ?g ?x { GRAPH ?g { ?x k:marriedWith ?y } }", &["kin cy"]),
        ("SELECT * { ?z rdfs:subClassOf ?a }", &["Parent Person"]),
        ("SELECT ?p (COUNT(*) AS ?n) { k:bo ?p ?o } GROUP BY ?p", &["childOf 1", "marriedWith 1", "type 1"]),
    ] {
        assert_eq!(names(&folder, query, KIN), wanted, "{query}");
    }
    assert_eq!(names(&folder, "SELECT ?x { ?x a k:Parent }", &format!("{KIN} --inference none")), [""; 0]);
}

#[test]
fn sparql_compares_the_dates_and_numbers_of_shoe_claims() {
    let folder = Folder::checkout();
    let query = "SELECT ?n { ?p cs:hired ?d ; cs:name ?n FILTER(?d < '1990-01-01'^^xsd:date) }";
    assert_eq!(names(&folder, query, "wrappers/faculty.yaml"), ["Ada Quill", "Ned O'Rook"]);
}

#[test]
fn results_come_in_the_standard_formats() {
    let folder = Folder::checkout();
    let answer = |query: &str, format: &str| folder.ok(&format!("shod query '{query}' {KIN} --format {format}"));
    let (select, al) = ("SELECT ?x { ?x a k:Parent }", "http://marlow.example/kin#al");
    let json: serde_json::Value = serde_json::from_str(&answer(select, "json")).unwrap();
    assert_eq!(json["results"]["bindings"][0]["x"], serde_json::json!({"type": "uri", "value": al}));
    assert_eq!(answer(select, "tsv"), format!("?x\n<{al}>\n"));
    assert!(answer(select, "xml").contains(&format!("<uri>{al}</uri>")));
    assert!(answer("ASK { k:cy a k:Parent }", "json").contains("\"boolean\":false"));
    assert_eq!(
        answer("CONSTRUCT { ?x <a:p> 1 } { ?x a k:Parent }", "nt").split("^^").next(),
        Some(&*format!("<{al}> <a:p> \"1\""))
    );
}

#[test]
fn a_query_that_cannot_be_answered_says_why() {
    let folder = Folder::checkout();
    for (query, said) in [
        ("SELECT ?x { ?x foo:p ?y }", "the prefix `foo:` is not declared"),
        ("SELECT * { ?x rdf:p ?y ; foo:q ?z }", "the prefix `foo:` is not declared\n --> q.rq:1:26"),
        ("SELECT * { ?x rdf:p ?y\n?y rdf:q ?z }", "a `.` is missing after `?y`\n --> q.rq:1:21"),
        ("SELECT * { ?x rdf:p ?y rdf:q ?z }", "a `;` is missing after `?y`"),
        ("SELECT * { ?x a rdf:P ?x a rdf:Q ?x rdf:n ?n }", "a `.` is missing after `rdf:P`"),
        ("SELECT * { ?x rdf:p 1 2 }", "a `,` is missing after `1`"),
        ("SELECT * { ?x rdf:p ?y FILTER(STRLN(?y) > 1) }", "SPARQL has no function `STRLN`\n --> q.rq:1:31"),
        ("SELECT * WHER { ?x rdf:p ?y }", "did you mean `WHERE`?"),
        ("SELECT * { ?x rdf:p ?y FILTER(STRLEN(?y) > 1 }", "this `(` is never closed\n --> q.rq:1:30"),
        ("SELECT * { ?x rdf:p 'Ada }", "this text is never closed"),
        ("INSERT DATA { <a:a> <a:p> 1 }", "Update is not supported"),
        ("SELECT * { SERVICE <urn:elsewhere> { ?s ?p ?o } }", "`SERVICE` is not followed"),
        ("ASK { FILTER(REGEX('a')) }", "wrong number of arguments"),
    ] {
        let outcome = folder.write("q.rq", query).sh(&format!("shod query q.rq {KIN}"));
        assert!(outcome.status == 2 && outcome.err.contains(said), "{}", outcome.err);
    }
}

#[test]
fn imports_are_found_beside_their_file_and_may_run_in_a_circle() {
    let folder = Folder::empty();
    let ontology = |own: &str, other: &str, axiom: &str| {
        format!(
            "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
            <http://e.org/{own}> a owl:Ontology ; owl:imports <http://e.org/{other}> . {axiom} ."
        )
    };
    folder.write("one.ttl", ontology("a", "b", "<http://e.org/a#A> rdfs:subClassOf <http://e.org/b#B>"));
    let facts = "<http://e.org/b#B> rdfs:subClassOf <http://e.org/b#C> . <http://e.org/x> a <http://e.org/a#A>";
    folder.write("two.ttl", ontology("b", "a", facts));
    assert_eq!(rows(&folder.ok("shod query --format csv 'C(?x)' one.ttl")), [["x"], ["http://e.org/x"]]);
}
