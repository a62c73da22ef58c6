//! SHOE 0.96: one set of prefixes, one instance for a key, and only what that version can say.

use std::sync::Arc;

use super::shoe::Shoe;
use super::template::context;
use super::{Piece, Subject};
use crate::diagnostic::{Finding, Source};
use crate::map::merge;
use crate::model::{Import, Instance, Scope, Term};

#[derive(Clone)]
pub struct Shoe096(pub Shoe);

impl Shoe096 {
    pub fn new() -> Result<Self, Finding> {
        Shoe::of_template("shoe-0.96", include_str!("../../../templates/shoe-0.96.html.j2")).map(Self)
    }

    /// A key may stand only once in an output, so a page's instances wait for [`Shoe096::body`].
    pub fn piece(Subject { claims, url, .. }: &Subject<'_>, findings: &mut Vec<Finding>) -> Piece {
        Piece { held: sayable(&claims.instances, &claims.source, findings), url: url.to_string(), ..Piece::default() }
    }

    pub fn body(&self, mut instances: Vec<Instance>, url: &str) -> Result<String, Finding> {
        unify(&mut instances);
        let size = instances.iter().map(|instance| instance.claims.len() + 1).sum();
        self.0.markup.body(context(&instances, url, &[], &[]), size)
    }
}

/// The instances without what is lost, which is reported.
fn sayable(instances: &[Instance], source: &Arc<Source>, findings: &mut Vec<Finding>) -> Vec<Instance> {
    let mut lose = |what: String, span| {
        let finding = Finding::warning("lossy", format!("SHOE 0.96 cannot say {what}, so it is left out"));
        findings.push(finding.at(source.at(span)).advise("`--format shoe` keeps it"));
    };
    let mut kept = instances.to_vec();
    for instance in &mut kept {
        if !std::mem::take(&mut instance.delegates).is_empty() {
            lose("DELEGATE-TO".into(), instance.span);
        }
        instance.claims.retain(|claim| {
            let what = if !claim.is_category && claim.arguments.len() != 2 {
                format!("`{}`, which is not a binary relation", claim.symbol.name())
            } else if claim.arguments.iter().any(|term| matches!(term, Term::Constant(_))) {
                "a claim about a constant".into()
            } else {
                return true;
            };
            lose(what, claim.span);
            false
        });
    }
    kept
}

/// Puts all the instances of a document under one scope.
fn unify(instances: &mut Vec<Instance>) {
    let mut imports: Vec<Import> = Vec::new();
    let name = |import: &Import| import.ontology.as_ref().map(|ontology| ontology.name.clone());
    for import in instances.iter().flat_map(|instance| instance.scope.imports()) {
        if imports.iter().all(|known| name(known) != name(import)) {
            let numbered = (2..).map(|number| format!("{}{number}", import.prefix));
            let mut prefixes = std::iter::once(import.prefix.clone()).chain(numbered);
            let prefix =
                prefixes.find(|prefix| imports.iter().all(|known| known.prefix != *prefix)).unwrap_or_default();
            imports.push(Import { prefix, ..import.clone() });
        }
    }
    let scope = Scope::new(imports);
    instances.iter_mut().for_each(|instance| instance.scope = Arc::clone(&scope));
    merge(instances);
}
