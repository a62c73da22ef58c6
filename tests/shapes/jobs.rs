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
    folder.ok("shod run w.yaml site -o marked.html && shod run w.yaml site --kb kb && shod run w.yaml site --format nt -o all.nt");
    for sources in
        ["marked.html law.yaml", "all.nt law.yaml", "all.nt marked.html", "- law.yaml < marked.html", "--kb kb"]
    {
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
    folder.ok("shod run w.yaml site --format nt -o out.nt");
    folder.sh("shod check out.nt law.yaml --shapes named.ttl --namespace 'law=http://law.example/#'").is(1, &[MISSING]);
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
        let wanted = ["c.html:3", "the record at site/a.html:2 has the key <http://e.example/1> too", "2 errors"];
        folder.sh(&format!("shod {command}")).is(1, &wanted);
    }
    let related = r#""related":[{"#;
    folder.sh("shod run w.yaml site").is(1, &["1 rejected", "::: site/a.html:2:1"]);
    assert_eq!(folder.sh("shod check w.yaml site --format json").out.matches(related).count(), 2);
}

#[test]
fn a_unique_key_is_given_by_one_record_of_all_wrappers_and_rules() {
    let folder = court();
    let unique = WRAPPER.replace("categories:", "unique: true, categories:");
    folder.write("a.yaml", format!("{unique}pages: site/a.html\n")).write("b.yaml", format!("{unique}pages: c.html\n"));
    folder.write("twin.yaml", format!("{unique}pages: site/a.html\n")).write("c.html", page(&["1<td>"]));
    folder.sh("shod check a.yaml b.yaml").is(1, &["duplicate-key", "c.html:2", "site/a.html:2", "1 error,"]);
    folder.sh("shod check a.yaml twin.yaml").is(0, &[]);
    folder.sh("shod run a.yaml site/a.html ./site/a.html --format nt").is(0, &[]);
    let second =
        |key: &str| unique.replace("}}'}}]", &format!("}}}}'}}}}, {{key: 'http://e.example/{key}', unique: true}}]"));
    folder.write("w.yaml", second("{{ No }}")).sh("shod run w.yaml site/b.html").is(0, &[]);
    folder.write("w.yaml", second("{{ 5 - (No | int) }}")).sh("shod run w.yaml site/b.html").is(1, &["duplicate-key"]);
}

#[test]
fn a_report_replaces_no_file_that_the_job_reads() {
    let folder = court();
    folder.write("own.yaml", format!("{WRAPPER}pages: site/a.html\nshapes: shapes.ttl\n"));
    folder.write("rdf/data.ttl", format!("{PREFIXES}:a :p 1 ."));
    let table = [
        ("check own.yaml", "site/a.html"),
        ("check own.yaml", "law.yaml"),
        ("check own.yaml", "shapes.ttl"),
        ("check w.yaml site", "site/b.html"),
        ("check rdf", "rdf/data.ttl"),
        ("run own.yaml", "law.yaml"),
    ];
    for (command, file) in table {
        let before = folder.read(file);
        folder.sh(&format!("shod {command} --report {file}")).is(2, &["[overwrite]"]);
        assert_eq!(folder.read(file), before, "{command}");
    }
    folder.ok("shod check own.yaml --report r.html && shod check own.yaml --report r.html");
}

#[test]
fn shapes_that_are_added_to_a_run_into_a_folder_see_its_unchanged_pages() {
    let folder = court();
    folder.ok("shod run w.yaml site --out-dir out");
    folder.sh("shod run w.yaml site --out-dir out --shapes shapes.ttl").is(1, &[MISSING]);
    folder.sh("shod run w.yaml site --out-dir out --shapes shapes.ttl").is(1, &[MISSING, "2 unchanged"]);
}

#[test]
fn a_named_file_whose_shapes_are_only_data_gets_a_warning() {
    let folder = court();
    folder.write("other.ttl", format!("{PREFIXES}:T sh:targetNode :a ."));
    for command in ["check w.yaml site shapes.ttl --shapes other.ttl", "convert w.yaml site shapes.ttl --format nt"] {
        folder.sh(&format!("shod {command}")).is(0, &["its shapes are not enforced", "shapes.ttl", "1 warning"]);
    }
    folder.sh("shod convert shapes.ttl --format nt").is(0, &["0 warnings"]);
    folder.write(
        "own.ttl",
        format!("{PREFIXES}:C a sh:PropertyShape, rdfs:Class; sh:path :p; sh:minCount 1 . :a a :C ."),
    );
    folder.sh("shod check own.ttl").is(1, &["has no `p`"]);
}

#[test]
fn a_name_that_the_ontology_lacks_is_told() {
    let folder = court();
    let check = |shapes: String| {
        folder
            .write("shapes.ttl", format!("{PREFIXES}{shapes}"))
            .sh("shod check w.yaml site/a.html --shapes shapes.ttl")
    };
    check(format!("{DATED} :T sh:targetClass <urn:shoe:law:1#Apeal> ."))
        .is(0, &["did you mean `Appeal`?", "1 warning"]);
    check(DATED.replace("decided", "decidd")).is(1, &["did the shape mean `decided`?", "[unknown-name]"]);
    let typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    check(DATED.replace("<urn:shoe:law:1#decided>", typed)).is(0, &["0 warnings"]);
}

#[test]
fn a_page_that_is_let_go_keeps_its_places_and_excerpts() {
    let folder = court();
    let padding = format!("<!--{}-->", "é".repeat(1 << 20));
    for number in 1..=3 {
        folder.write(format!("site/a{number}.html"), page(&[&format!("1{number}<td>2020-01-02{padding}")]));
    }
    folder.write("site/b.html", page(&[&format!("1{padding}<td>2021-05-06")]));
    let place = format!("b.html:2:{}", "<tr><td>1<!----><td>".len() + (1 << 20) + 1);
    folder.sh("shod check w.yaml site --shapes shapes.ttl").is(1, &[&place, "<td>2021-05-06", "1 error,"]);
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
    assert!(report.to_shacl().unwrap().contains("sh:focusNode <http://e.example/3>"));
}
