//! RDFa and microdata: read from pages by each command, and put into pages by `run`.

#[cfg(feature = "web")]
#[allow(dead_code)]
#[path = "bulk/server.rs"]
mod server;
mod support;

use std::collections::BTreeSet;

use oxrdf::dataset::CanonicalizationAlgorithm;
use support::{Folder, rows};

const PREFIXES: &str =
    "@base <http://e.example/page.html> . @prefix : <http://v.example/> . @prefix s: <http://schema.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

fn graph(turtle: &str) -> BTreeSet<String> {
    let mut graph: oxrdf::Graph = oxttl::TurtleParser::new().for_slice(turtle).map(Result::unwrap).collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph.iter().map(|triple| triple.to_string()).collect()
}

fn assert_gives(kind: &str, html: &str, turtle: &str) {
    let command = format!("shod convert page.html --embedded {kind} --base http://e.example/ --format nt");
    assert_eq!(
        graph(&Folder::empty().write("page.html", html).ok(&command)),
        graph(&format!("{PREFIXES}{turtle}")),
        "{html}"
    );
}

#[test]
fn rdfa_gives_the_triples_of_its_specification() {
    for (body, turtle) in [
        ("<p property='v:a' lang=en>A <b>&amp;</b>\r\nB</p>", "<> :a 'A &\\nB'@en ."),
        ("<div about=#x typeof=v:T><a property=v:a href=y rel=nofollow>Y</a></div>", "<#x> a :T ; :a <y> ."),
        (
            "<div rel=v:a rev=v:b><p about=#x></p><p typeof=v:T></p></div>",
            "<> :a <#x>, _:n . <#x> :b <> . _:n a :T ; :b <> .",
        ),
        (
            "<p property=v:a typeof=''><i property=v:b content=c datatype=xsd:token>d</i></p>",
            "<> :a [ :b 'c'^^xsd:token ] .",
        ),
        (
            "<p property=v:a inlist>1</p><a rel=v:a inlist href=y></a><i rel=v:b inlist></i>",
            "<> :a ('1' <y>) ; :b () .",
        ),
        ("<time property=v:a>2001</time><time property=v:a datetime=soon></time>", "<> :a '2001'^^xsd:gYear, 'soon' ."),
        ("<p vocab=http://v.example/ property=a>1</p>", "<> :a '1' ; <http://www.w3.org/ns/rdfa#usesVocabulary> : ."),
        ("<p about=_:n property=v:a resource=[_:n]></p>", "_:n :a _:n ."),
        ("<link property=rdfa:copy href=#p><p resource=#p typeof=rdfa:Pattern><i property=v:a>1</i>", "<> :a '1' ."),
        (
            "<div property=v:a datatype=rdf:XMLLiteral>A<BR><i z=1 a=2>&lt;</i></div>",
            r#"<> :a 'A<br xmlns="http://www.w3.org/1999/xhtml"></br><i xmlns="http://www.w3.org/1999/xhtml" a="2" z="1">&lt;</i>'^^rdf:XMLLiteral ."#,
        ),
        ("<p about=v:A rel=rdfs:subClassOf resource=v:B>", ":A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B ."),
    ] {
        assert_gives("rdfa", &format!("<html prefix='v: http://v.example/'><body>{body}"), turtle);
    }
}

#[test]
fn microdata_gives_the_triples_of_its_specification() {
    for (inside, turtle) in [
        ("<b itemprop='name http://v.example/a' lang=de>Ada</b>", "<#x> s:name 'Ada'@de ; :a 'Ada'@de ."),
        ("<img itemprop=image src=a.png><meta itemprop=size content=L>", "<#x> s:image <a.png> ; s:size 'L' ."),
        (
            "<data itemprop=n value=7></data><time itemprop=t datetime=2001-02-03></time>",
            "<#x> s:n 7 ; s:t '2001-02-03'^^xsd:date .",
        ),
        ("<p itemprop=knows itemscope><b itemprop=name>Bo</b></p>", "<#x> s:knows [ s:name 'Bo' ] ."),
        ("<a itemprop-reverse=knows href=#y></a>", "<#y> s:knows <#x> ."),
        (
            "<p id=p itemprop=knows itemscope itemref=q></p><p id=q itemprop=a itemscope itemref=p></p>",
            "<#x> s:knows _:p ; s:a _:q . _:p s:a _:q . _:q s:knows _:p .",
        ),
    ] {
        let html = format!("<div itemscope itemid=#x itemtype=http://schema.org/Person>{inside}</div>");
        assert_gives("microdata", &html, &format!("<#x> a s:Person . {turtle}"));
    }
}

const BOTH: &str = "<html>\n<p about='urn:a' property='schema:name'>Ada</p>
<p itemscope itemtype='https://schema.org/Person'>\n<b itemprop=name>Bo</b></p>";

#[test]
fn each_command_reads_what_is_asked_for_and_tells_of_the_rest_once() {
    let folder = Folder::empty();
    folder.write("page.html", BOTH);
    let ask = "shod query 'SELECT ?n { ?x <https://schema.org/name> ?n } ORDER BY ?n' --format csv";
    assert_eq!(rows(&folder.ok(&format!("{ask} page.html --embedded rdfa,microdata"))), [["n"], ["Ada"], ["Bo"]]);
    folder.ok("shod kb add store.db page.html --embedded microdata");
    assert_eq!(rows(&folder.ok(&format!("{ask} --kb store.db"))), [["n"], ["Bo"]]);
    let proof = folder.ok("shod query 'name(?x, \"Bo\")' page.html --embedded microdata --explain");
    assert!(proof.contains("claimed at page.html:4"), "{proof}");
    for (option, warnings) in [("", 1), ("--embedded rdfa", 1), ("--embedded rdfa --embedded microdata", 0)] {
        let outcome = folder.sh(&format!("shod check page.html {option}"));
        assert_eq!((outcome.out + &outcome.err).matches("warning[embedded]").count(), warnings, "{option}");
    }
}

#[test]
fn markup_is_read_or_is_over_a_limit_however_deep_it_is() {
    let folder = Folder::empty();
    for (kind, open) in
        [("rdfa", "<table><td property='urn:p' typeof=''>"), ("microdata", "<table><td itemprop=p itemscope>")]
    {
        folder.write("page.html", format!("<div itemscope>{}", open.repeat(5000)));
        assert_eq!(folder.ok(&format!("shod convert page.html --embedded {kind} --format nt")).lines().count(), 5000);
        let unlike = (0..5000).map(|number| open.replace("<table><td", &format!("<x{number}")));
        folder.write("page.html", format!("<div itemscope>{}", String::from_iter(unlike)));
        assert!(folder.sh(&format!("shod convert page.html --embedded {kind}")).err.contains("error[limit]"));
    }
}

const ONTOLOGY: &str = "ontology: t\nversion: 1\ncategories: {T: {}}
relations: {text: [T, STRING], link: [T, T], size: [T, NUMBER], wide: [STRING, T, NUMBER]}";
const WRAPPER: &str = "wrapper: 1\nontologies: {t: t.yaml}\nbase: http://e.example/\nrecords: {css: li}
fields: {name: {css: .name}, first: {css: .name, regex: '\\S+'}, home: {css: a, attr: href}, size: {css: a}}
instances:
  - key: '#{{ home | slug }}'
    categories: [t.T]
    relations:
      t.text: ['{{ name }}', {value: '{{ first }}', lang: de}]
      t.link: '{{ home }}'
      t.size: '{{ size }}'
      t.wide: {args: ['{{ name }}', me, '{{ size }}']}";

#[test]
fn rdfa_in_any_page_reads_back_as_its_claims_and_is_replaced_by_the_next_run() {
    let pieces = [
        "Ada",
        " Quill",
        "Zo\u{eb}",
        "&amp;",
        "&lt;b&gt;",
        "\"'",
        "<b>B</b>",
        "<i>open",
        "<br>",
        "\r\n",
        "<p>P",
        "<!-- c -->",
    ];
    let mut random = fastrand::Rng::with_seed(15);
    let folder = Folder::empty();
    folder.write("t.yaml", ONTOLOGY).write("w.yaml", WRAPPER);
    for encoding in ["utf-8", "windows-1252", "gb18030"] {
        let mut page = format!("<html lang={}><meta charset={encoding}><ul>", ["en", "de", "''"][random.usize(..3)]);
        for number in 0..20 {
            let name: String = (0..4).map(|_| pieces[random.usize(..pieces.len())]).collect();
            page += &format!("<li><div class=name>N{name}</div> <a href='p{number}'>1{number}.5</a>\n");
        }
        folder.write("page.html", encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(&page).0);
        folder.ok("shod run w.yaml page.html --format rdfa -o marked.html");
        folder.write("again/page.html", folder.read("marked.html"));
        folder.ok("shod run w.yaml again/page.html --format rdfa -o again.html");
        let read_back = folder.ok("shod convert marked.html --embedded rdfa --format nt");
        assert_eq!(graph(&read_back), graph(&folder.ok("shod run w.yaml page.html --format nt")), "{page}");
        assert!(folder.read("again.html") == folder.read("marked.html"), "{page}");
        assert!(String::from_utf8_lossy(&folder.read("marked.html")).contains("#decimal\">17.5<"));
    }
}

#[test]
fn two_wrappers_of_a_page_keep_their_blank_nodes_apart_in_place() {
    let folder = Folder::empty();
    folder.write("t.yaml", ONTOLOGY).write("w.yaml", WRAPPER).write("v.yaml", WRAPPER.replace("'#", "'#other-"));
    folder.write("page.html", "<ul><li><b class=name>Ada</b> <a href=p>1</a></ul>");
    let wanted = folder.ok("shod run w.yaml page.html v.yaml page.html --format nt");
    folder.ok("shod run w.yaml page.html v.yaml page.html --format rdfa --in-place");
    assert_eq!(graph(&folder.ok("shod convert page.html --embedded rdfa --format nt")), graph(&wanted));
}

#[test]
fn an_engine_reads_what_its_option_names() {
    let folder = Folder::empty();
    folder.write("page.html", BOTH);
    let engine = shod::Engine::options().embedded("rdfa,microdata").build().unwrap();
    let mut out = Vec::new();
    let _ = engine.convert(&[folder.path("page.html").into()], shod::Format::NTriples, &mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap().lines().count(), 3);
    assert!(shod::Engine::options().embedded("rdf").build().is_err());
}

#[cfg(feature = "web")]
#[test]
fn a_crawl_keeps_the_markup_that_is_asked_for() {
    let server = server::Server::start();
    server.page("/", BOTH);
    let folder = Folder::empty();
    let ask = "shod query 'SELECT ?n { ?x <https://schema.org/name> ?n }' --format csv --kb site.db";
    folder.ok(&format!("shod crawl http://{}/ --kb site.db --embedded rdfa", server.host()));
    assert_eq!(rows(&folder.ok(ask)), [["n"], ["Ada"]]);
}
