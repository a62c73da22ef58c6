//! A temporary folder in which tests run the `shod` binary as a user would.
// Each test binary uses its own share of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    /// Asserts its status, and that each text is in its messages or its output.
    #[track_caller]
    pub fn is(self, status: i32, texts: &[&str]) -> Self {
        let all = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{all}");
        texts.iter().for_each(|text| assert!(all.contains(text), "`{text}` is not in:\n{all}"));
        self
    }
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files below a folder of the repository, in order.
pub fn files(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(repository(folder)).into_iter().map(Result::unwrap);
    let mut paths: Vec<_> = entries.filter(|entry| entry.file_type().is_file()).map(|at| at.into_path()).collect();
    paths.sort();
    paths
}

impl Folder {
    /// One that holds the files of `tests/cases/common`.
    pub fn new() -> Self {
        let folder = Self::empty();
        for path in files("tests/cases/common") {
            folder.write(path.file_name().unwrap(), fs::read(&path).unwrap());
        }
        folder
    }

    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds the repository's `fixtures`, `wrappers` and `templates`.
    pub fn checkout() -> Self {
        let folder = Self::empty();
        for path in ["fixtures", "wrappers", "templates"].into_iter().flat_map(files) {
            folder.write(path.strip_prefix(repository("")).unwrap(), fs::read(&path).unwrap());
        }
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Runs a shell command with `shod` on the path.
    pub fn sh(&self, command: &str) -> Outcome {
        let binary = Path::new(env!("CARGO_BIN_EXE_shod"));
        let path = format!("{}:{}", binary.parent().unwrap().display(), env::var("PATH").unwrap_or_default());
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(self.0.path()).env("PATH", path).env("NO_COLOR", "1");
        let done = shell.stdin(Stdio::null()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome { status: done.status.code().unwrap_or(-1), out: text(&done.stdout), err: text(&done.stderr) }
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, command: &str) -> String {
        let outcome = self.sh(command);
        assert_eq!(outcome.status, 0, "`{command}` failed:\n{}{}", outcome.out, outcome.err);
        outcome.out
    }
}

pub fn rows(csv: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(csv.as_bytes());
    reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

/// The claims of SHOE 1.0 markup as `name(argument | argument)`, by a reader that shares no code with Shod's.
pub fn claims(markup: &str) -> std::collections::BTreeSet<String> {
    let tags = regex::Regex::new(r#"(?i)<(/?(?:instance|category|relation|arg))\b((?:"[^"]*"|[^">])*)>"#).unwrap();
    let attributes = regex::Regex::new(r#"([\w-]+)=(?:"([^"]*)"|([^\s/]+))"#).unwrap();
    let (mut claims, mut keys) = (std::collections::BTreeSet::new(), Vec::<String>::new());
    let (mut relation, mut arguments) = (String::new(), std::collections::BTreeMap::new());
    for tag in tags.captures_iter(markup) {
        let given = |name: &str| {
            let found = attributes.captures_iter(&tag[2]).find(|found| found[1].eq_ignore_ascii_case(name))?;
            Some(htmlize::unescape(found.get(2).or(found.get(3))?.as_str()).into_owned())
        };
        let name = given("name").unwrap_or_default().rsplit('.').next().unwrap().to_string();
        let key = |value: Option<String>| value.or(keys.last().cloned()).unwrap();
        match tag[1].to_lowercase().as_str() {
            "instance" => keys.push(given("key").unwrap()),
            "/instance" => drop(keys.pop()),
            "category" => drop(claims.insert(format!("{name}({})", key(given("for"))))),
            "relation" => (relation, arguments) = (name, Default::default()),
            "arg" => {
                let position = given("pos").unwrap().to_uppercase().replace("FROM", "1").replace("TO", "2");
                arguments.insert(position.parse::<usize>().unwrap(), given("value").unwrap());
            }
            "/relation" => {
                let arity = arguments.keys().copied().fold(2, usize::max);
                let values: Vec<_> = (1..=arity).map(|position| key(arguments.get(&position).cloned())).collect();
                claims.insert(format!("{relation}({})", values.join(" | ")));
            }
            _ => {}
        }
    }
    claims
}
