//! Which relations the values of a field could be the values of.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::remedies::{Remedy, advised};
use crate::diagnostic::Finding;
use crate::extract::Datum;
use crate::map;
use crate::model::Type;
use crate::studio::reply::Choice;
use crate::studio::terms::{Role, meaning};
use crate::value::{Base, Conventions};

#[derive(Clone)]
enum Fit {
    Fits,
    /// A key such as `locale` would read the first value that is refused.
    FitsWith(Remedy),
    /// Why not.
    Misfit(String),
}

/// Some roles, by their labels, each with how it fits one field.
pub struct Fitting<'t>(Vec<(Role<'t>, Fit)>);

impl<'t> Fitting<'t> {
    pub fn new(
        roles: impl Iterator<Item = Role<'t>>,
        samples: &[&Datum<'_>],
        conventions: &Conventions,
    ) -> Result<Self, Finding> {
        let url = Base::parse("file:///")?;
        let fit = |kind: &Type| match samples.iter().find_map(|datum| map::term(datum, kind, conventions, &url).err()) {
            None => Fit::Fits,
            Some(refusal) => advised(&refusal)
                .into_iter()
                .next()
                .map_or_else(|| Fit::Misfit(refusal.message().into()), Fit::FitsWith),
        };
        let as_keys = match samples.iter().all(|datum| matches!(datum, Datum::Text(_))) {
            true => Fit::Fits,
            false => Fit::Misfit("only a text can name a thing".into()),
        };
        // A large ontology has thousands of relations, and few types of literals.
        let mut known: Vec<(Type, Fit)> = Vec::new();
        let mut fitted = Vec::new();
        for role in roles {
            let Some(kind) = role.other() else { continue };
            if !kind.takes_keys() && known.iter().all(|(other, _)| *other != kind) {
                known.push((kind.clone(), fit(&kind)));
            }
            let fit = known.iter().find(|(other, _)| *other == kind).map_or(&as_keys, |(_, fit)| fit);
            fitted.push((role, fit.clone()));
        }
        // An ontology describes its own terms, and only mentions their namesakes in others.
        let is_bare = |role: &Role<'_>| role.relation.description.is_none();
        fitted.sort_by_cached_key(|(role, _)| (role.label().to_lowercase(), is_bare(role), role.id()));
        fitted.dedup_by_key(|(role, _)| role.id());
        Ok(Self(fitted))
    }

    /// Those that fit or can be made to, and the one that is `chosen`.
    pub fn choices(&self, chosen: Option<&str>) -> Vec<Choice> {
        let is_offered = |(role, fit): &&(Role<'_>, Fit)| !matches!(fit, Fit::Misfit(_)) || chosen == Some(&role.id());
        self.0.iter().filter(is_offered).map(|(role, fit)| Choice::new(role.id(), label(*role, fit))).collect()
    }

    /// All of them with their descriptions. Those that do not fit come last, with the reason. Namesakes show their IRIs.
    pub fn terms(&self) -> Value {
        let mut roles: Vec<&(Role<'_>, Fit)> = self.0.iter().collect();
        let mut namesakes: FxHashMap<String, usize> = FxHashMap::default();
        roles.iter().for_each(|(role, _)| *namesakes.entry(role.label()).or_default() += 1);
        roles.sort_by_key(|(_, fit)| matches!(fit, Fit::Misfit(_)));
        let term = |(role, fit): &(Role<'_>, Fit)| {
            json!({
                "id": role.id(),
                "label": label(*role, fit),
                "note": if namesakes[&role.label()] > 1 { role.relation.symbol.iri() } else { "" },
                "description": meaning(&role.relation.symbol, &role.relation.short, &role.relation.description),
                "misfit": if let Fit::Misfit(reason) = fit { Some(reason) } else { None },
            })
        };
        roles.into_iter().map(term).collect()
    }
}

fn label(role: Role<'_>, fit: &Fit) -> String {
    let label = format!("{} ({})", role.label(), role.other().as_ref().map_or("", Type::name));
    let Fit::FitsWith(remedy) = fit else { return label };
    format!("{label}, with {}", Vec::from_iter(remedy.iter().map(|(key, _)| key.as_str())).join(" and "))
}
