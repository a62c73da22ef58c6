use super::*;
use crate::model::{Claims, Instance, Scope};
use crate::value::Base;

const SYNTAXES: [Syntax; 5] = [Syntax::NTriples, Syntax::NQuads, Syntax::Turtle, Syntax::JsonLd, Syntax::RdfXml];
const PREFIXES: &str = "@prefix : <http://e.org/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix o: <http://ontoserver.aifb.uni-karlsruhe.de/schema/ontordf#> .\n";
const OPENING: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e.org/o#" xml:base="http://e.org/o"
 xmlns:daml="http://www.daml.org/2001/03/daml+oil#" xmlns:xsd="http://www.w3.org/2000/10/XMLSchema#" xmlns:o="http://ontoserver.aifb.uni-karlsruhe.de/schema/ontordf">"#;

fn document(text: &str, syntax: Syntax) -> Document {
    read(&Source::new("test", text), syntax, "http://e.org/file")
}

fn axioms(document: &Document) -> Vec<String> {
    let mut axioms: Vec<String> = document.axioms.iter().map(ToString::to_string).collect();
    axioms.sort();
    axioms
}

fn claims(document: &Document) -> Vec<String> {
    let mut claims: Vec<_> =
        document.claims().map(|claim| format!("{:?}{:?}", claim.symbol, claim.arguments)).collect();
    claims.sort();
    claims
}

fn codes(document: &Document) -> Vec<&'static str> {
    document.findings.iter().map(|finding| finding.code()).collect()
}

#[test]
fn claims_read_back_the_same_from_every_syntax() {
    let text = r#":a a :C ; :p "q\"\\ <b>&amp;\r\n\t</script> é😀", "x"@en-GB, 2, 2.0, "07"^^xsd:int, true, :b ;
        :q "1997-03-04"^^xsd:date, "1997-03-04T00:00:00Z"^^xsd:dateTime, "v"^^:T, "", " padded " .
        [] a :wide ; :wide.arg1 "first" ; :wide.arg2 :b ; :wide.arg3 3 ."#;
    let first = document(&format!("{PREFIXES}{text}"), Syntax::Turtle);
    assert_eq!(first.claims().filter(|claim| claim.arguments.len() == 3).count(), 1);
    let (key, scope, span) = ("http://e.org/me".into(), Scope::new(Vec::new()), Default::default());
    let instance = Instance { key, delegates: Vec::new(), scope, claims: first.claims().cloned().collect(), span };
    let page = Claims { source: Arc::clone(&first.source), instances: vec![instance] };
    for syntax in SYNTAXES {
        let writer = Writer::new(syntax);
        let mut out = String::new();
        assert!(writer.page(&page, 0, &mut 0, &Base::parse("http://e.org/").unwrap(), &mut out).is_empty());
        let out = writer.header() + str::from_utf8(writer.opening(out.as_bytes())).unwrap() + writer.footer();
        assert!(syntax != Syntax::JsonLd || !out.contains('<'));
        assert_eq!(claims(&document(&out, Syntax::detect(None, &out).unwrap())), claims(&first), "{out}");
    }
}

#[test]
fn axioms_read_back_the_same_from_every_syntax() {
    let text = r#":A owl:equivalentClass [ owl:intersectionOf (:B [ owl:onProperty [ owl:inverseOf :p ] ; owl:someValuesFrom :C ]) ] ;
          rdfs:subClassOf [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onClass :B ] ; owl:hasKey (:d) ; owl:disjointUnionOf (:D :E) .
        :d rdfs:range [ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ] .
        :p a o:PartOfRel, o:Irreflexive ; o:isInverseRelationOf :q ; owl:propertyChainAxiom (:q :r :q) .
        [] a o:LocalInverse ; o:firstDomain :A ; o:firstRelation :p ; o:secondDomain :B ; o:secondRelation :r .
        [] a o:GeneralAxiom ; o:lang "flogic" ; o:text "FORALL X X:A <- X:B." ."#;
    let first = document(&format!("{PREFIXES}{text}"), Syntax::Turtle);
    assert_eq!(first.axioms.len(), 11, "{:#?}", axioms(&first));
    let (header, declarations) = (first.header.clone(), first.declarations.clone());
    let outline = Outline { header, declarations, axioms: first.axioms.clone(), stated: None, lost: Vec::new() };
    for syntax in SYNTAXES {
        let writer = Writer::new(syntax);
        let mut out = String::new();
        assert!(writer.ontology(&outline, 0, &mut out).is_empty());
        let second = document(
            &(writer.header() + str::from_utf8(writer.opening(out.as_bytes())).unwrap() + writer.footer()),
            syntax,
        );
        assert_eq!((axioms(&second), claims(&second)), (axioms(&first), Vec::new()));
    }
}

#[test]
fn the_forms_of_1999_are_read_and_keep_their_lines() {
    let body = r##"
        <daml:Class ID="A"><daml:unionOf parseType="daml:collection"><daml:Class about="#B"/><daml:Class about="&c;"/></daml:unionOf></daml:Class>
        <o:Composition><o:composee rdf:Resource="p"/><o:firstComponent rdf:Resource="q"/><o:secondComponent resource="#r"/></o:Composition>
        <A ID="a"><size><xsd:integer rdf:value="9"/></size></A></rdf:RDF>"##;
    let read = document(&format!("<!DOCTYPE x [<!ENTITY c '#C'>]>{OPENING}{body}"), Syntax::RdfXml);
    assert_eq!(read.axioms.iter().map(|axiom| axiom.origin.line()).collect::<Vec<_>>(), [3, 4], "{:?}", axioms(&read));
    let size = read.claims().find(|claim| !claim.is_category).unwrap();
    assert_eq!((&*size.arguments[1].text(), read.source.line(size.span.start())), ("9", 5));
    assert_eq!(read.claims().count(), 2);
}

#[test]
fn external_entities_are_not_loaded_and_expansion_is_bounded() {
    let with = |entities: &str| {
        let text = format!("<!DOCTYPE x [{entities}]>{OPENING}<A><p>&e0;</p></A></rdf:RDF>");
        codes(&document(&text, Syntax::RdfXml))
    };
    assert_eq!(with("<!ENTITY e0 SYSTEM 'other.txt'>"), ["bad-entity"]);
    let levels: String =
        (0..12).map(|at| format!("<!ENTITY e{at} '{}'>", format!("&e{};", at + 1).repeat(10))).collect();
    assert_eq!(with(&format!("{levels}<!ENTITY e12 'ha'>")), ["limit"]);
}

#[test]
fn a_bad_line_is_reported_and_the_others_stand() {
    let read = document("<a:a> <a:p> <a:b> .\r\n<a:a> <a:p> oops .\r\n<a:c> <a:p> \"\\u00e9\" .", Syntax::NTriples);
    assert_eq!((read.claims().count(), read.findings[0].line()), (2, Some(2)));
}

#[test]
fn json_ld_in_a_page_needs_no_network_and_keeps_its_lines() {
    let html = "<p>x</p><script type='application/ld+json'>\n{\"@context\": \"https://schema.org\",\n\"@type\": \"Person\",\n\"name\": \"Ada\"}</script>";
    let read = read_page(&Page::new(Source::new("page", html)), "http://e.org/", Embedding { kinds: &[], address: "" });
    let mut found: Vec<_> =
        read.claims().map(|claim| (claim.symbol.iri(), read.source.line(claim.span.start()))).collect();
    found.sort_unstable();
    assert_eq!(found, [("https://schema.org/Person", 3), ("https://schema.org/name", 4)]);
}

#[test]
fn a_literal_fits_a_datatype_by_its_value() {
    let xsd = |name: &str| format!("{}{name}", crate::model::axiom::XSD);
    let holds = |text, own, name| fits(&typed(text, &xsd(own)), &xsd(name));
    assert!(holds("7.0", "decimal", "byte") && holds("07", "int", "decimal") && holds("en", "string", "language"));
    assert!(!holds("300", "integer", "byte") && !holds("7", "string", "integer") && !holds("7", "double", "decimal"));
    assert!(!holds("1997-02-30", "date", "date") && !holds("-1", "integer", "nonNegativeInteger"));
}

#[test]
fn todays_rdfxml_is_read_as_oxrdfxml_reads_it() {
    let body = r##"<C rdf:ID="a" o:name="short" xml:lang="en"><p rdf:resource="../b"/><name xml:lang="de">eins &amp; zwei</name>
        <q rdf:ID="said" rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">7</q><empty/>
        <p xml:base="http://f.org/x/"><rdf:Bag rdf:about="y"><rdf:li>one</rdf:li><rdf:li rdf:resource="#two"/></rdf:Bag></p></C>
        <daml:Class rdf:about="#D"><daml:unionOf rdf:parseType="Collection"><daml:Class rdf:about="#E"/><daml:Class rdf:about="#F"/></daml:unionOf>
        <daml:subClassOf rdf:parseType="Resource"><daml:onProperty rdf:resource="#p"/><daml:toClass rdf:resource="#E"/></daml:subClassOf></daml:Class>"##;
    let text = format!("{OPENING}{body}</rdf:RDF>");
    let triples = oxrdfxml::RdfXmlParser::new().for_slice(text.as_bytes());
    let lines: String = triples.map(|triple| format!("{} .\n", triple.unwrap())).collect();
    let (ours, theirs) = (document(&text, Syntax::RdfXml), document(&lines, Syntax::NTriples));
    assert_eq!(axioms(&ours).len(), 3);
    assert_eq!((claims(&ours), axioms(&ours)), (claims(&theirs), axioms(&theirs)));
}
