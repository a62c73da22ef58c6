//! The stored claims against the same claims in memory.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::transaction::{Transaction, Written};
use super::{Base, Change, Packed, Reader, Writer, postings, verify};
use crate::diagnostic::{Finding, Source, Span};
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
    assert!(postings::segments(Base::open(&path).unwrap().tables()).unwrap().len() < 10);
}

#[test]
fn a_source_that_comes_in_parts_is_stored_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kb");
    let mut random = fastrand::Rng::with_seed(5);
    let mut filled = |name| std::iter::repeat_with(|| page(name, &mut random)).find(|it| it.count() > 0).unwrap();
    let [old, other, first, last] = ["a", "b", "a", "a"].map(&mut filled);
    let part = || match store(&first) {
        Change::Store(packed) => Change::Part(packed),
        _ => unreachable!(),
    };
    let after = |changes: Vec<Change>| {
        let writer = Writer::open(&path).unwrap();
        changes.into_iter().for_each(|change| writer.send(change).unwrap());
        writer.finish().unwrap();
        let mut read = Vec::new();
        Reader::open(&path).unwrap().pages(|claims| read.extend(spelt(&claims))).unwrap();
        read
    };
    assert_eq!(after(vec![store(&old), part(), part()]), spelt(&old));
    assert_eq!(after(vec![part(), Change::Abandon, store(&other)]), [spelt(&old), spelt(&other)].concat());
    assert_eq!(after(vec![part(), store(&last)]), [spelt(&first), spelt(&last), spelt(&other)].concat());
    assert_eq!(Reader::open(&path).unwrap().claims(), first.count() + last.count() + other.count());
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

/// A file of format 1 has no checksum to refuse them first.
#[test]
fn malformed_blocks_are_a_finding_and_never_a_panic() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(3));
    let path = folder.path().join("kb");
    std::fs::copy("fixtures/kb/format-1.kb", &path).unwrap();
    let connection = rusqlite::Connection::open(&path).unwrap();
    let sound: Vec<u8> = connection.query_row("SELECT bytes FROM blocks WHERE id = 1", [], |row| row.get(0)).unwrap();
    let refusals = (0..100).filter_map(|_| {
        let mut bytes = sound.clone();
        bytes[random.usize(..sound.len())] = random.u8(..);
        connection.execute("UPDATE blocks SET bytes = ? WHERE id = 1", [bytes]).unwrap();
        Reader::open(&path).unwrap().pages(drop).err()
    });
    assert!(refusals.filter(|finding| finding.message().contains("damaged")).count() > 20);
}

/// All that a file says, by each way of reading it. A way that fails gives its message.
fn facts(path: &Path) -> Vec<Result<String, String>> {
    let by_pages = || {
        let mut read = Vec::new();
        Reader::open(path)?.pages(|claims| read.extend(spelt(&claims)))?;
        Ok(format!("{read:?}"))
    };
    let by_index = || {
        let (reader, mut read) = (Reader::open(path)?, Vec::new());
        for (predicate, _) in reader.predicates()? {
            let key = Term::Key("k3".into());
            for bound in [None, Some((0, &key))] {
                let mut ids = Vec::new();
                reader.each(&predicate, bound, &mut |claim| ids.push((claim.id, format!("{:?}", claim.arguments))))?;
                read.extend(ids.last().map(|(id, _)| reader.cite(*id).map(|it| it.origin.to_string())).transpose()?);
                read.extend(ids.into_iter().map(|(_, arguments)| arguments));
            }
        }
        Ok(format!("{read:?} {:?}", reader.delegates("k1")?))
    };
    let by_listing = || {
        let (base, mut read) = (Base::open(path)?, Vec::new());
        base.sources(|source| {
            read.push((source.url, source.name, source.claims, source.memo));
            Ok::<(), Finding>(())
        })?;
        Ok(format!("{read:?} {:?} {}", base.notes("")?, serde_json::json!(base.counts()?)))
    };
    let told = |finding: Finding| finding.to_string();
    vec![by_pages().map_err(told), by_index().map_err(told), by_listing().map_err(told)]
}

/// Every other flip is in the bookkeeping of SQLite's pages, where a changed bit can hide sound rows. `FLIPS` sets
/// their number.
#[test]
fn a_flipped_bit_gives_the_right_facts_or_says_that_the_file_is_damaged() {
    const PAGE: usize = 16384;
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(5));
    let path = folder.path().join("kb");
    for round in 0..4 {
        let writer = Writer::open(&path).unwrap();
        (0..2).for_each(|page_number| {
            writer.send(store(&page(&format!("p{}", (2 * round + page_number) % 7), &mut random))).unwrap()
        });
        writer.send(Change::Note { key: format!("n{round}"), value: Some(vec![7; 20]) }).unwrap();
        writer.finish().unwrap();
    }
    let (sound, before, again) = (std::fs::read(&path).unwrap(), facts(&path), page("p2", &mut random));
    let rewrite = |path: &Path| Writer::open(path).and_then(|writer| writer.send(store(&again)).and(writer.finish()));
    rewrite(&path).unwrap();
    let after = facts(&path);
    assert!(before != after && before.iter().chain(&after).all(Result::is_ok));
    let used: Vec<usize> = (0..sound.len()).filter(|&at| sound[at] != 0).collect();
    let (flips, mut found) = (std::env::var("FLIPS").map_or(1000, |flips| flips.parse().unwrap()), 0);
    for flip in 0..flips {
        let at = match flip % 4 {
            0 | 1 => used[random.usize(..used.len())],
            2 => random.usize(..sound.len() / PAGE) * PAGE + random.usize(..40),
            _ => random.usize(1..=sound.len() / PAGE) * PAGE - random.usize(1..120),
        };
        let (copy, mut bytes) = (folder.path().join(format!("{flip}.kb")), sound.clone());
        bytes[at] ^= 1 << random.u8(..8);
        std::fs::write(&copy, bytes).unwrap();
        let is_damaged = |wanted: &[Result<String, String>]| {
            let got = facts(&copy);
            for (got, wanted) in got.iter().zip(wanted) {
                assert!(
                    got == wanted || got.as_ref().is_err_and(|said| said.contains("damaged")),
                    "byte {at}: {got:?}"
                );
            }
            got != wanted
        };
        if is_damaged(&before) {
            assert!(verify(&copy, &mut Vec::new()).is_err(), "byte {at}");
            found += 1;
        }
        // A write must not turn damage into facts.
        if flip % 5 == 0 {
            match rewrite(&copy) {
                Ok(()) => _ = is_damaged(&after),
                Err(finding) => assert!(finding.to_string().contains("damaged"), "byte {at}: {finding}"),
            }
        }
        std::fs::remove_file(&copy).unwrap();
    }
    println!("{found} of {flips} flips are found by reading; the others change nothing");
    assert!(found > flips / 3);
}

#[test]
fn a_source_may_write_its_postings_many_times_in_its_one_transaction() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kb");
    let mut random = fastrand::Rng::with_seed(5);
    let parts = Vec::from_iter((0..12).map(|_| page("large", &mut random)));
    let base = Base::create(&path).unwrap();
    let mut written = Written::default();
    let mut transaction = Transaction::begin(&base.connection, &mut written).unwrap();
    for part in &parts {
        let Change::Store(packed) = store(part) else { unreachable!() };
        transaction.apply(Change::Part(packed)).unwrap();
        transaction.write_postings().unwrap();
    }
    let mut end = Packed::new("large", "large");
    end.claims = parts.iter().map(Claims::count).sum();
    transaction.apply(Change::Store(end.into())).unwrap();
    transaction.commit().unwrap();
    drop(base);

    let reader = Reader::open(&path).unwrap();
    let memory = Memory::from_iter(&parts);
    for (predicate, _) in memory.predicates().unwrap() {
        for term in terms() {
            assert_eq!(found(&reader, &predicate, Some((0, &term))), found(&memory, &predicate, Some((0, &term))));
        }
    }
}
