//! Why one category is under another, or an instance is in a category.

use serde_json::{Value, json};

use super::check::Session;
use super::names::Names;
use super::premises::Premise;
use super::{Subject, findings};
use crate::diagnostic::Finding;
use crate::model::{Symbol, Term};
use crate::reason::tableau::{Goal, Reasoner};

/// What a user writes for the category that has no member.
const NOTHING: &str = "Nothing";

#[derive(Debug)]
pub enum Answer {
    /// It follows from these statements. Unless time ran short, it needs every one.
    Follows(Vec<Premise>),
    DoesNotFollow,
    /// The findings say why.
    Undecided,
}

#[derive(Debug)]
pub struct Why {
    /// The statement in question, in words.
    pub question: String,
    pub answer: Answer,
    pub findings: Vec<Finding>,
}

/// `lower` names a category or an instance, and `upper` a category or `Nothing`.
pub fn why(subject: &Subject, lower: &str, upper: &str) -> Result<Why, Finding> {
    let premises = subject.premises()?;
    let mut session = Session::new(&premises, subject.time_limit);
    let reasoner = premises.reasoner(session.deadline);
    let (goal, question) = goal(&reasoner, lower, upper)?;
    let explained =
        session.model(&reasoner).and_then(|model| model.map(|_| reasoner.explainer()?.explain(&goal)).transpose());
    let answer = match explained {
        Ok(Some(Some(explanation))) => {
            Answer::Follows(explanation.statements.iter().map(|&place| premises.list[place].clone()).collect())
        }
        Ok(Some(None)) => {
            session.findings = findings::left_out(&premises, reasoner.gaps(), matches!(goal, Goal::Under(..)));
            if session.findings.is_empty() { Answer::DoesNotFollow } else { Answer::Undecided }
        }
        Ok(None) => Answer::Undecided,
        Err(limit) => {
            session.give_up(limit, &format!("whether {question}"));
            Answer::Undecided
        }
    };
    Ok(Why { question, answer, findings: session.findings })
}

fn goal(reasoner: &Reasoner, lower: &str, upper: &str) -> Result<(Goal, String), Finding> {
    let classes: Vec<&Symbol> = reasoner.classes().collect();
    let categories = Names::new(classes.iter().map(|class| class.iri()));
    let category = |typed| categories.find(typed, "categories").map(|(place, _)| classes[place].clone());
    Ok(match (category(lower), category(upper)) {
        (below, Err(_)) if upper == NOTHING => (Goal::Empty(below?), format!("{lower} can have no member")),
        (Ok(below), above) => (Goal::Under(below, above?), format!("{lower} is under {upper}")),
        (Err(_), above) => {
            let keys: Vec<_> = reasoner.individuals().map(Term::text).collect();
            let all = Names::new(keys.iter().map(|key| &**key).chain(classes.iter().map(|class| class.iri())));
            let (_, key) = all.find(lower, "categories and instances")?;
            (Goal::Member(Term::Key(key.into()), above?), format!("{lower} is in {upper}"))
        }
    })
}

impl Why {
    pub fn to_json(&self) -> Value {
        let (follows, premises) = match &self.answer {
            Answer::Follows(premises) => (Some(true), &premises[..]),
            Answer::DoesNotFollow => (Some(false), &[][..]),
            Answer::Undecided => (None, &[][..]),
        };
        let premise = |premise: &Premise| json!({"statement": premise.words(), "file": premise.origin.source.name(), "line": premise.origin.line()});
        json!({"question": self.question, "follows": follows, "because": premises.iter().map(premise).collect::<Value>()})
    }
}
