//! What a wrapper can never meet, whatever its pages hold.

use std::cell::LazyCell;
use std::sync::Arc;

use crate::diagnostic::{Finding, Origin, quoted};
use crate::map::{ArgumentRule, CategoryName, InstanceRule, Mapping, RelationRule};
use crate::model::axiom::{LITERAL, XSD, split_iri};
use crate::model::{Ontology, Type};
use crate::rdf::RDF;
use crate::shacl::{Data, Demand, Names, Need, Shapes};
use crate::wrapper::Wrapper;

/// `data` has the claims of the job's other files. With `may_infer`, a property may follow that nothing maps.
pub fn unmet(
    shapes: &Shapes,
    data: &Data,
    ontologies: &[Arc<Ontology>],
    wrappers: &[&Wrapper],
    may_infer: bool,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    let taxonomy = LazyCell::new(|| data.taxonomy());
    let names = LazyCell::new(|| Names::new(data, ontologies));
    for demand in shapes.demands() {
        let maps_it = |relation: &&RelationRule| data.is_named(&relation.relation.symbol, demand.property);
        for wrapper in wrappers {
            for rule in rules(wrapper) {
                let target = rule.categories.iter().find_map(|(_, name)| match name {
                    CategoryName::Fixed(symbol, span) if taxonomy.is_under(&data.iri(symbol), demand.class) => {
                        Some(*span)
                    }
                    _ => None,
                });
                let Some(category) = target else { continue };
                match demand.need {
                    Need::Value => {
                        let mut relations = wrappers.iter().flat_map(|it| rules(it)).flat_map(|it| &it.relations);
                        if !may_infer && !relations.any(|it| maps_it(&it)) && !data.has_property(demand.property) {
                            findings.push(never_given(&demand, &names, wrapper.texts.at(category)));
                        }
                    }
                    Need::Datatype(datatype) => {
                        let misfits = rule.relations.iter().filter(maps_it).filter(|it| !may_give(it, datatype));
                        findings.extend(misfits.map(|it| never_fits(&demand, datatype, it, wrapper.texts.at(it.span))));
                    }
                }
            }
        }
    }
    findings
}

fn rules(wrapper: &Wrapper) -> impl Iterator<Item = &InstanceRule> {
    wrapper.mappings.iter().flat_map(Mapping::rules)
}

/// The type of the values that a rule gives its own instance.
fn value_type(rule: &RelationRule) -> Option<&Type> {
    match &rule.arguments[..] {
        [(ArgumentRule::Me, _), (ArgumentRule::Value(_), kind)] => Some(kind),
        _ => None,
    }
}

fn may_give(rule: &RelationRule, datatype: &str) -> bool {
    let name = datatype.strip_prefix(XSD).unwrap_or_default();
    if rule.language.is_some() && datatype.strip_prefix(RDF) == Some("langString") {
        return true;
    }
    match value_type(rule) {
        Some(Type::Category(_) | Type::Instance) => false,
        Some(Type::String) => name == "string",
        Some(Type::Number) => matches!(name, "integer" | "decimal"),
        Some(Type::Date) => matches!(name, "date" | "dateTime" | "gYear" | "gYearMonth"),
        Some(Type::Truth) => name == "boolean",
        Some(Type::Datatype(own)) if own.iri() != LITERAL && own.iri().starts_with(XSD) => own.iri() == datatype,
        _ => true,
    }
}

fn never_given(demand: &Demand<'_>, names: &Names, category: Origin) -> Finding {
    let (class, property) = (short(demand.class), short(demand.property));
    Finding::warning("unmet-shape", format!("every {class} must have {property}, and no wrapper maps it"))
        .at(category)
        .also(demand.origin.clone(), "required here")
        .advise(match names.meant_by(demand.property) {
            Some(near) => format!("did the shape mean {}?", quoted(near)),
            None => "add it to this instance's `relations`".into(),
        })
}

fn never_fits(demand: &Demand<'_>, datatype: &str, rule: &RelationRule, relation: Origin) -> Finding {
    let given = quoted(value_type(rule).map_or("", Type::name));
    let message = format!("{} must be of type {}, and is mapped as {given}", short(demand.property), short(datatype));
    Finding::warning("unmet-shape", message)
        .at(relation)
        .also(demand.origin.clone(), "required here")
        .advise("the property's range in the ontology decides its type; without one, the field's `type` does")
}

fn short(iri: &str) -> String {
    quoted(split_iri(iri).1)
}
