//! What each target, path and constraint finds.

use crate::graphs;

/// Each result as its focus node, its component and any value, in order.
#[track_caller]
fn results(data: &str, shapes: &str, options: &str) -> String {
    let outcome = graphs(data, shapes).sh(&format!("shod check data.ttl --shapes shapes.ttl --format json {options}"));
    assert!(outcome.status < 2, "{}{}", outcome.out, outcome.err);
    let shown = |line: &str| {
        let finding: serde_json::Value = serde_json::from_str(line).unwrap();
        let parts = ["focusNode", "sourceConstraintComponent", "value"].map(|name| finding["result"][name].as_str());
        let text = parts.iter().flatten().copied().collect::<Vec<_>>().join(" ");
        let noise = regex::Regex::new(r#"\^\^<[^>]*>|<http://e.example/|>|sh:|ConstraintComponent|""#).unwrap();
        Some(noise.replace_all(&text, "").into_owned()).filter(|text| !text.is_empty())
    };
    let mut all: Vec<String> = outcome.out.lines().filter_map(shown).collect();
    all.sort();
    all.join(", ")
}

#[test]
fn each_component_finds_the_values_that_break_it() {
    let table = [
        (":x, :y . :x a :Sub . :Sub rdfs:subClassOf :C", "sh:class :C", "a Class y"),
        ("1, '2', 'x'^^xsd:integer", "sh:datatype xsd:integer", "a Datatype 2, a Datatype x"),
        (":x, 'y'", "sh:nodeKind sh:BlankNodeOrIRI", "a NodeKind y"),
        ("1, 2", "sh:minCount 3; sh:maxCount 1", "a MaxCount, a MinCount"),
        (
            "1, 2.0, 3e0, 'x'",
            "sh:minExclusive 1; sh:maxInclusive 2",
            "a MaxInclusive 3e0, a MaxInclusive x, a MinExclusive 1, a MinExclusive x",
        ),
        ("1, 2", "sh:minInclusive 2; sh:maxExclusive 2", "a MaxExclusive 2, a MinInclusive 1"),
        ("'é', 'éé', 'ééé'", "sh:minLength 2; sh:maxLength 2", "a MaxLength ééé, a MinLength é"),
        ("'Ab', 'b'", "sh:pattern '^a'; sh:flags 'i'", "a Pattern b"),
        ("'a'@en-GB, 'b'@de, 'c'", "sh:languageIn ('EN')", "a LanguageIn b@de, a LanguageIn c"),
        ("'a'@en, 'b'@en, 'c'@de, 'd', 'e'", "sh:uniqueLang true", "a UniqueLang"),
        ("1, 2; :q 2, 3", "sh:equals :q; sh:disjoint :q", "a Disjoint 2, a Equals 1, a Equals 3"),
        ("1, 2, 3; :q 2", "sh:lessThan :q; sh:lessThanOrEquals :q", "a LessThan 2, a LessThan 3, a LessThanOrEquals 3"),
        ("1, 1.0", "sh:in (1 2); sh:hasValue 2", "a HasValue, a In 1.0"),
        ("1, 2", "sh:not [sh:in (1)]", "a Not 1"),
        (
            "1, 2, 3",
            "sh:and ([sh:in (1 2)] [sh:in (2)]); sh:or ([sh:in (1 2)] [sh:in (2)])",
            "a And 1, a And 3, a Or 3",
        ),
        ("1, 2, 3", "sh:xone ([sh:in (1 2)] [sh:in (2)])", "a Xone 2, a Xone 3"),
        (":x, :y . :x :q 1", "sh:node [sh:property [sh:path :q; sh:minCount 1]]", "a Node y"),
        (":x . :x :q 1", "sh:property [sh:path :q; sh:in (2)]", "x In 1"),
        (
            ":x . :x :q 1; :r 2; :s 3",
            "sh:closed true; sh:ignoredProperties (:r); sh:property [sh:path :q]",
            "a Closed 3",
        ),
        (
            "1, 2, 3",
            "sh:qualifiedValueShape [sh:in (1 2)]; sh:qualifiedMinCount 3; sh:qualifiedMaxCount 1",
            "a QualifiedMaxCount, a QualifiedMinCount",
        ),
        ("1", "sh:in (2); sh:deactivated true", ""),
    ];
    for (values, constraint, wanted) in table {
        let shapes = format!(":S sh:targetNode :a; sh:property [sh:path :p; {constraint}] .");
        assert_eq!(results(&format!(":a :p {values} ."), &shapes, ""), wanted, "{constraint}");
    }
}

#[test]
fn each_path_reaches_its_nodes_once() {
    let data = ":a :p :b . :b :p :c . :c :p :b; :q :d . :z :q :a .";
    let table = [
        ("(:p :p :q)", "d"),
        ("[sh:inversePath :q]", "z"),
        ("[sh:inversePath (:q :p)]", ""),
        ("([sh:oneOrMorePath :p] [sh:inversePath (:q :p)])", "z"),
        ("[sh:alternativePath (:p (:p :p) :p)]", "bc"),
        ("[sh:zeroOrMorePath :p]", "abc"),
        ("[sh:oneOrMorePath :p]", "bc"),
        ("[sh:zeroOrOnePath :p]", "ab"),
    ];
    for (path, wanted) in table {
        let found = results(data, &format!(":S sh:targetNode :a; sh:path {path}; sh:in () ."), "");
        assert_eq!(found.replace("a In ", "").replace(", ", ""), wanted, "{path}");
    }
}

#[test]
fn each_target_finds_its_nodes() {
    let data = ":a a :Sub; :p :b . :Sub rdfs:subClassOf :C . :c a :C .";
    let table = [
        (":S sh:targetClass :C", "ac"),
        (":C a sh:NodeShape, rdfs:Class", "ac"),
        (":S sh:targetSubjectsOf :p; sh:targetNode :a, :z", "az"),
        (":S sh:targetObjectsOf :p", "b"),
    ];
    for (target, wanted) in table {
        let found = results(data, &format!("{target}; sh:hasValue :none ."), "");
        assert_eq!(found.replace(" HasValue", "").replace(", ", ""), wanted, "{target}");
    }
}

const FRIENDS: &str = ":P sh:property [sh:path :name; sh:minCount 1], [sh:path :knows; sh:node :P] .";

#[test]
fn a_circle_of_nodes_meets_a_recursive_shape_unless_one_has_a_fault() {
    let circle = ":a :name 1; :knows :b . :b :name 2; :knows :a, :c . :c :knows :a .";
    let shapes = format!("{FRIENDS} :P sh:targetNode :a .");
    assert_eq!(results(circle, &shapes, ""), "a Node b");
    assert_eq!(results(&format!("{circle} :c :name 3 ."), &shapes, ""), "");
    let negated = format!("{FRIENDS} :Q sh:targetNode :a; sh:not :P; sh:property [sh:path :knows; sh:node :Q] .");
    assert_eq!(results(circle, &negated, ""), "");
    assert_eq!(results("", ":L sh:targetNode :a; sh:not :L .", ""), "");
}

#[test]
fn no_depth_of_data_or_of_shapes_overflows_the_stack() {
    let chain: String = (0..20_000).map(|at| format!(":n{at} :name 1; :knows :n{} .\n", at + 1)).collect();
    assert_eq!(results(&chain, &format!("{FRIENDS} :P sh:targetNode :n0 ."), ""), "n0 Node n1");
    let own = ":K sh:targetNode :n0; sh:path :knows; sh:minCount 1; sh:property :K .";
    assert_eq!(results(&chain, own, ""), "n20000 MinCount");
    let nested =
        |depth: usize| -> String { (0..depth).map(|at| format!(":S{at} sh:and (:S{0} :S{0}) .\n", at + 1)).collect() };
    assert_eq!(results("", &format!("{} :S0 sh:targetNode :a . :S60 sh:in (:a) .", nested(60)), ""), "");
    graphs("", &format!("{} :S0 sh:targetNode :a .", nested(5000)))
        .sh("shod check data.ttl --shapes shapes.ttl")
        .is(2, &["error[limit]", "shapes.ttl:"]);
}

const DECLARED: &str = ":O sh:declare [sh:prefix 'e'; sh:namespace 'http://e.example/'^^xsd:anyURI] .";

#[test]
fn a_query_is_asked_of_each_focus_node() {
    let data = ":a a :C; :boss [:pay 1]; :pay 2 . :b a :C; :boss :a; :pay 1 . [] a :C; :boss :b; :pay 07 .";
    let query = "SELECT $this ?value { $this e:pay ?value; e:boss/e:pay ?above FILTER (?value > ?above) }";
    let shapes = format!(
        "{DECLARED} :S sh:targetClass :C; sh:sparql [sh:prefixes :O; sh:message 'paid {{?value}}'; sh:select '{query}'] ."
    );
    graphs(data, &shapes).sh("shod check data.ttl --shapes shapes.ttl").is(1, &["paid 2: ", "paid 07: ", "2 errors"]);
}

#[test]
fn a_component_takes_its_parameters_from_the_shape() {
    let component = ":Most a sh:ConstraintComponent; sh:parameter [sh:path :most];
        sh:nodeValidator [sh:select 'SELECT $this { FILTER NOT EXISTS { $this ?p $most } }'];
        sh:validator [sh:ask 'ASK { FILTER ($value <= $most) }'] .";
    let shapes = format!("{component} :S sh:targetNode :a; :most 3, 9; sh:property [sh:path :p; :most 2] .");
    assert_eq!(results(":a :p 1, 3 .", &shapes, ""), "a Most 3, a Most a");
}

#[test]
fn an_ill_formed_shape_ends_the_job_at_its_line() {
    let faults = [
        "sh:minCount 1",
        "sh:property [sh:minCount 1]",
        "sh:path :p; sh:minCount '1'",
        "sh:path :p; sh:maxCount -1",
        "sh:path (:p)",
        "sh:path _:c . _:c sh:inversePath _:c",
        "sh:datatype xsd:int, xsd:date",
        "sh:nodeKind sh:Iri",
        "sh:pattern '('",
        "sh:in :a",
        "sh:class 'C'",
        "sh:closed 'yes'",
        "sh:entailment :E",
        "sh:sparql [sh:select 'SELECT']",
        "sh:sparql [sh:select 'SELECT $this { $this ?p ?o MINUS { $this ?p 1 } }']",
        "sh:sparql [sh:select 'SELECT $this { VALUES ?x { 1 } }']",
        "sh:sparql [sh:select 'SELECT $this { { SELECT * { FILTER ($this = 1) } } }']",
    ];
    for fault in faults {
        let folder = graphs(":a :p 1 .", &format!(":S sh:targetNode :a; {fault} ."));
        let outcome =
            folder.sh("shod check data.ttl --shapes shapes.ttl --format shacl").is(2, &["[bad-shape]", "shapes.ttl:2"]);
        assert_eq!(outcome.out, "", "{fault}");
    }
}

#[test]
fn what_has_no_effect_is_named() {
    let table = [
        (":S sh:targetNode :a; sh:path :p; sh:mincount 2 .", "did you mean `sh:minCount`?"),
        (":S sh:targetNode :a; sh:rule [] .", "`sh:rule` is not evaluated"),
        (":S sh:targetNode :a; sh:node :Gone .", "nothing is said of the shape `Gone`"),
        (":S sh:targetNode :a . :O owl:imports :other .", "any shapes in it are not read"),
        (":S sh:targetClass :Other; sh:in () .", "such as <http://e.example/C>"),
        (":S a sh:NodeShape; sh:in () .", "no shape has a target"),
    ];
    for (shapes, warning) in table {
        graphs(":a a :C .", shapes).sh("shod check data.ttl --shapes shapes.ttl").is(0, &[warning, "1 warning"]);
    }
}

#[test]
fn under_closed_what_is_not_claimed_is_missing() {
    let ontology = ":Case rdfs:subClassOf [owl:onProperty :judge; owl:someValuesFrom :Judge], [owl:onProperty :court; owl:cardinality 1] .
        :Appeal rdfs:subClassOf :Case . :judge rdfs:range :Judge . :clerk a owl:FunctionalProperty .";
    let data = format!(
        "{ontology} :a a :Appeal; :judge :j; :clerk :k, :l . :b a :Case; :judge :i; :court :c, :d . :i a :Judge ."
    );
    assert_eq!(results(&data, "", ""), "");
    assert_eq!(results(&data, "", "--closed"), "a MaxCount, a MinCount, a QualifiedMinCount, b MaxCount");
    assert_eq!(results(&format!("{ontology} :a a :Case; :judge :j; :court :c ."), "", "--closed --inference full"), "");
}

#[test]
fn the_report_is_turtle_with_every_result() {
    let data: String = (0..30).map(|at| format!(":a{at} :p \"q\\\"\\n{at}\" .\n")).collect();
    let shapes = ":S sh:targetSubjectsOf :p; sh:path [sh:oneOrMorePath :p]; sh:in (); sh:severity sh:Info; sh:message 'nein'@de .";
    let folder = graphs(&data, shapes);
    folder
        .sh("shod check data.ttl --shapes shapes.ttl")
        .is(0, &["20 more `shape` findings about `sh:in` of `p+`", "30 warnings"]);
    let report =
        folder.ok("shod check data.ttl --shapes shapes.ttl --format shacl > r.ttl; shod convert r.ttl --format nt");
    for part in ["#Info>", "\"nein\"@de", "#oneOrMorePath>", "\"q\\\"\\n"] {
        assert_eq!(report.matches(part).count(), 30, "{part}");
    }
}
