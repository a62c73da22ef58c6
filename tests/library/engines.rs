//! An engine's options, fence and cancellation are its own.

use std::io::{self, Write};

use shod::{Cancellation, Engine, Format, Inference, Input, Report, Term, Value};

use crate::support::Folder;

const ONTOLOGY: &str =
    "ontology: pets\nversion: 1\ncategories: {Animal: , Cat: Animal}\nrelations: {age: [Animal, NUMBER]}\n";
const WRAPPER: &str = "wrapper: 1
ontologies: {p: pets.yaml}
records: {css: li}
fields: {name: {css: b}, age: {css: i, type: number}, toys: {css: u, many: true, optional: true}}
instances: [{key: '{{ name }}', categories: [p.Cat], relations: {p.age: '{{ age }}'}}]
";
const PAGE: &str = "<ul>\n<li><b>Tom</b>\n  <i>1,003.50</i> <u>ball</u><u>wool</u>\n<li><b>Kit</b><i>old</i></ul>";

fn pets() -> Folder {
    let folder = Folder::empty();
    folder.write("pets.yaml", ONTOLOGY).write("w.yaml", WRAPPER).write("p.html", PAGE);
    folder
}

fn codes(report: &Report) -> Vec<&'static str> {
    report.findings().iter().map(|finding| finding.code()).collect()
}

#[test]
fn a_value_has_its_type_and_its_place() {
    let (folder, engine) = (pets(), Engine::new());
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    let (records, report) = engine.extract(&wrapper, &[Input::bytes("cats.html", PAGE)]).unwrap();
    assert_eq!((records.len(), report.rejected(), codes(&report)), (1, 1, vec!["bad-number"]));
    let age = records[0].field("age").unwrap();
    assert_eq!((age.value().as_f64(), age.text(), age.line(), age.column()), (Some(1003.5), "1003.50", 3, 6));
    let Some(Value::List(toys)) = records[0].value("toys") else { panic!("{records:?}") };
    assert_eq!(toys[1].value(), &Value::Text("wool".into()));
    assert_eq!((records[0].file(), records[0].line(), records[0].get("toys")), ("cats.html", 2, Some("ball\nwool")));
}

#[test]
fn bytes_stand_for_any_file_an_archive_too() {
    let folder = pets();
    folder.ok("tar czf site.tgz p.html w.yaml");
    let engine = Engine::options().base("http://a.example/").build().unwrap();
    let wrapper = Input::bytes(folder.path("unsaved.yaml"), WRAPPER);
    let archive = Input::bytes("site.tgz", folder.read("site.tgz"));
    let (answers, report) = engine.query("age(?cat, ?age)", &[wrapper, archive]).unwrap();
    let row = [Term::Key("http://a.example/Tom".into()), Term::Number("1003.50".into())].map(Some).to_vec();
    assert_eq!((answers.rows(), report.passed_over()), (&[row][..], 1));
}

#[test]
fn each_engine_reasons_by_its_own_options() {
    let folder = pets();
    let files = [folder.path("w.yaml").into(), folder.path("p.html").into()];
    let holds = |inference, query| {
        Engine::options().inference(inference).build().unwrap().query(query, &files).unwrap().0.holds()
    };
    for query in ["Animal(?x)", "ASK { ?x a p:Animal }"] {
        assert!(holds(Inference::Taxonomy, query) && !holds(Inference::None, query), "{query}");
    }
}

#[test]
fn every_wrong_option_is_told() {
    let options = Engine::options().base("nowhere").encoding("morse").header("a b", "c").confine_to("no/such/folder");
    assert_eq!(options.build().unwrap_err().findings().len(), 4);
}

#[test]
fn a_fence_holds_for_its_own_engine_alone() {
    let (inside, outside) = (pets(), pets());
    let confined = Engine::options().confine_to(inside.path("")).build().unwrap();
    let leak = WRAPPER.replace("pets.yaml", &outside.path("pets.yaml").to_string_lossy());
    inside.write("leak.yaml", leak);
    assert_eq!(confined.wrapper(inside.path("leak.yaml")).unwrap_err().findings()[0].code(), "outside-folder");
    assert!(Engine::new().wrapper(inside.path("leak.yaml")).is_ok());

    let wrapper = confined.wrapper(inside.path("w.yaml")).unwrap();
    for name in ["p.html", "", "*.html", "absent.html"] {
        let (records, report) = confined.extract(&wrapper, &[outside.path(name).into()]).unwrap();
        assert_eq!((records.len(), codes(&report), report.is_whole()), (0, vec!["outside-folder"], false), "{name}");
    }
    assert_eq!(confined.extract(&wrapper, &[inside.path("p.html").into()]).unwrap().0.len(), 1);
    assert!(confined.knowledge_base(outside.path("k.kb")).is_err());
    assert!(
        confined.run_into(&[&wrapper], &[inside.path("p.html").into()], Format::Shoe, outside.path("out")).is_err()
    );
}

#[cfg(unix)]
#[test]
fn no_link_in_an_output_folder_leads_out_of_the_fence() {
    let (inside, outside) = (pets(), pets());
    inside.write("site/a/p.html", PAGE).ok(&format!("mkdir out && ln -s {} out/a", outside.path("").display()));
    let confined = Engine::options().confine_to(inside.path("")).build().unwrap();
    let wrapper = confined.wrapper(inside.path("w.yaml")).unwrap();
    let refusal = confined.run_into(&[&wrapper], &[inside.path("site").into()], Format::Shoe, inside.path("out"));
    assert_eq!(refusal.unwrap_err().findings()[0].code(), "outside-folder");
    assert_eq!(outside.read("p.html"), PAGE.as_bytes());
}

/// Cancels a job as soon as that writes.
struct Impatient(Cancellation);

impl Write for Impatient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.cancel();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn cancelling_one_engine_leaves_the_other_at_work() {
    let folder = pets();
    let (one, other) = (Engine::options().jobs(1).build().unwrap(), Engine::new());
    let wrapper = one.wrapper(folder.path("w.yaml")).unwrap();
    let pages = vec![Input::from(folder.path("p.html")); 5];
    let run = |engine: &Engine| engine.run(&[&wrapper], &pages, Format::NTriples, io::sink()).unwrap();

    let stopped = one.run(&[&wrapper], &pages, Format::NTriples, Impatient(one.cancellation().clone())).unwrap();
    assert_eq!((stopped.pages(), stopped.is_cancelled(), codes(&stopped).pop()), (1, true, Some("interrupted")));
    assert_eq!((run(&other).pages(), run(&one).pages()), (5, 0));
    one.cancellation().reset();
    assert_eq!(run(&one).pages(), 5);
}

#[test]
fn a_query_without_end_can_be_cancelled() {
    let triples: String = (0..300).map(|number| format!("<urn:s:{number}> <urn:p> <urn:o:{number}> .\n")).collect();
    let query = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }";
    let engine = Engine::new();
    let switch = engine.cancellation().clone();
    std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(300));
        switch.cancel();
    });
    let findings = match engine.query(query, &[Input::bytes("d.nt", triples)]) {
        Ok((_, report)) => report.findings().to_vec(),
        Err(error) => error.findings(),
    };
    assert_eq!(findings[0].code(), "interrupted");
}

#[test]
fn engines_and_wrappers_may_go_to_other_threads() {
    fn is_shared<T: Send + Sync>() {}
    is_shared::<(Engine, shod::Wrapper, shod::KnowledgeBase, shod::Record, Report, shod::Answers, shod::Error)>();
    let (folder, engine) = (pets(), Engine::new());
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    let count = || engine.extract(&wrapper, &[Input::bytes("p.html", PAGE)]).unwrap().0.len();
    assert_eq!(
        std::thread::scope(|scope| [scope.spawn(count), scope.spawn(count)].map(|it| it.join().unwrap())),
        [1, 1]
    );
}

#[test]
fn a_param_that_no_wrapper_reads_is_told() {
    let folder = pets();
    let engine = Engine::options().param("yaer", "1997").build().unwrap();
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    let (_, report) = engine.extract(&wrapper, &[folder.path("p.html").into()]).unwrap();
    assert_eq!(report.findings().iter().filter(|finding| finding.message().contains("yaer")).count(), 1);
}

#[test]
fn a_job_that_fails_keeps_its_warnings() {
    let folder = pets();
    let engine = Engine::options().param("yaer", "1997").build().unwrap();
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    let page = folder.path("p.html");
    let findings = engine.run_to_file(&[&wrapper], &[(&page).into()], Format::NTriples, &page).unwrap_err().findings();
    assert_eq!(findings[0].code(), "overwrite");
    assert!(findings[1].message().contains("yaer") && !findings[1].is_error());
}

#[test]
fn a_report_says_whether_the_file_was_written() {
    let folder = pets();
    let is_written = |is_strict, page: &str, file: &str| {
        let engine = Engine::options().strict(is_strict).build().unwrap();
        let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
        let pages = [Input::text("cats.html", page)];
        let report = engine.run_to_file(&[&wrapper], &pages, Format::NTriples, folder.path(file)).unwrap();
        assert_eq!(report.has_output(), folder.path(file).exists());
        report.has_output()
    };
    assert!(is_written(false, PAGE, "some.nt"));
    assert!(!is_written(true, PAGE, "withheld.nt"));
    assert!(!is_written(false, "<li><b>Kit</b><i>old</i>", "failed.nt"));
}

#[test]
fn a_wrapper_knows_its_text_its_fields_and_what_is_a_page_for_it() {
    let folder = pets();
    let engine = Engine::new();
    let wrapper = engine.wrapper(folder.path("w.yaml")).unwrap();
    assert_eq!((wrapper.text(), wrapper.fields()), (WRAPPER, vec!["name", "age", "toys"]));
    let triples = Input::text("more.nt", "<http://a.example/a> <http://a.example/b> <http://a.example/c> .");
    let files = [triples, folder.path("p.html").into()];
    assert_eq!(engine.pages_among(&wrapper, &files[..1]).unwrap().len(), 0);
    assert_eq!(engine.pages_among(&wrapper, &files).unwrap().len(), 1);
}

#[test]
fn the_main_table_has_the_same_header_when_it_is_chosen_by_its_number() {
    let page = "<table><tr><td>Name<td>Room<td>Joined<tr><td>Ada Quill<td>101<td>1981-08-15\
        <tr><td>Ned Rook<td>102<td>1989-01-09<tr><td>Wen Tern<td>103<td>1996-01-22<tr><td>Ida Wren<td>104<td>1994-03-02</table>";
    let engine = Engine::new();
    for table in [None, Some(1)] {
        let guess = engine.guess(&[Input::text("staff.html", page)], table).unwrap();
        let (records, _) = engine.extract(guess.wrapper(), guess.pages()).unwrap();
        assert_eq!((records.len(), records[0].get("Name")), (4, Some("Ada Quill")), "{table:?}");
    }
}
