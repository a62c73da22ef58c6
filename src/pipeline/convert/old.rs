//! What version 0.96 has of its own: the page as an instance, and one set of prefixes for a whole file.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Span, quoted};
use crate::emit::Subject;
use crate::emit::ontology::is_unpublished;
use crate::model::{Claim, Claims, Instance, Ontology, OntologyName};

/// For ontologies of version 0.96 that come with no claims, and so with no Instance-Key.
const EMPTY_PAGE: &str = "<HTML>
<HEAD>
<META HTTP-EQUIV=\"Content-Type\" CONTENT=\"text/html; charset=utf-8\">
<TITLE>SHOE markup</TITLE>
</HEAD>
<BODY>
</BODY>
</HTML>
";

pub fn page_without_claims(definitions: &str) -> String {
    EMPTY_PAGE.replacen("<BODY>\n", &format!("<BODY>\n{definitions}"), 1)
}

/// Whether it is what version 0.96 takes as said of every page and subinstance.
fn is_implied(claim: &Claim, span: Span) -> bool {
    claim.span == span
        && ["Page", "PageSubinstance", "parentPage"].contains(&claim.symbol.name())
        && *claim.symbol.ontology() == OntologyName::base()
}

pub fn is_page(instance: &Instance) -> bool {
    instance.claims.iter().any(|claim| claim.symbol.name() == "Page" && is_implied(claim, instance.span))
}

/// A page that says nothing itself goes too, since only version 0.96 needs it.
pub fn drop_implied(file: &mut Claims) {
    file.instances.retain(|instance| !is_page(instance) || instance.claims.len() > 1);
    for Instance { claims, span, .. } in &mut file.instances {
        claims.retain(|claim| !is_implied(claim, *span));
    }
}

/// In version 0.96 a prefix holds for the whole document, and an ontology's prefixes cannot be changed.
pub fn prefix_clash(ontologies: &[&Ontology], subjects: &[Subject<'_>]) -> Option<Finding> {
    let fixed = ontologies.iter().flat_map(|ontology| ontology.scope.imports());
    let instances = subjects.iter().flat_map(|subject| &subject.claims.instances);
    let bound: FxHashMap<&str, _> =
        fixed.clone().filter_map(|it| Some((&*it.prefix, &it.ontology.as_ref()?.name))).collect();
    let clash = fixed.chain(instances.flat_map(|instance| instance.scope.imports())).find(|import| {
        matches!((bound.get(&*import.prefix), &import.ontology), (Some(&first), Some(other)) if *first != other.name)
    })?;
    let message =
        format!("the prefix {} stands for two ontologies, which SHOE 0.96 forbids in one file", quoted(&clash.prefix));
    Some(Finding::error("duplicate-prefix", message).advise("convert the files one at a time"))
}

/// Version 1.0 has no names for pages, so what is claimed with those of version 0.96 is left out.
pub fn drop_unpublished(file: &mut Claims) -> Option<Finding> {
    let is_old = |claim: &mut Claim| is_unpublished(&claim.symbol);
    let dropped: Vec<Claim> = file.instances.iter_mut().flat_map(|it| it.claims.extract_if(.., is_old)).collect();
    let first = dropped.first()?;
    let message = format!(
        "SHOE 1.0 has no built-in {}, so {} left out",
        quoted(first.symbol.name()),
        if dropped.len() == 1 { "this claim is" } else { "this claim and its like are" }
    );
    Some(Finding::warning("lossy", message).at(file.source.at(first.span)).advise("`--format shoe-0.96` keeps them"))
}
