//! Shapes in each command, with each source of claims and each destination.

use shod::{Engine, Format, Input};

use crate::PREFIXES;
use crate::support::Folder;

const ONTOLOGY: &str = "ontology: law\nversion: 1\ncategories: {Case: , Appeal: Case}
relations: {docket: [Case, STRING], decided: [Case, DATE], cites: [Case, Case]}\n";
const WRAPPER: &str = "wrapper: 1
ontologies: {l: law.yaml}
records: {table: auto}
instances: [{key: 'http://e.example/{{ No }}', categories: [l.Appeal], relations: {l.decided: '{{ Date }}'}}]
";
const DATED: &str = ":S sh:targetClass <urn:shoe:law:1#Case>; sh:property [sh:path <urn:shoe:law:1#decided>; sh:minCount 1; sh:maxCount 1] .";
const MISSING: &str = "<http://e.example/3> has no `decided`";

fn page(rows: &[&str]) -> String {
    format!("<html><body><table><tr><th>No<th>Date\n<tr><td>{}\n</table></body></html>", rows.join("\n<tr><td>"))
}

/// `site/a.html` is sound, and line 3 of `site/b.html` has no date.
fn court() -> Folder {
    let folder = Folder::empty();
    folder.write("law.yaml", ONTOLOGY).write("w.yaml", WRAPPER).write("shapes.ttl", format!("{PREFIXES}{DATED}"));
    folder.write("site/a.html", page(&["1<td>2020-01-02"])).write("site/b.html", page(&["2<td>2020-01-03", "3<td>"]));
    folder
}

#[test]
fn every_command_gives_the_result_at_the_page() {
    let folder = court();
    folder.write("own.yaml", format!("{WRAPPER}shapes: shapes.ttl\n"));
    for command in ["run", "check", "convert"] {
        folder.sh(&format!("shod {command} w.yaml site --shapes shapes.ttl")).is(1, &[MISSING, "b.html:3", "1 error,"]);
        folder.sh(&format!("shod {command} own.yaml site --shapes ./shapes.ttl")).is(1, &[MISSING, "1 error,"]);
    }
    folder.sh("shod query 'Case(?x)' own.yaml site").is(1, &[MISSING, "b.html:3"]);
    folder.sh("shod check w.yaml site --shapes shapes.ttl --report r.json > /dev/null; cat r.json").is(0, &[MISSING]);
    folder.sh("shod run w.yaml site --shapes shapes.ttl -o shapes.ttl").is(2, &["overwrite"]);
    folder.sh("rm shapes.ttl; shod run own.yaml site").is(2, &["own.yaml:5"]);
}

#[test]
fn markup_and_a_knowledge_base_are_held_to_shapes_too() {
    let folder = court();
    folder.ok("shod run w.yaml site -o marked.html && shod run w.yaml site --kb kb");
    for sources in ["marked.html law.yaml", "- law.yaml < marked.html", "--kb kb"] {
        folder.sh(&format!("shod check --shapes shapes.ttl {sources}")).is(1, &[MISSING, "1 error,"]);
        folder.sh(&format!("shod check shapes.ttl {sources}")).is(1, &[MISSING, "1 error,"]);
        folder.sh(&format!("shod convert --shapes shapes.ttl {sources}")).is(1, &[MISSING]);
    }
    folder.sh("shod run w.yaml site --kb kb --shapes shapes.ttl").is(1, &[MISSING, "b.html:3", "2 unchanged"]);
}

#[test]
fn the_pages_of_a_job_are_one_graph() {
    let folder = court();
    folder.write("site/c.html", page(&["3<td>2020-05-05", "1<td>2021-01-01"]));
    let outcome = folder.sh("shod check w.yaml site --shapes shapes.ttl");
    outcome.is(1, &["has 2 values of `decided`, and may have at most 1", "c.html:3:14", "a.html:2:14", "1 error,"]);
}

#[test]
fn a_shape_uses_the_namespace_that_a_wrapper_gives() {
    let folder = court();
    folder.write("w.yaml", WRAPPER.replace("law.yaml", "{file: law.yaml, namespace: 'http://law.example/#'}"));
    folder.sh("shod check w.yaml site --shapes shapes.ttl").is(1, &[MISSING]);
    folder.write("named.ttl", format!("{PREFIXES}{}", DATED.replace("urn:shoe:law:1#", "http://law.example/#")));
    folder.sh("shod check w.yaml site --shapes named.ttl").is(1, &[MISSING, "0 warnings"]);
}

#[test]
fn inference_adds_only_when_it_is_given() {
    let folder = court();
    folder.write("w.yaml", WRAPPER.replace("categories: [l.Appeal], ", "").replace("l.decided", "l.docket"));
    folder.sh("shod run w.yaml site --shapes shapes.ttl").is(0, &["no shape applies"]);
    folder.sh("shod run w.yaml site --shapes shapes.ttl --inference full").is(1, &["a.html:2", "2 errors"]);
}

#[test]
fn a_wrapper_that_cannot_meet_a_shape_is_told_without_a_page() {
    let folder = court();
    let shapes = DATED.replace("sh:minCount 1; sh:maxCount 1", "sh:datatype xsd:integer");
    folder.write("shapes.ttl", format!("{PREFIXES}{shapes}\n{}", DATED.replace("decided", "docket")));
    let wanted = ["every `Case` must have `docket`, and no wrapper maps it", "is mapped as `DATE`", "w.yaml:4"];
    folder.sh("shod check w.yaml --shapes shapes.ttl").is(0, &wanted).is(0, &["2 warnings"]);
}

#[test]
fn shapes_in_a_wrappers_ontology_are_not_enforced_in_silence() {
    let folder = court();
    let ontology = ":Appeal a owl:Class . :decided a owl:DatatypeProperty .
        :S sh:targetClass :Appeal; sh:property [sh:path :decided; sh:minCount 1] .";
    folder.write("law.ttl", format!("{PREFIXES}{ontology}")).write("w.yaml", WRAPPER.replace("law.yaml", "law.ttl"));
    folder.sh("shod run w.yaml site").is(0, &["the shapes in this ontology are not enforced"]);
    folder.sh("shod run w.yaml site --shapes law.ttl").is(1, &[MISSING, "0 warnings"]);
}

#[test]
fn strict_writes_everything_or_nothing() {
    let commands = [
        "run w.yaml site",
        "run w.yaml site -o out.html",
        "run w.yaml site -o new.html --kb new.kb",
        "run w.yaml site --out-dir marked",
        "run w.yaml site --format annotated --in-place",
        "run w.yaml site --kb kb",
        "convert w.yaml site --format nt",
        "convert w.yaml site -o out.html",
    ];
    let state = "shod convert --kb kb --format nq; find . -type f ! -name 'kb*' ! -name '*.kb' ! -name '.shod*' | sort | xargs cksum; ls . *.kb";
    for command in commands {
        let folder = court();
        folder.write("out.html", "earlier").ok("shod run w.yaml site/a.html --kb kb");
        let before = folder.sh(state).out;
        let outcome = folder.sh(&format!("shod {command} --shapes shapes.ttl --strict")).is(1, &[MISSING, "withheld"]);
        assert_eq!((outcome.out, folder.sh(state).out), (String::new(), before), "{command}");

        let base = "--base http://e.example/";
        let results = ["--strict", ""].map(|strict| {
            let folder = court();
            folder.write("out.html", "earlier").ok(&format!("shod run w.yaml site/a.html --kb kb {base}"));
            folder.ok(&format!("shod {command} {strict} {base}")) + &folder.sh(state).out
        });
        assert_eq!(results[0], results[1], "{command}");
    }
}

#[test]
fn a_unique_key_is_given_once_on_all_pages() {
    let folder = court();
    folder.write("w.yaml", WRAPPER.replace("categories:", "unique: true, categories:"));
    folder.sh("shod run w.yaml site --kb kb").is(0, &[]);
    folder.write("site/c.html", page(&["4<td>", "4<td>2020-01-01", "1<td>"]));
    for command in ["run w.yaml site --kb kb", "check w.yaml site", "query 'Case(?x)' w.yaml site"] {
        let wanted =
            ["c.html:3", "1 rejected", "the record at site/a.html:2 has the key <http://e.example/1> too", "2 errors"];
        folder.sh(&format!("shod {command}")).is(1, &wanted);
    }
}

#[test]
fn an_engine_takes_shapes_as_bytes() {
    let folder = court();
    let shapes = Input::bytes("shapes.ttl", format!("{PREFIXES}{DATED}"));
    let engine = Engine::options().shapes(shapes).strict(true).build().unwrap();
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    let mut out = Vec::new();
    let report = engine.run(&[&wrapper], &[folder.path("site").into()], Format::NTriples, &mut out).unwrap();
    let first = &report.findings()[0];
    assert_eq!((first.code(), first.message(), first.line(), out.len()), ("shape", MISSING, Some(3), 0));
    assert!(report.to_shacl().contains("sh:focusNode <http://e.example/3>"));
}
