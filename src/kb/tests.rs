//! The stored claims against the same claims in memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Base, Change, Packed, Reader, Writer, postings};
use crate::diagnostic::{Source, Span};
use crate::model::{
    Claim, ClaimSource, Claims, Instance, Literal, Number, OntologyName, Predicate, Scope, Symbol, Term,
};
use crate::reason::Memory;

fn symbol(name: &str) -> Symbol {
    Symbol::new(&OntologyName::new("o", "1"), name)
}

fn terms() -> Vec<Term> {
    let numbers = ["2", "2.0", "-0.50"].map(|text| Term::Number(Number::parse(text).unwrap()));
    let dates = [("1996-10-08", "date"), ("1996-10-08T00:00:00Z", "dateTime"), ("1996-10-08T01:02:03.5Z", "dateTime")];
    let tagged = Literal::Tagged { text: "2".into(), language: "en".into() };
    let typed = Literal::Typed { text: "2".into(), datatype: "urn:t".into() };
    let mut terms = vec![Term::Truth(true), Term::Truth(false), Term::Constant(symbol("Red"))];
    terms.extend(numbers.into_iter().chain(dates.map(|(text, kind)| Term::of_xsd(text, kind).unwrap())));
    terms.extend([tagged, typed].map(|literal| Term::Literal(literal.into())));
    terms.extend(["", "2", "k1", "é\0\n"].map(|text| Term::Text(text.into())));
    terms.extend((0..12).map(|number| Term::Key(format!("k{number}").into())));
    terms
}

fn page(name: &str, random: &mut fastrand::Rng) -> Claims {
    let (terms, scope) = (terms(), Scope::new(Vec::new()));
    let claim = |random: &mut fastrand::Rng| {
        let arguments = (0..random.usize(1..4)).map(|_| random.choice(&terms).unwrap().clone()).collect();
        Claim::relation(symbol(["p", "q"][random.usize(..2)]), arguments, Span::new(random.usize(..300), 0))
    };
    let instances = (0..random.usize(..6)).map(|_| Instance {
        key: format!("k{}", random.usize(..12)).into(),
        delegates: (0..random.usize(..2)).map(|_| format!("k{}", random.usize(..12)).into()).collect(),
        scope: Arc::clone(&scope),
        claims: (0..[0, 3, 20, 250][random.usize(..4)]).map(|_| claim(random)).collect(),
        span: Span::default(),
    });
    Claims { source: Source::new(name, "\n".repeat(300)), instances: instances.collect() }
}

fn store(claims: &Claims) -> Change {
    let mut packed = Packed::new(claims.source.name(), claims.source.name());
    packed.add(claims);
    Change::Store(packed.into())
}

/// Each claim that a question finds, as its claimant and place.
fn found(source: &dyn ClaimSource, predicate: &Predicate, bound: Option<(usize, &Term)>) -> Vec<String> {
    let mut ids = Vec::new();
    source.each(predicate, bound, &mut |claim| ids.push((claim.id, claim.claimant.to_owned()))).unwrap();
    let cited = ids.into_iter().map(|(id, claimant)| format!("{claimant} {}", source.cite(id).unwrap().origin));
    let mut cited: Vec<_> = cited.collect();
    cited.sort();
    cited
}

fn spelt(claims: &Claims) -> Vec<String> {
    let claim = |it: &Claim| format!("{:?} {:?} {}", it.symbol, it.arguments, claims.source.at(it.span));
    let instance =
        |it: &Instance| format!("{} {:?} {:?}", it.key, it.delegates, Vec::from_iter(it.claims.iter().map(claim)));
    claims.instances.iter().map(instance).collect()
}

#[test]
fn after_any_replacing_and_forgetting_the_file_answers_as_memory_does() {
    let (folder, mut random, mut pages) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(7), BTreeMap::new());
    let path = folder.path().join("kb");
    for _ in 0..40 {
        let writer = Writer::open(&path).unwrap();
        for _ in 0..random.usize(1..5) {
            let name = format!("page{}", random.usize(..15));
            pages.insert(name.clone(), page(&name, &mut random));
            writer.send(store(&pages[&name])).unwrap();
            if random.u8(..5) == 0 {
                pages.remove(&name);
                writer.send(Change::Forget(name)).unwrap();
            }
        }
        writer.finish().unwrap();
    }
    let (reader, memory, mut read) = (Reader::open(&path).unwrap(), Memory::from_iter(pages.values()), Vec::new());
    reader.pages(|claims| read.extend(spelt(&claims))).unwrap();
    assert_eq!(read, pages.values().flat_map(spelt).collect::<Vec<_>>());
    for (predicate, claims) in memory.predicates().unwrap() {
        assert!(reader.predicates().unwrap().contains(&(predicate.clone(), claims)));
        let terms = terms();
        let bounds = (0..predicate.arity).flat_map(|at| terms.iter().map(move |term| Some((at, term))));
        for bound in bounds.chain([None]) {
            assert_eq!(found(&reader, &predicate, bound), found(&memory, &predicate, bound), "{predicate:?} {bound:?}");
        }
    }
    for key in (0..14).map(|number| format!("k{number}")) {
        let sorted =
            |source: &dyn ClaimSource| source.delegates(&key).unwrap().map(std::collections::BTreeSet::from_iter);
        assert_eq!(sorted(&reader), sorted(&memory));
    }
    assert!(postings::segments(&Base::open(&path).unwrap().connection).unwrap().len() < 10);
}

#[test]
fn a_reader_keeps_its_view_while_the_file_is_written() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let path = folder.path().join("kb");
    let claims = std::iter::repeat_with(|| page("a", &mut random)).find(|page| page.count() > 0).unwrap();
    Writer::open(&path).unwrap().send(store(&claims)).unwrap();
    let reader = Reader::open(&path).unwrap();
    Writer::open(&path).unwrap().send(Change::Forget("a".into())).unwrap();
    let seen = reader.predicates().unwrap().iter().map(|(it, _)| found(&reader, it, None).len()).sum::<usize>();
    assert_eq!((seen, Reader::open(&path).unwrap().claims()), (claims.count(), 0));
}

#[test]
fn damaged_blocks_are_a_finding_and_never_a_panic() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(3));
    let path = folder.path().join("kb");
    let claims = std::iter::repeat_with(|| page("a", &mut random)).find(|page| page.count() > 20).unwrap();
    Writer::open(&path).unwrap().send(store(&claims)).unwrap();
    let connection = Base::create(&path).unwrap().connection;
    let sound: Vec<u8> = connection.query_row("SELECT bytes FROM blocks WHERE id = 1", [], |row| row.get(0)).unwrap();
    let refusals = (0..100).filter_map(|_| {
        let mut bytes = sound.clone();
        bytes[random.usize(..sound.len())] = random.u8(..);
        connection.execute("UPDATE blocks SET bytes = ? WHERE id = 1", [bytes]).unwrap();
        Reader::open(&path).unwrap().pages(drop).err()
    });
    assert!(refusals.filter(|finding| finding.message().contains("damaged")).count() > 20);
}
