//! Gives the values of clauses their types, and checks that rules and queries are safe.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::base;
use super::names::{Lookup, Vocabulary, wrong_kind};
use crate::diagnostic::{Finding, Source, Span, count, limits, quoted};
use crate::model::axiom::LITERAL;
use crate::model::{Atom, Comparison, Definition, Number, Operand, Operator, Rule, Term, Type};
use crate::shoe::{Clause, Form, Inference, Predicate, Value};
use crate::{rdf, value};

/// Clauses in one rule or query. A join takes a frame of the stack for each.
const CLAUSES: usize = 200;

/// Where the faults of one file go.
pub struct Faults<'a> {
    pub source: &'a Arc<Source>,
    pub findings: &'a mut Vec<Finding>,
}

impl Faults<'_> {
    pub fn report(&mut self, finding: Finding, span: Span) {
        self.findings.push(finding.at(self.source.at(span)));
    }

    pub fn accept<T>(&mut self, found: Lookup<T>, span: Span) -> Option<T> {
        found.map_err(|finding| self.findings.extend(finding.map(|finding| finding.at(self.source.at(span))))).ok()
    }

    /// A clause's values by position. `owner` is what takes them, for the message.
    pub fn slots<'c>(
        &mut self,
        clause: &'c Clause,
        arity: usize,
        owner: &dyn std::fmt::Display,
    ) -> Option<SmallVec<[Option<&'c Value>; 4]>> {
        let mut slots: SmallVec<_> = smallvec![None; arity];
        for value in &clause.values {
            let position = value.position;
            let finding = match slots.get_mut(position - 1) {
                Some(slot @ None) => {
                    *slot = Some(value);
                    continue;
                }
                Some(_) => Finding::error("duplicate-argument", format!("argument {position} is given twice"))
                    .advise("make a separate claim for each value"),
                None => Finding::error("wrong-arity", format!("`{owner}` has no argument {position}"))
                    .advise(format!("it takes {}", count(arity, "argument"))),
            };
            self.report(finding, value.word.span);
            return None;
        }
        Some(slots)
    }

    pub fn missing_argument(&mut self, position: usize, owner: &dyn std::fmt::Display, span: Span) {
        let finding = Finding::error("missing-argument", format!("argument {position} of `{owner}` is missing"));
        self.report(finding.advise("give it a value"), span);
    }
}

/// The term that a value which is no variable stands for.
pub fn term(names: &dyn Vocabulary, value: &Value, kind: &Type) -> Lookup<Term> {
    let text = value.word.text.as_str();
    let misfit = |what: &str, help: &str| {
        let message = format!("{} is {what}, and a {} belongs here", quoted(text), kind.name());
        Err(Some(Finding::error("wrong-type", message).advise(help)))
    };
    match (value.form, kind, text.trim_start().strip_prefix('!')) {
        (Form::Markup | Form::Bare, Type::Category(_), Some(name)) => names.constant(name.trim_end()).map(Term::named),
        (_, Type::Instance, _) | (Form::Key, Type::Any, _) | (Form::Bare, Type::Any, Some(_)) => {
            term(names, value, &Type::Category(base::symbol("Entity")))
        }
        (Form::Markup, Type::Any, _) if value::is_absolute(text) && !text.contains(char::is_whitespace) => {
            Ok(Term::Key(text.into()))
        }
        (Form::Bare, Type::Any, _) => term(names, value, &Type::Datatype(rdf::symbol(LITERAL, None))),
        (Form::Bare, Type::Datatype(symbol), _) if symbol.iri() == LITERAL => {
            let date = if text.len() == "2000-01-01".len() { "date" } else { "dateTime" };
            let plain = ["decimal", "boolean", date].into_iter().find_map(|name| Term::of_xsd(text, name));
            let plain = plain.or_else(|| value::literal(text, &Type::Truth).ok());
            plain.map_or_else(|| term(names, value, &Type::String), Ok)
        }
        (form, Type::Datatype(symbol), _) => {
            // Markup may spell a value as SHOE does or as its datatype does.
            let as_written = |fault| {
                let cast = rdf::cast(Term::Text(text.into()), symbol).ok();
                cast.filter(|_| matches!(form, Form::Markup | Form::Wrapped | Form::Quoted)).ok_or(fault)
            };
            term(names, value, &kind.basic()).and_then(|term| Ok(rdf::cast(term, symbol)?)).or_else(as_written)
        }
        (Form::Wrapped, Type::Category(_), _) => misfit("text", "name an instance with `<RELATION … TO=\"its key\">`"),
        (Form::Bare, Type::Category(_), _) => {
            misfit("a bare word", "write a variable as `?x`, and a key as `<http://…>`")
        }
        (Form::Key, kind, _) if !kind.takes_keys() => misfit("a key", "write a text between double quotes"),
        (Form::Bare, Type::String | Type::Other(_), _) if Number::parse(text).is_none() => {
            misfit("a bare word", "write a variable as `?x`, and a text between double quotes")
        }
        (Form::Bare | Form::Quoted, Type::Truth, _) => {
            value::truth(text).map(Term::Truth).or_else(|_| Ok(value::literal(text, kind)?))
        }
        (Form::Bare | Form::Quoted, Type::Date, _) => value::literal(text, kind).or_else(|finding| {
            let date = value::date(text, &value::Conventions::default());
            date.map(Term::Date)
                .map_err(|_| Some(finding.advise("write it like `1994-11-06` or `1994-11-06T08:49:37Z`")))
        }),
        (Form::Markup | Form::Wrapped, Type::Other(symbol), _) if *symbol.ontology() == base::ontology().name => {
            let name = text.trim();
            let found = if symbol.name() == "CATEGORY" {
                names.category(name).map(drop)
            } else {
                names.relation(name).map(drop)
            };
            found.map(|()| Term::Text(name.into()))
        }
        _ => Ok(value::literal(text, kind)?),
    }
}

pub fn rule(names: &dyn Vocabulary, inference: &Inference, faults: &mut Faults<'_>) -> Option<Rule> {
    let rule = conjunction(names, inference, faults).filter(|_| !inference.is_broken)?;
    if rule.head.is_empty() {
        let finding = Finding::error("unsafe-rule", "this rule concludes nothing");
        faults.report(finding.advise("give it a category or a relation to conclude"), inference.span);
        return None;
    }
    Some(rule)
}

/// A rule, or with no head a query.
pub fn conjunction(names: &dyn Vocabulary, inference: &Inference, faults: &mut Faults<'_>) -> Option<Rule> {
    let is_comparison = |clause: &&Clause| matches!(clause.predicate, Predicate::Comparison(_));
    let (tests, atoms): (Vec<&Clause>, Vec<&Clause>) = inference.body.iter().partition(is_comparison);
    if inference.body.len() > CLAUSES {
        let finding = limits::exceeded(format!("this has more than {CLAUSES} conditions"));
        faults.report(finding.advise("define a relation for a part of it"), inference.span);
        return None;
    }
    if atoms.is_empty() && !inference.is_broken {
        let finding = Finding::error("unsafe-rule", "there is no category or relation among these conditions");
        faults.report(finding.advise("add one, to give the variables their values"), inference.span);
        return None;
    }
    let mut typer = Typer { names, faults, variables: FxHashMap::default(), binds: true, blanks: 0 };
    let body: Vec<Option<Atom>> = atoms.iter().map(|clause| typer.atom(clause)).collect();
    // A condition that was refused may have been the one to bind a variable.
    typer.binds = inference.is_broken || body.contains(&None);
    let comparisons: Vec<Option<Comparison>> = tests.iter().map(|clause| typer.comparison(clause)).collect();
    let head: Vec<Option<Atom>> = inference.head.iter().map(|clause| typer.atom(clause)).collect();
    Some(Rule {
        body: body.into_iter().collect::<Option<_>>()?,
        comparisons: comparisons.into_iter().collect::<Option<_>>()?,
        head: head.into_iter().collect::<Option<_>>()?,
        description: inference.description.clone(),
        span: inference.span,
    })
}

fn may_share_values(a: &Type, b: &Type) -> bool {
    let is_any_literal = |kind: &Type| matches!(kind, Type::Datatype(symbol) if symbol.iri() == LITERAL);
    match (a.takes_keys(), b.takes_keys()) {
        _ if *a == Type::Any || *b == Type::Any => true,
        (false, false) => is_any_literal(a) || is_any_literal(b) || a.basic().name() == b.basic().name(),
        (a, b) => a == b,
    }
}

struct Typer<'a, 'f> {
    names: &'a dyn Vocabulary,
    faults: &'a mut Faults<'f>,
    variables: FxHashMap<String, (Type, Span)>,
    /// Whether a new variable may appear.
    binds: bool,
    blanks: usize,
}

impl Typer<'_, '_> {
    fn atom(&mut self, clause: &Clause) -> Option<Atom> {
        let (name, wanted) = match &clause.predicate {
            Predicate::Category(name) => (name, "category"),
            Predicate::Relation(name) => (name, "relation"),
            Predicate::Either(name) => (name, "category or relation"),
            Predicate::Comparison(_) => {
                let finding = Finding::error("misplaced-element", "a rule cannot conclude a comparison");
                self.faults.report(finding.advise("move it to the conditions"), clause.span);
                return None;
            }
        };
        let definition = self.faults.accept(self.names.find(&name.text, wanted), name.span)?;
        let (kinds, owner): (Vec<Type>, String) = match definition {
            Definition::Category(symbol) if wanted != "relation" => {
                (vec![Type::Category(symbol.clone())], name.text.clone())
            }
            Definition::Relation(relation) if wanted != "category" => {
                (relation.arguments.iter().map(|argument| argument.kind.clone()).collect(), relation.to_string())
            }
            other => return self.faults.accept(Err(wrong_kind(&name.text, other, wanted)), name.span),
        };
        let values = self.values(clause, kinds.len(), &owner)?;
        let operands: Vec<_> = values.into_iter().zip(&kinds).map(|(value, kind)| self.operand(value, kind)).collect();
        let is_category = matches!(definition, Definition::Category(_));
        Some(Atom {
            symbol: definition.symbol().clone(),
            is_category,
            operands: operands.into_iter().collect::<Option<_>>()?,
        })
    }

    fn values<'c>(&mut self, clause: &'c Clause, arity: usize, owner: &str) -> Option<Vec<&'c Value>> {
        let slots = self.faults.slots(clause, arity, &owner)?;
        if let Some(index) = slots.iter().position(Option::is_none) {
            self.faults.missing_argument(index + 1, &owner, clause.span);
        }
        slots.into_iter().collect()
    }

    fn comparison(&mut self, clause: &Clause) -> Option<Comparison> {
        let Predicate::Comparison(operator) = clause.predicate else { return None };
        let values = self.values(clause, 2, Operator::name(operator))?;
        let variables = values.iter().filter(|value| value.form == Form::Variable);
        let known = variables.clone().find_map(|value| self.variables.get(value.word.text.trim()));
        let kind = match (known, variables.clone().next()) {
            (Some((kind, _)), _) => kind.clone(),
            (None, Some(_)) if self.binds => return None,
            (None, Some(variable)) => return self.operand(variable, &Type::String).and(None),
            (None, None) if values.iter().all(|value| Number::parse(&value.word.text).is_some()) => Type::Number,
            (None, None) if values[0].form == Form::Key => Type::Category(base::symbol("Entity")),
            (None, None) => Type::String,
        };
        // A bound need not be in the datatype itself: `?age < 17.5`.
        let kind = if kind.basic() == Type::String { kind } else { kind.basic() };
        let (left, right) = (self.operand(values[0], &kind), self.operand(values[1], &kind));
        Some(Comparison { operator, operands: [left?, right?] })
    }

    fn operand(&mut self, value: &Value, kind: &Type) -> Option<Operand> {
        let span = value.word.span;
        if value.form != Form::Variable {
            return self.faults.accept(term(self.names, value, kind), span).map(Operand::Term);
        }
        let mut name = value.word.text.trim().to_string();
        if name == "_" && self.binds {
            self.blanks += 1;
            name = format!("__{}", self.blanks);
        }
        let describe =
            |kind: &Type| if kind.takes_keys() { "an instance".into() } else { format!("a {}", kind.name()) };
        let finding = match self.variables.get(&name) {
            Some((first, at)) if !may_share_values(first, kind) => {
                Finding::error("wrong-type", format!("the variable {} has two types", quoted(&name)))
                    .labelled(format!("here it is {}", describe(kind)))
                    .also(self.faults.source.at(*at), format!("here it is {}", describe(first)))
                    .advise("use two variables, or check the order of the arguments")
            }
            None if !self.binds => {
                Finding::error("unsafe-rule", format!("nothing gives the variable {} a value", quoted(&name)))
                    .advise("it must also occur in a category or relation among the conditions")
            }
            _ => {
                self.variables.entry(name.clone()).or_insert_with(|| (kind.clone(), span));
                return Some(Operand::Variable(name.into()));
            }
        };
        self.faults.report(finding, span);
        None
    }
}
