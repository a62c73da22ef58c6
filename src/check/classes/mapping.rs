//! A wrapper's mapping, checked without a page. Its claims are made about placeholders, one for each way of writing a
//! key. Two placeholders may be one individual, so whatever contradiction arises would arise from any record.

use super::check::Session;
use super::findings::{self, Grounds};
use super::premises::{Premise, class};
use crate::diagnostic::{Finding, Span};
use crate::extract::template::Template;
use crate::map::{ArgumentRule, CategoryName, Guard, InstanceRule, RelationRule};
use crate::model::axiom::{Class, Property, Statement, is_individual};
use crate::model::{Claim, Term, Type};
use crate::reason::tableau::{Goal, Limit, Reasoner};
use crate::wrapper::Wrapper;
use crate::yaml::FileSet;

/// The `each` and `when` that a claim is under, as they are written.
type Conditions<'w> = Vec<&'w str>;

pub fn check(wrapper: &Wrapper, session: &mut Session) {
    for mapping in &wrapper.mappings {
        let mut claims: Vec<(Conditions, Premise)> = Vec::new();
        for rule in &mapping.instances {
            Sketch { texts: &wrapper.texts, rule, claims: &mut claims }.instance();
        }
        let mut cases: Vec<Conditions> = claims.iter().map(|(conditions, _)| conditions.clone()).collect();
        cases.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        cases.dedup();
        for case in cases {
            if let Err(limit) = check_case(&case, &mut claims, session) {
                let start = wrapper.source.at(Span::default());
                let question = "whether this mapping fits the ontology";
                return session.findings.push(findings::given_up(limit, question, session.time_limit, Some(&start)));
            }
        }
    }
}

/// Checks the claims that are made under some conditions. A claim that is reported is dropped, to find the next fault.
fn check_case(case: &[&str], claims: &mut Vec<(Conditions, Premise)>, session: &mut Session) -> Result<(), Limit> {
    let known = &session.premises.list;
    loop {
        let applies = |at: &usize| claims[*at].0.iter().all(|condition| case.contains(condition));
        let made: Vec<usize> = (0..claims.len()).filter(applies).collect();
        let premise = |place: usize| known.get(place).unwrap_or_else(|| &claims[made[place - known.len()]].1);
        let statements = (0..known.len() + made.len()).map(|place| &premise(place).statement).collect();
        let reasoner = Reasoner::new(statements, &[], session.deadline);
        let Some(explanation) = reasoner.explainer()?.explain(&Goal::Inconsistency)? else { return Ok(()) };
        let when = if case.is_empty() { "whatever the page says" } else { "for every record that it applies to" };
        let finding = Finding::error("inconsistent", format!("this mapping contradicts the ontology {when}"));
        session.findings.push(Grounds::of(&explanation, premise).mark(finding));
        let Some(last) = explanation.statements.last().and_then(|last| last.checked_sub(known.len())) else {
            return Ok(());
        };
        claims.remove(made[last]);
    }
}

/// Draws the claims of one instance rule.
struct Sketch<'a, 'w> {
    texts: &'w FileSet,
    rule: &'w InstanceRule,
    claims: &'a mut Vec<(Conditions<'w>, Premise)>,
}

impl<'w> Sketch<'_, 'w> {
    fn instance(&mut self) {
        for (guard, name) in &self.rule.categories {
            if let CategoryName::Fixed(category, span) = name {
                let words = format!("the instance is put in {}", category.name());
                self.claim(guard, Statement::Member(self.me(), class(category)), *span, words);
            }
        }
        self.rule.relations.iter().for_each(|relation| self.relation(relation));
    }

    fn relation(&mut self, rule: &'w RelationRule) {
        let (relation, words) = (&rule.relation, format!("this claims {}", rule.relation.symbol.name()));
        let argument = |(argument, kind): &(ArgumentRule, Type)| match argument {
            ArgumentRule::Me => Some(self.me()),
            ArgumentRule::Fixed(Term::Text(_)) if rule.language.is_some() => None,
            ArgumentRule::Fixed(term) => Some(term.clone()),
            ArgumentRule::Value(template) => kind.takes_keys().then(|| self.placeholder(template, &rule.guard)),
        };
        // A literal from the page is `None`.
        let terms: Vec<Option<Term>> = rule.arguments.iter().map(argument).collect();
        let statements: Vec<Statement> = match &terms[..] {
            [Some(from), Some(to)] => {
                let claim = Claim::relation(relation.symbol.clone(), [from.clone(), to.clone()].into(), rule.span);
                Statement::of_claim(&claim).into_iter().collect()
            }
            [Some(from), None] if is_individual(from) => {
                vec![Statement::Member(
                    from.clone(),
                    Class::Some(Property::named(relation.symbol.clone()), Class::Thing.into()),
                )]
            }
            _ => {
                let member = |(term, kind): (&Option<Term>, &Type)| match (term, kind) {
                    (Some(term), Type::Category(category)) => Some(Statement::Member(term.clone(), class(category))),
                    _ => None,
                };
                terms.iter().zip(relation.kinds()).filter_map(member).collect()
            }
        };
        statements.into_iter().for_each(|statement| self.claim(&rule.guard, statement, rule.span, words.clone()));
    }

    fn claim(&mut self, guard: &'w Guard, statement: Statement, span: Span, words: String) {
        let templates = [&self.rule.guard, guard].into_iter().flat_map(|guard| [&guard.each, &guard.when]).flatten();
        let premise = Premise::new(statement, self.texts.at(span)).worded(words);
        self.claims.push((templates.map(Template::written).collect(), premise));
    }

    fn me(&self) -> Term {
        self.placeholder(&self.rule.key, &Guard::default())
    }

    /// Templates that are written alike give one key, unless they read the items of different lists.
    fn placeholder(&self, template: &Template, guard: &Guard) -> Term {
        let written = template.written().trim_matches(['\'', '"']);
        if let Some(key) = template.constant().filter(|key| crate::value::is_absolute(key)) {
            return Term::Key(key.into());
        }
        let lists = [&self.rule.guard, guard].map(|guard| guard.each.as_ref().filter(|_| written.contains("item")));
        let lists: Vec<&str> = lists.into_iter().flatten().map(Template::written).collect();
        Term::Key(format!("_:mapped {lists:?} {written}").into())
    }
}
