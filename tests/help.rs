//! The help for a refused value works: the keys that it names, with the values that it gives, read that value.

mod support;

use indexmap::IndexMap;
use regex::Regex;
use shod::{Finding, Wrapper};
use support::Folder;

type Keys = IndexMap<String, String>;

/// A field's keys, a text that they refuse, and the value once the help has been followed.
const REFUSED: &[(&str, &str, &str)] = &[
    ("type: number", "8,50", "8.50"),
    ("type: number; decimal: ','", "8.5", "8.5"),
    ("type: number; locale: fr", "1.250", "1.250"),
    ("type: number", "49.3%", "0.493"),
    ("type: number", "$1.5 million", "1500000"),
    ("type: number", "(1,204)", "-1204"),
    ("type: number", "(4,5 %)", "-0.045"),
    ("type: number", "Fr. 12.50", "12.50"),
    ("type: number; units: {bn: 1e9}", "12 km²", "12"),
    ("type: number", "1,204[3]", "1204"),
    ("type: number", "$5M", "5000000"),
    ("type: number", "1.5 million tonnes", "1500000"),
    ("type: number", "5 ft 3 in", "5"),
    ("type: number", "5km 300m", "5"),
    ("type: number", "1 h 20 min", "PT1H20M"),
    ("type: number", "3 March 1997", "1997-03-03"),
    ("type: number", "March 1997", "1997-03"),
    ("type: number", "CHF –.50", "0.50"),
    ("type: number; locale: de", "-,50 €", "0.50"),
    ("type: number", "3:07", "PT3M7S"),
    ("type: number", "n/a", ""),
    ("type: number", "it's: {odd}, #no", ""),
    ("type: date", "03/04/1997", "1997-04-03"),
    ("type: date; locale: en-US", "13/09/1997", "1997-09-13"),
    ("type: date", "19970913", "1997-09-13"),
    ("type: date", "3/14/97", "1997-03-14"),
    ("type: date", "Sat, 13-SEP-97 2:30 PM EST", "1997-09-13T19:30:00Z"),
    ("type: date; locale: de", "3. März 04", "2004-03-03"),
    ("type: date; locale: ja", "97年9月13日", "1997-09-13"),
    ("type: date", "Mar-97", "1997-03"),
    ("type: date", "3/97", "1997-03"),
    ("type: date", "3 III 97", "1997-03-03"),
    ("type: date", "3. Mrz 1997 14.30 Uhr", "1997-03-03T14:30:00Z"),
    ("type: date", "1997年3月3日 午後3時", "1997-03-03T15:00:00Z"),
    ("type: date; partial: keep", "1902.5", "1902-05"),
    ("type: date", "1837", "1837"),
    ("type: date; partial: keep", "2001-02", "2001-02"),
    ("type: date", "3. März 1871", "1871-03-03"),
    ("type: date", "octobre 1902", "1902-10"),
    ("type: date", "13 сентября 1997 г.", "1997-09-13"),
    ("type: date", "1997년 9월 13일", "1997-09-13"),
    ("type: date", "13 September 1997 (aged 80)", "1997-09-13"),
    ("type: date", "14 May 1996 13:00 BST", "1996-05-14T12:00:00Z"),
    ("type: date", "14 May 1996 17:30 IST", "1996-05-14T12:00:00Z"),
    ("type: date", "14 May 1996 13:00 XYZ", "1996-05-14T11:00:00Z"),
    ("type: date; zone: Europe/Berlin", "2021-10-31 02:30", "2021-10-31T01:30:00Z"),
    ("type: date; zone: Europe/Berlin", "2021-03-28 02:30", "2021-03-28T01:30:00Z"),
    ("type: date", "unknown", ""),
    ("type: duration", "3:07", "PT3M7S"),
    ("type: duration", "95", "PT1H35M"),
    ("type: duration", "1,500 h", "PT1H30M"),
    ("type: duration", "1:03:07*", "PT1H3M7S"),
    ("type: truth", "oui", "true"),
];

fn read(keys: &Keys, text: &str) -> Result<String, Finding> {
    let folder = Folder::empty();
    let field: String = keys.iter().map(|(key, value)| format!("    {key}: {value}\n")).collect();
    folder.write("w.yaml", format!("wrapper: 1\nfields:\n  value:\n{field}"));
    let wrapper = Wrapper::load(folder.path("w.yaml")).unwrap_or_else(|error| panic!("{text}: {error}"));
    let (records, report) = wrapper.records("p.html", format!("<p>{text}"));
    match report.findings() {
        [] => Ok(records[0].get("value").unwrap().into()),
        [finding, ..] => Err(finding.clone()),
    }
}

/// The first value that a help gives for each key.
fn keys_in(help: &str) -> Keys {
    let mut keys = Keys::new();
    for found in Regex::new("`([a-z]+): ([^`]+)`").unwrap().captures_iter(help) {
        keys.entry(found[1].into()).or_insert_with(|| found[2].into());
    }
    keys
}

#[test]
fn each_help_names_keys_that_read_the_value() {
    for (field, text, value) in REFUSED {
        let pairs = field.split("; ").map(|pair| pair.split_once(": ").unwrap());
        let mut keys: Keys = pairs.map(|(key, value)| (key.into(), value.into())).collect();
        let refusal = read(&keys, text).expect_err(text);
        let help = refusal.help().unwrap();
        keys.extend(keys_in(help));
        assert_eq!(read(&keys, text).map_err(|again| again.to_string()).as_deref(), Ok(*value), "{text}: {help}");
    }
}
