//! Seeded redesigns of the fixtures: a learnt wrapper gives the same records or an error, and can be repaired.

mod support;

use support::{Folder, rows};

/// The worked wrappers whose records are set anew, and the fields that are shown.
const FIXTURES: &[(&str, &[&str])] = &[
    ("faculty", &["name", "title", "office", "joined"]),
    ("courses", &["number", "title", "credits"]),
    ("students", &["name", "email", "level"]),
];
/// `REDESIGNS=90` tries more.
const REDESIGNS: u64 = 8;

type Records = Vec<Vec<String>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    HeadedTable,
    BareTable,
    List,
    Labelled,
    Lines,
}

const STYLES: [Style; 5] = [Style::HeadedTable, Style::BareTable, Style::List, Style::Labelled, Style::Lines];

#[derive(Clone, Debug)]
struct Design {
    style: Style,
    /// The fields that are shown, in their order.
    shown: Vec<usize>,
    /// What the classes start with.
    prefix: &'static str,
}

impl Design {
    /// Makes one change or two.
    fn changed(&self, random: &mut fastrand::Rng) -> Self {
        let mut new = self.clone();
        for _ in 0..random.usize(1..=2) {
            match random.usize(..4) {
                0 => random.shuffle(&mut new.shown),
                1 => new.style = STYLES[random.usize(..STYLES.len())],
                2 => new.prefix = "v-",
                _ if new.shown.len() == self.shown.len() => _ = new.shown.remove(random.usize(..new.shown.len())),
                _ => new.shown.reverse(),
            }
        }
        new
    }

    fn page(&self, names: &[&str], records: &Records) -> String {
        let prefix = self.prefix;
        let each = |part: &dyn Fn(usize) -> String| self.shown.iter().map(|&field| part(field)).collect::<String>();
        let record = |values: &Vec<String>| match self.style {
            Style::HeadedTable | Style::BareTable => format!("<tr>{}\n", each(&|at| format!("<td>{}", values[at]))),
            Style::List => {
                let parts = each(&|at| format!("<span class={prefix}{}>{}</span> ", names[at], values[at]));
                format!("<li class={prefix}entry>{parts}\n")
            }
            Style::Labelled => {
                let parts = each(&|at| format!("<b>{}:</b> {}<br>", names[at], values[at]));
                format!("<div class={prefix}card>{parts}</div>\n")
            }
            Style::Lines => format!("<p>{}\n", each(&|at| format!("{}<br>", values[at]))),
        };
        let all: String = records.iter().map(record).collect();
        let body = match self.style {
            Style::HeadedTable => format!("<table><tr>{}\n{all}</table>", each(&|at| format!("<th>{}", names[at]))),
            Style::BareTable => format!("<table>{all}</table>"),
            Style::List => format!("<ul class={prefix}all>{all}</ul>"),
            Style::Labelled | Style::Lines => format!("<div id={prefix}main>{all}</div>"),
        };
        let menu = "<ul><li><a href=/>Start</a><li><a href=/map>Site map</a></ul>";
        format!("<title>Marlow State</title>{menu}<h1>Directory</h1>{body}<hr><p>Write to the webmaster.")
    }
}

/// The records of a fixture that have all of some fields.
fn records_of(folder: &Folder, fixture: &str, names: &[&str]) -> Records {
    let table = rows(&folder.ok(&format!("shod extract wrappers/{fixture}.yaml")));
    let columns: Vec<usize> = names.iter().map(|name| table[0].iter().position(|own| own == name).unwrap()).collect();
    let records = table[1..].iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect::<Vec<_>>());
    records.filter(|values| values.iter().all(|value| !value.is_empty())).collect()
}

/// Whether a wrapper gives the records without an error. It must never give others without one.
fn gives(folder: &Folder, wrapper: &str, names: &[&str], records: &Records, case: &str) -> bool {
    let outcome = folder.sh(&format!("shod extract {wrapper} page.html"));
    if outcome.status == 0 {
        let table = rows(&outcome.out);
        let column = |name: &&str| table[0].iter().position(|own| own == name).unwrap();
        let given: Records =
            table[1..].iter().map(|row| names.iter().map(|at| row[column(at)].clone()).collect()).collect();
        assert_eq!(&given, records, "{case}\n{}", String::from_utf8_lossy(&folder.read(wrapper)));
    }
    outcome.status == 0
}

#[test]
fn a_redesign_never_gives_other_data_in_silence_and_can_mostly_be_repaired() {
    let folder = Folder::checkout();
    let (mut unharmed, mut lossy, mut mended, mut unmended) = (0, 0, 0, Vec::new());
    for seed in 0..std::env::var("REDESIGNS").map_or(REDESIGNS, |number| number.parse().unwrap()) {
        let (fixture, names) = FIXTURES[seed as usize % FIXTURES.len()];
        let (records, mut random) = (records_of(&folder, fixture, names), fastrand::Rng::with_seed(seed));
        let old = Design { style: STYLES[seed as usize % STYLES.len()], shown: (0..names.len()).collect(), prefix: "" };
        let new = old.changed(&mut random);
        let case = format!("{fixture}: {old:?} to {new:?}");
        let examples: String = records[..2].iter().map(|values| format!("\"{}\"\n", values.join("\",\""))).collect();
        folder
            .write("page.html", old.page(names, &records))
            .write("two.csv", format!("{}\n{examples}", names.join(",")));
        folder.ok("shod learn page.html --examples two.csv -o old.yaml");
        assert!(gives(&folder, "old.yaml", names, &records, &case), "{case}");
        folder.write("page.html", new.page(names, &records));
        if gives(&folder, "old.yaml", names, &records, &case) {
            unharmed += 1;
            continue;
        }
        let is_repaired = folder.sh("shod learn --repair old.yaml -o new.yaml").status == 0;
        if new.shown.len() < names.len() {
            assert!(!is_repaired, "a field is gone, and the repair does not say so: {case}");
            lossy += 1;
        } else if is_repaired && gives(&folder, "new.yaml", names, &records, &case) {
            folder.ok("shod test new.yaml");
            mended += 1;
        } else {
            unmended.push(case);
        }
    }
    println!("{unharmed} unharmed, {lossy} lost a field, {mended} mended, {} not: {unmended:#?}", unmended.len());
    assert!(mended > 1 && unmended.len() * 9 <= mended, "{unmended:#?}");
}

/// A table of parts that is long enough to be learnt from a sample, with some other rows in its middle.
fn long_table(middle: &str) -> String {
    let row = |number: usize| format!("<tr><td>P-{number}<td><a href=/p/{number}>Bolt {number}</a><td>{number}.50\n");
    let half = |first: usize| (first..first + 600).map(row).collect::<String>();
    format!("<table><tr><th>Code<th>Name<th>Price\n{}{middle}{}</table>", half(1000), half(2000))
}

#[test]
fn a_long_table_keeps_its_one_odd_record_and_loses_its_spacer() {
    let unlinked = "<tr><td>P-1700<td>Bolt 1700<td>1700.50\n";
    let spacer = "<tr><td>-<td>-<td>-\n";
    let folder = Folder::checkout();
    folder.write("one.csv", "code,name,link\nP-1001,Bolt 1001,/p/1001\n");
    for (middle, examples) in [(unlinked, ""), (unlinked, "--examples one.csv"), (spacer, "--examples one.csv")] {
        folder.write("page.html", long_table(middle));
        folder.ok(&format!("shod learn page.html {examples} -o long.yaml"));
        let table = rows(&folder.ok("shod extract long.yaml"));
        let wanted = if middle == unlinked { ["P-1700", "Bolt 1700", ""] } else { ["P-2000", "Bolt 2000", "/p/2000"] };
        assert_eq!(table[601][..3], wanted, "{middle} {examples}");
    }
}
