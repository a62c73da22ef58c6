//! YAML to checked, compiled locators and mapping. All of a wrapper's faults are found before a page is opened.

mod conventions;
mod examples;
mod expect;
mod field;
mod links;
mod locator;
mod mapping;
mod records;
mod template;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use examples::Example;
pub use links::Links;

use self::field::Fields;
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Origin, Source, Span, codes, quoted};
use crate::extract::{Part, Plan};
use crate::input::{Access, Input, is_url, tidy};
use crate::map::Mapping;
use crate::model::Scope;
use crate::open::{self, PageOptions};
use crate::page::Charset;
use crate::value::{Base, Conventions};
use crate::yaml::{self, Keys, Node, Reader};

/// The newest format version that this release reads.
const VERSION: usize = 1;
const WHAT_A_WRAPPER_IS: &str =
    "a wrapper is YAML that starts with `wrapper: 1`; it comes before the pages in a command";
/// The keys of a field that say where it is.
pub const LOCATOR_KEYS: [&[&str]; 2] = [locator::PLACE_KEYS, locator::TEXT_KEYS];
const TOP_KEYS: &[&str] = &[
    "wrapper",
    "ontologies",
    "pages",
    "base",
    "page",
    "parts",
    "encoding",
    "separator",
    "missing",
    "addresses",
    "examples",
    "shapes",
];
const PART_KEYS: &[&str] = &["records", "fields", "instances", "expect", "follow"];

/// A wrapper whose names, arities and patterns are known to be good.
#[derive(Debug)]
pub struct Wrapper {
    pub source: Arc<Source>,
    pub plan: Plan,
    /// One for each part. They are of use only if the wrapper was compiled with a catalog.
    pub mappings: Vec<Mapping>,
    pub scope: Arc<Scope>,
    /// Files, folders, globs and URLs, to read when the command names none.
    pub pages: Vec<PathBuf>,
    pub base: Option<Base>,
    pub encoding: Option<Charset>,
    pub separator: Option<u8>,
    pub links: Links,
    pub examples: Vec<Example>,
    /// Its files of SHACL, each with where it is named.
    pub shapes: Vec<(PathBuf, Origin)>,
    /// The ontologies, maps and shapes that it names.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Finding>,
}

/// What a wrapper can reach.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub access: &'a Access,
    /// Without one, no ontology is opened and the mapping's names stay unchecked.
    pub catalog: Option<&'a Catalog>,
    /// Whether it may name its files by URLs.
    pub fetches: bool,
}

impl<'a> Surroundings<'a> {
    /// For a wrapper that only extracts, and names only local files.
    pub fn without_ontologies(access: &'a Access) -> Self {
        Self { access, catalog: None, fetches: false }
    }

    /// Refuses a URL, unless it may be fetched.
    fn admit(self, path: &Path) -> Result<(), Finding> {
        if self.fetches || !is_url(&path.to_string_lossy()) {
            return Ok(());
        }
        let finding = Finding::error(codes::UNREADABLE, format!("{} is not fetched", quoted(&path.to_string_lossy())));
        Err(finding.advise("add `--fetch`, or save the file and name it here"))
    }
}

impl Wrapper {
    pub fn load(input: &Input, surroundings: Surroundings<'_>) -> Result<Self, Vec<Finding>> {
        let decoded = open::text(surroundings.access, input, None).map_err(|finding| vec![finding])?;
        Self::compile(decoded.source, input.folder(), surroundings, decoded.findings)
    }

    /// What it says about how its pages are read.
    pub fn page_options(&self) -> PageOptions<'_> {
        PageOptions {
            base: self.base.as_ref(),
            encoding: self.encoding,
            wants_table: self.plan.reads_tables(),
            separator: self.separator,
        }
    }

    /// Paths in the wrapper are relative to `folder`. `findings` are those of decoding it.
    pub fn compile(
        source: Arc<Source>,
        folder: &Path,
        surroundings: Surroundings<'_>,
        findings: Vec<Finding>,
    ) -> Result<Self, Vec<Finding>> {
        if source.text().trim_start().starts_with('<') {
            let finding = Finding::error("yaml", "this file is markup, and no wrapper").at(source.at(Span::default()));
            return Err(vec![finding.advise(WHAT_A_WRAPPER_IS)]);
        }
        let mut compiler = Compiler {
            yaml: Reader { source: Arc::clone(&source), findings },
            folder,
            surroundings,
            conventions: Conventions::default(),
            missing: Vec::new(),
            files: Vec::new(),
            blank_kinds: 0,
        };
        let root = yaml::parse(&source, &mut compiler.yaml.findings);
        let root = root.map_err(|finding| compiler.yaml.findings.push(finding)).ok();
        let wrapper = root.and_then(|root| compiler.wrapper(&root));
        let mut findings = compiler.yaml.findings;
        findings.sort_by_key(|finding| {
            finding.origin().filter(|origin| Arc::ptr_eq(&origin.source, &source)).map(|origin| origin.span.start())
        });
        findings.dedup_by(|a, b| (a.message(), a.line(), a.column()) == (b.message(), b.line(), b.column()));
        match wrapper {
            Some(wrapper) if !findings.iter().any(Finding::is_error) => Ok(Self { warnings: findings, ..wrapper }),
            _ => Err(no_break_space(&source).into_iter().chain(findings).collect()),
        }
    }

    /// Its own file, those that it names, and the ontologies that these import.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let ontologies = self.scope.reached().into_iter().map(|ontology| ontology.origin.source.name());
        self.files.iter().map(AsRef::as_ref).chain(ontologies.chain([self.source.name()]).map(Path::new))
    }

    pub fn has_unique_keys(&self) -> bool {
        self.mappings.iter().flat_map(Mapping::rules).any(|rule| rule.is_unique)
    }

    pub fn is_mapped(&self) -> bool {
        self.mappings.iter().any(|mapping| !mapping.instances.is_empty())
    }
}

struct Compiler<'a> {
    yaml: Reader,
    folder: &'a Path,
    surroundings: Surroundings<'a>,
    /// Those of the top level, as is `missing`.
    conventions: Conventions,
    missing: Vec<String>,
    files: Vec<PathBuf>,
    /// The instances without a key, and the ordered relations, so far.
    blank_kinds: usize,
}

impl Compiler<'_> {
    fn wrapper(&mut self, root: &Node) -> Option<Wrapper> {
        self.check_version(root)?;
        let keys =
            self.yaml.keys(root, "the wrapper", &[TOP_KEYS, PART_KEYS, conventions::CONVENTION_KEYS, links::KEYS]);
        self.conventions = self.top_conventions(keys);
        self.missing = self.missing(keys);
        let scope = self.scope(keys.get("ontologies"));
        let page = self.page_fields(keys.get("page"));
        let mut links = self.links(keys);
        let (mut parts, mut mappings) = (Vec::new(), Vec::new());
        for (node, own) in self.parts(root, keys) {
            let (part, mapping) = self.part(node, own, keys, &page, &scope, &mut links);
            parts.push(part);
            mappings.push(mapping);
        }
        let pages = keys.get("pages").map(|node| self.yaml.texts(node)).unwrap_or_default();
        Some(Wrapper {
            source: Arc::clone(&self.yaml.source),
            pages: pages.iter().map(|name| self.path(name)).collect(),
            base: self.parsed(keys, "base", Base::parse),
            encoding: self.parsed(keys, "encoding", Charset::parse),
            separator: self.parsed(keys, "separator", separator),
            examples: keys.get("examples").map(|node| self.examples(node, &mut parts)).unwrap_or_default(),
            shapes: self.shapes(keys),
            plan: Plan { page: page.fields, parts },
            mappings,
            scope,
            links,
            files: std::mem::take(&mut self.files),
            warnings: Vec::new(),
        })
    }

    fn shapes(&mut self, keys: Keys<'_>) -> Vec<(PathBuf, Origin)> {
        let nodes = keys.get("shapes").map(Node::items).unwrap_or_default();
        nodes.iter().filter_map(|node| Some((self.needed_file(node)?, self.yaml.at(node.span)))).collect()
    }

    /// A later format may mean something else by any key, so nothing more is said about such a file.
    fn check_version(&mut self, root: &Node) -> Option<()> {
        if !root.is_map() {
            self.yaml.refuse(Span::default(), "this file is no wrapper", WHAT_A_WRAPPER_IS);
            return None;
        }
        let Some(node) = root.get("wrapper") else {
            let finding = Finding::error("missing-key", "the wrapper does not give its format version");
            self.yaml.report(finding.advise("start it with `wrapper: 1`"), root.span);
            return Some(());
        };
        let version = self.yaml.number(node, 1).unwrap_or(VERSION);
        if version > VERSION {
            let message = format!("this wrapper is of format {version}, and this Shod reads format {VERSION}");
            self.yaml.report(Finding::error("newer-format", message).advise("install a newer Shod"), node.span);
        }
        (version <= VERSION).then_some(())
    }

    fn parts<'n>(&mut self, root: &'n Node, keys: Keys<'n>) -> Vec<(&'n Node, Keys<'n>)> {
        let Some(parts) = keys.get("parts") else { return vec![(root, keys)] };
        if let Some(entry) = keys.any(&["records", "fields", "instances", "follow"]) {
            self.yaml.refuse(entry.key_span, format!("`{}` stands beside `parts`", entry.key), "move it into a part");
        }
        if parts.items().is_empty() {
            self.yaml.refuse(parts.span, "`parts` is empty", "list at least one `{records, fields, instances}`");
        }
        parts.items().iter().map(|node| (node, self.yaml.keys(node, "a part", &[PART_KEYS, &["name"]]))).collect()
    }

    fn part(
        &mut self,
        node: &Node,
        keys: Keys<'_>,
        top: Keys<'_>,
        page: &Fields,
        scope: &Arc<Scope>,
        links: &mut Links,
    ) -> (Part, Mapping) {
        let (mut fields, settings) = self.records(keys.get("records"));
        match (keys.get("fields"), keys.has("records"), top.get("page")) {
            (None, false, None) => {
                self.yaml.required(keys, "fields", node, "{title: {css: h1}}");
            }
            // With nothing else to show, the page's own fields are its one record.
            (None, false, own) | (own, _, _) => self.record_fields(own, &mut fields, &page.shapes),
        }
        let condition = settings.and_then(|settings| settings.get("where"));
        let condition = condition.and_then(|node| self.condition(node, &mut fields, &page.shapes, None));
        let instances = self.instances(keys.get("instances"), scope, &mut fields, &page.shapes);
        links.follow.push(self.follow(keys.get("follow"), &mut fields, &page.shapes));
        let group = fields.into_group(&self.missing);
        let part = Part {
            name: self.yaml.text_of(keys, "name").map(String::from),
            expect: self.expect(keys.get("expect").or(top.get("expect")), &group),
            group,
            condition,
            missing: self.missing.clone(),
            origin: self.yaml.at(keys.any(&["records"]).or(keys.any(&["fields"])).map_or(node.span, |at| at.key_span)),
        };
        (part, Mapping::new(Arc::clone(scope), instances))
    }

    /// The value of an optional key, through a parser.
    fn parsed<T>(&mut self, keys: Keys<'_>, key: &str, parse: impl FnOnce(&str) -> Result<T, Finding>) -> Option<T> {
        let node = keys.get(key)?;
        let text = self.yaml.text(node)?;
        self.yaml.accept(parse(text), node.span)
    }

    /// A path or URL as it is from the working folder.
    fn path(&self, name: &str) -> PathBuf {
        if is_url(name) { name.into() } else { tidy(&self.folder.join(name)) }
    }

    /// The local file for a name that the wrapper cannot be compiled without.
    fn needed_file(&mut self, node: &Node) -> Option<PathBuf> {
        let name = self.yaml.text(node)?;
        let path = self.path(name);
        self.yaml.accept(self.surroundings.admit(&path), node.span)?;
        self.files.push(path.clone());
        Some(path)
    }
}

/// Text copied from a web page may have one in its indentation or after a key, where it looks like a space.
fn no_break_space(source: &Arc<Source>) -> Option<Finding> {
    let text = source.text();
    let (at, space) = text.match_indices('\u{A0}').find(|&(at, _)| {
        let before = text[..at].trim_end_matches(' ');
        before.is_empty() || before.ends_with([':', '-', ',', '{', '\n', '\r'])
    })?;
    let finding = Finding::warning("yaml", "this is a no-break space, which YAML takes for a letter");
    Some(finding.at(source.at(Span::new(at, at + space.len()))).advise("replace each by a plain space"))
}

fn separator(text: &str) -> Result<u8, Finding> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [sign] if !b"\"\r\n".contains(sign) => Ok(*sign),
        _ => Err(Finding::error("bad-setting", format!("{} cannot separate cells", quoted(text)))
            .advise("give one ASCII character, such as ';', or `tab`")),
    }
}
