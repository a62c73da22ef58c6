//! What an output template sees of claims. These names are a contract with users' templates.

use std::borrow::Cow;

use minijinja::Value;

use crate::model::{Claim, Instance, Scope, Term};

/// Whether markup may leave an argument out, because it is the instance.
pub fn is_implied(instance: &Instance, claim: &Claim, index: usize) -> bool {
    let is_me = |term: &Term| matches!(term, Term::Key(key) if *key == instance.key);
    match &claim.arguments[..] {
        [member] => claim.is_category && is_me(member),
        [first, second] => (index == 0 && is_me(first)) || (index == 1 && is_me(second) && !is_me(first)),
        _ => false,
    }
}

/// As SHOE spells it.
pub fn spelling<'a>(term: &'a Term, scope: &Scope) -> Cow<'a, str> {
    match term {
        Term::Constant(symbol) => format!("!{}", scope.spell(symbol)).into(),
        Term::Literal(_) if let value @ (Term::Date(_) | Term::Truth(_)) = &*term.value() => {
            value.text().into_owned().into()
        }
        other => other.text(),
    }
}

pub fn ontologies(scope: &Scope) -> Value {
    let used = scope.imports().iter().filter_map(|import| {
        let name = &import.ontology.as_ref()?.name;
        let url = import.url.as_deref().unwrap_or_default();
        Some(Value::from_pairs([
            ("prefix", &*import.prefix),
            ("id", &name.id),
            ("version", &name.version),
            ("url", url),
        ]))
    });
    used.collect()
}

/// `show` is given each text in turn: the key, the delegates, then the arguments that are not implied.
pub fn instance_with(instance: &Instance, claims: &[Claim], show: &mut dyn FnMut(&str) -> Value) -> Value {
    let key = show(&instance.key);
    let delegates: Value = instance.delegates.iter().map(|delegate| show(delegate)).collect();
    let mut view = |claim: &Claim| {
        let arguments = claim.arguments.iter().enumerate().map(|(index, term)| {
            let implied = is_implied(instance, claim, index);
            let value = if implied { key.clone() } else { show(&spelling(term, &instance.scope)) };
            Value::from_pairs([("position", Value::from(index + 1)), ("value", value), ("implied", implied.into())])
        });
        let arguments: Value = arguments.collect();
        Value::from_pairs([("name", Value::from(&*instance.scope.spell(&claim.symbol))), ("arguments", arguments)])
    };
    let (mut categories, mut relations) = (Vec::new(), Vec::new());
    for claim in claims {
        if claim.is_category { &mut categories } else { &mut relations }.push(view(claim));
    }
    Value::from_pairs([
        ("key", key),
        ("delegates", delegates),
        ("ontologies", ontologies(&instance.scope)),
        ("categories", categories.into()),
        ("relations", relations.into()),
    ])
}
