//! Several wrappers in one run: which pages each reads, and that those of one page add up.

use crate::archives::page;
use crate::support::Folder;
use crate::{WRAPPER, names, sh, workplace};

/// `w.yaml` reads the items of a page, and `b.yaml` its bold words.
fn two_wrappers() -> Folder {
    let folder = workplace();
    folder.write("b.yaml", WRAPPER.replace("css: li", "css: b").replace("'#", "'#b"));
    folder.write("p.html", "<p><b>Bo</b><ul><li>Ada</ul>").write("q.html", "<p><b>Di</b><ul><li>Cy</ul>");
    folder
}

#[test]
fn pages_are_for_the_wrapper_before_them_and_for_those_that_have_none() {
    let folder = two_wrappers();
    for (named, wanted) in [("w.yaml p.html b.yaml q.html", "Ada Di"), ("w.yaml b.yaml p.html q.html", "Ada Bo Cy Di")]
    {
        assert_eq!(sh(&folder, &format!("shod extract {named}")).is(0, &["2 pages"]).rows(), wanted);
        let query = format!("shod query 'called(?_x, ?n)' --format csv --order n {named}");
        assert_eq!(sh(&folder, &query).is(0, &[]).rows(), wanted);
    }
    sh(&folder, "shod run w.yaml p.html b.yaml").is(2, &["there is no page to read", "b.yaml"]);
    folder.write("o.yaml", "ontology: o\nversion: 1\n");
    sh(&folder, "shod run *.yaml p.html").is(0, &["1 page, 1 other file passed over, 2 records"]);
}

#[test]
fn every_destination_gets_all_that_a_page_gives() {
    let (folder, run) = (two_wrappers(), "shod run w.yaml b.yaml");
    let names_in = |files: &str| {
        sh(&folder, &format!("shod query 'called(?_x, ?n)' --format csv --order n staff.html {files}")).rows()
    };
    sh(&folder, &format!("{run} - --format annotated < p.html > piped.html")).is(0, &["1 page, 2 records"]);
    sh(&folder, &format!("{run} p.html --out-dir out --format jsonld")).is(0, &["0 warnings"]);
    sh(&folder, &format!("{run} p.html --format annotated --in-place --kb kb")).is(0, &["0 warnings"]);
    assert_eq!([names_in("piped.html"), names_in("out"), names_in("p.html"), names(&folder)], ["Ada Bo"; 4]);
    folder.write("a.warc", page("http://a.example/", "<b>Fay</b><li>Ed"));
    sh(&folder, &format!("rm kb; {run} a.warc --kb kb")).is(0, &["1 page, 2 records"]);
    assert_eq!(names(&folder), "Ed Fay");
}

#[test]
fn a_page_keeps_its_claims_if_one_that_gave_some_fails_and_not_if_an_idle_one_does() {
    let (folder, run) = (two_wrappers(), "shod run w.yaml b.yaml p.html q.html --kb kb");
    sh(folder.write("q.html", "<li>Cy"), run).is(1, &["no-records"]);
    folder.write("p.html", "<li>Al").write("q.html", "<li>Cyd");
    assert_eq!(sh(&folder, run).is(1, &["keeps its 2 stored claims"]).err.matches("[kept]").count(), 1);
    assert_eq!(names(&folder), "Ada Bo Cyd");
}

#[test]
fn wrappers_that_give_a_file_different_urls_store_it_under_each() {
    let (folder, run) = (two_wrappers(), "shod run w.yaml b.yaml p.html --kb kb");
    folder.write("w.yaml", format!("{WRAPPER}base: http://a.example/"));
    sh(&folder, &format!("{run} && {run} && shod kb list kb"))
        .is(0, &["1 unchanged", "http://a.example/p.html", "file:"]);
    assert_eq!(names(&folder), "Ada Bo");
}

#[test]
fn a_page_that_links_bring_two_wrappers_to_adds_up_in_any_order_and_resumes() {
    let folder = two_wrappers();
    let index =
        "wrapper: 1\nrecords: {css: a}\nfields: {to: {attr: href, type: url}}\nfollow: [{link: to, wrapper: b.yaml}]";
    folder.write("index.yaml", index).write("index.html", "<a href=p.html>P</a>");
    for named in ["index.yaml index.html w.yaml p.html", "w.yaml p.html index.yaml index.html b.yaml"] {
        let run = format!("shod run {named} --kb kb");
        folder.write("p.html", "<p><b>Bo</b><ul><li>Ada</ul>").ok("rm -f kb");
        sh(&folder, &run).is(0, &["2 pages, 3 records, 2 claims; 0 errors, 0 warnings"]);
        sh(&folder, &run).is(0, &["2 pages, 2 unchanged; 0 errors, 0 warnings"]);
        assert_eq!(names(&folder), "Ada Bo");
        sh(folder.write("p.html", "<p><b>Bob</b><ul><li>Al</ul>"), &run).is(0, &["2 claims; 0 errors, 0 warnings"]);
        assert_eq!(names(&folder), "Al Bob");
        assert_eq!(folder.ok(&format!("shod run {named} --format nt")).lines().count(), 2);
    }
}

#[test]
fn the_nodes_of_two_wrappers_claims_on_one_page_stay_apart() {
    let folder = two_wrappers();
    folder.write("o.yaml", "ontology: o\nversion: 1\nrelations: {said: [STRING, STRING, STRING]}");
    for (name, css) in [("w.yaml", "li"), ("b.yaml", "b")] {
        let instances = "instances: [{key: '#k', relations: {o.said: {args: ['{{ text }}', x, y]}}}]";
        folder.write(name, format!("wrapper: 1\nontologies: {{o: o.yaml}}\nrecords: {{css: {css}}}\n{instances}"));
    }
    for command in ["run", "convert"] {
        let subjects = format!("shod {command} w.yaml b.yaml p.html --format nt | cut -d' ' -f1 | sort -u | wc -l");
        assert_eq!(folder.ok(&subjects).trim(), "2");
    }
}
