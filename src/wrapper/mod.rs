//! YAML to checked, compiled locators and mapping. All of a wrapper's faults are found before a page is opened.

mod appetite;
mod base;
mod compose;
mod conventions;
mod examples;
mod expect;
mod field;
mod keys;
mod links;
mod locator;
mod lookup;
mod mapping;
mod member;
mod paths;
mod records;
mod template;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use compose::{Expander, Given};
pub use conventions::CONVENTION_KEYS;
pub use examples::Example;
pub use keys::WRAPPER;
pub use links::Links;
pub use lookup::RowReader;
pub use mapping::ONTOLOGIES;
pub use member::{Membership, Stated};
pub use paths::Paths;
pub use records::RECORDS;

use self::base::PageBase;
use self::compose::Composed;
use self::field::Fields;
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Origin, Source, Span, codes, quoted};
use crate::extract::{Part, Plan};
use crate::input::{Access, Input, is_url};
use crate::map::Mapping;
use crate::model::Scope;
use crate::open::{self, PageOptions, UrlRule};
use crate::page::Charset;
use crate::value::Conventions;
use crate::yaml::{self, FileSet, Keys, Node, Reader};

/// The newest format version that this release reads.
const VERSION: usize = 1;
const WHAT_A_WRAPPER_IS: &str =
    "a wrapper is YAML that starts with `wrapper: 1`; it comes before the pages in a command";
/// The keys of a field that say where it is.
pub const LOCATOR_KEYS: [&[&str]; 2] = [locator::PLACE_NAMES, locator::TEXT_NAMES];

/// A wrapper whose names, arities and patterns are known to be good.
#[derive(Debug)]
pub struct Wrapper {
    pub source: Arc<Source>,
    /// Its own file, those that it includes, and its project. The spans of its mappings are in this set.
    pub texts: FileSet,
    pub plan: Plan,
    /// One for each part. They are of use only if the wrapper was compiled with a catalog.
    pub mappings: Vec<Mapping>,
    pub scope: Arc<Scope>,
    /// Files, folders, globs and URLs, to read when the command names none.
    pub pages: Vec<PathBuf>,
    base: Option<PageBase>,
    pub encoding: Option<Charset>,
    pub separator: Option<u8>,
    pub links: Links,
    pub examples: Vec<Example>,
    /// Its files of SHACL, each with where it is named.
    pub shapes: Vec<(PathBuf, Origin)>,
    /// The includes, ontologies, maps, look-ups and shapes that it names.
    pub files: Vec<PathBuf>,
    /// The files behind its look-ups and those of its project, which no output may replace.
    pub other_inputs: Vec<PathBuf>,
    /// One for the rows of each look-up.
    pub lookup_digests: Vec<Vec<u8>>,
    /// The names of the params that it reads.
    pub params: Vec<String>,
    /// What its project and the command line give it, as a text. One file may be several wrappers that differ in this.
    pub variant: String,
    pub project: Option<Membership>,
    /// Set if it only stands for a file of markup or RDF among a project's sources.
    pub stated: Option<Stated>,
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
    /// Those of the command line.
    pub params: &'a [(String, String)],
    pub given: Option<&'a Given>,
    pub rows: Option<&'a dyn RowReader>,
}

impl<'a> Surroundings<'a> {
    /// For a wrapper that only extracts, names only local files, and looks nothing up.
    pub fn bare(access: &'a Access) -> Self {
        Self { access, catalog: None, fetches: false, params: &[], given: None, rows: None }
    }

    /// Refuses a URL, unless it may be fetched.
    pub fn admit(self, path: &Path) -> Result<(), Finding> {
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
        let (base, url_rule) = match &self.base {
            Some(PageBase::Fixed(base)) => (Some(base), None),
            Some(PageBase::OfFile(rule)) => (None, Some(&**rule as &dyn UrlRule)),
            None => (None, None),
        };
        PageOptions {
            base,
            url_rule,
            encoding: self.encoding,
            wants_table: self.plan.reads_tables(),
            separator: self.separator,
            wants_json: self.plan.reads_json_pages(),
            takes_json_as_text: !self.plan.reads_json_pages() && !self.plan.reads_tables(),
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
        let mut compiler = Compiler::new(Reader { findings, ..Reader::new(Arc::clone(&source)) }, folder, surroundings);
        let root = yaml::parse(&source, &mut compiler.yaml.findings);
        let root = root.map_err(|finding| compiler.yaml.findings.push(finding)).ok();
        let wrapper = root.and_then(|root| compiler.wrapper(root));
        let mut findings = compiler.yaml.findings;
        findings.sort_by_key(|finding| {
            finding.origin().filter(|origin| Arc::ptr_eq(&origin.source, &source)).map(|origin| origin.span.start())
        });
        findings.dedup_by(|a, b| a.is_same_as(b));
        match wrapper {
            Some(wrapper) if !findings.iter().any(Finding::is_error) => Ok(Self { warnings: findings, ..wrapper }),
            _ => Err(no_break_space(&source).into_iter().chain(findings).collect()),
        }
    }

    /// Its own file and its project's, those that they name, and all that these lead to, but for its pages.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let ontologies = self.scope.reached().into_iter().map(|ontology| ontology.origin.source.name());
        let names = ontologies.chain([self.source.name(), self.named_file().name()]);
        self.files.iter().chain(&self.other_inputs).map(AsRef::as_ref).chain(names.map(Path::new))
    }

    pub fn has_unique_keys(&self) -> bool {
        self.mappings.iter().flat_map(Mapping::rules).any(|rule| rule.is_unique)
    }

    pub fn is_mapped(&self) -> bool {
        self.stated.is_some() || self.mappings.iter().any(|mapping| !mapping.instances.is_empty())
    }

    /// The file by which a command names it: its project, if it has one.
    pub fn named_file(&self) -> &Arc<Source> {
        self.project.as_ref().map_or(&self.source, |member| &member.origin.source)
    }
}

struct Compiler<'a> {
    yaml: Reader,
    folder: &'a Path,
    surroundings: Surroundings<'a>,
    /// Those of the top level, as is `missing`.
    conventions: Conventions,
    missing: Vec<String>,
    scope: Arc<Scope>,
    has_ontologies: bool,
    /// These four become the wrapper's.
    files: Vec<PathBuf>,
    other_inputs: Vec<PathBuf>,
    lookup_digests: Vec<Vec<u8>>,
    variant: String,
    /// The instances without a key, and the ordered relations, so far.
    blank_kinds: usize,
    /// Whether a template so far reads `record.index`.
    reads_index: bool,
}

/// The `ontologies` of a project, which it names as a wrapper does.
pub fn scope_of(node: Option<&Node>, yaml: &mut Reader, paths: Paths<'_>) -> Arc<Scope> {
    let mut compiler = Compiler::new(Reader::new(Arc::clone(&yaml.source)), paths.folder, paths.surroundings);
    let scope = compiler.scope(node);
    yaml.findings.append(&mut compiler.yaml.findings);
    scope
}

impl<'a> Compiler<'a> {
    fn new(yaml: Reader, folder: &'a Path, surroundings: Surroundings<'a>) -> Self {
        Self {
            yaml,
            folder,
            surroundings,
            conventions: Conventions::default(),
            missing: Vec::new(),
            scope: Arc::default(),
            has_ontologies: false,
            files: Vec::new(),
            other_inputs: Vec::new(),
            lookup_digests: Vec::new(),
            variant: String::new(),
            blank_kinds: 0,
            reads_index: false,
        }
    }

    fn wrapper(&mut self, own: Node) -> Option<Wrapper> {
        if !own.is_map() {
            self.yaml.refuse(Span::default(), "this file is no wrapper", WHAT_A_WRAPPER_IS);
            return None;
        }
        self.yaml.check_version(&own, "wrapper", VERSION)?;
        let known_findings = self.yaml.findings.len();
        let Composed { root, params, variant } = self.compose(own);
        // Without a file that it includes, much else would seem to be wrong.
        if root.get("include").is_some() && self.yaml.findings[known_findings..].iter().any(Finding::is_error) {
            return None;
        }
        let root = &root;
        self.variant = variant;
        let keys = self.yaml.keys(root, "the wrapper", &WRAPPER);
        self.conventions = self.top_conventions(keys);
        self.missing = self.missing(keys);
        let scope = self.scope(keys.get("ontologies"));
        self.scope = Arc::clone(&scope);
        self.has_ontologies = keys.has("ontologies");
        let page = self.page_fields(keys.get("page"));
        let mut links = self.links(keys);
        let (mut parts, mut mappings) = (Vec::new(), Vec::new());
        for (node, own) in self.parts(root, keys) {
            let (part, mapping) = self.part(node, own, keys, &page, &scope, &mut links);
            parts.push(part);
            mappings.push(mapping);
        }
        let shapes = self.paths().shapes(keys, &mut self.yaml);
        self.files.extend(shapes.iter().map(|(path, _)| path.clone()));
        Some(Wrapper {
            source: Arc::clone(&self.yaml.source),
            texts: self.yaml.files.clone(),
            pages: self.pages(keys),
            base: keys.get("base").and_then(|node| self.base(node)),
            encoding: self.parsed(keys, "encoding", Charset::parse),
            separator: self.parsed(keys, "separator", separator),
            examples: keys.get("examples").map(|node| self.examples(node, &mut parts)).unwrap_or_default(),
            shapes,
            plan: Plan { page: page.fields, parts, reads_index: self.reads_index },
            mappings,
            scope,
            links,
            files: std::mem::take(&mut self.files),
            other_inputs: std::mem::take(&mut self.other_inputs),
            lookup_digests: std::mem::take(&mut self.lookup_digests),
            params,
            variant: std::mem::take(&mut self.variant),
            project: None,
            stated: None,
            warnings: Vec::new(),
        })
    }

    fn pages(&mut self, keys: Keys<'_>) -> Vec<PathBuf> {
        let nodes = keys.get("pages").map(Node::items).unwrap_or_default();
        nodes.iter().filter_map(|node| self.yaml.text(node).map(|name| self.path(name, node.span))).collect()
    }

    fn parts<'n>(&mut self, root: &'n Node, keys: Keys<'n>) -> Vec<(&'n Node, Keys<'n>)> {
        let Some(parts) = keys.get("parts") else { return vec![(root, keys)] };
        if let Some(entry) = keys.any(&["records", "fields", "instances", "follow"]) {
            self.yaml.refuse(entry.key_span, format!("`{}` stands beside `parts`", entry.key), "move it into a part");
        }
        if parts.items().is_empty() {
            self.yaml.refuse(parts.span, "`parts` is empty", "list at least one `{records, fields, instances}`");
        }
        parts.items().iter().map(|node| (node, self.yaml.keys(node, "a part", &keys::PART))).collect()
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

    fn paths(&self) -> Paths<'a> {
        Paths { folder: self.folder, surroundings: self.surroundings }
    }

    fn path(&self, name: &str, span: Span) -> PathBuf {
        self.paths().resolve(name, span, &self.yaml)
    }

    /// The local file for a name that the wrapper cannot be compiled without.
    fn needed_file(&mut self, node: &Node) -> Option<PathBuf> {
        let path = self.paths().needed(node, &mut self.yaml)?;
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
