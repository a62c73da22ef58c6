//! Files of shapes to [`Shapes`]. An ill-formed shape is the error `bad-shape`; what Shod does not evaluate is named in
//! a warning.

mod constraints;
mod idle;
mod paths;
mod queries;
mod syntax;
mod vocabulary;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::queries::Component;
use self::syntax::{Syntax, bad};
pub use self::vocabulary::{has_targets, speaks_shacl};
use super::graph::{Graph, Node, Triple};
use super::shape::{Shape, ShapeId, Shapes, Target};
use crate::diagnostic::{Finding, Source};
use crate::model;
use crate::rdf::{OWL, RDFS};

/// The last two are of SHACL 1.2.
const SEVERITIES: [&str; 5] = ["Violation", "Warning", "Info", "Debug", "Trace"];

/// The triples of one file.
#[derive(Clone, Debug)]
pub struct ShapesFile {
    pub source: Arc<Source>,
    pub triples: Vec<model::Triple>,
}

impl ShapesFile {
    /// Whether it has a shape that could apply to something.
    pub fn has_targets(&self) -> bool {
        self.triples.iter().any(vocabulary::is_targeting)
    }
}

impl Shapes {
    /// The files make one graph. Gives the shapes with their warnings; or, if any is ill-formed, every finding.
    pub fn read(files: &[ShapesFile]) -> Result<(Self, Vec<Finding>), Vec<Finding>> {
        let graph = graph_of(files);
        let syntax = Syntax { graph: &graph };
        let mut reader = Reader { syntax, nodes: IndexSet::new(), components: Vec::new(), findings: Vec::new() };
        reader.findings = vocabulary::not_evaluated(syntax);
        reader.components = reader.read_components();
        reader.nodes.extend(declared_shapes(syntax));
        let mut all = Vec::new();
        while let Some(&node) = reader.nodes.get_index(all.len()) {
            all.push(reader.shape(node));
        }
        let mut findings = reader.findings;
        findings.extend(idle::warnings(syntax, &all));
        let place = |finding: &Finding| (finding.file().map(String::from), finding.line(), finding.column());
        findings.sort_by_cached_key(place);
        findings.dedup_by(|one, other| place(one) == place(other) && one.message() == other.message());
        if findings.iter().any(Finding::is_error) {
            Err(findings)
        } else {
            Ok((Self { graph, all, narrower: FxHashMap::default() }, findings))
        }
    }
}

fn graph_of(files: &[ShapesFile]) -> Graph {
    let mut graph = Graph::new();
    for file in files {
        let start = graph.add_source(&file.source);
        for triple in &file.triples {
            let subject = graph.intern(&triple.subject);
            let predicate = graph.intern_iri(&triple.predicate);
            let object = graph.intern(&triple.object);
            graph.add(Triple { subject, predicate, object, place: Some(start.with_span(triple.span)) });
        }
    }
    graph.seal();
    graph
}

/// Those that have a target, or are said to be shapes. The others are read when one of these refers to them.
fn declared_shapes(syntax: Syntax<'_>) -> Vec<Node> {
    let targeting = vocabulary::TARGETS.iter().flat_map(|name| syntax.uses(name)).map(|triple| triple.subject);
    let mut nodes: Vec<Node> = targeting.chain(syntax.instances("NodeShape")).collect();
    nodes.extend(syntax.instances("PropertyShape"));
    nodes.sort_unstable();
    nodes
}

struct Reader<'a> {
    syntax: Syntax<'a>,
    /// Every shape that has been met. Its place here is its [`ShapeId`].
    nodes: IndexSet<Node>,
    components: Vec<Component>,
    findings: Vec<Finding>,
}

impl Reader<'_> {
    fn accept<T>(&mut self, result: Result<T, Finding>) -> Option<T> {
        result.map_err(|finding| self.findings.push(finding)).ok()
    }

    /// The shape that a triple's object is. It is read in its turn.
    fn referred(&mut self, triple: &Triple) -> Result<ShapeId, Finding> {
        let node = self.syntax.resource(triple)?;
        if self.syntax.graph.about(node).is_empty() && self.syntax.graph.iri(node).is_some() {
            let message = format!("nothing is said of the shape {}, so everything meets it", self.syntax.name(node));
            let finding = Finding::warning("idle-shape", message).advise("check its spelling, or name its file too");
            self.findings.push(self.syntax.at(finding, triple));
        }
        Ok(self.nodes.insert_full(node).0)
    }

    fn shape(&mut self, node: Node) -> Shape {
        let mut shape = Shape::empty(node);
        let is_active = self.header(&mut shape);
        if self.accept(is_active) != Some(true) {
            return Shape::empty(node);
        }
        for triple in self.syntax.graph.about(node) {
            let target = self.target(triple);
            shape.targets.extend(self.accept(target).flatten());
            let conditions = self.conditions(triple, &shape);
            let conditions = self.accept(conditions).unwrap_or_default();
            shape
                .constraints
                .extend(conditions.into_iter().filter_map(|condition| self.syntax.constraint(condition, triple)));
        }
        let own = self.uses_of_components(&shape);
        shape.constraints.extend(own);
        shape.constraints.sort_by_key(|constraint| constraint.origin.span.start());
        shape.targets.extend(self.is_class(node).then_some(Target::Class(node)));
        shape
    }

    /// Reads its path, severity and messages. Says whether it is active.
    fn header(&self, shape: &mut Shape) -> Result<bool, Finding> {
        let (syntax, node) = (self.syntax, shape.node);
        if syntax.is_set(node, "deactivated")? {
            return Ok(false);
        }
        shape.path = syntax.only(node, "path")?.map(|triple| paths::read(syntax, triple)).transpose()?;
        if let Some(triple) = syntax.only(node, "severity")? {
            if syntax.word_of(triple.object).is_some_and(|name| !SEVERITIES.contains(&name)) {
                return Err(syntax.refuse(triple, "`sh:Violation`, `sh:Warning`, `sh:Info`, or an IRI of your own"));
            }
            shape.severity = Some(syntax.iri(triple)?).filter(|&level| Some(level) != syntax.word("Violation"));
        }
        shape.messages = syntax.messages(node)?;
        let is_property_shape = |triple: &&Triple| Some(triple.object) == syntax.word("PropertyShape");
        match syntax.graph.outgoing(node, Node::TYPE).iter().find(is_property_shape) {
            Some(triple) if shape.path.is_none() => Err(syntax.at(bad("this property shape has no `sh:path`"), triple)),
            _ => Ok(true),
        }
    }

    fn target(&self, triple: &Triple) -> Result<Option<Target>, Finding> {
        Ok(Some(match self.syntax.word_of(triple.predicate) {
            Some("targetNode") => Target::Node(triple.object),
            Some("targetClass") => Target::Class(self.syntax.iri(triple)?),
            Some("targetSubjectsOf") => Target::SubjectsOf(self.syntax.iri(triple)?),
            Some("targetObjectsOf") => Target::ObjectsOf(self.syntax.iri(triple)?),
            _ => return Ok(None),
        }))
    }

    /// A shape that is said to be a class too targets its own members.
    fn is_class(&self, node: Node) -> bool {
        let graph = self.syntax.graph;
        let is_a = |class: Option<Node>| {
            let kinds = class.map(|class| graph.subclasses(class)).unwrap_or_default();
            graph.outgoing(node, Node::TYPE).iter().any(|triple| kinds.contains(&triple.object))
        };
        let is_shape = is_a(self.syntax.word("NodeShape")) || is_a(self.syntax.word("PropertyShape"));
        is_shape && [RDFS, OWL].iter().any(|namespace| is_a(graph.find_iri(&format!("{namespace}Class"))))
    }
}
