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
        ("'ab', 'a b'", r"sh:pattern '^\\w{1,255}$'", "a Pattern a b"),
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
fn in_a_circle_no_guess_is_made_where_a_fault_decides() {
    let shapes = ":S sh:targetNode :a; sh:node :T . :T sh:class :P; sh:property [sh:path :p; sh:not :T] .";
    assert_eq!(results(":a a :P; :p :b . :b :p :a .", shapes, ""), "");
    assert_eq!(results(":b :p :a . :a a :P; :p :b, :c . :c a :P .", shapes, ""), "a Node a");
}

/// The twin has a copy of each shape for each level of the data, and so no recursion.
#[test]
fn on_data_without_a_circle_a_recursive_shape_gives_what_its_unrolled_twin_gives() {
    const LEVELS: usize = 7;
    let forms = [
        "sh:property [sh:path :p; sh:not @]",
        "sh:property [sh:path :p; sh:node @]",
        "sh:xone ([sh:class :C] [sh:path :p; sh:node @])",
        "sh:or ([sh:class :C] [sh:path :p; sh:minCount 1; sh:xone (@ @)])",
        "sh:class :C; sh:property [sh:path :p; sh:qualifiedValueShape @; sh:qualifiedMaxCount 0]",
        "sh:property [sh:path :p; sh:qualifiedValueShape @; sh:qualifiedMaxCount 1]",
    ];
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut data = String::new();
        for node in 0..LEVELS {
            data += &format!(":n{node} a :Any, :{} .\n", if rng.bool() { "C" } else { "D" });
            data.extend((node + 1..LEVELS).filter(|_| rng.bool()).map(|next| format!(":n{node} :p :n{next} .\n")));
        }
        let mut pick = |form: &str| form.split('@').map(|part| (part.to_owned(), rng.usize(..3))).collect::<Vec<_>>();
        let bodies = [0, 1, 2].map(|shape| pick(forms[(seed as usize + shape * 2 + shape * shape) % forms.len()]));
        let level = |own: usize, next: usize| -> String {
            let body = |parts: &[(String, usize)]| {
                parts[1..]
                    .iter()
                    .fold(parts[0].0.clone(), |text, (part, other)| format!("{text}:S{other}L{next}{part}"))
            };
            (0..3).map(|shape| format!(":S{shape}L{own} {} .\n", body(&bodies[shape]))).collect()
        };
        let top = ":T sh:targetClass :Any; sh:node :S0L0; sh:not :S1L0; sh:and (:S2L0) .\n";
        let unrolled: String = (0..LEVELS).map(|own| level(own, own + 1)).collect();
        let recursive = results(&data, &format!("{top}{}", level(0, 0)), "");
        assert_eq!(recursive, results(&data, &format!("{top}{unrolled}"), ""), "seed {seed}");
    }
}

#[test]
fn repeats_and_shared_shapes_inside_one_another_end() {
    let path = format!("{}:p{}", "[sh:oneOrMorePath ".repeat(38), "]".repeat(38));
    let shapes = format!(":S sh:targetNode :a; sh:path {path}; sh:in () .");
    assert_eq!(results(":a :p :b . :b :p :a .", &shapes, ""), "a In a, a In b");
    let level = |at: usize| {
        let body = format!("sh:path [sh:zeroOrOnePath :p]; sh:property :S{0}, :T{0} .\n", at + 1);
        format!(":S{at} {body} :T{at} {body}")
    };
    let diamond = String::from_iter((0..40).map(level)) + ":S0 sh:targetNode :a . :T40 sh:path :p . :S40 sh:path :p";
    assert_eq!(results("", &format!("{diamond} ."), ""), "");
    graphs("", &format!("{diamond}; sh:minCount 1 ."))
        .sh("shod check data.ttl --shapes shapes.ttl")
        .is(2, &["error[limit]", "ways lead to the same results"]);
}

#[test]
fn both_spellings_of_schema_org_are_one_vocabulary() {
    let data = ":a a <https://schema.org/Person> . :b a <http://schema.org/Person>; <https://schema.org/name> 'B' .";
    for scheme in ["http", "https"] {
        let query = format!("SELECT $this {{ $this a ?c FILTER (?c != <{scheme}://schema.org/Person>) }}");
        let shapes = format!(
            ":S sh:targetClass <http://schema.org/Person>; sh:sparql [sh:select '{query}'];
            sh:property [sh:path <{scheme}://schema.org/name>; sh:minCount 1] ."
        );
        assert_eq!(results(data, &shapes, ""), "a MinCount", "{scheme}");
    }
}

#[test]
fn a_message_names_the_cause() {
    let table = [
        (
            ":a :name 1; :knows :b . :b :name 2; :knows :a, :c .",
            "sh:property [sh:path :knows; sh:node :S], [sh:path :name; sh:minCount 1]",
            "does not meet the shape `S`: <http://e.example/c> has no `name`",
        ),
        (
            ":a :p :b . :b a :C, :D .",
            "sh:property [sh:path :p; sh:qualifiedValueShape [sh:class :D]; sh:qualifiedMinCount 1],
            [sh:path :p; sh:qualifiedValueShape [sh:class :C]; sh:qualifiedMinCount 1; sh:qualifiedValueShapesDisjoint true]",
            "has no `p` in `C` and no sibling shape",
        ),
        (
            ":a :p '2002-10-10T12:00:00'^^xsd:dateTime .",
            "sh:path :p; sh:minInclusive '2002-10-10T12:00:00Z'^^xsd:dateTime",
            "only one of the two has a time zone",
        ),
        (":a :p 1 .", "sh:path :p; sh:minInclusive '0'", "what is of type `xsd:string`: `0`"),
        ("", "sh:path [sh:inversePath :judge]; sh:minCount 1", "is the `judge` of nothing"),
        ("", "sh:in ()", "is not allowed, since no value is"),
        ("", "sh:in ([])", "is none of `[]`"),
        (
            ":a :p 2 .",
            "sh:sparql [sh:select 'SELECT $this ?value { ?s ?p ?value FILTER (?s = $this) }']",
            "<http://e.example/a> fails the shape's query, with the value `2`",
        ),
    ];
    for (data, shape, message) in table {
        let folder = graphs(data, &format!(":S sh:targetNode :a; {shape} ."));
        folder.sh("shod check data.ttl --shapes shapes.ttl").is(1, &[message]);
    }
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
        "sh:severity sh:violation",
        "<https://www.w3.org/ns/shacl#class> :C",
        "<http://www.w3.org/ns/shaclclass> :C",
        "sh:sparql [sh:select 'SELECT ?x { ?x ?p 1 }']",
        "sh:sparql [sh:select 'SELECT $this FROM <urn:g> { $this ?p 1 }']",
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
        (":S sh:targetNode :a . :T a sh:NodeShape; sh:in () .", "no other shape leads to 1 shape: `T`"),
        (":S sh:targetClass :C, :Other .", "has the class of 1 target: `Other`"),
        (":S sh:targetClass :C, :Persn .", "did you mean `Person`?"),
        (":S sh:targetNode :a; sh:path :nane .", "did you mean `name`?"),
        (":S sh:targetNode :a . :C a sh:Nodeshape .", "did you mean `sh:NodeShape`?"),
        (":S sh:targetNode :a; sh:select 'SELECT $this {}' .", "inside `sh:sparql"),
        (":S sh:targetNode :a; sh:inversePath :p .", "inside `sh:path"),
        (":S sh:targetNode :a; sh:ignoredProperties () .", "add `sh:closed`"),
        (":S sh:targetNode :a; sh:path :p; sh:qualifiedValueShape [] .", "add `sh:qualifiedMinCount` or"),
        (":S sh:targetNode :a; sh:closed '1'^^xsd:boolean .", "only the spelling `true`"),
        (":S sh:targetNode :a . :K sh:validator [sh:ask 'ASK {}'] .", "add `a sh:ConstraintComponent`"),
    ];
    for (shapes, warning) in table {
        graphs(":a a :C . :b a :Person; :name 1 .", shapes)
            .sh("shod check data.ttl --shapes shapes.ttl")
            .is(0, &[warning, "1 warning"]);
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
fn under_closed_every_way_to_state_a_count_is_enforced_and_values_compare_by_value() {
    let needs = "[owl:onProperty :p; owl:minCardinality 1]";
    let table = [
        (":C owl:equivalentClass :D . :D rdfs:subClassOf @ .", "a MinCount"),
        (":D owl:equivalentClass :C . :D rdfs:subClassOf @ .", "a MinCount"),
        (
            ":C owl:equivalentClass [owl:intersectionOf (:D :E)] . :D rdfs:subClassOf :F . :F rdfs:subClassOf @ .",
            "a MinCount",
        ),
        (":D owl:equivalentClass [owl:unionOf (:C :E)]; rdfs:subClassOf @ .", "a MinCount"),
        (":C rdfs:subClassOf [owl:onProperty :q; owl:allValuesFrom @] . :a :q :b .", "a Node b"),
        (":q rdfs:range @ . :a :q :b .", "b MinCount"),
        (":q rdfs:domain @ . :a :q :b .", "a MinCount"),
        (":p a owl:InverseFunctionalProperty . :a :p :z . :b :p :z .", "z MaxCount"),
        (":p a owl:FunctionalProperty . :a :p 1, 1.0, 01 .", ""),
        (":C rdfs:subClassOf [owl:onProperty :p; owl:hasValue 1] . :a :p '1'^^xsd:int .", ""),
        (":C rdfs:subClassOf [owl:onProperty :p; owl:someValuesFrom :D] . :C owl:equivalentClass :D . :a :p :a .", ""),
    ];
    for (axioms, wanted) in table {
        assert_eq!(results(&format!(":a a :C . {}", axioms.replace('@', needs)), "", "--closed"), wanted, "{axioms}");
    }
    let check = |data: &str| graphs(data, "").sh("shod check data.ttl --closed");
    check(":p a owl:FunctionalProperty . :a :p :y, :z .").is(1, &["has 2 values of `p`", "1 error, 0 warnings"]);
    check(":a :p :y .").is(0, &["`--closed` checks nothing"]);
}

#[test]
fn a_report_never_passes_what_was_not_validated() {
    let folder = graphs(":a :p 1 . :b :p oops .", ":S sh:targetSubjectsOf :p; sh:path :p; sh:in (1) .");
    assert_eq!(folder.sh("shod check data.ttl --shapes shapes.ttl --format shacl").is(1, &["[withheld]"]).out, "");
    assert_eq!(graphs(":a :p 1 .", "").sh("shod check data.ttl --format shacl").is(2, &["no shape to"]).out, "");
    graphs(":p a owl:FunctionalProperty . :a :p 1, 2 .", ":S sh:targetNode :a .")
        .sh("shod check data.ttl --shapes shapes.ttl --format shacl")
        .is(1, &["sh:conforms true"]);
}

#[test]
fn data_without_an_ontology_can_still_contradict_itself() {
    let data = ":a :p 'x'^^xsd:integer, 1; owl:sameAs :b . :b owl:differentFrom :a .";
    graphs(data, "").sh("shod check data.ttl").is(1, &["outside its own datatype", "different"]);
}

#[test]
fn a_query_joins_in_any_order_and_from_an_object() {
    let data = ":a a :C; :id 1 . :b a :C; :id 1; :boss :c . :c a :C; :id 2 .";
    let table = [
        ("$this a ?c . ?o a ?c . $this e:id ?i . ?o e:id ?i FILTER (?o != $this)", "a SPARQL a, b SPARQL b"),
        ("?s ?p $this", "c SPARQL c"),
    ];
    for (pattern, wanted) in table {
        let query = format!("sh:prefixes :O; sh:select 'SELECT $this {{ {pattern} }}'");
        assert_eq!(results(data, &format!("{DECLARED} :S sh:targetClass :C; sh:sparql [{query}] ."), ""), wanted);
    }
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
