use super::*;
use crate::model::axiom::{Characteristic, Class, Property};
use crate::rdf::{read, symbol};

const ADDRESS: &str = "file:///folder/kin";
const TURTLE: &str = "@prefix : <http://example.org/kin#> .\nPREFIX owl: <http://www.w3.org/2002/07/owl#>\n";
const XML: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:owl="http://www.w3.org/2002/07/owl#" xmlns:daml="http://www.daml.org/2001/03/daml+oil#"
  xml:base="http://example.org/kin">
"#;

fn relation(name: &str) -> Property {
    Property::named(symbol(&format!("http://example.org/kin#{name}"), None))
}

fn transitive(name: &str) -> Statement {
    Statement::Is(relation(name), Characteristic::Transitive)
}

fn inverse(one: &str, other: &str) -> Statement {
    Statement::Inverse(relation(one), relation(other))
}

fn editor(syntax: Syntax, text: &str) -> Editor {
    Editor::new(&Source::new("kin", text), syntax, ADDRESS).unwrap()
}

/// The text after an edit, without its opening.
fn edited(syntax: Syntax, body: &str, edit: impl FnOnce(&mut Editor) -> Result<(), Finding>) -> String {
    let (opening, closing) = if syntax == Syntax::Turtle { (TURTLE, "") } else { (XML, "\n</rdf:RDF>") };
    let mut editor = editor(syntax, &format!("{opening}{body}{closing}"));
    edit(&mut editor).unwrap();
    editor.source().text().strip_prefix(opening).unwrap().strip_suffix(closing).unwrap().into()
}

#[test]
fn turtle_loses_the_words_of_the_axiom_and_no_comment() {
    let cases = [
        (":p a owl:ObjectProperty, owl:TransitiveProperty .", ":p a owl:ObjectProperty ."),
        (":p a owl:TransitiveProperty, owl:ObjectProperty .", ":p a owl:ObjectProperty ."),
        (":p a owl:TransitiveProperty; owl:inverseOf :q.", ":p owl:inverseOf :q."),
        (":p owl:inverseOf :q ; # why\n  a owl:TransitiveProperty .", ":p owl:inverseOf :q # why\n  ."),
        (":p owl:inverseOf :q .\n:p a owl:TransitiveProperty ; .\n# end", ":p owl:inverseOf :q .\n# end"),
        (":p a owl:TransitiveProperty .\n:p a owl:TransitiveProperty .\n", ":p a owl:ObjectProperty .\n"),
        (
            ":p :note ':p a owl:TransitiveProperty .'; a owl:ObjectProperty, owl:TransitiveProperty .",
            ":p :note ':p a owl:TransitiveProperty .'; a owl:ObjectProperty .",
        ),
    ];
    for (before, after) in cases {
        assert_eq!(edited(Syntax::Turtle, before, |editor| editor.remove(&transitive("p"))), after);
    }
}

#[test]
fn a_new_axiom_stands_by_its_relation() {
    let turtle = ":p a owl:ObjectProperty . # mine\r\n:q a owl:ObjectProperty .";
    assert_eq!(
        edited(Syntax::Turtle, turtle, |editor| editor.add(&inverse("p", "q"))),
        ":p a owl:ObjectProperty . # mine\r\n:p owl:inverseOf :q .\r\n:q a owl:ObjectProperty ."
    );
    assert_eq!(
        edited(Syntax::RdfXml, r#"<owl:ObjectProperty rdf:ID="p"/>"#, |editor| editor.add(&inverse("p", "q"))),
        "<owl:ObjectProperty rdf:ID=\"p\">\n  <owl:inverseOf rdf:resource=\"#q\"/>\n</owl:ObjectProperty>"
    );
}

#[test]
fn daml_stays_daml() {
    let symmetric = Statement::Is(relation("p"), Characteristic::Symmetric);
    let text = edited(Syntax::RdfXml, r#"<daml:ObjectProperty rdf:ID="p"/>"#, |editor| {
        editor.add(&symmetric).and_then(|()| editor.add(&transitive("p")))
    });
    assert!(text.contains(r##"<daml:inverseOf rdf:resource="#p"/>"##) && text.contains("daml+oil#TransitiveProperty"));
    assert!(!text.contains("owl"));
}

#[test]
fn what_is_described_inside_a_removed_axiom_stays() {
    let inner = r#"<owl:TransitiveProperty rdf:ID="q"><owl:equivalentProperty><rdf:Description/></owl:equivalentProperty></owl:TransitiveProperty>"#;
    let rest = "<owl:equivalentProperty><rdf:Description/></owl:equivalentProperty></owl:ObjectProperty>";
    let before = format!(r#"<owl:ObjectProperty rdf:ID="p"><owl:inverseOf>{inner}</owl:inverseOf>{rest}"#);
    let after = edited(Syntax::RdfXml, &before, |editor| editor.remove(&inverse("p", "q")));
    assert_eq!(after, format!("<owl:ObjectProperty rdf:ID=\"p\">{rest}\n{inner}"));
}

#[test]
fn an_edit_that_would_change_another_triple_is_refused() {
    let body =
        r##"<owl:ObjectProperty rdf:ID="p"><owl:inverseOf rdf:ID="said" rdf:resource="#q"/></owl:ObjectProperty>"##;
    let text = format!("{XML}{body}</rdf:RDF>");
    let mut editor = editor(Syntax::RdfXml, &text);
    assert_eq!(editor.remove(&inverse("p", "q")).unwrap_err().code(), "unsafe-edit");
    assert_eq!(editor.source().text(), text);
}

#[test]
fn in_every_syntax_each_kind_of_axiom_reads_back_and_goes_again() {
    let class = || Class::Named(relation("Person").symbol);
    let axioms = [
        transitive("p"),
        Statement::Is(relation("p"), Characteristic::Symmetric),
        inverse("p", "q"),
        Statement::LocalInverse([(class(), relation("p")), (class(), relation("q"))]),
    ];
    let property = format!("{}Property", crate::rdf::RDF);
    let node = format!(r#""@id": "http://example.org/kin#p", "@type": "{property}""#);
    let files = [
        (Syntax::Turtle, format!("{TURTLE}:p a owl:ObjectProperty .\n")),
        (Syntax::NTriples, format!("<http://example.org/kin#p> <{}type> <{property}> .\n", crate::rdf::RDF)),
        (Syntax::RdfXml, format!("{XML}<rdf:Property rdf:ID=\"p\"/></rdf:RDF>")),
        (Syntax::JsonLd, format!("{{\"@graph\": [{{{node}}}]}}")),
        (Syntax::JsonLd, format!("[{{{node}}}]")),
    ];
    for (syntax, text) in &files {
        for axiom in &axioms {
            let mut editor = editor(*syntax, text);
            let before = editor.triples.clone();
            editor.add(axiom).unwrap();
            let added = editor.source().clone();
            assert!(read(&added, *syntax, ADDRESS).axioms.iter().any(|it| it.statement == *axiom), "{}", added.text());
            editor.remove(axiom).unwrap();
            assert_eq!(editor.triples, before, "{}", added.text());
        }
    }
}
