//! A field's `lookup`.

use super::campus;
use super::support::{Folder, rows};

const LANDS: &str = "label,alias,iri
Côte d'Or,Gold Coast,http://l.example/1
Northam Isles,,http://l.example/2
Eastmark,March,http://l.example/3
Westmark,March,http://l.example/4
Zambia,,http://l.example/5
District 12,,http://l.example/6
Ireland,,http://l.example/7
Building A,,http://l.example/8
Nowhere,Zambezi,
Zambezi,,http://l.example/9
";

/// What a field gives for each of some texts, and the messages.
fn looked_up(folder: &Folder, field: &str, texts: &[&str]) -> (Vec<String>, String) {
    folder
        .write("lands.csv", LANDS)
        .write("page.html", String::from_iter(texts.iter().map(|text| format!("<LI>{text}\n"))));
    folder.write("w.yaml", format!("wrapper: 1\nrecords: {{css: li}}\nfields:\n  text: {{}}\n  value: {field}"));
    let outcome = folder.sh("shod extract w.yaml page.html");
    (rows(&outcome.out).into_iter().skip(1).map(|row| row[1].replace("http://l.example/", "")).collect(), outcome.err)
}

const BY_NAME: &str = "lookup: {in: lands.csv, by: [Label, alias], take: iri}";

#[test]
fn case_accents_and_spacing_do_not_count() {
    let texts = ["COTE D’OR", "goldcoast", "Northam&nbsp; Isles"];
    assert_eq!(looked_up(&Folder::empty(), &format!("{{{BY_NAME}}}"), &texts).0, ["1", "1", "2"]);
}

#[test]
fn a_text_that_is_not_there_is_an_error_a_warning_or_the_default() {
    let folder = Folder::empty();
    let with = |more: &str| looked_up(&folder, &format!("{{{BY_NAME}, {more}}}"), &["Eastmarc", "Zambia"]);
    let (values, messages) = with("optional: false");
    assert!(
        values == ["5"] && messages.contains("error[unmatched]") && messages.contains("there: `Eastmark`"),
        "{messages}"
    );
    let (values, messages) = with("optional: true");
    assert!(values == ["", "5"] && messages.contains("warning[unmatched]"), "{messages}");
    assert_eq!(with("default: 'new/{{ value | slug }}'").0, ["new/eastmarc", "5"]);
    assert_eq!(with("map: {Eastmarc: Eastmark}").0, ["3", "5"]);
}

#[test]
fn different_matches_are_an_error_with_each_place() {
    let (values, messages) =
        looked_up(&Folder::empty(), &format!("{{{BY_NAME}, optional: true}}"), &["March", "Zambia"]);
    assert_eq!(values, ["5"]);
    assert!(["ambiguous-match", "lands.csv:4", "example/4`"].iter().all(|text| messages.contains(text)), "{messages}");
}

#[test]
fn alike_takes_only_a_sure_near_match() {
    let field = "{lookup: {in: lands.csv, by: label, take: iri, alike: true}, default: none}";
    let texts = [
        "Northam Isels",
        "Isles, Northam",
        "Gambia",
        "District 13",
        "Southam Isles",
        "Iceland",
        "Building B",
        "Irland",
    ];
    assert_eq!(looked_up(&Folder::empty(), field, &texts).0, ["2", "2", "none", "none", "none", "none", "none", "7"]);
}

#[test]
fn a_row_without_a_value_is_a_match_too() {
    let (values, messages) =
        looked_up(&Folder::empty(), &format!("{{{BY_NAME}, default: none}}"), &["Nowhere", "Zambezi"]);
    assert!(values == ["none"] && messages.contains("gives nothing"), "{messages}");
}

#[test]
fn the_key_is_that_of_the_first_rule_or_none() {
    let folder = campus();
    folder.write(
        "staff.yaml",
        super::STAFF.replace("instances:", "instances:\n  - {key: 'mailto:{{ Mail }}', when: Mail}"),
    );
    let field = "{lookup: {in: staff.yaml, by: Name, take: key}}";
    assert_eq!(looked_up(&folder, field, &["Edward Rook", "Wen Tern"]).0, ["mailto:er@u.example", ""]);
}

#[test]
fn a_text_that_is_taken_is_read_by_the_locale_of_the_field() {
    let folder = Folder::empty();
    folder.write("areas.csv", "Land;Fläche\nSudmark;1.250\n");
    let field = "{lookup: {in: areas.csv, by: Land, take: Fläche}, type: number, locale: de}";
    assert_eq!(looked_up(&folder, field, &["Sudmark"]).0, ["1250"]);
}

#[test]
fn each_item_of_a_list_is_looked_up() {
    assert_eq!(looked_up(&Folder::empty(), &format!("{{{BY_NAME}, split: ';'}}"), &["Zambia; Eastmark"]).0, ["5\n3"]);
}

#[test]
fn rdf_is_searched_by_its_relations() {
    let folder = Folder::empty();
    let lands = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://l.example/> .
        :7 skos:prefLabel \"Sudmark\"@de; skos:altLabel \"South March\"; :area 1.250 .";
    folder.write("lands.ttl", lands);
    let by = "in: lands.ttl, by: ['skos:prefLabel', 'http://www.w3.org/2004/02/skos/core#altLabel']";
    assert_eq!(looked_up(&folder, &format!("{{lookup: {{{by}}}}}"), &["Südmark", "south march"]).0, ["7", "7"]);
    let area = format!("{{lookup: {{{by}, take: area}}, type: number, locale: de}}");
    assert_eq!(looked_up(&folder, &area, &["Sudmark"]).0, ["1.250"]);
    let (_, messages) = looked_up(&folder, "{lookup: {in: lands.ttl, by: prefLabl}}", &["Sudmark"]);
    assert!(messages.contains("did you mean `prefLabel`") && messages.contains("w.yaml:5"), "{messages}");
}

const THESES: &str = "wrapper: 1
pages: theses.html
records: {css: li}
fields:
  student: {css: b}
  advisors: {css: i, split: ';', lookup: {in: staff.yaml, by: Name, take: key}}
instances: [{key: 's/{{ student | slug }}', relations: {u.advises: {args: ['{{ advisors }}', me]}}}]
";

fn theses() -> Folder {
    let folder = campus();
    folder.write("theses.yaml", THESES).write("theses.html", "<LI><B>Bo</B> <I>wen tern;\n  Edward Rook</I>");
    folder.write("p.yaml", super::PROJECT.split("same:").next().unwrap());
    folder
}

#[test]
fn a_claim_cites_the_record_that_was_looked_up_and_no_other() {
    let folder = theses();
    folder.ok("shod run p.yaml --kb kb");
    for files in ["p.yaml", "--kb kb"] {
        let proof = folder.ok(&format!("shod query 'advises(<http://u.example/~rook>, ?s)' {files} --explain"));
        assert!(proof.contains("claimed at theses.html:") && proof.contains("at staff.csv:3"), "{proof}");
        assert!(!proof.contains("staff.csv:4"), "{proof}");
    }
}

#[test]
fn a_page_is_unchanged_only_if_its_look_ups_are() {
    let folder = theses();
    folder.ok("shod run p.yaml --kb kb");
    folder.sh("shod run p.yaml --kb kb").is(0, &["2 unchanged"]);
    folder.ok("sed -i s/^rook/ned/ staff.csv && shod run p.yaml --kb kb");
    folder.sh("shod query 'advises(?t, ?s)' --kb kb").is(0, &["~ned"]);
}

#[test]
fn no_output_replaces_a_page_that_is_looked_up() {
    let folder = theses();
    folder.sh("shod extract theses.yaml -o staff.csv").is(2, &["overwrite"]);
}

#[test]
fn wrappers_that_look_one_another_up_are_an_error_that_shows_the_circle() {
    let folder = theses();
    folder.write("staff.yaml", THESES.replace("staff.yaml", "theses.yaml"));
    folder.sh("shod extract theses.yaml").is(2, &["staff.yaml → theses.yaml → staff.yaml"]);
}
