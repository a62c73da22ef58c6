//! The knowledge base as commands see it, and the runs that resume.

use crate::archives::page;
use crate::support::{Folder, repository};
use crate::{NAMES, ONTOLOGY, WRAPPER, names, sh, workplace};

const RUN: &str = "shod run w.yaml site --kb kb --base http://a.example/";

fn site() -> Folder {
    let folder = workplace();
    folder.write("site/a.html", "<li>Ada\n<li>Bo").write("site/b.html", "<li>Cy");
    folder
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn stored_claims_convert_and_answer_as_those_of_the_files_do() {
    for wrappers in ["faculty students courses groups publications", "foaf", "schema-org"] {
        let (folder, files) = (Folder::checkout(), wrappers.split(' ').map(|name| format!("wrappers/{name}.yaml ")));
        let files: String = files.collect();
        folder.ok(&format!("for w in {files}; do shod run $w --kb kb || exit; done; shod check --kb kb"));
        let commands = [
            "convert --format nq",
            "convert --format nt --inferred",
            "query 'SELECT * { ?s ?p ?o FILTER isIRI(?s) }' --format csv",
        ];
        let wanted = commands.map(|command| folder.ok(&format!("shod {command} {files} | grep -v _:")));
        folder.ok("rm -r fixtures wrappers");
        for (command, wanted) in commands.iter().zip(wanted) {
            assert_eq!(
                sorted(&folder.ok(&format!("shod {command} --kb kb | grep -v _:"))),
                sorted(&wanted),
                "{command}"
            );
        }
    }
}

#[test]
fn a_page_is_redone_only_if_it_or_the_wrapper_or_the_ontology_has_changed() {
    let folder = site();
    sh(&folder, RUN).is(0, &["2 pages, 3 records"]);
    sh(&folder, RUN).is(0, &["2 unchanged"]);
    sh(folder.write("site/a.html", "<li>Di"), RUN).is(0, &["1 unchanged, 1 record"]);
    assert_eq!(names(&folder), "Cy Di");
    sh(folder.write("w.yaml", WRAPPER.replace("name }}", "name | upper }}")), RUN).is(0, &["2 pages, 2 records"]);
    assert_eq!(names(&folder), "CY DI");
    sh(folder.write("staff.html", ONTOLOGY.replace("\"Person\">\n", "\"Person\" ISA=.Entity>")), RUN)
        .is(0, &["2 pages, 2 records"]);
    sh(&folder, &format!("{RUN} --redo")).is(0, &["2 pages, 2 records"]);
}

#[test]
fn a_page_that_fails_keeps_its_claims_and_one_that_is_read_as_empty_loses_them() {
    let folder = site();
    sh(&folder, RUN).is(0, &[]);
    for _ in 0..2 {
        sh(folder.write("site/a.html", "<p>Down"), RUN).is(1, &["no-records", "keeps its 2 stored claims"]);
        assert_eq!(names(&folder), "Ada Bo Cy");
    }
    folder.write("w.yaml", format!("{WRAPPER}expect: {{records: {{min: 0}}}}"));
    sh(&folder, &format!("{RUN} --report r.json && cat r.json")).is(0, &["\"dropped\": 2"]);
    assert_eq!(names(&folder), "Cy");
}

#[test]
fn the_error_of_an_unchanged_page_is_not_forgotten() {
    let folder = site();
    sh(folder.write("site/a.html", "<p>Moved"), RUN).is(1, &["no-records"]);
    sh(&folder, RUN).is(1, &["earlier-errors", "2 unchanged"]);
}

fn capture(date: &str, html: &str) -> String {
    let record = String::from_utf8(page("http://a.example/", html)).unwrap();
    record.replacen("WARC-Type", &format!("WARC-Date: {date}\r\nWARC-Type"), 1)
}

#[test]
fn of_two_captures_the_newer_counts_in_any_order_and_across_runs() {
    for (runs, code) in
        [("new old", "older-capture"), ("'new old' 'new old'", "older-capture"), ("'old new'", "replaced")]
    {
        let folder = workplace();
        folder.write("new", capture("2005-01-01T00:00:00Z", "<li>New")).write("old", capture("1997-03", "<li>Old"));
        let all = |rest: &str| format!("for run in {runs}; do shod run w.yaml $run {rest} || exit; done");
        sh(&folder, &all("--kb kb")).is(0, &[&format!("warning[{code}]"), "1997-03-01"]);
        assert_eq!(names(&folder), "New");
        sh(&folder, "shod kb list kb").is(0, &["2005-01-01"]);
        sh(&folder, &all("--out-dir out --format nt")).is(0, &[code]);
        sh(&folder, "cat out/a.example/*").is(0, &["New"]);
    }
}

#[test]
fn a_capture_that_fails_hides_no_older_one() {
    for order in ["new old", "old new"] {
        let folder = workplace();
        folder.write("new", capture("2005", "<p>Down")).write("old", capture("1997", "<li>Old"));
        for _ in 0..2 {
            sh(&folder, &format!("shod run w.yaml {order} --kb kb")).is(1, &["no-records"]);
            assert_eq!(names(&folder), "Old");
        }
    }
}

#[test]
fn files_of_two_archives_that_share_a_url_are_told_of() {
    let (folder, run) = (site(), "shod run w.yaml --base http://a.example/ --kb");
    folder.ok("tar cf 1.tar -C site a.html && cp site/b.html a.html && tar cf 2.tar a.html");
    sh(&folder, &format!("{run} one 1.tar 2.tar")).is(0, &["warning[replaced]"]);
    sh(&folder, &format!("{run} kb 1.tar && {run} kb 2.tar")).is(0, &["warning[replaced]", "1.tar/a.html"]);
}

#[test]
fn of_two_copies_of_a_page_the_later_counts_in_every_run() {
    let folder = workplace();
    folder.write("a.warc", [page("http://a.example/", "<li>Old"), page("http://a.example/", "<li>New")].concat());
    for _ in 0..2 {
        sh(&folder, "shod run w.yaml a.warc --kb kb").is(0, &["warning[replaced]"]);
        assert_eq!(names(&folder), "New");
    }
}

#[test]
fn an_output_folder_gets_only_the_files_that_are_missing_or_out_of_date() {
    let (folder, command) = (site(), "shod run w.yaml site --out-dir out --format nt");
    sh(&folder, command).is(0, &["3 records"]);
    sh(&folder, command).is(0, &["2 unchanged"]);
    sh(&folder, &format!("rm out/b.nt; {command}; cat out/b.nt")).is(0, &["1 unchanged", "Cy"]);
    sh(&folder, &format!(": > out/a.nt; {command}; cat out/a.nt")).is(0, &["1 unchanged", "Ada"]);
    sh(&folder, "shod run w.yaml site --out-dir out --format nq; ls out").is(0, &["2 pages, 3 records", "a.nq"]);
}

#[test]
fn an_unchanged_page_still_leads_to_its_next() {
    let (folder, command) = (workplace(), "shod run w.yaml 1.html --kb kb");
    folder.write("w.yaml", format!("{WRAPPER}next: {{css: a}}")).write("1.html", "<a href=2.html></a><li>A");
    sh(folder.write("2.html", "<li>B"), command).is(0, &["2 pages"]);
    sh(folder.write("2.html", "<li>C"), command).is(0, &["2 pages, 1 unchanged"]);
    assert_eq!(names(&folder), "A C");
}

#[test]
fn a_contradiction_with_an_unchanged_page_is_found() {
    let folder = workplace();
    let ontology =
        "@prefix owl: <http://www.w3.org/2002/07/owl#> . <urn:o#age> a owl:DatatypeProperty, owl:FunctionalProperty .";
    let wrapper = "wrapper: 1\nontologies: {o: o.ttl}\nfields: {age: {}}\ninstances: [{key: 'urn:ada', relations: {o.age: '{{ age }}'}}]";
    folder
        .write("o.ttl", ontology)
        .write("w.yaml", wrapper)
        .write("site/a.html", "<p>40")
        .write("site/b.html", "<p>40");
    sh(&folder, RUN).is(0, &[]);
    sh(folder.write("site/b.html", "<p>41"), RUN).is(1, &["1 unchanged", "a.html:1", "b.html:1"]);
    sh(&folder, "shod check --kb kb").is(1, &["a.html:1", "b.html:1"]);
}

#[test]
fn a_file_that_is_newer_or_not_ours_is_refused_untouched() {
    let folder = site();
    sh(&folder, RUN).is(0, &[]);
    let edit =
        |name: &str, sql: &str| rusqlite::Connection::open(folder.path(name)).unwrap().execute_batch(sql).unwrap();
    edit("kb", "PRAGMA user_version = 3");
    edit("other", "PRAGMA journal_mode = WAL; CREATE TABLE sources (url)");
    folder.write("notes", "Dear Ada");
    for (name, code) in [("kb", "newer-format"), ("other", "not-a-knowledge-base"), ("notes", "not-a-knowledge-base")] {
        let before = (folder.read(name), folder.ok("ls"));
        for command in
            ["run w.yaml site --kb {}", "query 'Person(?x)' --kb {}", "kb forget {} '*'", "kb add {} staff.html"]
        {
            sh(&folder, &format!("shod {}", command.replace("{}", name))).is(2, &[code]);
        }
        assert!(before == (folder.read(name), folder.ok("ls")), "{name}");
    }
    sh(&folder, "shod kb count absent; ls absent").is(2, &["cannot read `absent`", "No such file"]);
}

#[test]
fn a_file_of_format_1_is_still_read_and_written() {
    let (folder, query) = (Folder::checkout(), "shod query --kb fixtures/kb/format-1.kb");
    let hired = "'hired(<http://cs.marlow.example/~quill/>, ?d), name(?x, \"Ada Quill\"), Chair(?x)'";
    sh(&folder, &format!("{query} {hired} --format csv")).is(0, &["1981-08-15,http://cs.marlow.example/~quill/"]);
    sh(&folder, &format!("{query} 'Chair(?x)' --explain")).is(0, &["fixtures/site/faculty.html:9"]);
    sh(&folder, "shod kb verify fixtures/kb/format-1.kb").is(0, &["warning[old-format]", "no damage found"]);
    assert!(folder.read("fixtures/kb/format-1.kb") == std::fs::read(repository("fixtures/kb/format-1.kb")).unwrap());
    sh(&folder, "shod kb forget fixtures/kb/format-1.kb '*/faculty.html'").is(0, &["forgot 1 source"]);
    assert_eq!(sh(&folder, "shod kb verify fixtures/kb/format-1.kb").is(0, &["no damage found"]).err, "");
    assert_eq!(sh(&folder, &format!("{query} {hired} --format csv")).is(0, &[]).rows(), "");
}

/// The first release wrote this file by `shod run w.yaml site --kb resumable-1.kb --base http://a.example/`, twice, with
/// another `a.html` the first time.
#[test]
fn a_migrated_file_says_what_it_said_and_its_pages_count_as_unchanged() {
    let folder = site();
    folder.write("kb", std::fs::read(repository("fixtures/kb/resumable-1.kb")).unwrap());
    let everything = || {
        folder.ok("shod convert --kb kb --format nq; shod kb list kb; shod query 'called(?x, ?n)' --explain --kb kb")
    };
    let before = everything();
    sh(&folder, RUN).is(0, &["2 unchanged", "warning[earlier-release]", "--redo", "1 warning"]);
    assert_eq!((everything(), folder.read("kb")[63], names(&folder)), (before, 2, "Ada Bo Cy".into()));
    sh(&folder, &format!("{RUN} --redo")).is(0, &["0 warnings"]);
    sh(&folder, RUN).is(0, &["2 unchanged", "0 warnings"]);
}

#[test]
fn a_page_whose_dot_was_stored_escaped_is_replaced_and_not_doubled() {
    let folder = site();
    let page = String::from_utf8(folder.read("site/a.html")).unwrap();
    let line = serde_json::json!({"url": "http://a.example/staff-list%2Ehtml", "html": page});
    folder.write("old.jsonl", line.to_string()).write("staff-list.html", &page);
    folder.ok("shod run w.yaml old.jsonl --kb kb && shod run w.yaml staff-list.html --kb kb --base http://a.example/");
    let listing = folder.ok("shod kb list kb");
    assert!(listing.contains("http://a.example/staff-list.html") && !listing.contains("%2E"), "{listing}");
}

#[test]
fn a_strict_run_with_errors_does_not_migrate_the_file() {
    let (folder, released) = (site(), std::fs::read(repository("fixtures/kb/resumable-1.kb")).unwrap());
    folder.write("kb", &released).write("site/c.html", "<p>No record");
    sh(&folder, &format!("{RUN} --strict")).is(1, &["withheld"]);
    assert!(folder.read("kb") == released);
}

#[test]
fn a_wrapper_does_not_replace_the_claims_of_its_namesake_in_silence() {
    let folder = site();
    sh(&folder, RUN).is(0, &[]);
    folder.ok("mkdir other && cp staff.html other && (cat w.yaml; echo '# Another') > other/w.yaml");
    sh(&folder, &RUN.replace("w.yaml", "other/w.yaml")).is(0, &["warning[replaced]"]);
    folder.ok("mv other moved");
    sh(&folder, &format!("{} --redo", RUN.replace("w.yaml", "moved/w.yaml"))).is(0, &["0 warnings"]);
}

#[test]
fn an_empty_file_holds_nothing_and_does_not_pass_for_sound() {
    let folder = site();
    sh(&folder, ": > kb; shod kb verify kb").is(2, &["`kb` is empty"]);
    sh(&folder, "shod kb count kb").is(0, &["0 sources"]);
    sh(&folder, "shod kb verify nope.kb").is(2, &["cannot read `nope.kb`: no such file"]);
}

#[test]
fn kb_add_keeps_the_newer_capture_and_says_what_it_replaces() {
    let folder = site();
    let markup = |name: &str| {
        let relation = format!("<RELATION NAME=s.called><ARG POS=2 VALUE={name}></RELATION>");
        format!("<INSTANCE KEY=k><USE-ONTOLOGY ID=staff VERSION=1 PREFIX=s>{relation}</INSTANCE>")
    };
    folder.write("new", capture("2005", &markup("New"))).write("old", capture("1997", &markup("Old")));
    sh(&folder, "shod kb add kb staff.html new && shod kb add kb old").is(0, &["warning[older-capture]"]);
    sh(&folder, "shod kb list kb").is(0, &["2005-01-01"]);
    assert_eq!(names(&folder), "New");
    sh(&folder, RUN).is(0, &[]);
    sh(&folder, "shod kb add kb site/b.html --base http://a.example/").is(0, &["the 1 claim that `w.yaml` gave"]);
}

#[test]
fn a_query_is_answered_while_a_writer_holds_the_file() {
    let folder = site();
    sh(&folder, RUN).is(0, &[]);
    let writer = rusqlite::Connection::open(folder.path("kb")).unwrap();
    writer.execute_batch("BEGIN IMMEDIATE; DELETE FROM blocks").unwrap();
    assert_eq!(sh(&folder, NAMES).is(0, &[]).rows(), "Ada Bo Cy");
}

#[test]
fn two_jobs_may_create_and_write_one_file_at_once() {
    let folder = site();
    for _ in 0..10 {
        let both = "rm -f kb; shod run w.yaml site/a.html --kb kb & shod run w.yaml site/b.html --kb kb && wait $!";
        sh(&folder, both).is(0, &[]);
        assert_eq!(names(&folder), "Ada Bo Cy");
    }
}

#[test]
fn a_field_that_a_whole_run_fills_too_seldom_is_told_of_once() {
    let (folder, fields) = (site(), "name: {}, note: {css: i, optional: true}");
    folder.write("w.yaml", WRAPPER.replace("name: {}", fields) + "expect: {fields: {note: {filled: 90%}}}");
    folder.write("site/a.html", "<li>Ada");
    assert_eq!(sh(&folder, RUN).is(1, &["drift"]).err.matches("records of this run").count(), 1);
}
