use std::collections::BTreeSet;
use std::io::Write;

use super::{Folder, findings, table};
use crate::diagnostic::Error;
use crate::emit::Format;
use crate::library::{Answers, Engine, Input, Report};

fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.into_iter().map(|(format, ..)| format).filter(|format| !format.is_whole_page())
}

/// A job's output, findings and count of claims.
fn outcome(job: impl FnOnce(&mut Vec<u8>) -> Result<Report, Error>) -> (String, Vec<String>, usize) {
    let mut out = Vec::new();
    let report = job(&mut out).unwrap();
    (String::from_utf8(out).unwrap(), findings(&report), report.claims())
}

#[test]
fn a_large_page_is_written_as_if_it_were_held_whole() {
    let folder = Folder::new();
    let wrapper = folder.wrapper();
    let page = folder.write("page.csv", table((1..150).chain(40..60)));
    let project = "project: 1\nontologies: {s: staff.yaml}\nsources: [{wrapper: wrapper.yaml, pages: [page.csv]}]\n";
    let project = folder.write("project.yaml", format!("{project}same: {{s.Person: {{by: [s.called]}}}}\n"));
    let engine = Engine::new();
    for format in formats() {
        for files in [vec![wrapper.clone(), page.clone()], vec![project.clone()]] {
            let compiled = engine.wrapper(files[0].clone()).unwrap();
            let (text, told, _) = outcome(|out| engine.run(&[&compiled], &files[1..], format, out));
            let (plain, plainly_told, _) = outcome(|out| engine.convert(&files, format, out));
            assert!(text.contains("Person 96"), "{text}");
            assert_eq!((text, told), (plain, plainly_told), "{format:?}");
        }
    }
}

#[test]
fn a_knowledge_base_is_converted_as_if_it_were_held_whole() {
    let folder = Folder::new();
    let engine = Engine::new();
    let base = engine.knowledge_base(folder.path("kb")).unwrap();
    let pages = [folder.write("a.csv", table(1..4)), folder.write("b.csv", table(4..200))];
    assert!(base.store(&[&engine.wrapper(folder.wrapper()).unwrap()], &pages).unwrap().is_clean());
    let graphs = "@prefix : <http://e.example/o#> . :a :age 7 ; :name 'A'@en . :g { :b :knows [ a :Person ] }";
    assert!(base.add(&[folder.write("z.trig", graphs)]).unwrap().is_clean());
    let strict = Engine::options().strict(true).build().unwrap().knowledge_base(folder.path("kb")).unwrap();
    for format in formats() {
        let streamed = outcome(|out| base.convert(format, out));
        assert!(streamed.0.contains("Person 96"));
        assert_eq!(streamed, outcome(|out| strict.convert(format, out)), "{format:?}");
    }
}

/// N-Quads with claims of three arguments, a blank node that stands at both ends, and names that no ontology has.
fn quads(folder: &Folder) -> String {
    let engine = Engine::new();
    let wrapper = engine.wrapper(folder.wrapper()).unwrap();
    let page = folder.write("page.csv", table(1..30));
    let (middle, ..) = outcome(|out| engine.run(&[&wrapper], &[page], Format::NQuads, out));
    let misspelt = "<http://e.example/1> <urn:shoe:staff:1#caled> \"A\" .\n";
    let start = "_:far.z <http://e.example/o#name> \"Far\" .\n";
    let end = "<http://e.example/1> <http://e.example/late#near> _:far.z .\nno triple\n";
    [start, misspelt, &middle, misspelt, end].concat()
}

#[test]
fn quads_are_stored_in_portions_as_if_they_were_read_whole() {
    let folder = Folder::new();
    let text = quads(&folder);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    let ontology = Input::from(folder.path("staff.yaml"));
    let engine = Engine::new();
    folder.write("spark/kind=findings/part-00000.txt", "{\"code\": \"bad-date\"}\n");
    folder.write("spark/kind=claims/part-00000.txt", &text);
    let files = [
        folder.write("all.nq", &text),
        folder.write("all.nq.gz", packed.finish().unwrap()),
        folder.path("spark").into(),
    ];
    let label = regex::Regex::new(r"_:\w+").unwrap();
    for (number, file) in files.into_iter().enumerate() {
        let files = [file, ontology.clone()];
        let path = folder.path(&format!("{number}.kb"));
        let base = engine.knowledge_base(&path).unwrap();
        let added = base.add(&files).unwrap();
        let (_, plain) = engine.query("called(?x, ?n)", &files).unwrap();
        assert_eq!((added.pages(), added.claims()), (2, plain.claims()));
        let places =
            |report: &Report| Vec::from_iter(report.findings().iter().map(|it| (it.code(), it.line(), it.column())));
        assert_eq!(places(&added), places(&plain));
        assert_eq!(places(&added).len(), 2);
        assert!(base.verify().unwrap().is_clean());
        let statements = |(text, ..): (String, _, _)| {
            let mut lines = Vec::from_iter(text.lines().map(|line| label.replace_all(line, "_:").into_owned()));
            lines.sort();
            lines
        };
        let whole = statements(outcome(|out| engine.convert(&files, Format::NQuads, out)));
        assert_eq!(statements(outcome(|out| base.convert(Format::NQuads, out))), whole);
        for query in ["near(?_x, ?_y), name(?_y, ?n)", "Agent(?x)", "rated(?x, ?t, ?m)"] {
            let rows = |answers: &Answers| BTreeSet::from_iter(answers.rows().iter().map(|row| format!("{row:?}")));
            let stored = rows(&base.query(query, &[]).unwrap().0);
            assert!(!stored.is_empty());
            assert_eq!(stored, rows(&engine.query(query, &files).unwrap().0), "{query}");
        }
    }
}

#[test]
fn a_file_whose_lines_need_each_other_is_read_whole() {
    let folder = Folder::new();
    let text = quads(&folder).replace("no triple\n", "");
    let mut scattered: Vec<&str> = text.lines().collect();
    scattered.sort_by_key(|line| line.contains(".arg2"));
    let axiom =
        "<http://e.example/o#name> <http://www.w3.org/2000/01/rdf-schema#domain> <http://e.example/o#Named> .\n";
    for (number, (text, query, answers)) in
        [(scattered.join("\n"), "rated(?x, ?t, ?m)", 29), (text.clone() + axiom, "Named(?x)", 1)]
            .into_iter()
            .enumerate()
    {
        let base = Engine::new().knowledge_base(folder.path(&format!("{number}.kb"))).unwrap();
        assert!(base.add(&[folder.write("all.nq", text), folder.path("staff.yaml").into()]).unwrap().is_clean());
        assert_eq!(base.query(query, &[]).unwrap().0.rows().len(), answers);
    }
}

#[test]
fn an_axiom_is_seen_though_the_first_line_with_its_property_is_faulty() {
    let folder = Folder::new();
    let axiom =
        "<http://e.example/o#name> <http://www.w3.org/2000/01/rdf-schema#domain> <http://e.example/o#Named> .\n";
    let text = [axiom.replace("#Named", "#Na med"), quads(&folder), axiom.into()].concat();
    let base = Engine::new().knowledge_base(folder.path("kb")).unwrap();
    assert!(!base.add(&[folder.write("all.nq", text), folder.path("staff.yaml").into()]).unwrap().is_clean());
    assert_eq!(base.query("Named(?x)", &[]).unwrap().0.rows().len(), 1);
}

#[test]
fn indented_lines_keep_a_claim_of_three_arguments_whole() {
    let folder = Folder::new();
    for indent in [1, 200] {
        let text = String::from_iter(quads(&folder).lines().map(|line| format!("{}{line}\n", " ".repeat(indent))));
        let base = Engine::new().knowledge_base(folder.path(&format!("{indent}.kb"))).unwrap();
        let added = base.add(&[folder.write("all.nq", text), folder.path("staff.yaml").into()]).unwrap();
        assert_eq!(added.findings().len(), 2);
        assert_eq!(base.query("rated(?x, ?t, ?m)", &[]).unwrap().0.rows().len(), 29);
    }
}

#[test]
fn a_file_in_portions_lists_as_many_faults_as_a_whole_one() {
    let folder = Folder::new();
    let line = "<http://e.example/a> <http://e.example/o#name> \"A\" .\n";
    let files = [folder.write("a.nt", [line, &line.replace(" .", "")].concat().repeat(300))];
    let added = Engine::new().knowledge_base(folder.path("kb")).unwrap().add(&files).unwrap();
    let (_, plain) = Engine::new().query("name(?x, ?n)", &files).unwrap();
    let places = |report: &Report| Vec::from_iter(report.findings().iter().map(|it| (it.code(), it.line())));
    assert_eq!(places(&added), places(&plain));
    assert_eq!(places(&added).len(), 101);
}

#[test]
fn portions_that_give_only_errors_leave_the_stored_claims() {
    let folder = Folder::new();
    let line = "<http://e.example/a> <http://e.example/o#name> \"A\" .\n";
    let base = Engine::new().knowledge_base(folder.path("kb")).unwrap();
    assert!(base.add(&[folder.write("a.nt", line.repeat(100))]).unwrap().is_clean());
    let report =
        base.add(&[folder.write("a.nt", line.replace(" .", "").repeat(100)), folder.write("b.nt", line)]).unwrap();
    assert_eq!(report.findings().last().unwrap().code(), "kept");
    assert_eq!(Vec::from_iter(base.sources().unwrap().iter().map(|source| source.claims)), [100, 1]);
    assert!(base.verify().unwrap().is_clean());
}
