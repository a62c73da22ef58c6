//! Rewrites claims and ontologies in another format.

mod canonical;
mod losses;
mod old;
mod rdf;
mod stored;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::rdf::as_flogic;
use super::load::{Knowledge, Sources};
use super::output::Output;
use super::query::View;
use super::strict::{Withheld, may_release};
use super::watch::Watch;
use crate::check::Depth;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, count, listing};
use crate::emit::ontology::{Syntax, markup, old_markup, yaml};
use crate::emit::{Document, Format, Inputs, Subject, Writer};
use crate::input::{Input, is_url};
use crate::model::{Claims, Ontology};
use crate::open::Language;
use crate::reason::{Inference, Memory, inferred, owl};
use crate::records::Summary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Claims(Format),
    /// The YAML form of an ontology.
    Yaml,
    FLogic,
}

impl Target {
    fn is_shoe(self) -> bool {
        match self {
            Target::Claims(format) => format.syntax().is_none(),
            other => other == Target::Yaml,
        }
    }
}

pub struct Conversion<'a> {
    pub sources: &'a Sources,
    pub target: Target,
    /// With a view, what follows from the claims under it is added.
    pub inferring: Option<&'a View>,
    /// For RDF: the id of a SHOE ontology, and the namespace for its names.
    pub namespaces: &'a [(String, String)],
    /// For RDF: whether every ontology's axioms are written as objects too.
    pub as_objects: bool,
}

/// Writes a subject, and gives the number of its blank nodes so far.
type Take<'t> = &'t mut dyn FnMut(&Subject<'_>) -> Result<usize, Error>;

type Feed<'f> = &'f dyn Fn(Take<'_>) -> Result<(), Error>;

/// What is to be written.
struct Content<'c> {
    ontologies: &'c [&'c Ontology],
    /// They have every scope, in the order of first use.
    subjects: &'c [Subject<'c>],
    /// Gives the subjects, if the list above only stands for them.
    feed: Option<Feed<'c>>,
}

impl Content<'_> {
    fn add_subjects(
        &self,
        writer: &Writer,
        document: &mut Document<'_>,
        findings: &mut Vec<Finding>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let mut take = |subject: &Subject<'_>| {
            let piece = writer.piece(subject, findings)?;
            let blanks = piece.blanks();
            document.add(piece, out).map(|()| blanks)
        };
        match self.feed {
            Some(feed) => feed(&mut take),
            None => self.subjects.iter().try_for_each(|subject| take(subject).map(drop)),
        }
    }
}

impl Conversion<'_> {
    pub fn to(&self, output: Output<'_>, observer: &mut dyn Observer) -> Result<Summary, Error> {
        let sources = self.inferring.map_or_else(|| self.sources.clone(), |view| view.widen(self.sources));
        // Inference tells of the axioms that it cannot use.
        let depth = if self.inferring.is_some() { Depth::Contradictions } else { Depth::Rules };
        let observer = &mut Watch { observer, has_errors: false };
        if let Some(format) = self.streamed_format() {
            return self.of_stored(format, output, observer);
        }
        let Knowledge { ontologies, mut claims, wrapper_inputs, mut summary } = sources.load(depth, observer)?;
        if !summary.is_whole() {
            return Ok(summary);
        }
        let inputs = [paths(&claims, &ontologies, &sources), wrapper_inputs].concat();
        output.check(&Inputs::new(inputs.iter().map(PathBuf::as_path)), None)?;
        let mut defined = defined(&ontologies, &summary);
        // A file of RDF without triples is an empty graph.
        let has_graph = !observer.has_errors && claims.iter().any(|file| Language::of(&file.source).syntax().is_some());
        // Canonical keys need the aliases first, and then leave none.
        if self.target.is_shoe() && !sources.settings.is_canonical {
            claims.iter_mut().for_each(Claims::drop_aliases);
        }
        claims.retain(|file| !file.instances.is_empty());
        let mut urls: Vec<String> = claims.iter().map(|file| url(file, &sources)).collect();
        claims.iter_mut().for_each(old::drop_implied);
        if claims.is_empty() && defined.is_empty() && !has_graph {
            if !observer.has_errors {
                let finding = Finding::error("no-markup", "these files hold no claim and no ontology to convert");
                observer.finding(finding.advise("a legacy page gives claims through a wrapper: name that first"));
            }
            return Ok(summary);
        }
        let mut keys = None;
        if let Some(view) = self.inferring {
            let memory = Memory::from_iter(&claims);
            let perspective = view.perspective(&memory, &ontologies, self.sources, observer)?;
            let mut inquiry = view.over(self.sources).open(&memory, &ontologies, perspective.as_ref(), observer)?;
            let more = inferred(&mut inquiry.reasoner, &inquiry.theory, &claims)?;
            urls.extend(more.instances.first().map(|instance| instance.key.to_string()));
            claims.extend((!more.instances.is_empty()).then_some(more));
            keys = Some(inquiry.theory.canonical);
        } else if sources.settings.is_canonical {
            let view = View { inference: Inference::None, ..View::default() }.over(&sources);
            keys = Some(view.theory(&Memory::from_iter(&claims), &ontologies, None, observer)?.canonical);
        }
        if let Some(keys) = keys.filter(|_| sources.settings.is_canonical) {
            canonical::rename(&mut claims, &keys, self.target);
        }
        let mut findings: Vec<Finding> = claims.iter().flat_map(|file| losses::of(file, self.target)).collect();
        if matches!(self.target, Target::Claims(Format::Shoe | Format::ShoeXml)) {
            findings.extend(claims.iter_mut().filter_map(old::drop_unpublished));
        }
        summary.claims = claims.iter().map(Claims::count).sum();
        if matches!(self.target, Target::Claims(format) if !self.target.is_shoe() && format != Format::NQuads) {
            findings.extend(losses::graph_names(&defined, &claims));
        }
        if self.target.is_shoe() {
            findings.extend(defined.iter().filter_map(|ontology| losses::annotations(ontology)));
            // The YAML form has no place for claims, nor for the ontologies that they only imply.
            let using = if self.target == Target::Yaml && !defined.is_empty() { &mut [][..] } else { &mut claims[..] };
            defined = owl::lower(&defined, using);
        }
        let defined: Vec<&Ontology> = defined.iter().map(Arc::as_ref).collect();
        let content = Content { ontologies: &defined, subjects: &subjects(&claims, &urls), feed: None };
        if !sources.settings.validation.is_strict {
            let result = output.write(|out| self.write(&content, &mut findings, out));
            observer.findings(findings);
            return result.map(|()| summary);
        }
        let mut withheld = Withheld::new();
        let result = self.write(&content, &mut findings, withheld.stream());
        observer.findings(findings);
        result?;
        if may_release(&summary, observer) {
            output.write(|out| withheld.release_stream(out))?;
        }
        Ok(summary)
    }

    fn write(&self, content: &Content<'_>, findings: &mut Vec<Finding>, out: &mut dyn Write) -> Result<(), Error> {
        let Content { ontologies, subjects, .. } = *content;
        let format = match self.target {
            Target::Yaml => return Ok(out.write_all(as_yaml(ontologies, subjects, findings)?.as_bytes())?),
            Target::FLogic => return Ok(out.write_all(as_flogic(ontologies, subjects, findings).as_bytes())?),
            Target::Claims(format) if format.syntax().is_some() => {
                return self.write_rdf(format, content, findings, out);
            }
            Target::Claims(format) => format,
        };
        let definitions = String::from_iter(ontologies.iter().map(|ontology| match format {
            Format::ShoeXml => markup(ontology, Syntax::Xml, findings),
            Format::Shoe096 => old_markup(ontology, findings),
            _ => markup(ontology, Syntax::Html, findings),
        }));
        let writer = Writer::new(format)?;
        let mut document = Document::new(&writer);
        if format == Format::Shoe096 {
            findings.extend(old::prefix_clash(ontologies, subjects));
            if subjects.is_empty() {
                return Ok(out.write_all(old::page_without_claims(&definitions).as_bytes())?);
            }
        }
        document.define(definitions, out)?;
        content.add_subjects(&writer, &mut document, findings, out)?;
        document.finish(out)
    }
}

/// The ontologies that the files define, each once. Those that a wrapper only names come after them.
fn defined(ontologies: &[Arc<Ontology>], summary: &Summary) -> Vec<Arc<Ontology>> {
    let mut names = FxHashSet::default();
    ontologies[..summary.ontologies].iter().filter(|it| names.insert(it.identity())).cloned().collect()
}

/// A page that several wrappers have read comes once for each.
fn subjects<'a>(claims: &'a [Claims], urls: &'a [String]) -> Vec<Subject<'a>> {
    let mut readers = FxHashMap::<&str, usize>::default();
    let subject = |(claims, url): (&'a Claims, &'a String)| {
        let earlier = readers.entry(claims.source.name()).or_default();
        *earlier += 1;
        Subject { reader: *earlier - 1, ..Subject::new(claims, url) }
    };
    claims.iter().zip(urls).map(subject).collect()
}

/// Every file that was read.
fn paths(claims: &[Claims], ontologies: &[Arc<Ontology>], sources: &Sources) -> Vec<PathBuf> {
    let scopes = claims.iter().flat_map(|file| file.instances.first()).map(|instance| &instance.scope);
    let all = Ontology::closure_of(ontologies.iter().chain(scopes.flat_map(|scope| scope.ontologies())));
    let names: FxHashSet<PathBuf> = all.iter().map(|ontology| ontology.origin.source.name().into()).collect();
    let named = sources.paths().map(PathBuf::from);
    claims.iter().map(|file| file.source.name().into()).chain(names).chain(named).collect()
}

/// The key of a page of version 0.96; else the file's own address.
fn url(file: &Claims, sources: &Sources) -> String {
    file.instances.iter().find(|instance| old::is_page(instance)).map(|page| page.key.to_string()).unwrap_or_else(
        || {
            let name = file.source.name();
            let url = Input::file(Path::new(name)).url(sources.settings.base.as_ref()).ok().filter(|_| !is_url(name));
            url.map_or_else(|| name.into(), |url| url.as_str().into())
        },
    )
}

fn as_yaml(ontologies: &[&Ontology], subjects: &[Subject<'_>], findings: &mut Vec<Finding>) -> Result<String, Finding> {
    let [ontology] = ontologies else {
        let message = format!("the YAML form holds one ontology, and these files have {}", ontologies.len());
        let help = match ontologies {
            [] => "for claims, choose another format".into(),
            _ => format!("convert each by itself: {}", listing(ontologies.iter().map(|it| it.name.to_string()))),
        };
        return Err(Finding::error("usage", message).advise(help));
    };
    for Subject { claims, .. } in subjects.iter().filter(|subject| subject.claims.count() > 0) {
        let message = format!("the YAML form holds no claims, so it leaves out {}", count(claims.count(), "claim"));
        findings.push(
            Finding::warning("lossy", message).in_file(claims.source.name()).advise("`--format shoe` keeps them"),
        );
    }
    Ok(yaml(ontology, findings))
}
