//! What a wrapper has because it is a source of a project.

use std::sync::Arc;

use super::{Links, Wrapper};
use crate::diagnostic::{Finding, Origin};
use crate::extract::Plan;
use crate::identity::Rule;
use crate::input::Input;
use crate::model::{Claims, Scope};
use crate::yaml::FileSet;

#[derive(Clone, Debug)]
pub struct Membership {
    /// Its entry among the project's `sources`.
    pub origin: Origin,
    /// The project's `same`, which all its sources share.
    pub same: Arc<[Rule]>,
}

/// A file of markup or RDF, read.
#[derive(Debug)]
pub struct Stated {
    pub input: Input,
    pub claims: Claims,
    pub findings: Vec<Finding>,
}

impl Wrapper {
    /// One whose only page is a file of markup or RDF, and which gives the claims that the file states. So such a
    /// source is ordered, merged, checked, written and stored like any other. `scope` has the ontologies that it uses.
    pub fn of_document(stated: Stated, scope: Arc<Scope>) -> Self {
        let source = Arc::clone(&stated.claims.source);
        Self {
            texts: FileSet::new(Arc::clone(&source)),
            pages: vec![source.name().into()],
            source,
            plan: Plan::default(),
            mappings: Vec::new(),
            scope,
            base: None,
            encoding: None,
            separator: None,
            links: Links::default(),
            examples: Vec::new(),
            shapes: Vec::new(),
            files: Vec::new(),
            other_inputs: Vec::new(),
            lookup_digests: Vec::new(),
            params: Vec::new(),
            variant: String::new(),
            project: None,
            stated: Some(stated),
            warnings: Vec::new(),
        }
    }
}
