//! One key for each thing, under every command.

use shod::{Engine, Format};

use super::support::{Folder, rows};
use super::{PROJECT, campus};

const ADVISES: &str = "t,s
http://u.example/named/w-tern,http://u.example/s/di
http://u.example/~quill,http://u.example/s/bo
http://u.example/~rook,http://u.example/s/cy";
const ALIAS: &str =
    "<http://u.example/named/quill-ada> <http://www.w3.org/2002/07/owl#sameAs> <http://u.example/~quill> .";

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

fn advisors(folder: &Folder, files: &str) -> String {
    folder.ok(&format!("shod query 'advises(?t, ?s)' {files} --format csv"))
}

fn decide(folder: &Folder, rows: &str) {
    folder.write("p.yaml", PROJECT.replace("{alike", "{decisions: d.csv, alike"));
    folder.write("d.csv", format!("verdict,left,right\n{}", rows.replace('@', "http://u.example/")));
}

#[test]
fn every_command_gives_the_claims_under_the_canonical_keys() {
    let folder = campus();
    folder.ok("shod run p.yaml --kb kb && shod run p.yaml -o all.html && shod run p.yaml --out-dir out");
    for files in ["p.yaml", ".", "--kb kb", "all.html u.yaml", "out u.yaml"] {
        assert_eq!(sorted(&advisors(&folder, files)), sorted(ADVISES), "{files}");
    }
    let triples = folder.ok("shod run p.yaml --format nt");
    assert!(triples.contains(ALIAS) && triples.matches("named/quill-ada").count() == 1, "{triples}");
    for command in ["convert p.yaml", "convert --kb kb"] {
        let converted = folder.ok(&format!("shod {command} --format nt"));
        assert!(triples.lines().all(|triple| converted.contains(triple)), "{command}: {converted}");
        assert!(!folder.ok(&format!("shod {command} --format shoe")).contains("sameAs"));
    }
    let aliases = "SELECT ?a { ?a <http://www.w3.org/2002/07/owl#sameAs> <http://u.example/~quill> }";
    folder.sh(&format!("shod query '{aliases}' p.yaml")).is(0, &["named/quill-ada"]);
    folder.sh("shod check p.yaml").is(0, &["2 pairs of keys could name one thing or two", "2 keys merged"]);
}

#[test]
fn match_lists_the_doubtful_pairs_first_with_both_lines() {
    let pairs = rows(&campus().ok("shod match p.yaml"));
    assert_eq!(pairs[0], ["verdict", "left", "right", "score", "why", "left_at", "right_at"]);
    assert_eq!(Vec::from_iter(pairs[1..].iter().map(|row| &row[0])), ["unsure", "unsure", "same", "same"]);
    let quill = pairs.iter().find(|row| row[1].ends_with("~quill")).unwrap();
    assert_eq!((&*quill[5], &*quill[6]), ("staff.csv:2", "theses/a.csv:2"));
}

#[test]
fn a_proof_shows_why_two_keys_are_one() {
    let folder = campus();
    folder.ok("shod run p.yaml --kb kb");
    let wanted =
        ["<http://u.example/named/quill-ada> is <http://u.example/~quill>: ", "at theses/a.csv:2 and staff.csv:2"];
    for files in ["p.yaml", "--kb kb"] {
        folder.sh(&format!("shod query 'advises(<http://u.example/~quill>, ?s)' {files} --explain")).is(0, &wanted);
    }
}

#[test]
fn the_earliest_source_gives_the_key() {
    let folder = campus();
    folder.write("p.yaml", PROJECT.replace("staff.yaml, theses.yaml", "theses.yaml, staff.yaml"));
    assert!(advisors(&folder, "p.yaml").contains("named/quill-ada,http://u.example/s/bo"));
}

#[test]
fn the_order_of_pages_and_the_threads_change_no_group() {
    let folder = campus();
    let first = folder.ok("shod match p.yaml -j 1");
    folder
        .write("p.yaml", PROJECT.replace("theses.yaml", "{wrapper: theses.yaml, pages: [theses/b.csv, theses/a.csv]}"));
    assert_eq!(folder.ok("shod match p.yaml -j 4"), first);
}

#[test]
fn decisions_win_and_are_never_overwritten() {
    let folder = campus();
    decide(&folder, "SAME,@~wtern,@named/w-tern\ndifferent,@~quill,@named/quill-ada\nunsure,@~tern,@~rook\n");
    let answers = advisors(&folder, "p.yaml");
    assert!(answers.contains("~wtern,http://u.example/s/di") && answers.contains("named/quill-ada,"), "{answers}");
    folder.sh("shod check p.yaml").is(0, &["0 warnings"]);
    let before = folder.read("d.csv");
    for command in
        ["match p.yaml -o d.csv", "run p.yaml -o d.csv", "convert p.yaml -o d.csv", "extract p.yaml -o d.csv"]
    {
        folder.sh(&format!("shod {command}")).is(2, &["overwrite"]);
    }
    assert_eq!(folder.read("d.csv"), before);
}

#[test]
fn a_decisions_file_may_be_started_by_match_and_saved_by_a_spreadsheet() {
    let folder = campus();
    folder.write("p.yaml", PROJECT.replace("{alike", "{decisions: d.csv, alike"));
    folder.sh("shod match p.yaml -o d.csv").is(0, &["`d.csv` is not there"]);
    assert_eq!(sorted(&advisors(&folder, "p.yaml")), sorted(ADVISES));
    folder.write(
        "d.csv",
        "\u{FEFF}Note;Verdict;Left;Right\r\n;Same ;http://u.example/~tern;http://u.example/named/w-tern\r\n;;;\r\n",
    );
    assert!(advisors(&folder, "p.yaml").contains("~tern,http://u.example/s/di"));
}

#[test]
fn a_decision_that_cannot_hold_is_told_at_its_line() {
    let folder = campus();
    decide(&folder, "same,@~tern,@~nobody\ndiferent,@~quill,@~rook\n");
    folder.sh("shod check p.yaml").is(0, &["no claim has the key <http://u.example/~nobody>", "d.csv:2", "d.csv:3"]);
    decide(&folder, "same,@~tern,@~rook\nsame,@~rook,@~quill\ndifferent,@~quill,@~tern\n");
    folder.sh("shod run p.yaml").is(2, &["bad-decision", "d.csv:4"]);
}

#[test]
fn an_equal_value_settles_it_unless_very_many_share_it() {
    let folder = campus();
    let project = "project: 1\nontologies: {u: u.yaml}\nsources: staff.yaml\nsame: {u.Person: {by: u.mail}}";
    let crowd: String = (0..300).map(|number| format!("p{number},P{number},office@u.example\n")).collect();
    folder
        .write("p.yaml", project)
        .write("staff.csv", format!("Login,Name,Mail\na,A,a@u.example\nb,B,a@u.example\n{crowd}"));
    folder.sh("shod check p.yaml").is(0, &["300 keys have `office@u.example`", "1 key merged"]);
    folder.write("p.yaml", project.replace("{by", "{once: source, by"));
    assert_eq!(rows(&folder.ok("shod match p.yaml")).iter().filter(|row| row[0] == "same").count(), 0);
}

#[test]
fn dates_compare_by_value() {
    let folder = campus();
    folder.write("staff.yaml", super::STAFF.replace("u.mail", "u.born"));
    folder.write("staff.csv", "Login,Name,Mail\na,A,1950-03-04\nb,B,4 March 1950\nc,C,1950-03-05\n");
    folder.write("p.yaml", "project: 1\nontologies: {u: u.yaml}\nsources: staff.yaml\nsame: {u.Person: {by: u.born}}");
    folder.sh("shod check p.yaml").is(0, &["1 key merged"]);
}

#[test]
fn a_page_is_unchanged_only_if_its_merges_are() {
    for destination in ["--kb kb", "--format nt --out-dir out"] {
        let folder = campus();
        let run = format!("shod run p.yaml {destination}");
        folder.ok(&run);
        folder.sh(&run).is(0, &["3 pages, 3 unchanged"]);
        decide(&folder, "different,@~rook,@named/dr-edward-rook\n");
        folder.sh(&run).is(0, &["3 pages, 2 unchanged"]);
        let files = if destination == "--kb kb" { destination } else { "out u.yaml" };
        assert!(advisors(&folder, files).contains("named/dr-edward-rook,http://u.example/s/cy"));
    }
}

#[test]
fn shapes_see_the_claims_after_the_merges() {
    let folder = campus();
    let shapes = "@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <urn:shoe:u:1#> .
        :S sh:targetSubjectsOf :advises; sh:property [sh:path :mail; sh:minCount 1] .";
    folder.write("s.ttl", shapes).write("p.yaml", format!("{PROJECT}shapes: s.ttl"));
    folder.sh("shod run p.yaml").is(1, &["theses/a.csv:3", "1 error"]);
}

#[test]
fn pages_that_can_be_read_only_once_are_refused() {
    let folder = campus();
    folder.write("theses.yaml", super::THESES.replace("pages: theses\n", ""));
    folder.sh("shod run p.yaml - < theses/a.csv").is(2, &["reads its pages twice"]);
    folder.sh("shod run p.yaml theses").is(0, &["2 keys merged"]);
}

#[test]
fn an_engine_runs_and_matches_a_project() {
    let folder = campus();
    let engine = Engine::new();
    let project = engine.wrapper(folder.path("p.yaml")).unwrap();
    let mut out = Vec::new();
    let report = engine.run(&[&project], &[], Format::NTriples, &mut out).unwrap();
    assert!(report.merged() == 2 && String::from_utf8(out).unwrap().contains(ALIAS));
    let (matches, _) = engine.matches(&project).unwrap();
    let quill = matches.iter().find(|pair| pair.keys()[0].ends_with("~quill")).unwrap();
    assert!(quill.is_same() && quill.score() > 0.5 && quill.why().contains("Quill"));
    assert_eq!(quill.places().map(|(_, line)| line), [2, 2]);
}

#[test]
fn a_stored_page_that_fails_or_is_left_out_keeps_its_merges() {
    let folder = campus();
    folder.ok("shod run p.yaml --kb kb");
    folder.write("staff.csv", "Down for\nmaintenance").sh("shod run p.yaml --kb kb").is(1, &["2 keys merged"]);
    assert_eq!(sorted(&advisors(&folder, "--kb kb")), sorted(ADVISES));
}

#[test]
fn decisions_link_keys_through_one_that_has_left_the_pages() {
    let folder = campus();
    decide(&folder, "same,@gone,@~tern\nsame,@gone,@named/w-tern\n");
    assert!(advisors(&folder, "p.yaml").contains("~tern,http://u.example/s/di"));
}

#[test]
fn a_decision_that_gives_a_second_name_stops_no_other_merge() {
    let folder = campus();
    folder.write("theses/c.csv", "Student,Advisor\nEd,Ada Lovell\n");
    decide(&folder, "same,@~quill,@named/ada-lovell\n");
    assert_eq!(advisors(&folder, "p.yaml").matches("~quill,").count(), 2);
}

#[test]
fn a_later_rule_compares_keys_as_the_earlier_ones_have_merged_them() {
    let folder = campus();
    folder.write("theses/c.csv", "Student,Advisor\nCyril,Edward Rook\n");
    folder.write("p.yaml", format!("{PROJECT}  u.Student: {{by: u.advises}}"));
    folder.sh("shod match p.yaml").is(0, &["same,http://u.example/s/cy,http://u.example/s/cyril"]);
}

#[test]
fn placeholders_and_titles_join_no_strangers() {
    let folder = campus();
    let people = "a,Staff,n/a\nb,Staff,n/a\nc,Mr. A. Kerr,\nd,Ms. A. Kerr,\ne,,mailto:BO@u.example\nf,,bo@u.example\n";
    folder.write("staff.csv", format!("Login,Name,Mail\n{people}"));
    folder.write("p.yaml", PROJECT.replace(", theses.yaml", "").replace("{alike", "{by: u.mail, alike"));
    let wanted = ["same,http://u.example/~e,http://u.example/~f", "1 key merged", "2 keys have `n/a`"];
    folder.sh("shod match p.yaml").is(0, &wanted);
}

#[test]
fn a_query_may_name_a_thing_by_any_of_its_keys() {
    let folder = campus();
    folder.ok("shod run p.yaml --kb kb");
    let sparql = "PREFIX n: <http://u.example/named/> SELECT ?m { n:quill-ada <urn:shoe:u:1#mail> ?m }";
    for query in ["mail(<http://u.example/named/quill-ada>, ?m)", sparql] {
        for files in ["p.yaml", "--kb kb"] {
            folder.sh(&format!("shod query '{query}' {files}")).is(0, &["aq@u.example"]);
        }
    }
}
