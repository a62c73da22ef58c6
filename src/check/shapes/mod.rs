//! Holds the claims to SHACL shapes: those of `--shapes`, of the wrappers, of the files that `check` names, and under
//! `--closed` those that the ontologies' restrictions amount to.

mod files;
mod forecast;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::files::shapes_in;
use super::{Check, Evidence, with_all_they_use};
use crate::catalog::Glossary;
use crate::diagnostic::{Error, Finding, Observer, Origin, Span, codes, count};
use crate::input::{Access, Named};
use crate::model::{Claim, Claims, Ontology, Scope};
use crate::reason::{self, Inference, Memory, Reasoner, Theory, owl};
use crate::shacl::{self, Data, Shapes, ShapesFile};
use crate::wrapper::Wrapper;

/// What a user asks of the checks, beyond what every job does.
#[derive(Clone, Debug, Default)]
pub struct Validation {
    pub shapes: Vec<Named>,
    pub is_closed: bool,
    /// After any error, nothing is written or stored.
    pub is_strict: bool,
    /// The job is to give SHACL's report, so it is a mistake if it has no shapes.
    pub needs_shapes: bool,
    /// What the shapes see besides the claims.
    pub inference: Option<Inference>,
    /// The id of a SHOE ontology, with the namespace that the command line gives it.
    pub namespaces: Vec<(String, String)>,
}

impl Validation {
    /// Whether a job with these wrappers has shapes, whatever its other files hold.
    pub fn has_shapes(&self, wrappers: &[Wrapper]) -> bool {
        let mut family = wrappers.iter().flat_map(Wrapper::family);
        !self.shapes.is_empty() || self.is_closed || family.any(|wrapper| !wrapper.shapes.is_empty())
    }
}

/// What a job's files of markup and RDF bring to the shapes, but for their claims.
#[derive(Default)]
pub struct NamedFiles<'a> {
    pub defined: &'a [Arc<Ontology>],
    pub used: &'a [Arc<Ontology>],
    /// Those of the knowledge base.
    pub scopes: &'a [Arc<Scope>],
    /// Those that have shapes, to be enforced if no `--shapes` is given.
    pub shapes: Vec<ShapesFile>,
    /// Those that have shapes which the user may expect to be enforced, and that are only data to this job.
    pub idle_shapes: Vec<ShapesFile>,
}

pub(super) struct ShapeCheck {
    shapes: Shapes,
    /// `None` once it is validated.
    data: Option<Data>,
    ontologies: Vec<Arc<Ontology>>,
    is_closed: bool,
    /// With all the claims, which inference needs.
    inference: Option<(Inference, Memory)>,
}

impl ShapeCheck {
    /// `None` if there is no shape to meet.
    pub fn new(
        validation: &Validation,
        access: &Access,
        named: NamedFiles<'_>,
        evidence: &Evidence<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Option<Self>, Error> {
        let mut files = files::read(access, &validation.shapes, &evidence.wrappers, observer)?;
        let first_given = files.first().map(|file| file.source.name().to_owned());
        let mut idle = named.idle_shapes;
        if validation.shapes.is_empty() && named.shapes.iter().any(ShapesFile::has_targets) {
            files::add_new(&mut files, named.shapes);
        } else {
            idle.extend(named.shapes);
        }
        idle.retain(|file| file.has_targets() && files.iter().all(|known| known.source.text() != file.source.text()));
        observer.findings(idle.iter().map(taken_for_data).collect());
        let ontologies = with_all_they_use(evidence.ontologies.iter().chain(named.defined).chain(named.used));
        observer.findings(Vec::from_iter(not_enforced(&ontologies, named.defined, &files)));
        if files.is_empty() && !validation.is_closed {
            let finding = Finding::error("usage", "there is no shape to report on");
            return if validation.needs_shapes {
                Err(finding.advise("name some with `--shapes`").into())
            } else {
                Ok(None)
            };
        }
        let (mut shapes, warnings) = Shapes::read(&files).map_err(Error::Invalid)?;
        observer.findings(warnings);
        if let Some(file) = first_given.filter(|_| !shapes.has_targets()) {
            let finding = Finding::warning("idle-shape", "no shape has a target, so none is checked").in_file(file);
            observer.finding(finding.advise("say what a shape applies to, as with `sh:targetClass`"));
        }
        if validation.is_closed {
            observer.findings(shapes.close(&ontologies));
        }
        let mut data = Data::new(&shapes, &namespaces(validation, evidence, named.scopes));
        named.defined.iter().for_each(|ontology| data.add_definitions(ontology));
        ontologies.iter().for_each(|ontology| data.add_taxonomy(ontology));
        let inference = validation.inference.filter(|&level| level != Inference::None);
        let inference = inference.map(|level| (level, Memory::default()));
        Ok(Some(Self { shapes, data: Some(data), ontologies, is_closed: validation.is_closed, inference }))
    }

    fn infer(&self, data: &mut Data) -> Result<(), Finding> {
        let Some((level, claims)) = &self.inference else { return Ok(()) };
        let mut theory = Theory::new(&[&self.ontologies[..], &[Glossary::base()]].concat(), None, *level);
        // The axioms that rules cannot evaluate are told by the check for gaps.
        owl::extend(&mut theory, claims, false)?;
        let mut reasoner = Reasoner::new(claims, &theory, &reason::Settings::default())?;
        for predicate in reasoner.predicates() {
            for row in reasoner.facts(&predicate, &[])?.iter() {
                data.add_inferred(&Claim {
                    symbol: predicate.symbol.clone(),
                    is_category: predicate.is_category,
                    arguments: row.iter().map(|&id| reasoner.term(id).clone()).collect(),
                    span: Span::default(),
                    grounds: None,
                });
            }
        }
        Ok(())
    }
}

impl Check for ShapeCheck {
    fn watches_claims(&self) -> bool {
        true
    }

    fn see(&mut self, claims: &Claims) {
        if let Some(data) = &mut self.data {
            data.add(claims);
        }
        if let Some((_, memory)) = &mut self.inference {
            memory.add_uncited(claims);
        }
    }

    fn before_pages(&self, wrappers: &[&Wrapper]) -> Vec<Finding> {
        let may_infer = matches!(self.inference, Some((Inference::Full, _)));
        let Some(data) = &self.data else { return Vec::new() };
        forecast::unmet(&self.shapes, data, &self.ontologies, wrappers, may_infer)
    }

    fn finish(&mut self, _: &Evidence<'_>, findings: &mut Vec<Finding>) -> Result<(), Finding> {
        let Some(mut data) = self.data.take() else { return Ok(()) };
        self.infer(&mut data)?;
        let results = shacl::validate(&self.shapes, data, &self.ontologies)?;
        if self.is_closed {
            // An axiom that has made an error of two keys does not also take them to be one.
            let place = |origin: &Origin| (Arc::as_ptr(&origin.source), origin.span);
            let broken: FxHashSet<_> = results.iter().flat_map(Finding::places).map(place).collect();
            findings.retain(|it| it.code() != codes::MERGED || !it.places().any(|at| broken.contains(&place(at))));
        }
        findings.extend(results);
        Ok(())
    }
}

/// The later of two for one ontology counts.
fn namespaces(validation: &Validation, evidence: &Evidence<'_>, stored: &[Arc<Scope>]) -> Vec<(String, String)> {
    let scopes = stored.iter().chain(evidence.wrappers.iter().map(|wrapper| &wrapper.scope));
    let given =
        scopes.flat_map(|scope| scope.namespaces()).map(|(name, namespace)| (name.id.to_string(), namespace.clone()));
    given.chain(validation.namespaces.iter().cloned()).collect()
}

fn taken_for_data(file: &ShapesFile) -> Finding {
    Finding::warning("idle-shape", "this file is read as data, and its shapes are not enforced")
        .in_file(file.source.name())
        .advise("to enforce them, name it with `--shapes`")
}

/// One warning for all the ontologies that have shapes, and that are only imported or named by a wrapper.
fn not_enforced(ontologies: &[Arc<Ontology>], named: &[Arc<Ontology>], enforced: &[ShapesFile]) -> Option<Finding> {
    let is_idle = |ontology: &&Arc<Ontology>| {
        let source = &ontology.origin.source;
        named.iter().all(|other| other.origin.source.name() != source.name())
            && enforced.iter().all(|file| file.source.text() != source.text())
            && shacl::has_targets(ontology)
    };
    let mut idle = ontologies.iter().filter(is_idle);
    let file = idle.next()?.origin.source.name();
    let others = match idle.count() {
        0 => String::new(),
        more => format!(", nor are those of {}", count(more, "other ontology")),
    };
    let finding = Finding::warning("idle-shape", format!("the shapes in this ontology are not enforced{others}"));
    Some(
        finding
            .in_file(file)
            .advise("to enforce them, name its file with `--shapes`, or under `shapes` in the wrapper"),
    )
}
