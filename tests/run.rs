//! The main job as a user meets it: files, order, pipes, and what is never lost.

mod support;

use std::fs;

use support::{Folder, claims, files};

const WRAPPER: &str = "wrapper: 1
ontologies: {c: campus.html}
base: http://example.edu/
records: {start: <LI>}
fields: {name: {}}
instances: [{key: '#{{ name | slug }}', relations: {c.name: '{{ name }}'}}]
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("w.yaml", WRAPPER).write("a.html", "<LI>Ada").write("b.html", "<LI>Bo");
    folder
}

#[test]
fn every_shipped_wrapper_runs_clean_and_its_markup_checks() {
    let folder = Folder::checkout();
    for name in ["faculty", "students", "courses", "timetable", "publications", "groups"] {
        for format in ["shoe", "shoe-xml", "shoe-0.96", "annotated"] {
            let run = folder.sh(&format!("shod run wrappers/{name}.yaml --format {format} -o out"));
            let is_lossy = (name, format) == ("timetable", "shoe-0.96");
            assert!(run.err.contains(if is_lossy { "warning[lossy]" } else { "0 errors, 0 warnings" }), "{}", run.err);
            let check = folder.sh("shod check out --ontologies fixtures/ontologies");
            assert!(check.err.contains("claims; 0 errors, 0 warnings"), "{name} as {format}: {}", check.out);
        }
    }
}

#[test]
fn init_writes_an_example_that_runs_and_replaces_nothing() {
    let folder = Folder::empty();
    assert!(folder.ok("shod init demo && shod run demo/faculty.yaml").contains("Ada Quill"));
    folder.write("demo/faculty.yaml", "mine");
    assert_eq!((folder.sh("shod init demo").status, folder.read("demo/faculty.yaml")), (2, b"mine".into()));
}

#[test]
fn the_built_in_templates_give_the_same_as_their_copies() {
    let folder = Folder::checkout();
    for path in files("wrappers").iter().filter(|path| fs::read_to_string(path).unwrap().contains("cs-dept.html")) {
        for (format, template) in [("shoe", "shoe.html.j2"), ("shoe-xml", "shoe.xml.j2")] {
            let run =
                |how: String| folder.ok(&format!("shod run wrappers/{} {how}", path.file_name().unwrap().display()));
            assert_eq!(run(format!("--format {format}")), run(format!("--template templates/{template}")));
        }
    }
}

#[test]
fn output_is_in_input_order_on_any_number_of_threads() {
    let folder = folder();
    for number in 0..60 {
        let items: String = (0..1 + (number * 37) % 200).map(|item| format!("<LI>n{number} {item}")).collect();
        folder.write(format!("site/{number:02}.html"), if number % 9 == 0 { String::new() } else { items });
    }
    let [one, many] = [1, 7].map(|jobs| folder.sh(&format!("shod run w.yaml site -j {jobs}")));
    assert!(one.out.contains("n59 0") && one.err.contains("site/54.html"));
    assert_eq!((one.status, one.out, one.err), (many.status, many.out, many.err));
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = folder();
    for target in ["-o a.html", "-o ./w.yaml", "-o campus.html", "--rejects a.html", "--out-dir .", "-o link"] {
        let outcome = folder.sh(&format!("ln -sf a.html link; shod run w.yaml a.html {target}"));
        assert!(outcome.status == 2 && outcome.err.contains("overwrite"), "{target}: {}", outcome.err);
    }
    assert_eq!(folder.read("a.html"), b"<LI>Ada");
}

#[test]
fn a_run_that_gives_nothing_leaves_the_earlier_output_and_no_litter() {
    let folder = folder();
    folder.write("out/kept.html", "earlier").write("moved.html", "<P>We have moved");
    for page in ["gone.html", "moved.html"] {
        assert_ne!(folder.sh(&format!("shod run w.yaml {page} -o out/kept.html")).status, 0);
        assert_eq!(folder.ok("ls -A out; cat out/kept.html"), "kept.html\nearlier");
    }
}

#[test]
fn an_unreadable_page_stops_no_other() {
    let outcome = folder().sh("shod extract w.yaml a.html gone.html b.html");
    assert_eq!((outcome.status, outcome.out.as_str()), (2, "name\nAda\nBo\n"));
}

#[test]
fn a_full_disk_is_an_error() {
    let outcome = folder().sh("shod run w.yaml a.html > /dev/full");
    assert!(outcome.status == 2 && outcome.err.contains("unwritable"), "{}", outcome.err);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = folder();
    folder.write("long.html", (0..20_000).map(|number| format!("<LI>n{number}")).collect::<String>());
    let outcome = folder.sh("(shod run w.yaml long.html; echo $? >&2) | head -1");
    assert_eq!((outcome.out.as_str(), outcome.err.as_str()), ("<HTML>\n", "0\n"));
}

#[test]
fn files_of_one_name_keep_their_own_keys_and_outputs() {
    let folder = folder();
    folder.write("x/index.html", "<LI>Ada").write("y/index.html", "<LI>Ada");
    let markup = folder.ok("shod run w.yaml x/index.html y/index.html --out-dir out && cat out/x/* out/y/*");
    let wanted = ["x", "y"].map(|part| format!("name(http://example.edu/{part}/index.html#ada | Ada)"));
    assert_eq!(claims(&markup), wanted.into());
}

#[test]
fn annotating_keeps_every_byte_in_any_encoding_and_replaces_its_own_markup() {
    let text = "<HTML><HEAD></HEAD>\r\n<BODY><UL><LI>Inés Muñoz</UL>\r\n</BODY></HTML>\r\n";
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let wide: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let cut = [
        "<LI>Inés Muñoz",
        "<LI>Inés Muñoz<!-- cut",
        "<LI>Inés Muñoz<SCRIPT>x",
        "<LI>Inés Muñoz</",
        "<LI>Inés Muñoz<XMP><B>",
        "<LI>Inés Muñoz<A HREF=\"x",
    ];
    for page in [text.into(), latin, wide].into_iter().chain(cut.map(Vec::from)) {
        let folder = folder();
        folder.write("p.html", &page).ok("shod run w.yaml p.html --format annotated --in-place");
        let once = folder.read("p.html");
        let mut rest = once.iter();
        assert!(page.iter().all(|byte| rest.any(|other| other == byte)));
        let again = "shod run w.yaml p.html --format annotated --in-place && shod check p.html 2>&1";
        assert!(folder.ok(again).contains("1 claim; 0 errors"), "{}", String::from_utf8_lossy(&once));
        assert_eq!(folder.read("p.html"), once);
    }
}

#[test]
fn the_library_gives_what_the_command_gives() {
    let (folder, mut markup) = (folder(), Vec::new());
    let wrapper = shod::Wrapper::load(folder.path("w.yaml")).unwrap();
    let report = wrapper.run(&[folder.path("a.html")], "shoe-xml".parse().unwrap(), &mut markup).unwrap();
    assert_eq!((report.pages(), report.records(), report.claims()), (1, 1, 1));
    assert_eq!(markup, folder.ok("shod run w.yaml a.html --format shoe-xml").into_bytes());
    let (records, report) = wrapper.records("p.html", "\n<LI>Cy");
    assert_eq!((records[0].line(), records[0].get("name"), report.is_clean()), (2, Some("Cy"), true));
    folder.write("bad.yaml", WRAPPER.replace("c.name", "c.nmae"));
    let report = shod::check(&[folder.path("bad.yaml")]).unwrap();
    assert_eq!((report.findings()[0].code(), report.findings()[0].line()), ("unknown-name", Some(6)));
}

#[test]
fn many_items_of_one_long_text_are_within_the_limits() {
    let folder = Folder::empty();
    folder.write("w.yaml", "wrapper: 1\nfields: {all: {regex: '[0-9]+', many: true}}");
    let wrapper = shod::Wrapper::load(folder.path("w.yaml")).unwrap();
    let (records, report) = wrapper.records("p.html", "<P>item 1".repeat(10_000));
    assert!(report.is_clean(), "{}", report.findings()[0]);
    assert_eq!(records[0].get("all").unwrap().lines().count(), 10_000);
}
