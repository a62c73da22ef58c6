use std::collections::BTreeSet;

use super::person::{Name, Usage};
use super::*;

const PERSON: Evidence = Evidence::Weighed(Comparison::Person);
const TEXT: Evidence = Evidence::Weighed(Comparison::Text);
const EXACT: Evidence = Evidence::Weighed(Comparison::Exact);

/// Each row is its values with `|` between them, and then perhaps `@` and a list. A row's key is `keys`'s item.
fn keyed(columns: &[(&str, Evidence)], rows: &[impl AsRef<str>], keys: &[usize]) -> Mentions {
    let columns = columns.iter().map(|(name, evidence)| Column { name: (*name).into(), evidence: *evidence });
    let mut mentions = Mentions::new(columns.collect());
    for (row, key) in rows.iter().zip(keys) {
        let mention = mentions.add(&key.to_string());
        let mut parts = row.as_ref().split(" @");
        for (column, value) in parts.next().unwrap().split('|').enumerate() {
            mentions.add_value(mention, column, Value::Text(value));
        }
        parts.for_each(|list| mentions.add_list(mention, list.parse().unwrap()));
    }
    mentions
}

fn run_with(columns: &[(&str, Evidence)], rows: &[impl AsRef<str>], rules: &Rules) -> Matches {
    find(keyed(columns, rows, &Vec::from_iter(0..rows.len())), rules, &|| false)
}

fn run(columns: &[(&str, Evidence)], rows: &[impl AsRef<str>]) -> Matches {
    run_with(columns, rows, &Rules::default())
}

fn names(rows: &[&str]) -> Matches {
    run(&[("name", PERSON)], rows)
}

/// The groups of two or more, in order.
fn groups(matches: &Matches) -> Vec<Vec<u32>> {
    let mut groups: Vec<BTreeSet<u32>> = vec![];
    for pair in matches.pairs.iter().filter(|pair| pair.verdict == Verdict::Same) {
        let mut joined = BTreeSet::from([pair.left, pair.right]);
        let touched = groups.extract_if(.., |group| group.contains(&pair.left) || group.contains(&pair.right));
        joined.extend(touched.flatten());
        groups.push(joined);
    }
    groups.sort();
    groups.into_iter().map(Vec::from_iter).collect()
}

fn unsure(matches: &Matches) -> Vec<(u32, u32)> {
    matches.pairs.iter().filter(|pair| pair.verdict == Verdict::Unsure).map(|pair| (pair.left, pair.right)).collect()
}

fn can_be_one(left: &str, right: &str) -> bool {
    let (left, right) = (Name::parse(left).unwrap(), Name::parse(right).unwrap());
    let fits = left.fit(&right, |_, _| Usage::Unknown).is_some();
    assert_eq!(fits, right.fit(&left, |_, _| Usage::Unknown).is_some(), "{left:?} {right:?}");
    fits
}

#[test]
fn a_person_is_known_under_each_way_of_writing_the_name() {
    for pair in [
        ["Ada M. Quill", "Quill, Ada"],
        ["Prof. Dr. Ada Quill", "A. Quill, Ph.D."],
        ["Ada Quill, Associate Professor", "QUILL, ADA M."],
        ["Ada Mary Quill", "Quill AM"],
        ["Ada Quill, M.D.", "Quill A."],
        ["Quill, M.D.", "Mary D. Quill"],
        ["Ada (Addie) Quill", "Ada Quill (on leave)"],
        ["José Núñez", "Jose Nunez"],
        ["Jörg Müller", "J. Mueller"],
        ["Sean O'Brien", "Sean OBrien"],
        ["Ludwig van Beethoven", "Beethoven, Ludwig van"],
        ["Ludwig van Beethoven", "van Beethoven, L."],
        ["David DeWitt", "Dave De Witt"],
        ["Gabriel García Márquez", "García Márquez, Gabriel"],
        ["Andrea Arpaci-Dusseau", "Andrea Dusseau"],
        ["Jin-Yi Cai", "Jinyi Cai"],
        ["Jin-Yi Cai", "J.-Y. Cai"],
        ["Wen Tern", "Tern Wen"],
        ["Wei LI", "Li, Wei"],
        ["Bill Tern", "William Tern Jr."],
        ["Bob Rook", "R. Rook"],
        ["C. David Page", "David Page"],
        ["Martin L. King, Jr.", "King, Martin Luther, Jr."],
    ] {
        assert_eq!(groups(&names(&pair)), [[0, 1]], "{pair:?}");
    }
}

#[test]
fn some_names_cannot_be_one_person() {
    for [left, right] in [
        ["John Smith", "Jane Smith"],
        ["Mark Smith", "Mary Smith"],
        ["Daniel Rook", "Daniela Rook"],
        ["Ada M. Quill", "Ada K. Quill"],
        ["Ada Quill", "B. Quill"],
        ["Ada Quill", "Ada Rook"],
        ["Will Tern Jr.", "Will Tern Sr."],
        ["Wei Chen", "Wen Chen"],
        ["Wei Chen", "Wei Shen"],
        ["Chin-Tang Wu", "Chin-Ming Wu"],
        ["Patrick Rook", "Patricia Rook"],
    ] {
        assert!(!can_be_one(left, right), "{left} and {right}");
    }
}

#[test]
fn a_mention_that_fits_two_people_is_unsure_with_each() {
    let matches =
        names(&["Ada M. Quill", "Edward Rook", "Wen Tern", "Will Tern", "Quill, Ada", "Prof. A. Quill", "W. Tern"]);
    assert_eq!(groups(&matches), [[0, 4, 5]]);
    assert_eq!(unsure(&matches), [(2, 6), (3, 6)]);
    assert_eq!(matches.pairs[0].why, "name: `Ada M. Quill` fits `Quill, Ada`");
    assert_eq!(matches.pairs.last().unwrap().why, "name: `Will Tern` fits `W. Tern`; fits 1 other as well");
}

#[test]
fn copies_of_a_vague_name_neither_hide_its_rivals_nor_become_one() {
    let mut rows = vec!["Wen Tern", "Will Tern"];
    rows.extend(["W. Tern"; 60]);
    assert!(groups(&names(&rows)).is_empty());
}

#[test]
fn a_person_who_is_mentioned_very_often_is_one() {
    let rows = ["Ada Quill", "Prof. Quill", "A. Quill"].repeat(200);
    assert_eq!(groups(&names(&rows)), [Vec::from_iter(0..600)]);
}

#[test]
fn a_list_or_a_decision_rules_out_a_rival() {
    let listed = names(&["Wen Tern @1", "Will Tern @1", "W. Tern @2", "Will Tern @2"]);
    assert_eq!(groups(&listed), [[0, 2], [1, 3]]);
    assert!(unsure(&listed).is_empty());

    let rules = Rules { different: vec![(2, 1)], ..Rules::default() };
    let decided = run_with(&[("name", PERSON)], &["Wen Tern", "Will Tern", "W. Tern", "Tern, Will"], &rules);
    assert_eq!(groups(&decided), [[0, 2], [1, 3]]);
}

#[test]
fn room_mates_are_two_and_an_office_tells_namesakes_apart() {
    let columns = [("name", PERSON), ("office", EXACT), ("phone", TEXT)];
    let rows =
        ["John Smith|1301|262-6601", "Jane Smith|1301|262-6601", "Jim Smith|5385|262-1204", "J. Smith|5385|262-1204"];
    let matches = run(&columns, &rows);
    assert_eq!(groups(&matches), [[2, 3]]);
    assert_eq!(matches.pairs[0].why, "name: `Jim Smith` fits `J. Smith`; office, phone are equal");
}

#[test]
fn a_person_who_moved_is_still_one() {
    let columns = [("name", PERSON), ("office", TEXT), ("phone", TEXT)];
    assert_eq!(groups(&run(&columns, &["Ada Quill|1301|262-6601", "Quill, Ada|5385|263-1204"])), [[0, 1]]);
}

#[test]
fn a_mistyped_name_or_a_given_name_alone_needs_other_evidence() {
    let columns = [("name", PERSON), ("office", TEXT)];
    assert_eq!(unsure(&run(&columns, &["Edward Rookwood", "Edward Rokwood"])), [(0, 1)]);
    assert_eq!(unsure(&run(&columns, &["Edward Rookwood", "Edward"])), [(0, 1)]);
    assert_eq!(groups(&run(&columns, &["Edward Rookwood|1301", "Edward Rokwood|1301"])), [[0, 1]]);
}

#[test]
fn decisions_win_over_lists_names_and_values() {
    let columns = [("name", PERSON), ("home", Evidence::Settles)];
    let rows = ["Ada Quill @1", "Ada Rook @1", "Wen Tern|/~tern", "Wen Tern|/~tern"];
    let matches = run_with(&columns, &rows, &Rules { same: vec![(1, 0)], different: vec![(2, 3)], ..Rules::default() });
    assert_eq!(
        matches.pairs,
        [Pair { left: 0, right: 1, verdict: Verdict::Same, score: 1.0, why: "your decision".into() }]
    );
}

#[test]
fn decisions_that_contradict_each_other_are_told() {
    let rules = Rules { same: vec![(0, 1), (1, 2)], different: vec![(0, 2)], ..Rules::default() };
    let matches = run_with(&[("name", TEXT)], &["a", "b", "c"], &rules);
    assert_eq!(groups(&matches), [[0, 1]]);
    assert_eq!(matches.pairs[1].why, "your decisions contradict each other");
}

#[test]
fn an_equal_value_settles_it_unless_many_have_it() {
    let columns = [("name", PERSON), ("home", Evidence::Settles)];
    let matches = run(&columns, &["Ada Quill|/~ada", "Ada Rook|/~ada", "Bo Finch|/", "Cy Wren|/", "Di Lark|/"]);
    assert_eq!(groups(&matches), [[0, 1]]);
    assert_eq!(matches.pairs[0].why, "home is equal, though the names differ");
    assert_eq!(matches.common, [CommonValue { column: 1, value: "/".into(), count: 3, first: 2 }]);

    let nameless = run(&columns, &["|/"; 1000]);
    assert!(nameless.pairs.is_empty());
    assert_eq!(nameless.common[0].count, 1000);
    assert_eq!(groups(&run(&columns, &["Ada Quill|/~ada"; 100])), [Vec::from_iter(0..100)]);
}

#[test]
fn a_value_that_two_on_one_list_have_leaves_the_choice_to_other_columns() {
    let columns = [("name", PERSON), ("phone", Evidence::Settles)];
    let named = run(&columns, &["Ada Quill|12 @1", "Bo Finch|12 @1", "B. Finch|12 @2"]);
    assert_eq!(groups(&named), [[1, 2]]);
    let nameless = run(&columns, &["|12 @1", "|12 @1", "|12 @2"]);
    assert_eq!(unsure(&nameless), [(0, 1), (0, 2), (1, 2)]);
}

#[test]
fn text_is_matched_across_punctuation_typing_errors_and_columns() {
    let rows = [
        "Acme KX-200/B cordless kettle|black",
        "Cordless ketle, black, Acme KX200B|",
        "Acme TS-9 toaster|black",
        "Zenith garden hose|green",
        "東京都立中央図書館|",
        "東京都立 中央図書館|",
    ];
    assert_eq!(groups(&run(&[("name", TEXT), ("colour", TEXT)], &rows)), [[0, 1], [4, 5]]);
}

#[test]
fn two_models_of_a_series_are_not_one_mistyped() {
    let rows = ["Acme cordless steel kettle with filter KX-2000B", "Acme cordless steel kettle with filter KX-2000W"];
    assert_eq!(unsure(&run(&[("name", TEXT)], &rows)), [(0, 1)]);
}

#[test]
fn one_word_suffices_where_chance_repeats_none() {
    let rooms = |numbers: std::ops::Range<u32>, list: u32| {
        numbers.map(move |number| format!("Room {number} Science Hall @{list}"))
    };
    for (first, second) in [(101..140, 135..170), (1000..2000, 1500..2500)] {
        let shared = first.end - second.start;
        let offset = second.start - first.start;
        let wanted: Vec<_> = (offset..offset + shared).map(|left| [left, left + shared]).collect();
        let rows: Vec<String> = rooms(first, 1).chain(rooms(second, 2)).collect();
        assert_eq!(groups(&run(&[("name", TEXT)], &rows)), wanted);
    }
}

#[test]
fn canonical_values_are_equal_or_not() {
    let mut mentions = Mentions::new(vec![Column { name: "serial".into(), evidence: TEXT }]);
    for serial in ["12345678", "12345679", "12345678"] {
        let mention = mentions.add(serial);
        mentions.add_value(mention, 0, Value::Canonical(serial));
    }
    let matches = find(mentions, &Rules::default(), &|| false);
    assert_eq!((groups(&matches), unsure(&matches)), (vec![vec![0, 2]], vec![]));
}

#[test]
fn a_cutoff_overrules() {
    let with = |cutoff, rows: [&str; 2]| {
        groups(&run_with(&[("name", PERSON)], &rows, &Rules { cutoff: Some(cutoff), ..Rules::default() }))
    };
    assert_eq!(with(0.4, ["Edward Rookwood", "Edward Rokwood"]), [[0, 1]]);
    assert!(with(0.9999, ["Ada Quill", "Prof. Quill"]).is_empty());
}

#[test]
fn nothing_to_compare_gives_nothing() {
    assert_eq!(names(&[]), Matches::default());
    assert_eq!(names(&["", "", "Prof.", "Prof.", "-", ", ,", "(", "\u{301}"]), Matches::default());
    assert_eq!(run(&[("name", TEXT)], &["", "", "--", "--"]), Matches::default());
}

#[test]
fn cancelled_work_gives_nothing() {
    let mentions = keyed(&[("name", PERSON)], &["Ada Quill", "Ada Quill"], &[0, 1]);
    assert_eq!(find(mentions, &Rules::default(), &|| true), Matches::default());
}

fn word(rng: &mut fastrand::Rng, stock: u64) -> String {
    let mut letters = fastrand::Rng::with_seed(rng.u64(..stock));
    (0..7).map(|_| letters.lowercase()).collect()
}

fn mistype(rng: &mut fastrand::Rng, text: &str) -> String {
    let mut text = text.to_owned();
    let at = rng.usize(..text.len());
    text.replace_range(at..=at, &rng.lowercase().to_string());
    text
}

#[test]
fn mistyped_records_are_found_with_and_without_lists() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut rows = vec![];
    for _ in 0..150 {
        let values = [100, 2000, 500, 20].map(|stock| word(&mut rng, stock));
        let retyped = values.clone().map(|value| if rng.u8(..4) == 0 { mistype(&mut rng, &value) } else { value });
        rows.extend([values.join("|"), retyped.join("|")]);
    }
    let listed: Vec<String> = rows.iter().zip(0..).map(|(row, number)| format!("{row} @{}", number % 2)).collect();
    for rows in [rows, listed] {
        let found = groups(&run(&[("given", TEXT), ("surname", TEXT), ("street", TEXT), ("city", TEXT)], &rows));
        let right = found.iter().filter(|group| group[0] % 2 == 0 && group[1..] == [group[0] + 1]).count();
        assert!(right >= 147 && found.len() - right <= 1, "{right} right of {}", found.len());
    }
}

/// Few names and values, so that ties, rivals and chains abound.
fn crowded_row(rng: &mut fastrand::Rng, count: usize, lists: usize) -> String {
    let given = rng.choice(["Wen", "Will", "W.", "William", "Bill", "Ada", "A.", "Ada M.", "Ada K.", ""]).unwrap();
    let stock = count as u64 / 6 + 1;
    let surname = word(rng, stock);
    let surname = if rng.u8(..10) == 0 { mistype(rng, &surname) } else { surname };
    let office = if rng.bool() { word(rng, stock) } else { String::new() };
    let home = if rng.u8(..4) == 0 { word(rng, stock) } else { String::new() };
    let on: String =
        (0..lists.min(rng.choice([0, 1, 1, 1, 1, 2]).unwrap())).map(|_| format!(" @{}", rng.usize(..lists))).collect();
    format!("{given} {surname}|{office}|{home}{on}")
}

#[test]
fn order_and_threads_change_nothing_and_no_group_holds_two_that_differ() {
    for seed in 0..18 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = if seed == 0 { 200 } else { rng.usize(2..40) };
        let lists = [2, 2, 0, 0, 9, 9][seed as usize % 6];
        let rows: Vec<String> = (0..count).map(|_| crowded_row(&mut rng, count, lists)).collect();
        let has_names = seed % 2 == 0;
        let settles = seed % 4 >= 2;
        let name = ("name", if has_names { PERSON } else { TEXT });
        let columns = [name, ("office", TEXT), ("home", if settles { Evidence::Settles } else { EXACT })];
        let different: Vec<_> = (0..count).map(|_| (rng.u32(..count as u32), rng.u32(..count as u32))).collect();
        let matches =
            run_with(&columns, &rows, &Rules { different: different.clone(), threads: 1, ..Rules::default() });

        let mut keys = Vec::from_iter(0..count);
        rng.shuffle(&mut keys);
        let place = |key: u32| keys.iter().position(|other| *other == key as usize).unwrap() as u32;
        let moved = different.iter().rev().map(|(left, right)| (place(*right), place(*left)));
        let rules = Rules { different: moved.collect(), threads: 3, ..Rules::default() };
        let shuffled: Vec<&String> = keys.iter().map(|key| &rows[*key]).collect();
        let again = find(keyed(&columns, &shuffled, &keys), &rules, &|| false);
        let outcomes = |matches: &Matches, key: &dyn Fn(u32) -> usize| -> BTreeSet<_> {
            let ends = |pair: &Pair| BTreeSet::from([key(pair.left), key(pair.right)]);
            matches.pairs.iter().map(|pair| (ends(pair), pair.verdict, pair.score.to_bits())).collect()
        };
        let wanted = outcomes(&matches, &|mention| mention as usize);
        assert_eq!(wanted, outcomes(&again, &|mention| keys[mention as usize]), "seed {seed}");

        assert!(
            matches.pairs.iter().all(|pair| (0.0..=1.0).contains(&pair.score) && !pair.why.is_empty()),
            "seed {seed}"
        );
        for group in groups(&matches) {
            let pairs = group.iter().flat_map(|left| group.iter().map(move |right| (*left, *right)));
            for (left, right) in pairs.filter(|(left, right)| left != right) {
                assert!(!different.contains(&(left, right)), "seed {seed}");
                let (left, right) = (&rows[left as usize], &rows[right as usize]);
                let shares_list =
                    left.split(" @").skip(1).any(|list| right.split(" @").skip(1).any(|other| list == other));
                assert!(!shares_list, "seed {seed}: {left} and {right}");
                let name = |row: &str| row.split('|').next().unwrap().to_owned();
                assert!(
                    !has_names || settles || can_be_one(&name(left), &name(right)),
                    "seed {seed}: {left} and {right}"
                );
            }
        }
    }
}

#[test]
fn a_skipped_middle_name_is_unsure_and_a_dropped_one_is_not() {
    let matches = names(&["Ada W. Quill", "Ada H. W. Quill", "Ned B. Rook", "Ned B. C. Rook"]);
    assert_eq!(groups(&matches), [[2, 3]]);
    assert_eq!(unsure(&matches), [(0, 1)]);
}

#[test]
fn a_placeholder_may_be_spelt_out() {
    assert!(is_placeholder("To Be Announced") && is_placeholder("The Staff") && !is_placeholder("Toby Announced"));
}

#[test]
fn the_reason_names_a_settling_column_that_differs() {
    let rows = ["Ada Quill|a@x.example", "Ada Quill|b@x.example", "Ned Rook|n@x.example", "Ned Rook|n/a"];
    let matches = run(&[("name", PERSON), ("email", Evidence::Settles)], &rows);
    let reasons = Vec::from_iter(matches.pairs.iter().map(|pair| pair.why.as_str()));
    assert_eq!(reasons, ["name: both are `Ada Quill`; email differs", "name: both are `Ned Rook`"]);
}
