//! Conversions that lose nothing go there and back, on random ontologies and claims with awkward text.

mod support;

use std::collections::BTreeSet;

use fastrand::Rng;
use support::{Folder, rows};

const PIECES: [&str; 24] = [
    "a", "Zoë", " ", "  ", "\"", "'", "<b>", "&amp;", "\\", "\\n", "\n", "\t", ": ", " #", "- ", "null", "?x", "!y",
    "{{", "]", ",", "007", "\u{2028}", "雪",
];
const TYPES: [&str; 6] = ["C0", "C1", ".STRING", ".NUMBER", ".DATE", ".TRUTH"];

/// A random file in SHOE 1.0. If it is `old`, it says only what version 0.96 can.
struct Author {
    rng: Rng,
    is_old: bool,
    relations: Vec<Vec<&'static str>>,
}

impl Author {
    fn text(&mut self) -> String {
        let text: String = (0..self.rng.usize(1..5)).map(|_| PIECES[self.rng.usize(..PIECES.len())]).collect();
        text.replace('&', "&amp;").replace('"', "&quot;")
    }

    fn wording(&mut self, attribute: &str) -> String {
        if self.is_old || self.rng.bool() { String::new() } else { format!(" {attribute}=\"{}\"", self.text()) }
    }

    fn value(&mut self, kind: &str, prefix: &str) -> String {
        match kind {
            ".STRING" => self.text(),
            ".NUMBER" => format!("{}.{}5", self.rng.i32(-9..99), self.rng.u8(..)),
            ".DATE" => format!("Sun, 06 Nov 1994 0{}:00:00 GMT", self.rng.u8(..3)),
            ".TRUTH" => ["YES", "NO"][self.rng.usize(..2)].into(),
            _ if !self.is_old && self.rng.usize(..4) == 0 => format!("!{prefix}K"),
            _ => format!("http://example.edu/{}?a=1&amp;b=é", self.rng.u8(..4)),
        }
    }

    fn relation(&mut self, number: usize) -> String {
        let arity = if self.is_old { 2 } else { self.rng.usize(1..5) };
        let kinds: Vec<&str> = (0..arity).map(|at| TYPES[self.rng.usize(..if at == 0 { 2 } else { 6 })]).collect();
        let argument = |(kind, at): (&&str, usize)| format!("<DEF-ARG POS={at} TYPE={kind}{}>", self.wording("SHORT"));
        let arguments: String = kinds.iter().zip(1..).map(argument).collect();
        self.relations.push(kinds);
        format!("<DEF-RELATION NAME=r{number}{}>{arguments}</DEF-RELATION>\n", self.wording("DESCRIPTION"))
    }

    /// A claim or, with no prefix, a condition about the variable `x`.
    fn atom(&mut self, prefix: &str) -> String {
        let number = self.rng.usize(..self.relations.len());
        let kinds = self.relations[number].clone();
        let argument = |(kind, at): (&str, usize)| match (at, prefix) {
            (1, "") => "<ARG POS=1 VALUE=x USAGE=VAR>".into(),
            _ => format!("<ARG POS={at} VALUE=\"{}\">", self.value(kind, prefix)),
        };
        let arguments: String = kinds.into_iter().zip(1..).map(argument).collect();
        format!("<RELATION NAME={prefix}r{number}>{arguments}</RELATION>\n")
    }

    fn ontology(&mut self) -> String {
        let mut text =
            format!("<ONTOLOGY ID=t VERSION=1.10 BACKWARD-COMPATIBLE-WITH=\"0.9 1\"{}>\n", self.wording("DESCRIPTION"));
        text += "<USE-ONTOLOGY ID=general-ont VERSION=1.0 PREFIX=g><DEF-RENAME FROM=g.Person TO=Someone>\n";
        for number in 0..5 {
            let parents = ["Someone", "g.Organization", "C0", "C3"].into_iter().filter(|_| self.rng.usize(..3) == 0);
            let parents = parents.collect::<Vec<_>>().join(" ");
            text += &format!("<DEF-CATEGORY NAME=C{number} ISA=\"{parents}\"{}>\n", self.wording("SHORT"));
        }
        text.extend((0..4).map(|number| self.relation(number)));
        if !self.is_old {
            text += &format!("<DEF-TYPE NAME=T{}><DEF-CONSTANT NAME=K CATEGORY=C1>\n", self.wording("DESCRIPTION"));
            let (wording, body, head) = (self.wording("DESCRIPTION"), self.atom(""), self.atom(""));
            let test = "<COMPARISON OP=notEqual><ARG POS=1 VALUE=x USAGE=VAR><ARG POS=2 VALUE=\"a>b\"></COMPARISON>";
            text += &format!(
                "<DEF-INFERENCE{wording}><INF-IF>{body}{test}</INF-IF><INF-THEN>{head}</INF-THEN></DEF-INFERENCE>\n"
            );
        }
        text + "</ONTOLOGY>\n"
    }

    fn claims(&mut self) -> String {
        let instance = |number: usize| {
            let claims: String = (0..6).map(|_| self.atom("t.")).collect();
            let uses = "<USE-ONTOLOGY ID=t VERSION=1.10 PREFIX=t>";
            format!(
                "<INSTANCE KEY=\"http://example.edu/{number}?a=1&amp;b=é\">{uses}<CATEGORY NAME=t.C{number}>{claims}</INSTANCE>\n"
            )
        };
        (0..3).map(instance).collect()
    }
}

fn authors() -> impl Iterator<Item = Author> {
    (0..9).map(|seed| Author { rng: Rng::with_seed(seed), is_old: seed % 3 == 0, relations: Vec::new() })
}

/// Converts a file, with no warning, and removes the original.
fn there(folder: &Folder, file: &str, format: &str) -> String {
    let outcome = folder.sh(&format!("shod convert {file} --format {format} -o there && rm {file}"));
    assert!(outcome.err.contains("0 errors, 0 warnings"), "{format}: {}", outcome.err);
    String::from_utf8(folder.read("there")).unwrap()
}

#[test]
fn an_ontology_goes_to_each_syntax_and_back() {
    for mut author in authors() {
        let original = author.ontology();
        for format in ["shoe", "shoe-xml", "yaml"].into_iter().chain(author.is_old.then_some("shoe-0.96")) {
            let folder = Folder::new();
            let before = folder.write("t.html", &original).ok("shod convert t.html");
            let middle = there(&folder, "t.html", format);
            assert_eq!(folder.ok("shod convert there"), before, "{middle}");
            assert!(folder.write("t.html", &original).ok("shod ontology diff t.html there").ends_with(": 0 changes\n"));
        }
    }
}

#[test]
fn claims_give_the_same_answers_in_each_syntax() {
    for mut author in authors() {
        let (ontology, claims) = (author.ontology(), author.claims());
        let query = |(kinds, number): (&Vec<&str>, usize)| {
            let variables: Vec<String> = (0..kinds.len()).map(|at| format!("?v{at}")).collect();
            format!(
                "shod query 'r{number}({})' there --format csv --claimant 'http://example.edu/1?a=1&b=é'",
                variables.join(",")
            )
        };
        let queries = author.relations.iter().zip(0..).map(query).collect::<Vec<_>>().join(" && ");
        let folder = Folder::new();
        let before = folder.write("t.html", ontology).write("there", &claims).ok(&queries);
        assert!(rows(&before).len() > author.relations.len());
        let lines = |text: String| text.lines().map(String::from).collect::<BTreeSet<_>>();
        let written = lines(folder.ok("shod convert there"));
        for format in ["shoe", "shoe-xml"].into_iter().chain(author.is_old.then_some("shoe-0.96")) {
            let middle = there(folder.write("p.html", &claims), "p.html", format);
            assert_eq!(folder.ok(&queries), before, "{middle}");
            assert_eq!(lines(folder.ok("shod convert there")), written, "{middle}");
        }
    }
}
