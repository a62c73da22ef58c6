use super::{Folder, table};
use crate::emit::Format;
use crate::library::{Answers, Engine, Input, KnowledgeBase};

const PREFIXES: &str = "PREFIX s: <urn:shoe:staff:1#> PREFIX e: <http://e.example/> ";

/// Enough blocks for two samples, since each page has its own.
const PAGES: usize = 60;

fn rows(answers: &Answers) -> Vec<String> {
    let label = regex::Regex::new(r"\b[wg]\d+").unwrap();
    answers.rows().iter().map(|row| label.replace_all(&format!("{row:?}"), "node").into_owned()).collect()
}

fn sorted(mut rows: Vec<String>) -> Vec<String> {
    rows.sort();
    rows
}

/// A store that is large enough to be read in part, and a file with the same claims.
fn store_and_file(folder: &Folder) -> (KnowledgeBase, [Input; 2]) {
    let engine = Engine::new();
    let wrapper = engine.wrapper(folder.wrapper()).unwrap();
    let pages = Vec::from_iter((0..PAGES).map(|id| Input::bytes(format!("{id}.csv"), table(id..id + 1))));
    let base = engine.knowledge_base(folder.path("kb")).unwrap();
    assert!(base.store(&[&wrapper], &pages).unwrap().is_clean());
    let mut markup = Vec::new();
    assert!(base.convert(Format::Shoe, &mut markup).unwrap().is_clean());
    (base, [folder.write("all.html", markup), folder.path("staff.yaml").into()])
}

#[test]
fn a_large_store_answers_as_files_do_and_the_pages_of_a_query_fit_together() {
    let folder = Folder::new();
    let (base, files) = store_and_file(&folder);
    let stored = |query: &str| rows(&base.query(&format!("{PREFIXES}{query}"), &[]).unwrap().0);
    for query in [
        "SELECT * { ?s ?p ?o }",
        "SELECT ?x { ?x a s:Agent }",
        "SELECT ?t { ?x s:likes ?t }",
        "SELECT DISTINCT ?n { ?x s:knows [ s:called ?n ] }",
        "SELECT * { e:51 ?p ?o OPTIONAL { ?o s:called ?n } OPTIONAL { ?o s:knows [ s:likes ?t ] } }",
        "SELECT * { ?x a s:Person OPTIONAL { ?x s:called ?n } FILTER(!BOUND(?n)) }",
        "SELECT * { ?x s:knows ?y FILTER NOT EXISTS { ?z s:knows ?x } }",
        "SELECT * { e:3 s:knows ?x MINUS { ?x s:likes e:t1 } }",
        "SELECT * { VALUES ?x { e:3 e:53 e:nobody } { ?x s:called ?v } UNION { ?v s:knows ?x } }",
        "SELECT * { VALUES ?n { 'Person 3' } { ?x s:likes e:t0 OPTIONAL { ?x s:called ?n } } }",
        "SELECT * { BIND(e:7 AS ?x) ?x a ?c . ?r s:rated.arg1 ?x ; s:rated.arg3 ?m }",
        "SELECT * { ?x s:called ?n FILTER(?x = e:59) }",
        "SELECT * { { SELECT ?t (COUNT(*) AS ?c) { ?x s:likes ?t } GROUP BY ?t } ?t s:title ?n }",
        "SELECT * { e:3 s:knows+ ?y . ?y s:called ?n }",
        "SELECT * { GRAPH ?g { e:3 ?p ?o } GRAPH ?h { ?o a s:Topic } }",
        "SELECT * { GRAPH ?g { ?x s:called ?n } }",
    ] {
        let plain = sorted(rows(&Engine::new().query(&format!("{PREFIXES}{query}"), &files).unwrap().0));
        assert!(!plain.is_empty(), "{query}");
        assert_eq!(sorted(stored(query)), plain, "{query}");
        let pages = ["LIMIT 2", "OFFSET 2 LIMIT 38", "OFFSET 40"].map(|page| stored(&format!("{query} {page}")));
        assert_eq!(pages[0].len(), plain.len().min(2), "{query}");
        assert_eq!(sorted(pages.concat()), plain, "{query}");
    }
    assert_eq!(stored("CONSTRUCT { ?y s:knows ?x } { ?x s:knows ?y } LIMIT 3").len(), 3);
    for (pattern, holds) in [("?x a s:Agent", true), ("e:59 a s:Agent", true), ("e:t0 a s:Agent", false)] {
        assert_eq!(base.query(&format!("{PREFIXES}ASK {{ {pattern} }}"), &[]).unwrap().0.holds(), holds);
    }
}

#[test]
fn a_limit_gives_a_row_once_though_its_number_has_two_spellings() {
    let folder = Folder::new();
    let engine = Engine::new();
    folder
        .write("shop.yaml", "ontology: shop\nversion: '1'\ncategories: {Ware: []}\nrelations: {price: [Ware, NUMBER]}");
    let wrapper = "wrapper: 1\nontologies: {s: shop.yaml}\nrecords: {table: auto}\nfields: {id: {column: id}, price: {column: price}}\n\
        instances: [{key: 'http://e.example/{{ id }}', relations: {s.price: '{{ price }}'}}]";
    let wrapper = engine.wrapper(folder.write("wrapper.yaml", wrapper)).unwrap();
    let page = |id: usize| {
        let price = if id + 1 < PAGES { "3.5" } else { "3.50" };
        Input::bytes(format!("{id}.csv"), format!("id,price\n{id},{price}\n"))
    };
    let base = engine.knowledge_base(folder.path("kb")).unwrap();
    assert!(base.store(&[&wrapper], &Vec::from_iter((0..PAGES).map(page))).unwrap().is_clean());
    let query = "SELECT DISTINCT * { ?x <urn:shoe:shop:1#price> ?p } LIMIT 1000";
    assert_eq!(base.query(query, &[]).unwrap().0.rows().len(), PAGES);
}

#[test]
fn a_join_by_value_gives_the_pairs_that_its_filter_passes() {
    let values = "1, 1.0, '01'^^xsd:int, 1e0, 0, '-0'^^xsd:double, 0.1, 1e-1, 16777217, 'NaN'^^xsd:double, 'a', 'A', 'a'@en, :a, [], \
        true, '1'^^xsd:boolean, 'x'^^:type, '2000-01-01'^^xsd:date, '2000-01-01Z'^^xsd:date, 'P1Y'^^xsd:yearMonthDuration, \
        'P12M'^^xsd:duration, '2000-01-01T01:00:00+01:00'^^xsd:dateTime, '2000-01-01T00:00:00Z'^^xsd:dateTime, \
        '01:00:00+01:00'^^xsd:time, '00:00:00Z'^^xsd:time";
    let prefixes = "PREFIX : <http://e.example/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n";
    for floats in ["", ", '0.1'^^xsd:float, '16777216'^^xsd:float"] {
        let data = format!("{prefixes}:x :v {values}{floats} ; :n 1 . :y :w {values} ; :m 2 .");
        let files = [Input::bytes("values.ttl", data)];
        // With the operands of one comparison turned round, the reasoner sees no tie, and tries every pair.
        let [tied, plain] = ["?v = ?w", "?v <= ?w, ?w <= ?v"].map(|condition| {
            sorted(rows(&Engine::new().query(&format!("v(?x, ?v), w(?y, ?w), {condition}"), &files).unwrap().0))
        });
        assert!(plain.len() > 10);
        assert_eq!(tied, plain);
        for (pattern, condition) in [
            ("?x :v ?v . ?y :w ?w FILTER(CONDITION)", "?v = ?w"),
            ("[ :v ?v ; :n ?n ] . [ :w ?w ; :m ?m ] BIND(?n AS ?o) FILTER(?m > 1 && CONDITION)", "?w = ?v"),
            ("?x :v ?v . ?y :w ?w . ?z :n ?n FILTER(CONDITION)", "LCASE(STR(?v)) = LCASE(STR(?w))"),
            ("?x :v ?v . ?y :w ?w FILTER(CONDITION)", "sameTerm(?v, ?w)"),
            ("?x :v ?v OPTIONAL { ?y :w ?w FILTER(CONDITION) }", "?v + 1 = ?w"),
        ] {
            let answer = |condition: &str| {
                let query = format!("{prefixes}SELECT * {{ {} }}", pattern.replace("CONDITION", condition));
                sorted(rows(&Engine::new().query(&query, &files).unwrap().0))
            };
            let plain = answer(&format!("IF({condition}, true, false)"));
            assert!(plain.len() > 20);
            assert_eq!(answer(condition), plain, "{pattern} with {condition}");
        }
    }
}
