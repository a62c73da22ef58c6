//! A project's own file, and its sources.

use super::{PROJECT, campus};

const LANDS: &str = "@prefix u: <urn:shoe:u:1#> .
<http://lands.example/1> a u:Land .
<http://other.example/aq> a u:Person; u:name \"Ada Quill\"; u:from <http://lands.example/1> .";

#[test]
fn each_fault_of_a_project_is_told_at_its_line_before_a_page_is_read() {
    let faults = [
        ("sources", "source", "p.yaml:4", "did you mean `sources`"),
        ("theses.yaml", "thesis.yaml", "p.yaml:4", "unreadable"),
        ("theses.yaml", "{wrapper: theses.yaml, pages: nowhere.html}", "p.yaml:4", "nowhere.html"),
        ("theses.yaml", "staff.csv", "p.yaml:4", "needs a wrapper"),
        ("theses.yaml", "p.yaml", "p.yaml:4", "cannot be a source"),
        ("u.Person", "u.Persn", "p.yaml:6", "did you mean"),
        ("u.name", "u.nam", "p.yaml:6", "did you mean"),
        ("as: person", "as: people", "p.yaml:6", "not one of the choices"),
        ("{alike", "{cutoff: 7, alike", "p.yaml:6", "cannot be a cutoff"),
        ("project: 1", "project: 2", "p.yaml:1", "newer-format"),
    ];
    for (right, wrong, place, words) in faults {
        let folder = campus();
        folder.write("p.yaml", PROJECT.replace(right, wrong));
        assert_eq!(folder.sh("shod run p.yaml").is(2, &[place, words]).out, "");
    }
}

#[test]
fn a_rule_that_has_nothing_to_compare_is_told() {
    let folder = campus();
    folder.write("p.yaml", PROJECT.replace("{alike", "{by: u.born, alike"));
    folder.sh("shod check p.yaml").is(0, &["no member of `Person` has `born`"]);
    folder.write("p.yaml", PROJECT.replace("u.Person", "u.Land"));
    folder.sh("shod check p.yaml").is(0, &["no key is a member of `Land`"]);
}

#[test]
fn a_file_of_rdf_is_a_source_like_any_other() {
    let folder = campus();
    folder.write("lands.ttl", LANDS).write("p.yaml", PROJECT.replace("theses.yaml", "lands.ttl"));
    folder
        .sh("shod run p.yaml --format nt")
        .is(0, &["<http://u.example/~quill> <urn:shoe:u:1#from> <http://lands.example/1>"]);
    folder.ok("shod run p.yaml --kb kb");
    for files in ["p.yaml", "--kb kb"] {
        folder.sh(&format!("shod query 'from(?p, ?l), mail(?p, ?m)' {files}")).is(0, &["aq@u.example"]);
    }
    folder.sh("shod run p.yaml --kb kb").is(0, &["2 pages, 2 unchanged"]);
    folder.sh("shod extract p.yaml").is(0, &["1 page, 4 records"]);
}

#[test]
fn what_a_source_says_of_sameness_holds() {
    let folder = campus();
    let stated = "@prefix owl: <http://www.w3.org/2002/07/owl#> . @base <http://u.example/> .
        <~tern> owl:sameAs <named/w-tern> . <~quill> owl:differentFrom <named/quill-ada> .";
    folder.write("known.ttl", stated).write("p.yaml", PROJECT.replace("theses.yaml", "theses.yaml, known.ttl"));
    let wanted = ["named/quill-ada,http://u.example/s/bo", "~tern,http://u.example/s/di", "3 answers"];
    folder.sh("shod query 'advises(?t, ?s)' p.yaml --format csv").is(0, &wanted);
}

#[test]
fn markup_is_put_only_into_the_pages_that_a_wrapper_reads() {
    let folder = campus();
    folder.write("staff.html", "<TABLE><TR><TH>Login<TH>Name<TH>Mail<TR><TD>quill<TD>Ada Quill<TD></TABLE>");
    let sources = "lands.ttl, {wrapper: staff.yaml, pages: staff.html}";
    folder.write("lands.ttl", LANDS).write("p.yaml", PROJECT.replace("staff.yaml, theses.yaml", sources));
    folder.ok("shod run p.yaml --format annotated --in-place");
    assert_eq!(folder.read("lands.ttl"), LANDS.as_bytes());
    assert!(String::from_utf8(folder.read("staff.html")).unwrap().contains("KEY=\"http://other.example/aq\""));
}

#[test]
fn pages_of_one_name_get_files_of_their_own() {
    let folder = campus();
    folder
        .write("north/staff.csv", "Login,Name,Mail\na,Ann Aske,\n")
        .write("south/staff.csv", "Login,Name,Mail\nb,Bo Burr,\n");
    let source =
        |site: &str| format!("{{wrapper: staff.yaml, pages: {site}/staff.csv, base: 'http://{site}.example/'}}");
    folder.write(
        "p.yaml",
        PROJECT.replace("staff.yaml, theses.yaml", &format!("{}, {}", source("north"), source("south"))),
    );
    folder.ok("shod run p.yaml --format nt --out-dir out");
    assert!(folder.ok("cat out/north/staff.nt").contains("<http://north.example/~a>"));
    assert!(folder.ok("cat out/south/staff.nt").contains("<http://south.example/~b>"));
}

#[test]
fn a_page_that_no_source_would_read_is_refused() {
    campus().sh("shod run p.yaml staff.csv").is(2, &["none reads `staff.csv`"]);
}

#[test]
fn test_runs_the_examples_of_its_wrappers() {
    let folder = campus();
    let example = "examples: [{page: staff.csv, records: [{Name: Wen Tern}, {Name: Nobody}]}]";
    folder.write("staff.yaml", format!("{}{example}", super::STAFF));
    folder.sh("shod test p.yaml").is(1, &["1 example passed, 1 failed"]);
}

#[test]
fn sameness_passes_through_keys_that_are_no_members_and_yields_to_a_decision() {
    let folder = campus();
    let stated = "@prefix owl: <http://www.w3.org/2002/07/owl#> . @base <http://u.example/> .
        <~tern> owl:sameAs <urn:hub> . <named/w-tern> owl:sameAs <urn:hub> . <~rook> owl:sameAs <~quill> .";
    let project =
        PROJECT.replace("theses.yaml", "theses.yaml, known.ttl").replace("{alike", "{decisions: d.csv, alike");
    folder.write("known.ttl", stated).write("p.yaml", project);
    folder.write("d.csv", "verdict,left,right\ndifferent,http://u.example/~quill,http://u.example/~rook");
    let wanted = ["~tern,http://u.example/s/di", "3 answers", "warning[overruled]"];
    folder.sh("shod query 'advises(?t, ?s)' p.yaml --format csv").is(0, &wanted);
}

#[test]
fn two_pages_that_would_be_stored_under_one_url_are_refused() {
    let folder = campus();
    folder.write("p.yaml", PROJECT.replace("theses.yaml", "{wrapper: staff.yaml, pages: old/staff.csv}"));
    folder.sh("mkdir old; cp staff.csv old; shod run p.yaml --kb kb").is(2, &["a `base` of its own", "p.yaml:4"]);
}

#[test]
fn a_param_may_name_a_source_and_one_that_nothing_reads_is_told() {
    let folder = campus();
    let project = PROJECT.replace("theses.yaml", "'{{ params.list }}.yaml'");
    folder.write("p.yaml", format!("{project}params: {{list: theses, stie: north}}"));
    folder.sh("shod run p.yaml").is(0, &["2 keys merged", "no wrapper reads the param `stie`", "2 warnings"]);
}

#[test]
fn what_an_axiom_tells_apart_is_not_merged() {
    let prefixes = "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix : <http://o.example/> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";
    let ontology = ":Person a owl:Class . :Chair rdfs:subClassOf :Prof . :Prof rdfs:subClassOf :Person .
        :Student rdfs:subClassOf :Person; owl:disjointWith :Prof . :name a owl:DatatypeProperty .
        :fullName rdfs:subPropertyOf :name . :born a owl:DatatypeProperty, owl:FunctionalProperty .";
    let folder = campus();
    folder.write("o.ttl", format!("{prefixes}{ontology}"));
    folder.write("p.yaml", "project: 1\nontologies: {o: o.ttl}\nsources: a.ttl\nsame: {o.Person: {by: o.name}}");
    let apart = "but the axiom at";
    for (more, wanted) in [
        (":a :born 1901 . :b :born 1901 .", "1 key merged"),
        (":a :born 1901 . :b :born 1970 .", apart),
        (":a a :Chair . :b a :Student .", apart),
        ("[] a owl:AllDifferent; owl:members (:a :b :c) .", apart),
    ] {
        folder.write("a.ttl", format!("{prefixes} :a a :Person; :name 'Ada' . :b a :Person; :fullName 'Ada' . {more}"));
        folder.sh("shod match p.yaml").is(0, &[wanted]);
    }
}

#[test]
fn a_shell_may_name_a_project_with_all_its_parts() {
    campus().sh("shod run *.yaml").is(0, &["3 pages", "2 keys merged"]);
}
