//! A change to a wrapper changes only what it names, or says what else it changes.

use shod::{Amended, Amendment, Engine, Error, Input};

const FIXTURES: [&str; 5] = ["faculty", "courses", "groups", "publications", "students"];
/// The changes that are made to each fixture, one upon the other. `AMENDMENTS=60` makes more.
const STEPS: usize = 6;

/// Each record's fields with their values.
type Records = Vec<Vec<(String, String)>>;

fn file(yaml: &str) -> Input {
    Input::bytes("wrappers/amended.yaml", yaml)
}

fn records(yaml: &str, pages: &[Input]) -> Records {
    let engine = Engine::new();
    let (records, _) = engine.extract(&engine.wrapper(file(yaml)).unwrap(), pages).unwrap();
    records.iter().map(|record| record.fields().map(|(name, text)| (name.into(), text.into())).collect()).collect()
}

fn but_for(field: &str, mut records: Records) -> Records {
    records.iter_mut().for_each(|values| values.retain(|(name, _)| name != field));
    records
}

fn column(yaml: &str, pages: &[Input], field: &str) -> Vec<String> {
    let values = records(yaml, pages).into_iter().flatten();
    values.filter(|(name, _)| name == field).map(|(_, text)| text).collect()
}

fn amend(yaml: &str, pages: &[Input], amendment: Amendment<'_>) -> Result<Amended, Error> {
    Engine::new().amend(file(yaml), pages, amendment)
}

/// The text after pointing at a value, which must have no side effect.
fn point(yaml: &str, pages: &[Input], field: &str, values: &[&str]) -> String {
    let amended = amend(yaml, pages, Amendment::Point { field, values }).unwrap();
    assert_eq!(amended.side_effects(), [""; 0], "{}", amended.yaml());
    amended.yaml().into()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("wrappers/{name}.yaml")).unwrap()
}

#[test]
fn random_pointings_and_removals_change_only_what_they_name() {
    let steps = std::env::var("AMENDMENTS").map_or(STEPS, |number| number.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(19);
    let (mut clean, mut asked, mut refused) = (0, 0, 0);
    for name in FIXTURES {
        // Without its mapping, a wrapper has fields that nothing reads, and that can be removed.
        let mut yaml = fixture(name).split("\ninstances:").next().unwrap().to_string();
        for step in 0..steps {
            let before = records(&yaml, &[]);
            let filled: Vec<_> = before.iter().flatten().filter(|(_, text)| !text.is_empty()).collect();
            let (known, text) = filled[random.usize(..filled.len())];
            let words: Vec<&str> = text.lines().next().unwrap().split(' ').collect();
            let value = words[random.usize(..words.len())..].join(" ");
            let new = format!("extra{step}");
            let (field, amendment) = match random.usize(..4) {
                0 if before[0].len() > 2 => (known, Amendment::Remove(known)),
                1 => (known, Amendment::Point { field: known, values: &[&value] }),
                _ => (&new, Amendment::Point { field: &new, values: &[&value] }),
            };
            let amended = match amend(&yaml, &[], amendment) {
                Ok(amended) => amended,
                Err(error) => {
                    let code = error.findings()[0].code();
                    assert!(["not-learnt", "example-not-found", "field-in-use"].contains(&code), "{error}");
                    refused += 1;
                    continue;
                }
            };
            if !amended.side_effects().is_empty() {
                asked += 1;
                continue;
            }
            let context = format!("{amendment:?} made\n{}\nof\n{yaml}", amended.yaml());
            let after = records(amended.yaml(), &[]);
            let has_field = after.iter().flatten().any(|(name, text)| name == field && !text.is_empty());
            assert_eq!(has_field, !matches!(amendment, Amendment::Remove(_)), "{context}");
            assert_eq!(but_for(field, after), but_for(field, before.clone()), "{context}");
            let is_about_others = |line: &&str| line.trim().starts_with('#') || line.contains(": {");
            let mut kept = yaml.lines().filter(is_about_others).filter(|line| !line.contains(field.as_str()));
            assert!(kept.all(|line| amended.yaml().contains(line)), "{context}");
            yaml = amended.yaml().into();
            clean += 1;
        }
    }
    println!("{clean} changes had no side effect, {asked} named some, and {refused} were refused");
    assert!(clean > asked + refused);
}

#[test]
fn a_part_of_a_cell_becomes_one_more_line() {
    let old = fixture("faculty");
    let new = point(&old, &[], "hall", &["Hall A"]);
    assert_eq!(column(&new, &[], "hall")[..3], ["Hall A", "Hall A", "Hall B"]);
    let others: Vec<&str> = new.lines().filter(|line| !line.starts_with("  hall:")).collect();
    assert_eq!(others, old.lines().collect::<Vec<_>>());
}

#[test]
fn the_fields_that_are_read_after_a_removed_one_keep_their_values() {
    let old = fixture("faculty").split("\ninstances:").next().unwrap().to_string();
    for (field, follower) in [("joined", "interests"), ("name", "title")] {
        let amended = amend(&old, &[], Amendment::Remove(field)).unwrap();
        assert_eq!(records(amended.yaml(), &[]), but_for(field, records(&old, &[])));
        assert!(amended.side_effects()[0].starts_with(&format!("`{follower}` is read after `{field}`")));
    }
}

#[test]
fn a_field_that_the_mapping_reads_is_not_removed() {
    let error = amend(&fixture("faculty"), &[], Amendment::Remove("home")).unwrap_err();
    assert!(error.findings()[0].message().contains("key: '{{ home }}'"), "{error}");
}

#[test]
fn records_grow_to_take_in_a_new_field_and_keep_their_values() {
    let person = |name: &str| format!("<H2>{name} Quill</H2><H3>Background</H3>Long.<P><I>{name}@cs.example</I><HR>");
    let page = [Input::bytes("a.html", ["Ada", "Ned", "Wen"].map(person).concat())];
    let old = "wrapper: 1\nrecords: {css: h2}  # mine\nfields:\n  name: {css: h2}\n";
    let amended = amend(old, &page, Amendment::Point { field: "email", values: &["Ada@cs.example"] }).unwrap();
    assert_eq!(but_for("email", records(amended.yaml(), &page)), records(old, &page));
    assert_eq!(column(amended.yaml(), &page, "email")[2], "Wen@cs.example");
    assert!(amended.yaml().contains("# mine") && amended.side_effects()[0].starts_with("`records` would be"));
}

#[test]
fn a_new_field_must_hold_on_every_page() {
    let pages = [
        Input::bytes("a.html", "<UL><LI><B>Ada</B> <I>4115</I><LI><B>Ned</B> <I>3107</I></UL>"),
        Input::bytes("b.html", "<UL><LI><B>Wen</B><LI><B>Otto</B> <I>2210</I></UL>"),
    ];
    let new = point("wrapper: 1\nrecords: {css: li}\nfields:\n  name: {css: b}\n", &pages, "room", &["4115"]);
    assert_eq!(column(&new, &pages, "name"), ["Ada", "Ned", "Wen", "Otto"]);
}

#[test]
fn a_heading_between_records_goes_to_those_below_it() {
    let group = |title: &str, names: [&str; 3]| {
        format!("<H2>{title}</H2>{}", names.map(|it| format!("<P><B>{it}</B></P>")).concat())
    };
    let page =
        [Input::bytes("a.html", group("Faculty", ["Ada", "Ned", "Wen"]) + &group("Staff", ["Otto", "Ida", "Bo"]))];
    let new = point("wrapper: 1\nrecords: {css: p}\nfields:\n  name: {css: b}\n", &page, "group", &["Staff"]);
    assert_eq!(column(&new, &page, "group"), ["Faculty", "Faculty", "Faculty", "Staff", "Staff", "Staff"]);
}

/// A wrapper of one field, whose value on `wrappers/1.html` is stored as an example.
fn with_example(locator: &str, value: &str) -> String {
    format!("wrapper: 1\nfields:\n  date: {locator}\nexamples:\n  - page: 1.html\n    records: [{{date: {value}}}]\n")
}

#[test]
fn a_correction_keeps_the_examples_of_other_pages() {
    let pages = [
        Input::bytes("wrappers/1.html", "<P><B>01-15-2011</B><P>11-23-2010"),
        Input::bytes("wrappers/2.html", "<P>Urgent<P>Rook and Sons<P><B>12-01-2010</B>"),
    ];
    let new = point(&with_example("{line: 2}", "11-23-2010"), &pages, "date", &["12-01-2010"]);
    assert_eq!(column(&new, &pages, "date"), ["11-23-2010", "12-01-2010"]);
}

#[test]
fn a_correction_that_cannot_keep_an_example_of_another_page_says_so() {
    let page = |name: &str, day: u8| Input::bytes(name, format!("<P><B>May {day}</B><P><I>June {day}</I>"));
    let pages = [page("wrappers/1.html", 1), page("wrappers/2.html", 2)];
    let correction = Amendment::Point { field: "date", values: &["June 2"] };
    let amended = amend(&with_example("{css: b}", "May 1"), &pages, correction).unwrap();
    assert_eq!(column(amended.yaml(), &pages, "date"), ["June 1", "June 2"], "{}", amended.yaml());
    assert!(amended.side_effects()[0].ends_with("the example of `date` would change from `May 1` to `June 1`"));
}

#[test]
fn a_new_field_is_found_in_the_tables_that_go_on_without_a_header() {
    let row = |(name, phone): (&str, u32)| format!("<TR><TD><B>{name}</B><TD>Logic<TD>625-{phone}");
    let first = [("Ada", 2560), ("Ned", 7820), ("Wen", 5072)].map(row).concat();
    let second = [("Otto", 3887), ("Ida", 6092)].map(row).concat();
    let html = format!("<TABLE><TR><TH>Name<TH>Field<TH>Phone{first}</TABLE><H2>Staff</H2><TABLE>{second}</TABLE>");
    let page = [Input::bytes("a.html", html)];
    let new = point("wrapper: 1\nrecords: {table: table}\nfields:\n  name: {css: b}\n", &page, "phone", &["625-2560"]);
    assert_eq!(column(&new, &page, "phone")[3..], ["625-3887", "625-6092"], "{new}");
}

fn numbered(pages: &[&str]) -> Vec<Input> {
    pages.iter().enumerate().map(|(number, html)| Input::bytes(format!("{number}.html"), html.to_string())).collect()
}

#[test]
fn a_correction_that_changes_the_fields_other_values_names_them() {
    let pages = numbered(&["<P><B>Ada Quill</B><P><I>Ned Rook</I>", "<P><B>Wen Tern</B><P><I>Otto Vane</I>"]);
    let correction = Amendment::Point { field: "author", values: &["Otto Vane"] };
    let amended = amend("wrapper: 1\nfields:\n  author: {css: b}\n", &pages, correction).unwrap();
    let told = "`author` would also change in 1 record: from `Ada Quill` to `Ned Rook` on 0.html";
    assert_eq!(amended.side_effects(), [told], "{}", amended.yaml());
}

#[test]
fn a_correction_prefers_a_locator_that_keeps_the_fields_other_values() {
    let pages = numbered(&[
        "<H1>Tides</H1><P CLASS=by><A>Ada Quill</A><P><A>Ned Rook</A>",
        "<H1>Reeds</H1><P CLASS=by><A>Ida Lark</A>",
        "<H1>Dunes</H1><P><A>Sale</A><P CLASS=by><A>Wen Tern</A>",
    ]);
    let new = point("wrapper: 1\nfields:\n  author: {css: a}\n", &pages, "author", &["Wen Tern"]);
    assert_eq!(column(&new, &pages, "author"), ["Ada Quill", "Ida Lark", "Wen Tern"]);
}

#[test]
fn a_trim_is_made_on_every_page() {
    let publishers = ["Quill Books", "Forever", "St. Rook's Griffin", "Tern & Vane", "4th Lark"];
    let pages = publishers.map(|name| format!("<UL><LI><B>Publisher</B>: {name}<LI><B>Pages</B>: 12</UL>"));
    let pages = numbered(&pages.each_ref().map(String::as_str));
    let old = "wrapper: 1\nfields:\n  publisher: {start: Publisher, end: <LI>}\n";
    // The other pages are not even seen.
    let new = point(old, &pages[..1], "publisher", &["Quill Books"]);
    assert_eq!(column(&new, &pages, "publisher"), publishers);
}

#[test]
fn a_field_that_followed_a_removed_one_keeps_its_cell_and_stays_required() {
    let old = fixture("faculty").split("\ninstances:").next().unwrap().to_string();
    let amended = amend(&old, &[], Amendment::Remove("name")).unwrap();
    assert!(!amended.yaml().contains("optional"), "{}", amended.yaml());
    let row = "<TR><TD><A HREF=/b>Bo Li</A><TD>Lecturer<TD><TD>1996-01-22<TD>logic";
    let page = [Input::bytes("a.html", format!("<TABLE><TR><TH>Interests{row}</TABLE>"))];
    assert_eq!(records(amended.yaml(), &page), but_for("name", records(&old, &page)));
}
