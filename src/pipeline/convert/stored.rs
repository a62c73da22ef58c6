//! Converts a knowledge base a page at a time.
//!
//! The start of an output depends on the scopes and the relations that its claims use. So the pages are first read until
//! each of those has been met, which the first page mostly does, and the claims that have them stand for all.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Content, Conversion, Take, Target, defined, losses, old, paths, url};
use crate::check::Depth;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{Format, Inputs, Subject};
use crate::kb::Reader;
use crate::model::{ClaimSource, Claims, Ontology, Predicate, Scope};
use crate::pipeline::load::Knowledge;
use crate::pipeline::output::Output;
use crate::reason::owl;
use crate::records::Summary;

/// The claims of a large source that are read at once, where it may come in parts.
const PART: usize = if cfg!(test) { 200 } else { 20_000 };

/// What the pages have come to. Findings are told kind by kind.
#[derive(Default)]
struct Tally {
    claims: usize,
    losses: Vec<Finding>,
    unpublished: Vec<Finding>,
    graph_names: Vec<Finding>,
}

/// For each scope by its address, the one that takes its place in SHOE.
type Lowered = FxHashMap<*const Scope, Arc<Scope>>;

impl Conversion<'_> {
    /// The format, if the only source is a knowledge base and nothing needs all its claims at once.
    pub(super) fn streamed_format(&self) -> Option<Format> {
        let Target::Claims(format) = self.target else { return None };
        let settings = &self.sources.settings;
        let needs_all = self.inferring.is_some()
            || settings.is_canonical
            || settings.validation.is_strict
            || settings.validation.has_shapes(&[]);
        (self.sources.kb.is_some() && self.sources.files.is_empty() && !needs_all).then_some(format)
    }

    pub(super) fn of_stored(
        &self,
        format: Format,
        output: Output<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        let (reader, Knowledge { ontologies, summary, .. }) = self.sources.open_stored(Depth::Rules, observer)?;
        let Some(reader) = reader.filter(|_| summary.is_whole()) else { return Ok(summary) };
        let mut specimens = self.specimens(&reader)?;
        let inputs = paths(&specimens, &ontologies, self.sources);
        output.check(&Inputs::new(inputs.iter().map(AsRef::as_ref)), None)?;
        if matches!(output, Output::File(path) if path.exists()) {
            reader.base().sources(|source| output.check(&Inputs::new([Path::new(&source.name)]), None))?;
        }
        let mut defined = defined(&ontologies, &summary);
        if specimens.is_empty() && defined.is_empty() {
            let finding = Finding::error("no-markup", "this knowledge base holds no claim and no ontology to convert");
            observer.finding(finding.advise("`shod run --kb` and `shod kb add` fill it"));
            return Ok(summary);
        }

        let mut tally = Tally::default();
        let mut findings = Vec::new();
        let mut lowered = Lowered::default();
        if self.target.is_shoe() {
            findings.extend(defined.iter().filter_map(|ontology| losses::annotations(ontology)));
            let before = scopes(&specimens);
            defined = owl::lower(&defined, &mut specimens);
            lowered.extend(before.iter().map(Arc::as_ptr).zip(scopes(&specimens)));
        } else if format != Format::NQuads {
            tally.graph_names = losses::graph_names(&defined, &[]);
        }
        let tally = RefCell::new(tally);
        let defined: Vec<&Ontology> = defined.iter().map(Arc::as_ref).collect();
        let subjects: Vec<Subject<'_>> = specimens.iter().map(|claims| Subject::new(claims, "")).collect();
        let feed = |take: Take<'_>| self.feed(&reader, format, &lowered, &mut tally.borrow_mut(), take);
        let content = Content { ontologies: &defined, subjects: &subjects, feed: Some(&feed) };
        let result = output.write(|out| self.write(&content, &mut findings, out));

        let Tally { claims, losses, unpublished, mut graph_names } = tally.into_inner();
        let mut told = FxHashSet::default();
        graph_names.retain(|finding| told.insert(finding.file().map(String::from)));
        observer.findings([losses, unpublished, graph_names, findings].into_iter().flatten().collect());
        result.map(|()| Summary { claims, ..summary })
    }

    /// Leaves out what the target has no word for. Gives the page's URL; `None` if nothing of it is written.
    fn trim(&self, page: &mut Claims) -> Option<String> {
        if self.target.is_shoe() {
            page.drop_aliases();
        }
        let url = (!page.instances.is_empty()).then(|| url(page, self.sources))?;
        old::drop_implied(page);
        Some(url)
    }

    /// The first instance of each scope and, for SHOE, the first claim of each relation.
    fn specimens(&self, reader: &Reader) -> Result<Vec<Claims>, Finding> {
        let mut scopes: FxHashSet<*const Scope> = reader.scopes().iter().map(Arc::as_ptr).collect();
        let mut relations: FxHashSet<Predicate> = reader.predicates()?.into_iter().map(|(it, _)| it).collect();
        relations.retain(|it| self.target.is_shoe() && !it.is_category && !it.symbol.is_alias());
        let mut specimens = Vec::new();
        reader.parts(PART, |mut page, _| {
            let is_written = self.trim(&mut page).is_some();
            page.instances.retain_mut(|instance| {
                instance.claims.retain(|claim| !relations.is_empty() && relations.remove(&claim.into()));
                instance.claims.shrink_to_fit();
                scopes.remove(&Arc::as_ptr(&instance.scope)) || !instance.claims.is_empty()
            });
            if !page.instances.is_empty() || (is_written && specimens.is_empty()) {
                specimens.push(page);
            }
            !scopes.is_empty() || !relations.is_empty()
        })?;
        Ok(specimens)
    }

    fn feed(
        &self,
        reader: &Reader,
        format: Format,
        lowered: &Lowered,
        tally: &mut Tally,
        take: Take<'_>,
    ) -> Result<(), Error> {
        // Any other format shows where an instance is cut.
        let most = if matches!(format, Format::NTriples | Format::NQuads) { PART } else { usize::MAX };
        // By a hash of each name, how many sources have had it.
        let mut namesakes = FxHashMap::<u64, usize>::default();
        let mut page = Progress::default();
        let mut result = Ok(());
        reader.parts(most, |mut claims, is_first| {
            let Some(url) = self.trim(&mut claims) else { return true };
            if is_first {
                let earlier = namesakes.entry(FxBuildHasher.hash_one(claims.source.name())).or_default();
                page = Progress { url, reader: *earlier, blanks: 0, first_loss: tally.losses.len() };
                *earlier += 1;
            }
            tally.add(&mut claims, format, page.first_loss);
            for instance in &mut claims.instances {
                if let Some(scope) = lowered.get(&Arc::as_ptr(&instance.scope)) {
                    instance.scope = Arc::clone(scope);
                }
            }
            let subject =
                Subject { reader: page.reader, blanks_before: page.blanks, ..Subject::new(&claims, &page.url) };
            result = take(&subject).map(|blanks| page.blanks = blanks);
            result.is_ok()
        })?;
        result
    }
}

/// What the later parts of a source take from the earlier.
#[derive(Default)]
struct Progress {
    url: String,
    reader: usize,
    blanks: usize,
    /// Where its findings start among the losses.
    first_loss: usize,
}

impl Tally {
    /// A kind of loss is told once for a source, whose losses so far are those from `first_loss` on.
    fn add(&mut self, claims: &mut Claims, format: Format, first_loss: usize) {
        let target = Target::Claims(format);
        let mut new = losses::of(claims, target);
        new.retain(|finding| self.losses[first_loss..].iter().all(|told| told.help() != finding.help()));
        self.losses.append(&mut new);
        if matches!(format, Format::Shoe | Format::ShoeXml) {
            self.unpublished.extend(old::drop_unpublished(claims));
        }
        self.claims += claims.count();
        if !target.is_shoe() && format != Format::NQuads {
            let is_told = self.graph_names.last().is_some_and(|last| last.file() == Some(claims.source.name()));
            if !is_told {
                self.graph_names.extend(losses::graph_names(&[], std::slice::from_ref(claims)));
            }
        }
    }
}

fn scopes(pages: &[Claims]) -> Vec<Arc<Scope>> {
    pages.iter().flat_map(|page| &page.instances).map(|instance| Arc::clone(&instance.scope)).collect()
}
