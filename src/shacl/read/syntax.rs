//! Looks up the parameters of shapes, and refuses those of the wrong form.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Finding, quoted};
use crate::model::Term;
use crate::model::axiom::{XSD, is_individual};
use crate::rdf::{self, RDF};
use crate::shacl::graph::{Graph, Node, Triple};
use crate::shacl::shape::{Condition, Constraint};
use crate::shacl::{SH, values, wording};

pub fn bad(message: impl Into<String>) -> Finding {
    Finding::error("bad-shape", message)
}

/// A `name` is that of one of SHACL's own terms, without its namespace.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub graph: &'a Graph,
}

impl<'a> Syntax<'a> {
    pub fn word(self, name: &str) -> Option<Node> {
        self.graph.find_iri(&format!("{SH}{name}"))
    }

    pub fn word_of(self, node: Node) -> Option<&'a str> {
        self.graph.iri(node)?.strip_prefix(SH)
    }

    /// As a message quotes it.
    pub fn name(self, node: Node) -> String {
        quoted(&wording::short_name(self.graph.term(node)))
    }

    pub fn uses(self, name: &str) -> Vec<&'a Triple> {
        self.word(name).into_iter().flat_map(|predicate| self.graph.incoming(predicate, None)).collect()
    }

    pub fn instances(self, name: &str) -> Vec<Node> {
        self.word(name).map(|class| self.graph.instances(class)).unwrap_or_default()
    }

    pub fn all(self, subject: Node, name: &str) -> &'a [Triple] {
        self.word(name).map_or(&[], |predicate| self.graph.outgoing(subject, predicate))
    }

    /// A parameter that may be given at most once.
    pub fn only(self, subject: Node, name: &str) -> Result<Option<&'a Triple>, Finding> {
        match self.all(subject, name) {
            [_, second, ..] => {
                let finding = bad(format!("`sh:{name}` is given more than once"));
                Err(self.at(finding.advise("keep one; for alternatives write `sh:or`"), second))
            }
            few => Ok(few.first()),
        }
    }

    /// Only the literal `true` sets a switch.
    pub fn is_set(self, subject: Node, name: &str) -> Result<bool, Finding> {
        let Some(triple) = self.only(subject, name)? else { return Ok(false) };
        let term = self.graph.term(triple.object);
        if !values::has_datatype(term, &format!("{XSD}boolean")) {
            return Err(self.refuse(triple, "`true` or `false`, without quotes"));
        }
        Ok(*term == Term::Truth(true))
    }

    pub fn messages(self, subject: Node) -> Result<Vec<Term>, Finding> {
        self.all(subject, "message").iter().map(|triple| self.literal(triple).cloned()).collect()
    }

    pub fn at(self, finding: Finding, triple: &Triple) -> Finding {
        match triple.place {
            Some(place) => finding.at(self.graph.origin(place)),
            None => finding,
        }
    }

    pub fn constraint(self, condition: Condition, triple: &Triple) -> Option<Constraint> {
        Some(Constraint { condition, origin: self.graph.origin(triple.place?) })
    }

    /// The error for a triple whose object is not what its predicate takes.
    pub fn refuse(self, triple: &Triple, wanted: &str) -> Finding {
        let given = match self.graph.term(triple.object) {
            Term::Text(text) => quoted(&format!("\"{text}\"")),
            other => wording::mention(other),
        };
        let finding = bad(format!("{} cannot take {given}", self.name(triple.predicate)));
        self.at(finding.advise(format!("it takes {wanted}")), triple)
    }

    pub fn iri(self, triple: &Triple) -> Result<Node, Finding> {
        self.graph.iri(triple.object).map(|_| triple.object).ok_or_else(|| self.refuse(triple, "an IRI"))
    }

    pub fn resource(self, triple: &Triple) -> Result<Node, Finding> {
        let is_resource = is_individual(self.graph.term(triple.object));
        is_resource.then_some(triple.object).ok_or_else(|| self.refuse(triple, "an IRI or a blank node"))
    }

    pub fn literal(self, triple: &Triple) -> Result<&'a Term, Finding> {
        Some(self.graph.term(triple.object))
            .filter(|it| !is_individual(it))
            .ok_or_else(|| self.refuse(triple, "a literal"))
    }

    pub fn text(self, triple: &Triple) -> Result<&'a str, Finding> {
        match self.graph.term(triple.object) {
            Term::Text(text) => Ok(text),
            _ => Err(self.refuse(triple, "a text in quotes")),
        }
    }

    pub fn count(self, triple: &Triple) -> Result<usize, Finding> {
        let term = self.graph.term(triple.object);
        if !rdf::fits(term, &format!("{XSD}nonNegativeInteger")) {
            return Err(self.refuse(triple, "a whole number from 0, without quotes"));
        }
        let digits = term.value().text().into_owned();
        Ok(digits.split('.').next().and_then(|whole| whole.parse().ok()).unwrap_or(usize::MAX))
    }

    pub fn is_list(self, node: Node) -> bool {
        !self.of_rdf(node, "first").is_empty()
    }

    /// The members of the list that a triple's object is, each as a triple of the same subject and predicate.
    pub fn list(self, triple: &Triple) -> Result<Vec<Triple>, Finding> {
        let nil = self.graph.find_iri(&format!("{RDF}nil"));
        let mut members = Vec::new();
        let mut passed = FxHashSet::default();
        let mut cell = triple.object;
        while Some(cell) != nil {
            let ([first], [rest], true) = (self.of_rdf(cell, "first"), self.of_rdf(cell, "rest"), passed.insert(cell))
            else {
                return Err(self.refuse(triple, "a list, such as `( a b )`"));
            };
            members.push(Triple { object: first.object, place: first.place, ..*triple });
            cell = rest.object;
        }
        Ok(members)
    }

    fn of_rdf(self, subject: Node, name: &str) -> &'a [Triple] {
        self.graph.find_iri(&format!("{RDF}{name}")).map_or(&[], |predicate| self.graph.outgoing(subject, predicate))
    }
}
