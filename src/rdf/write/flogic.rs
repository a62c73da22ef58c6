//! Axioms in F-Logic, after Staab, Erdmann and Maedche: an axiom is a fact, followed by the rule that it stands for.

use crate::diagnostic::Finding;
use crate::model::axiom::{Axiom, Characteristic, Class, DataRange, Property, Statement};
use crate::model::{Claim, Symbol, Term};

/// What the facts of each kind mean, for any relation.
const TRANSLATIONS: [(&str, &str); 5] = [
    ("Symmetric(", "FORALL R, X, Y Y[R ->> X] <- Symmetric(R) and X[R ->> Y]."),
    ("Transitive(", "FORALL R, X, Y, Z X[R ->> Z] <- Transitive(R) and X[R ->> Y] and Y[R ->> Z]."),
    ("Inverse(", "FORALL R, Q, X, Y Y[Q ->> X] <- (Inverse(R, Q) or Inverse(Q, R)) and X[R ->> Y]."),
    ("Composition(", "FORALL R, Q, S, X, Y, Z X[S ->> Z] <- Composition(S, R, Q) and X[R ->> Y] and Y[Q ->> Z]."),
    (
        "LocalInverse(",
        "FORALL C, R, D, Q, X, Y Y[Q ->> X] <- (LocalInverse(C, R, D, Q) or LocalInverse(D, Q, C, R)) and X : C and X[R ->> Y].",
    ),
];

/// The text, and a warning for each axiom that has no translation.
pub fn flogic<'a>(axioms: &[Axiom], claims: impl Iterator<Item = &'a Claim>) -> (String, Vec<Finding>) {
    let (mut all, mut findings) = (Vec::new(), Vec::new());
    for axiom in axioms {
        match lines(&axiom.statement) {
            Some(lines) => all.extend(lines),
            None => {
                let finding =
                    Finding::warning("lossy", format!("F-Logic has no form for `{axiom}`, so it is left out"));
                findings.push(finding.at(axiom.origin.clone()).advise("`--format ttl` keeps it"));
            }
        }
    }
    let needed = TRANSLATIONS.iter().filter(|(start, _)| all.iter().any(|line| line.starts_with(start)));
    let translations: Vec<String> = needed.map(|(_, rule)| (*rule).into()).collect();
    let facts = claims.map(|claim| match (&claim.arguments[..], name(&claim.symbol)) {
        ([member], class) if claim.is_category => format!("{} : {class}.", term(member)),
        ([from, to], relation) => format!("{}[{relation} ->> {}].", term(from), term(to)),
        (all, relation) => format!("{relation}({}).", all.iter().map(term).collect::<Vec<_>>().join(", ")),
    });
    (translations.into_iter().chain(all).chain(facts).map(|line| line + "\n").collect(), findings)
}

fn term(term: &Term) -> String {
    match &*term.value() {
        Term::Constant(symbol) => name(symbol),
        Term::Number(number) => number.to_string(),
        Term::Truth(truth) => truth.to_string(),
        _ => format!("{:?}", crate::rdf::spell(term).0),
    }
}

/// A name is quoted where it could be taken for a variable or for punctuation.
fn name(symbol: &Symbol) -> String {
    let name = symbol.name();
    let is_variable = name.starts_with(['X', 'Y']) && name[1..].bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_plain && !is_variable { name.into() } else { format!("{name:?}") }
}

fn class(class: &Class) -> Option<String> {
    match class {
        Class::Named(symbol) | Class::Data(DataRange::Datatype(symbol)) => Some(name(symbol)),
        Class::Thing | Class::Data(DataRange::Any) => Some("Object".into()),
        _ => None,
    }
}

fn named(property: &Property) -> Option<String> {
    (!property.is_inverse).then(|| name(&property.symbol))
}

fn link(from: &str, property: &Property, to: &str) -> String {
    let (from, to) = if property.is_inverse { (to, from) } else { (from, to) };
    format!("{from}[{} ->> {to}]", name(&property.symbol))
}

fn rule(head: String, body: &[String]) -> String {
    format!("FORALL X, Y {head} <- {}.", body.join(" and "))
}

fn implies(from: &Property, to: &Property) -> String {
    rule(link("X", to, "Y"), &[link("X", from, "Y")])
}

fn chain(links: &[Property], property: &Property) -> String {
    let variables: Vec<String> = (0..=links.len()).map(|index| format!("X{index}")).collect();
    let body: Vec<String> =
        links.iter().zip(variables.windows(2)).map(|(step, ends)| link(&ends[0], step, &ends[1])).collect();
    format!(
        "FORALL {} {} <- {}.",
        variables.join(", "),
        link("X0", property, &variables[links.len()]),
        body.join(" and ")
    )
}

fn fact(predicate: &str, arguments: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    Some(format!("{predicate}({}).", arguments.into_iter().collect::<Option<Vec<_>>>()?.join(", ")))
}

fn lines(statement: &Statement) -> Option<Vec<String>> {
    Some(match statement {
        Statement::SubClass(a, b) => vec![format!("{} :: {}.", class(a)?, class(b)?)],
        Statement::Equivalent(a, b) => vec![format!("{0} :: {1}.\n{1} :: {0}.", class(a)?, class(b)?)],
        Statement::Disjoint(classes) => vec![fact("Disjoint", classes.iter().map(class))?],
        Statement::Partition { whole, parts } => {
            let under = parts.iter().map(|part| Some(format!("{} :: {}.", class(part)?, class(whole)?)));
            [fact("Partition", [whole].into_iter().chain(parts).map(class))]
                .into_iter()
                .chain(under)
                .collect::<Option<_>>()?
        }
        Statement::Domain(property, domain) => {
            vec![rule(format!("X : {}", class(domain)?), &[link("X", property, "Y")])]
        }
        Statement::Range(property, range) => vec![rule(format!("Y : {}", class(range)?), &[link("X", property, "Y")])],
        Statement::Member(member, category) => vec![format!("{} : {}.", term(member), class(category)?)],
        Statement::SubProperty(a, b) => vec![implies(a, b)],
        Statement::EquivalentProperties(a, b) => vec![implies(a, b), implies(b, a)],
        Statement::Inverse(a, b) => {
            vec![fact("Inverse", [a, b].map(named))?, implies(a, &b.inverse()), implies(b, &a.inverse())]
        }
        Statement::Chain(links, property) => {
            let stated = fact("Composition", [property].into_iter().chain(links).map(named));
            stated.into_iter().chain([chain(links, property)]).collect()
        }
        Statement::LocalInverse([(c, p), (d, q)]) => vec![
            fact("LocalInverse", [class(c), named(p), class(d), named(q)])?,
            rule(link("Y", q, "X"), &[format!("X : {}", class(c)?), link("X", p, "Y")]),
            rule(link("Y", p, "X"), &[format!("X : {}", class(d)?), link("X", q, "Y")]),
        ],
        Statement::Is(_, Characteristic::Object | Characteristic::Data) => Vec::new(),
        Statement::Is(property, characteristic) => {
            let meaning = match characteristic {
                Characteristic::Symmetric => Some(implies(property, &property.inverse())),
                Characteristic::Transitive => Some(chain(&[property.clone(), property.clone()], property)),
                Characteristic::Reflexive => Some(format!("FORALL X {} <- X : Object.", link("X", property, "X"))),
                _ => None,
            };
            [fact(&format!("{characteristic:?}"), [named(property)])?].into_iter().chain(meaning).collect()
        }
        Statement::General { language: Some(language), text }
            if language.to_lowercase().replace('-', "") == "flogic" =>
        {
            vec![text.trim().into()]
        }
        _ => return None,
    })
}
