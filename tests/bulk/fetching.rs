//! URLs as inputs, `next`, `follow`, `--fetch`, and the guards around them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::server::{Server, answer};
use crate::{ONTOLOGY, WRAPPER, gzip, sh, workplace};

const NEXT: &str = "next: {css: a}\n";
const INDEX: &str =
    "wrapper: 1\nrecords: {css: a}\nfields: {link: {attr: href}}\nfollow: [{link: link, wrapper: w.yaml}]\n";

#[test]
fn a_fetched_page_is_decompressed_decoded_and_based_where_its_redirects_end() {
    let (server, folder) = (Server::start(), workplace());
    let headers = "Content-Type: text/html; charset=koi8-r\r\nContent-Encoding: gzip\r\n";
    server.redirect("/old", "/new/").reply("/new/", 200, headers, gzip(b"<li>\xE1\xC4\xC1"));
    let command = format!("shod run w.yaml {}/old --format nt --contact ada@example.edu", server.url);
    sh(&folder, &command).is(0, &[&format!("<{}/new/#1>", server.url), "\"Ада\""]);
    assert!(server.log().iter().all(|it| it.head.contains("user-agent: shod/") && it.head.contains("ada@example.edu")));
}

#[test]
fn robots_txt_bars_by_its_longest_match_and_bars_all_while_it_fails() {
    let (server, folder) = (Server::start(), workplace());
    let rules = "\u{FEFF}User-agent: *\r\nDisallow: /\r\n\r\nUser-agent: Shod\r\nDisallow: /a\r\nAllow: /a/*.htm$\r\n\
        Disallow: /%7Ejo\r\nDisallow: /~kim\r\n";
    server.reply("/robots.txt", 200, "", rules).page("*", "<li>Ada").redirect("/b", "/a/2");
    let extract = |rest: &str| sh(&folder, &format!("shod extract w.yaml --retries 0 {}{rest}", server.url));
    extract("/a/1.htm").is(0, &["Ada"]);
    extract("/b").is(2, &["error[robots]", "--ignore-robots"]);
    extract("/~jo").is(2, &["error[robots]"]);
    extract("/%7Ekim").is(2, &["error[robots]"]);
    server.reply("/robots.txt", 503, "", "");
    extract("/c").is(2, &["503", "robots.txt"]);
    extract("/d --ignore-robots").is(0, &["Ada"]);
    assert_eq!(server.paths(), "/a/1.htm /b /d");
}

#[test]
fn requests_keep_their_distance_and_wait_as_long_as_retry_after_asks() {
    let (server, folder, tries) = (Server::start(), workplace(), AtomicUsize::new(0));
    server.page("*", "<li>Ada").on("/busy", move |_, stream| match tries.fetch_add(1, Ordering::Relaxed) {
        0 => answer(stream, 429, "Retry-After: 1\r\n", b""),
        _ => answer(stream, 200, "", b"<li>Ned"),
    });
    let (url, started) = (&server.url, std::time::Instant::now());
    sh(&folder, &format!("shod extract w.yaml {url}/1 {url}/2 {url}/3 -j3 --delay 0.2")).is(0, &["3 records"]);
    assert!(server.log()[3].time - started >= Duration::from_millis(600));
    sh(&folder, &format!("shod extract w.yaml {url}/busy")).is(0, &["Ned"]);
    let log = server.log();
    assert!(log[2].time - log[1].time >= Duration::from_secs(1));
}

#[test]
fn the_cache_asks_whether_a_page_has_changed_and_serves_it_offline() {
    let (server, folder) = (Server::start(), workplace());
    server.redirect("/", "/a").page("/a", "<li>Ada");
    let extract = |rest: &str| sh(&folder, &format!("shod extract w.yaml {}{rest}", server.url));
    assert_eq!((extract("/").rows(), server.sent()), ("Ada".into(), "/a".into()));
    assert_eq!((extract("/").rows(), server.sent()), ("Ada".into(), "".into()));
    server.page("/a", "<li>Ned");
    assert_eq!((extract("/ --offline").rows(), server.log().len()), ("Ada".into(), 0));
    extract("/b --offline").is(2, &["error[offline]"]);
    extract("/ --offline --header 'Cookie: another=1'").is(2, &["error[offline]"]);
    assert_eq!(extract("/").rows(), "Ned");
}

#[test]
fn a_proxy_is_asked_in_the_place_of_the_site() {
    let (site, proxy, folder) = (Server::start(), Server::start(), workplace());
    proxy.page(&format!("{}/a", site.url), "<li>Ada");
    sh(&folder, &format!("shod extract w.yaml {}/a --proxy {}", site.url, proxy.url)).is(0, &["Ada"]);
    sh(&folder, &format!("http_proxy={} shod extract w.yaml {}/a --no-cache", proxy.url, site.url)).is(0, &["Ada"]);
    assert!(site.log().is_empty());
}

#[test]
fn every_kind_of_loop_of_next_ends() {
    let (server, folder, count) = (Server::start(), workplace(), AtomicUsize::new(0));
    folder.write("w.yaml", [WRAPPER, NEXT].concat());
    let extract = |rest: &str| sh(&folder, &format!("shod extract w.yaml {}{rest}", server.url));
    server.page("/1", "<a href=2#top></a><li>A").page("/2", "<a href=3></a><li>B").redirect("/3", "/1");
    assert_eq!(extract("/1").is(0, &["0 warnings"]).rows(), "A B");
    server.on("*", move |asked, stream| {
        let number = count.fetch_add(1, Ordering::Relaxed);
        let item = if asked.path.starts_with("/same") { "<li>A".into() } else { format!("<li>{number}") };
        answer(stream, 200, "", format!("<a href=?session={number}></a>{item}").as_bytes())
    });
    assert_eq!(extract("/same").is(0, &["warning[next-loop]"]).rows(), "A");
    extract("/endless --max-pages 7").is(0, &["warning[page-limit]", "7 records"]);
}

#[test]
fn a_linked_page_that_cannot_be_fetched_leaves_the_job_undone() {
    let (server, folder) = (Server::start(), workplace());
    folder.write("w.yaml", [WRAPPER, NEXT].concat());
    server.page("/1", "<a href=2></a><li>Ada").reply("/2", 500, "", "");
    sh(&folder, &format!("shod run w.yaml {}/1 --retries 0", server.url)).is(2, &["Ada", "500", "1 page unreadable"]);
}

#[test]
fn a_fetched_page_leads_to_no_file_and_to_no_other_host_unless_that_is_allowed() {
    let (site, other, folder) = (Server::start(), Server::start(), workplace());
    folder.write("secret.html", "<li>Secret").write("index.yaml", INDEX);
    let file = format!("file://{}", folder.path("secret.html").display());
    site.page(
        "/",
        format!("<a href={file}></a><a href=in></a><a href={}/out></a><a href=hop></a><a href=down></a>", other.url),
    );
    site.page("/in", "<li>In").redirect("/hop", &format!("{}/far", other.url)).redirect("/down", &file);
    other.page("/out", "<li>Out").page("/far", "<li>Far");
    let command = format!("shod extract index.yaml http://ada:pw@{}/ --header 'X-Key: k1' --source", site.host());
    let guarded = sh(&folder, &command).is(1, &[",In", "off-site", &format!("--allow-host {}", other.host())]);
    assert!(
        other.log().is_empty() && !guarded.out.contains("Secret") && !(guarded.out + &guarded.err).contains("ada:pw")
    );
    let allowed = sh(&folder, &format!("{command} --allow-host {}", other.host())).is(1, &[",In", ",Out", ",Far"]);
    assert!(!allowed.out.contains("Secret"));
    assert!(site.log().iter().all(|it| it.head.contains("x-key: k1") && it.head.contains("authorization: basic")));
    assert!(other.log().iter().all(|it| !it.head.contains("x-key") && !it.head.contains("authorization")));
}

#[test]
fn a_saved_site_is_followed_on_disk_and_not_beyond_the_folders_at_hand() {
    let (server, folder) = (Server::start(), workplace());
    let page =
        format!("<a href=../b/></a><a href='a%20b.html'></a><a href=/{}></a><a href=gone.html></a>", "..%2F".repeat(9));
    folder.write("site/a/index.html", page).write("site/b/index.html", "<li>B").write("site/a/a b.html", "<li>A");
    folder.write("index.yaml", INDEX);
    let command = format!("shod extract index.yaml site/a/index.html --base {}/a/ --format jsonl", server.url);
    sh(&folder, &command).is(1, &["{\"name\":\"B\"}\n{\"name\":\"A\"}", "warning[off-site]", "error[broken-link]"]);
    assert!(server.log().is_empty());
}

fn markup(url: &str) -> String {
    format!("<INSTANCE KEY=k><USE-ONTOLOGY ID=staff VERSION=1 PREFIX=s URL='{url}'><CATEGORY NAME=s.Person></INSTANCE>")
}

#[test]
fn an_ontology_is_fetched_only_on_request_and_only_once() {
    let (server, folder) = (Server::start(), workplace());
    let url = format!("{}/o.html", server.url);
    server.page("/o.html", ONTOLOGY);
    folder.write("in/1.html", markup(&url)).write("in/2.html", markup(&url)).write("a.html", "<li>Ada");
    folder.write("far.yaml", WRAPPER.replace("staff.html", &format!("'{url}'")));
    sh(&folder, "shod check in").is(1, &["unknown-ontology", "--fetch"]);
    sh(&folder, "shod run far.yaml a.html").is(2, &["--fetch"]);
    assert!(server.log().is_empty());
    sh(&folder, "shod check in --fetch").is(0, &["2 claims"]);
    assert_eq!(server.paths(), "/o.html");
    sh(&folder, "shod run far.yaml a.html --fetch --offline").is(0, &["Ada", &url]);
}

#[test]
fn the_ontology_url_of_a_fetched_page_is_guarded_like_a_link() {
    let (site, other, folder) = (Server::start(), Server::start(), workplace());
    other.page("/o", ONTOLOGY);
    site.page("/file", markup(&format!("file://{}", folder.path("staff.html").display())));
    site.page("/near", markup("staff.html")).page("/far", markup(&format!("{}/o", other.url)));
    let check = |rest: &str| sh(&folder, &format!("shod check --fetch --header 'X-Key: k1' {}{rest}", site.url));
    check("/file").is(1, &["unknown-ontology", "only http"]);
    check("/near").is(1, &["unknown-ontology", "404"]);
    check("/far").is(1, &["unknown-ontology", "--ontology-host"]);
    assert!(other.log().is_empty());
    check(&format!("/far --ontology-host {}", other.host())).is(0, &["1 claim"]);
    assert!(other.log().iter().all(|asked| !asked.head.contains("x-key")));
}

#[test]
fn an_rdf_import_is_fetched_and_stored() {
    let (server, folder) = (Server::start(), workplace());
    let prefixes =
        "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix s: <http://www.w3.org/2000/01/rdf-schema#> .";
    server.reply(
        "/up",
        200,
        "Content-Type: text/turtle\r\n",
        format!("{prefixes} <> a owl:Ontology . <#Cat> s:subClassOf <#Pet> ."),
    );
    let url = format!("{}/up", server.url);
    folder.write(
        "o.ttl",
        format!("{prefixes} <urn:o> a owl:Ontology; owl:imports <{url}> . <urn:o#Tom> s:subClassOf <{url}#Cat> ."),
    );
    folder.write("d.ttl", "<urn:felix> a <urn:o#Tom> .");
    sh(&folder, "shod kb add kb o.ttl d.ttl --fetch && rm o.ttl d.ttl && shod query 'Pet(?x)' --kb kb")
        .is(0, &["urn:felix"]);
}
