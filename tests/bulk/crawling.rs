//! `shod crawl`.

use std::io::Write;

use crate::server::{Server, answer, stall};
use crate::support::{Folder, Outcome};
use crate::{ONTOLOGY, WRAPPER, names, sh, workplace};

/// A page of markup that names one person, and links to some paths.
pub fn person(name: &str, links: &str) -> String {
    let links: String = links.split_whitespace().map(|link| format!("<a href={link}></a>")).collect();
    let claim = format!("<RELATION NAME=s.called><ARG POS=2 VALUE={name}></RELATION>");
    format!("{links}<INSTANCE KEY=urn:{name}><USE-ONTOLOGY ID=staff VERSION=1 PREFIX=s URL=/o>{claim}</INSTANCE>")
}

pub fn site() -> (Server, Folder) {
    let server = Server::start();
    server.page("/o", ONTOLOGY);
    (server, Folder::empty())
}

fn crawl(server: &Server, folder: &Folder, rest: &str) -> Outcome {
    sh(folder, &format!("shod crawl {}/ --kb kb {rest}", server.url))
}

#[test]
fn a_server_that_misbehaves_in_every_way_costs_only_those_pages() {
    let (server, folder) = site();
    server.page("/", person("A", "stall reset circle busy broken drip flood garbage b")).page("/b", person("B", ""));
    server.on("/stall", |_, stream| stall(stream)).redirect("/circle", "/round").redirect("/round", "/circle");
    server.reply("/busy", 429, "Retry-After: 0\r\n", "").reply("/broken", 500, "", "");
    server.on("/reset", |_, stream| {
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n<p>").map_or(0, |()| 1)
    });
    server.on("/garbage", |_, stream| stream.write_all(b"\x00\x01 hello\r\n\r\n").map_or(0, |()| 1));
    for (path, piece, pause) in [("/drip", 1, 50), ("/flood", 8192, 0)] {
        server.on(path, move |_, stream| {
            let _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n");
            while stream.write_all(&vec![b' '; piece]).is_ok() {
                std::thread::sleep(std::time::Duration::from_millis(pause));
            }
            1
        });
    }
    crawl(&server, &folder, "--timeout 3 --retries 1 --max-bytes 100000 --report r.json").is(1, &[]);
    let report: serde_json::Value = serde_json::from_slice(&folder.read("r.json")).unwrap();
    let told = |it: &serde_json::Value| {
        format!("{} {}", &it["file"].as_str().unwrap()[server.url.len()..], it["code"].as_str().unwrap())
    };
    let wanted = "/stall timeout, /reset unreachable, /circle redirects, /busy http-status, /broken http-status, \
        /drip timeout, /flood too-large, /garbage unreachable";
    assert_eq!(report["findings"].as_array().unwrap().iter().map(told).collect::<Vec<_>>().join(", "), wanted);
    assert_eq!(names(&folder), "A B");
}

#[test]
fn a_second_visit_fetches_what_changed_and_drops_what_is_gone_but_not_what_failed() {
    let (server, folder) = site();
    server.page("/", person("A", "o b c d e")).page("/b", person("B", "")).page("/c", person("C", ""));
    server.page("/d", person("D", "f")).page("/e", person("E", "g h")).page("/f", person("F", ""));
    server.page("/g", person("G", "")).page("/h", person("H", ""));
    crawl(&server, &folder, "").is(0, &["9 pages"]);
    assert_eq!(server.sent(), "/ /b /c /d /e /f /g /h /o");
    crawl(&server, &folder, "").is(0, &["9 unchanged"]);
    assert_eq!(server.sent(), "");
    server.page("/b", person("B2", "")).reply("/c", 410, "", "").reply("/d", 500, "", "").page("/f", person("F2", ""));
    server.page("/e", person("E", "")).reply("/g", 404, "", "");
    crawl(&server, &folder, "--retries 0").is(1, &["2 gone", "500"]);
    assert_eq!((names(&folder), server.sent()), ("A B2 D E F2 H".into(), "/b /e /f".into()));
}

#[test]
fn pages_are_read_again_when_their_ontology_changes_and_kept_when_it_fails() {
    let (server, folder) = site();
    let more = "<CATEGORY NAME=s.Cook></INSTANCE>";
    server.page("/", person("A", "").replace("</INSTANCE>", more));
    crawl(&server, &folder, "").is(1, &["Cook"]);
    server.page("/o", ONTOLOGY.replace("</ONTOLOGY>", "<DEF-CATEGORY NAME=Cook></ONTOLOGY>"));
    crawl(&server, &folder, "").is(0, &["2 claims"]);
    server.reply("/o", 500, "", "").page("/", person("B", "").replace("</INSTANCE>", more));
    crawl(&server, &folder, "--retries 0").is(0, &["2 claims"]);
    sh(&folder, "shod query 'Cook(?x)' --kb kb").is(0, &["urn:B"]);
}

#[test]
fn a_page_may_use_an_ontology_that_the_crawl_finds_later() {
    let (server, folder) = site();
    server.page("/", person("A", "b").replace("URL=/o", "")).page("/b", "<frame src=o>");
    crawl(&server, &folder, "").is(0, &["1 ontology"]);
    assert_eq!((names(&folder), server.paths()), ("A".into(), "/ /b /o".into()));
}

#[test]
fn near_pages_come_first_and_among_them_the_promising() {
    let (server, folder) = site();
    server.page("*", "<p>").page("/", "<a href=plain></a><a href=marked></a>").page("/plain", "<a href=far></a>");
    server.page("/marked", person("A", "near").replace("urn:A", &format!("{}/home#me", server.url)));
    crawl(&server, &folder, "-j1").is(0, &[]);
    assert_eq!(server.paths(), "/ /plain /marked /o /home /near /far");
    crawl(&server, &folder, "-j1 --max-pages 4").is(0, &["page-limit", "2 known pages"]);
    assert_eq!(server.paths(), "/ /plain /o /marked /home");
}

#[test]
fn a_crawl_keeps_to_its_depth_its_scope_and_what_robots_are_told() {
    let ((server, folder), other) = (site(), Server::start());
    server.reply("/robots.txt", 200, "", "User-agent: *\nDisallow: /barred").redirect("/hop", &other.url);
    let links =
        format!("b barred skip/1 hop quiet x.pdf paper mailto:a@example.edu file:///etc/hostname {}", other.url);
    server.page("/", person("A", &links) + "<a rel=nofollow href=no></a>").page("/b", person("B", "c"));
    server.page("/quiet", person("Q", "hidden") + "<meta name=robots content='noindex, nofollow'>");
    server.reply("/paper", 200, "Content-Type: application/pdf\r\n", person("P", "")).page("*", person("C", ""));
    crawl(&server, &folder, "-j1 --max-depth 1 --exclude '*/skip/*'").is(0, &["--max-depth", "2 barred", "off-site"]);
    assert_eq!((names(&folder), server.paths()), ("A B".into(), "/ /o /b /hop /quiet /paper".into()));
    assert!(other.log().is_empty());
}

#[test]
fn json_ld_is_gathered_from_pages_and_from_files() {
    let (server, folder) = site();
    let data = |name: &str| {
        format!(r##"{{"@context": "https://schema.org", "@id": "#me", "@type": "Person", "name": "{name}"}}"##)
    };
    let link = "<link rel=alternate type=application/ld+json href=data>";
    server.page("/", format!("{link}<script type=\"application/ld+json\">{}</script>", data("Ada")));
    server.reply("/data", 200, "Content-Type: application/ld+json\r\n", data("Ned"));
    crawl(&server, &folder, "").is(0, &["4 claims"]);
    let rows = sh(&folder, "shod query 'Person(?x), name(?x, ?n)' --kb kb --format csv --order n").is(0, &[]).rows();
    assert_eq!(rows, format!("{0}/#me,Ada {0}/data#me,Ned", server.url));
}

#[test]
fn wrappers_read_the_urls_that_they_match_and_the_pages_that_they_lead_to() {
    let (server, folder) = (Server::start(), workplace());
    let index = "wrapper: 1\nurls: ['*/list']\nnext: {css: p a}\nrecords: {css: dd a}\nfields: {link: {attr: href}}\nfollow: [{link: link, wrapper: w.yaml}]";
    folder.write("index.yaml", index);
    server.page("/", "<li>No<a href=a></a><a href=list></a>").page("/list", "<dd><a href=a>a</a></dd><p><a href=more>");
    server
        .page("/more", "<dd><a href=b>b</a>")
        .page("/a", "<li>A")
        .on("/b", |_, stream| answer(stream, 200, "", b"<li>B"));
    crawl(&server, &folder, "--wrapper index.yaml").is(0, &["0 warnings"]);
    assert_eq!(names(&folder), "A B");
    let again = crawl(&server, &folder, "--wrapper index.yaml").is(0, &["unchanged"]);
    assert!(!again.err.contains("record"), "{}", again.err);
    folder.write("w.yaml", WRAPPER.replace("name }}", "name | lower }}"));
    crawl(&server, &folder, "--wrapper index.yaml").is(0, &["0 warnings"]);
    assert_eq!(names(&folder), "a b");
    crawl(&server, &folder, "").is(0, &["warning[kept]", "w.yaml"]);
    assert_eq!(names(&folder), "a b");
}

#[test]
fn only_a_permanent_redirect_drops_the_claims_of_a_page() {
    let (server, folder) = site();
    server.page("/", person("A", "b c d e")).page("/b", person("B", "f")).page("/c", person("C", ""));
    server.page("/d", person("D", "")).page("/e", person("E", "")).page("/f", person("F", "g")).page("/g", "<p>");
    crawl(&server, &folder, "").is(0, &[]);
    server.page("/login", "<p>").redirect("/b", "/login").redirect("/c", "/nowhere").page("/f", person("F", "h"));
    server.reply("/d", 200, "Content-Type: image/gif\r\n", "").reply("/e", 301, "Location: /login\r\n", "");
    server.page("/h", person("H", ""));
    let told = crawl(&server, &folder, "--report r.json && cat r.json").is(0, &["1 gone", "\"dropped\": 1,"]);
    assert_eq!((told.err.matches("warning[kept]").count(), names(&folder)), (3, "A B C D F H".into()));
}

#[test]
fn a_crawled_page_that_its_wrapper_fails_on_keeps_its_claims_and_its_links() {
    let (server, folder) = (Server::start(), workplace());
    folder.write("w.yaml", format!("{WRAPPER}next: {{css: a}}"));
    server.page("/", "<a href=2></a><li>A").page("/2", "<a href=3></a><li>B").page("/3", "<li>C");
    crawl(&server, &folder, "--wrapper w.yaml").is(0, &[]);
    server.page("/2", "<h1>Down</h1>").page("/3", "<a href=4></a><li>C").page("/4", "<li>D");
    crawl(&server, &folder, "--wrapper w.yaml").is(1, &["no-records", "keeps its 1 stored claim"]);
    assert_eq!(names(&folder), "A B C D");
}

#[test]
fn a_wrapper_that_never_gave_a_page_claims_does_not_hold_back_its_markup() {
    let (server, folder) = (Server::start(), workplace());
    for name in ["A", "B"] {
        server.page("/", person(name, "")).page("/o", ONTOLOGY);
        crawl(&server, &folder, "--wrapper w.yaml").is(1, &["no-records"]);
        assert_eq!(names(&folder), name);
    }
}
