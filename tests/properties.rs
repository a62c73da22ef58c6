//! Seeded properties of reading pages. A failure names its seed.

mod support;

use std::collections::BTreeSet;

use fastrand::Rng;
use shod::{Format, Wrapper};
use support::{Folder, claims};

const WORDS: &[&str] = &[
    "Ada",
    "O'Rook",
    "007",
    "1.10",
    "é",
    "Weiß",
    "€5",
    "a&b",
    "&amp;",
    "<B>",
    "</TD>",
    "\"q\"",
    "{{ 7*7 }}",
    "-->",
    "me",
    "!x",
    "=1+1",
    ",",
    ";",
    "NO",
];

fn words(rng: &mut Rng) -> String {
    (0..rng.usize(1..4)).map(|_| *rng.choice(WORDS).unwrap()).collect::<Vec<_>>().join(" ")
}

/// Writes HTML in one of the many ways that mean the same.
struct Author(Rng);

impl Author {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.0.choice(choices).unwrap()
    }

    fn tag(&mut self, name: &str) -> String {
        let name: String = name.chars().map(|c| if self.0.bool() { c.to_ascii_uppercase() } else { c }).collect();
        let attribute = self.pick(&["", "", " ", " align=left", " TITLE = 'a>b'", "\nnowrap class=\"x y\""]);
        format!("<{name}{}>{}", if name.starts_with('/') { "" } else { attribute }, self.gap())
    }

    fn optional(&mut self, name: &str) -> String {
        if self.0.bool() { self.tag(name) } else { String::new() }
    }

    fn gap(&mut self) -> &'static str {
        self.pick(&["", "", " ", "\n", "\r\n\t", "\r", "<!-- <TR><TD>no -->"])
    }

    fn text(&mut self, text: &str) -> String {
        let spell = |c: char| match c {
            ' ' => self.pick(&[" ", "  ", "\n", "&nbsp;", "<BR>"]).into(),
            '&' => self.pick(&["&amp;", "&#38;"]).into(),
            '<' => self.pick(&["&lt;", "&#x3C;"]).into(),
            c if self.0.u8(..8) == 0 => format!("&#{};", u32::from(c)),
            c => c.to_string(),
        };
        let spelt: String = text.chars().map(spell).collect();
        format!("{}{spelt}{}", self.pick(&["", "<FONT SIZE=2>", "<i>"]), self.gap())
    }

    fn page(&mut self, records: &[[String; 2]]) -> Vec<u8> {
        let mut html = self.tag("table") + &self.tag("tr") + "<TH>Name<TH>Term<!-- data -->";
        for record in records {
            html += &(self.optional("/tr") + &self.tag("tr"));
            for value in record {
                html += &(self.tag("td") + &self.text(value) + &self.optional("/td"));
            }
        }
        html += &self.tag("/table");
        match self.0.u8(..5) {
            0 => format!("\u{FEFF}{html}").into(),
            1 => format!("\u{FEFF}{html}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => encoding_rs::WINDOWS_1252.encode(&format!("<META CHARSET=iso-8859-1>{html}")).0.into_owned(),
            _ => html.into(),
        }
    }
}

const LOCATORS: [(&str, &str, &str); 3] = [
    ("{within: {start: <!-- data -->, end: </TABLE>}, start: <TR>}", "{start: <TD>, end: </TD>}", "{start: <TD>}"),
    ("{table: auto}", "{column: name}", "{column: TERM}"),
    ("{css: 'tr:has(td)'}", "{css: td}", "{css: 'td + td'}"),
];

fn wrapper(folder: &Folder, (records, name, term): (&str, &str, &str), saved: fn(String) -> Vec<u8>) -> Wrapper {
    let text = format!(
        "wrapper: 1\nontologies: {{c: campus.html}}\nbase: http://x.example/\nrecords: {records}\n\
         fields:\n  name: {name}  # é\n  term: {term}\ninstances:\n  - key: 'r{{{{ record.index }}}}'\n    relations:\n      \
         c.name: '{{{{ name }}}}'\n      c.teaches: {{args: [me, course, '{{{{ term }}}}']}}\n"
    );
    Wrapper::load(folder.write("w.yaml", saved(text)).path("w.yaml")).unwrap()
}

#[test]
fn any_records_written_as_a_page_come_back_as_the_same_claims() {
    let ways: [fn(String) -> Vec<u8>; 3] = [
        Vec::from,
        |text| format!("\u{FEFF}---\n{text}").replace('\n', " \r\n").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let folder = Folder::new();
    let wrappers: Vec<Wrapper> =
        LOCATORS.into_iter().flat_map(|locators| ways.map(|way| wrapper(&folder, locators, way))).collect();
    for seed in 0..270 {
        let mut rng = Rng::with_seed(seed);
        let records: Vec<[String; 2]> = (0..rng.usize(1..6)).map(|_| [words(&mut rng), words(&mut rng)]).collect();
        let wanted = records.iter().zip(1..).flat_map(|([name, term], number)| {
            let key = format!("http://x.example/r{number}");
            [format!("name({key} | {name})"), format!("teaches({key} | http://x.example/course | {term})")]
        });
        let (wanted, mut markup): (BTreeSet<String>, _) = (wanted.collect(), Vec::new());
        let (page, format) = (Author(rng).page(&records), [Format::Shoe, Format::ShoeXml][seed as usize % 2]);
        let wrapper = &wrappers[seed as usize % wrappers.len()];
        let report = wrapper.run(&[folder.write("p.html", page).path("p.html")], format, &mut markup).unwrap();
        assert!(report.findings().is_empty(), "seed {seed}: {}", report.findings()[0]);
        assert_eq!(claims(std::str::from_utf8(&markup).unwrap()), wanted, "seed {seed}");
        let checked = shod::check(&[folder.write("out.shoe", markup).path("out.shoe")]).unwrap();
        assert_eq!((checked.findings().len(), checked.claims()), (0, wanted.len()), "seed {seed}");
    }
}

/// A table with missing and stray tags, and spans. Text stands only in cells.
fn sloppy_table(rng: &mut Rng, depth: usize) -> String {
    let mut html = String::from("<table>");
    for row in 0..rng.usize(1..6) {
        html +=
            rng.choice(["<tr>", "<tr>", "</tr><tr>", "<tbody><tr>", "</tr>", "</tbody><TR>", "<tr><form>"]).unwrap();
        for cell in 0..rng.usize(1..5) {
            html += rng.choice(["<td", "<td", "<TH", "</td><td", "</td></td><td", "</th><td"]).unwrap();
            html += rng.choice(["", "", "", "", " colspan=2", " rowspan=2", " rowspan='3;'", " colspan=0"]).unwrap();
            html += rng
                .choice([">", ">", "><font>", "><b><p>", "></font>", "><ul><li>", "></div>", "><a href=x>"])
                .unwrap();
            html += &format!("r{row}c{cell}");
            if depth == 0 && rng.u8(..12) == 0 {
                html += &sloppy_table(rng, 1);
            }
        }
    }
    html + "</table>"
}

/// The rows of the first table by the HTML table model, from a tree that a browser's parser built.
fn browsers_grid(html: &str) -> Vec<Vec<String>> {
    let document = scraper::Html::parse_document(html);
    let table = document.select(&scraper::Selector::parse("table").unwrap()).next().unwrap();
    let mut grid = Vec::new();
    for group in table.child_elements() {
        let rows: Vec<_> = group.child_elements().filter(|row| row.value().name() == "tr").collect();
        let mut slots = vec![std::collections::BTreeMap::new(); rows.len()];
        for (number, row) in rows.iter().enumerate() {
            for cell in row.child_elements().filter(|cell| ["td", "th"].contains(&cell.value().name())) {
                let span = |name| cell.attr(name).map_or(1, |text| text[..1].parse().unwrap_or(1).max(1));
                let first = (0..).find(|column| !slots[number].contains_key(column)).unwrap();
                for covered in slots.iter_mut().skip(number).take(span("rowspan")) {
                    for column in first..first + span("colspan") {
                        covered.entry(column).or_insert((first, cell.text().collect::<String>()));
                    }
                }
            }
        }
        grid.extend(slots.into_iter().filter(|row| !row.is_empty()));
    }
    // A column in which no cell starts takes no room.
    let width = grid.iter().flat_map(|row| row.values()).map(|(first, _)| first + 1).max().unwrap();
    let texts = |row: &std::collections::BTreeMap<usize, (usize, String)>| {
        (0..width).map(|column| row.get(&column).map(|(_, text)| text.clone()).unwrap_or_default()).collect()
    };
    grid.iter().map(texts).collect()
}

#[test]
fn the_table_reader_agrees_with_a_browsers_tree() {
    let folder = Folder::empty();
    let wrapper =
        Wrapper::load(folder.write("w.yaml", "wrapper: 1\nrecords: {table: 1, header: false}").path("w.yaml"));
    let wrapper = wrapper.unwrap();
    for seed in 0..1500 {
        let html = sloppy_table(&mut Rng::with_seed(seed), 0);
        let (records, _) = wrapper.records("p.html", html.as_str());
        let texts = |record: &shod::Record| record.fields().map(|(_, text)| text.replace(' ', "")).collect::<Vec<_>>();
        assert_eq!(records.iter().map(texts).collect::<Vec<_>>(), browsers_grid(&html), "seed {seed}: {html}");
    }
}

/// A field of one step takes a shortcut, and the same step inside `first` does not.
#[test]
fn the_shortcuts_of_fields_give_what_the_whole_search_gives() {
    let folder = Folder::empty();
    let steps = [
        "{css: td}",
        "{css: 'td:nth-child(2)'}",
        "{css: 'font, b'}",
        "{css: 'td > a[href]'}",
        "{start: <TD>, end: </TD>}",
    ];
    for step in steps {
        let [short, plain] = [step.to_owned(), format!("{{first: [{step}]}}")].map(|locator| {
            let text =
                format!("wrapper: 1\nrecords: {{css: tr}}\nfields: {{all: {{optional: true}}, value: {locator}}}");
            Wrapper::load(folder.write("w.yaml", text).path("w.yaml")).unwrap()
        });
        let mut values = 0;
        for seed in 0..150 {
            let mut rng = Rng::with_seed(seed);
            let hiding = rng.choice(["<b>", "<b hidden>", "<b style='DISPLAY: None'>"]).unwrap();
            let html = sloppy_table(&mut rng, 0).replace("<b>", hiding);
            let [found, wanted] = [&short, &plain].map(|wrapper| {
                let (records, _) = wrapper.records("p.html", html.as_str());
                Vec::from_iter(
                    records.iter().map(|record| Vec::from_iter(record.fields().map(|(_, text)| text.to_owned()))),
                )
            });
            values += wanted.iter().filter(|fields| !fields[1].is_empty()).count();
            assert_eq!(found, wanted, "{step}, seed {seed}: {html}");
        }
        assert!(values > 20, "{step}");
    }
}
