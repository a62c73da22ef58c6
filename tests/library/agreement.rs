//! Generated sites and wrappers give the same claims, findings and status by every way through Shod.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex::Regex;
use shod::{Engine, Format, Input, Report};

use crate::support::{Folder, Outcome};

const ONTOLOGY: &str = "@prefix : <http://o.example/#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<http://o.example/> a owl:Ontology .
:name a owl:DatatypeProperty . :note a owl:DatatypeProperty .
:room a owl:DatatypeProperty ; rdfs:range xsd:integer .
:born a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:range xsd:date .
";
const ALL_TRIPLES: &str = "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(STRSTARTS(STR(?s), \"http://x.example/\")) }";
const NAMES: [&str; 6] = ["a.html", "b.php", "c.cfm", "d", "sub/e.htm", "www.x.example_people_"];

/// Writes a site with its wrappers, and gives the wrappers' names.
fn generate(folder: &Folder, random: &mut Rng) -> Vec<&'static str> {
    let flaws = [0, 0, 10, 30][random.usize(..4)];
    for (page, name) in NAMES.into_iter().enumerate().take(random.usize(2..=NAMES.len())) {
        let mut html = String::from(["", "HTTP/1.0 200 OK\nContent-Type: text/html\n\n"][random.usize(..2)]);
        html += "<html><table><tr><th>Name<th>Room<th>Born\n";
        for row in 0..random.usize(1..5) {
            let mut is_flawed = || random.u8(..100) < flaws;
            let key = if is_flawed() { "Twin".into() } else { format!("P{page}{row}") };
            let room = if is_flawed() { "attic".into() } else { row.to_string() };
            let up = if name.contains('/') { "../" } else { "" };
            html +=
                &format!("<tr><td><a href={up}../notes/{}.html>{key}</a><td>{room}<td>19{page}{row}-01-02\n", row % 2);
        }
        folder.write(format!("site/{name}"), if random.u8(..100) < flaws { "<p>Moved" } else { &html });
    }
    let year = if flaws > 0 { "1900-13-01" } else { "1900-01-01" };
    folder
        .write("notes/0.html", "<li>zero 1900-01-01")
        .write("notes/1.html", format!("<li>one {year}<li>two 1902-01-01"));
    folder.write("site/logo.gif", "GIF89a").write("o.ttl", ONTOLOGY);

    let pages = if random.bool() { "pages: site\n" } else { "" };
    let follow = if random.bool() { "follow: [{link: link, wrapper: note.yaml}]\n" } else { "" };
    let head = "wrapper: 1\nontologies: {o: o.ttl}\n";
    let table = format!(
        "{head}{pages}records: {{table: auto}}\n{follow}fields:\n  name: {{column: Name}}\n  link: {{css: a, attr: href, type: url}}\n"
    );
    let instance = |relations: &str| {
        format!("instances: [{{key: 'http://x.example/{{{{ name }}}}', relations: {{{relations}}}}}]\n")
    };
    folder.write(
        "rooms.yaml",
        format!("{table}  room: {{column: Room}}\n{}", instance("o.name: '{{ name }}', o.room: '{{ room }}'")),
    );
    folder.write("births.yaml", format!("{table}  born: {{column: Born}}\n{}", instance("o.born: '{{ born }}'")));
    let fields = r"records: {css: li}
fields: {name: {regex: '^\w+'}, born: {regex: '\S+$'}}
";
    folder.write("note.yaml", format!("{head}{fields}{}", instance("o.note: '{{ name }}', o.born: '{{ born }}'")));
    [vec!["rooms.yaml"], vec!["births.yaml"], vec!["rooms.yaml", "births.yaml"], vec!["births.yaml", "rooms.yaml"]]
        [random.usize(..4)]
    .clone()
}

#[derive(Debug, PartialEq)]
struct Result {
    /// Each with its severity, code, message, file and line, in order.
    findings: Vec<String>,
    status: i32,
}

fn printed(messages: &str, status: i32) -> Result {
    let finding = Regex::new(r"(?m)^((?:error|warning)\[.*)\n *--> (.*?)(?::(\d+):\d+)?$").unwrap();
    let place = |found: regex::Captures<'_>| {
        format!("{} {} {}", &found[1], &found[2], found.get(3).map_or("", |it| it.as_str()))
    };
    Result { findings: finding.captures_iter(messages).map(place).collect(), status }
}

fn reported(report: &Report, folder: &Folder) -> Result {
    let text = String::from_iter(report.findings().iter().map(|finding| format!("{finding}\n")));
    let status = if report.is_whole() { i32::from(!report.is_clean()) } else { 2 };
    printed(&text.replace(&*folder.path("").to_string_lossy(), ""), status)
}

fn triples(text: impl AsRef<[u8]>) -> BTreeSet<String> {
    String::from_utf8_lossy(text.as_ref())
        .lines()
        .filter(|line| line.starts_with("<http://x.example/"))
        .map(String::from)
        .collect()
}

#[test]
fn every_command_and_the_library_find_the_same() {
    let mut codes = BTreeSet::new();
    for seed in 0..std::env::var("SEEDS").map_or(24, |seeds| seeds.parse().unwrap()) {
        let (folder, mut random) = (Folder::empty(), Rng::with_seed(seed));
        let names = generate(&folder, &mut random);
        let has_own_pages = String::from_utf8_lossy(&folder.read("rooms.yaml")).contains("pages:");
        let pages = if has_own_pages { vec![] } else { vec!["site"] };
        let named = [&names[..], &pages].concat();
        let shod =
            |command: &str| folder.sh(&format!("shod {command} {} --all-findings -j{}", named.join(" "), 1 + seed % 3));

        let run = shod("run --format nt");
        let (claims, result) = (triples(&run.out), printed(&run.err, run.status));
        assert!(!claims.is_empty() || run.status == 1, "seed {seed}: {}", run.err);
        assert!(run.err.contains("1 other file passed over"), "seed {seed}: {}", run.err);
        codes.extend(result.findings.iter().map(|finding| finding.split(']').next().unwrap().to_owned()));
        let agree = |way: &str, other: Result, its_claims: Option<BTreeSet<String>>| {
            assert_eq!(other, result, "seed {seed}, {way}");
            its_claims.inspect(|its_claims| assert_eq!(*its_claims, claims, "seed {seed}, {way}"));
        };

        let Outcome { status, out, .. } = shod("check");
        agree("check", printed(&out, status), None);
        for command in ["convert --format nt".into(), format!("query '{ALL_TRIPLES}' --format nt --inference none")] {
            let Outcome { status, out, err } = shod(&command);
            agree(&command, printed(&err, status), Some(triples(out)));
        }
        let Outcome { status, err, .. } = shod("run --kb k.kb");
        let stored = || triples(folder.sh("shod convert --kb k.kb --format nt").out);
        agree("run --kb", printed(&err, status), Some(stored()));
        let again = shod("run --kb k.kb");
        assert!(again.status == status && !again.err.contains(" record"), "seed {seed}: {}", again.err);
        assert_eq!(stored(), claims, "seed {seed}, resumed");
        let Outcome { status, err, .. } = shod("run --format nt --out-dir out");
        agree(
            "run --out-dir",
            printed(&err, status),
            Some(triples(folder.sh("find out -name '*.nt' | xargs cat").out)),
        );

        let engine = Engine::new();
        let inputs = |names: &[&str]| Vec::from_iter(names.iter().map(|name| Input::from(folder.path(name))));
        let wrappers = Vec::from_iter(names.iter().map(|name| engine.wrapper(folder.path(name)).unwrap()));
        let (wrappers, mut out) = (Vec::from_iter(&wrappers), Vec::new());
        let report = engine.run(&wrappers, &inputs(&pages), Format::NTriples, &mut out).unwrap();
        agree("Engine::run", reported(&report, &folder), Some(triples(std::mem::take(&mut out))));
        agree("Engine::check", reported(&engine.check(&inputs(&named)).unwrap(), &folder), None);
        let report = engine.convert(&inputs(&named), Format::NTriples, &mut out).unwrap();
        agree("Engine::convert", reported(&report, &folder), Some(triples(std::mem::take(&mut out))));
        let (answers, report) = engine.query(ALL_TRIPLES, &inputs(&named)).unwrap();
        agree("Engine::query", reported(&report, &folder), None);
        assert!(answers.rows().len() >= claims.len(), "seed {seed}");
        let base = engine.knowledge_base(folder.path("library.kb")).unwrap();
        let report = base.store(&wrappers, &inputs(&pages)).unwrap();
        let _ = base.convert(Format::NTriples, &mut out).unwrap();
        agree("KnowledgeBase", reported(&report, &folder), Some(triples(out)));
    }
    for code in ["error[inconsistent", "error[bad-number", "error[no-table"] {
        assert!(codes.contains(code), "no seed gives {code}]: {codes:?}");
    }
}
