//! Why something follows: a set of statements that implies it, from which none can be dropped.
//!
//! A traced search names the statements that its refutation used. Those are few, and are then dropped in ever smaller
//! runs, for as long as the rest still imply the goal.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::search::{Probe, Scope, Tableau};
use super::theory::Theory;
use super::{Deadline, Limit, Model, Reasoner, census};
use crate::model::axiom::{Class, Statement};
use crate::model::{Symbol, Term};

/// Fewer statements can be much harder than more. So a trial gets this long, or a few times what the first refutation
/// took, and an explanation is given as it stands after the time of several trials.
const PATIENCE: Duration = Duration::from_millis(400);
const TRIALS: u32 = 5;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Inconsistency,
    Empty(Symbol),
    Under(Symbol, Symbol),
    Member(Term, Symbol),
}

#[derive(Debug)]
pub struct Explanation {
    /// Their places among the reasoner's statements, in order.
    pub statements: Vec<usize>,
    /// False if the time ran out before every one was shown to be needed.
    pub is_minimal: bool,
}

impl Goal {
    /// A statement that is inconsistent with whatever implies the goal.
    fn denial(&self) -> Statement {
        // No document can hold this key.
        let witness = Term::Key("\0".into());
        let named = |class: &Symbol| Class::Named(class.clone());
        match self {
            Self::Inconsistency => Statement::Member(witness, Class::Thing),
            Self::Empty(class) => Statement::Member(witness, named(class)),
            Self::Under(below, above) => {
                Statement::Member(witness, Class::And(vec![named(below), Class::Not(named(above).into())]))
            }
            Self::Member(member, class) => Statement::Member(member.clone(), Class::Not(named(class).into())),
        }
    }

    /// The same for a theory that is compiled already. `None` if it knows no such name.
    fn probe(&self, theory: &Theory) -> Option<Probe> {
        let concept = |class: &Symbol| theory.classes.get(class).copied();
        Some(match self {
            Self::Inconsistency => Probe::default(),
            Self::Empty(class) => Probe::of(vec![concept(class)?]),
            Self::Under(below, above) => Probe::of(vec![concept(below)?, !concept(above)?]),
            Self::Member(member, class) => {
                let subject = Some(theory.individuals.get_index_of(&*member.text())? as u32);
                Probe { subject, ..Probe::of(vec![!concept(class)?]) }
            }
        })
    }
}

/// It keeps its traced tableau from one goal to the next.
pub struct Explainer<'r> {
    reasoner: &'r Reasoner<'r>,
    /// Or the statements that refute the facts outright.
    traced: Result<Tableau<'r>, Vec<u32>>,
}

impl<'a> Reasoner<'a> {
    pub fn explainer(&'a self) -> Result<Explainer<'a>, Limit> {
        let traced = Tableau::start(&self.theory, Scope::Traced, self.deadline)?;
        Ok(Explainer { reasoner: self, traced: traced.map_err(|grounds| grounds.statements) })
    }
}

impl Explainer<'_> {
    /// `None` if the goal does not follow.
    pub fn explain(&mut self, goal: &Goal) -> Result<Option<Explanation>, Limit> {
        let start = Instant::now();
        let Some(mut statements) = self.suspects(goal)? else { return Ok(None) };
        let (denial, allowance) = (goal.denial(), PATIENCE.max(start.elapsed() * 4));
        let deadline = self.reasoner.deadline.or_after(allowance * TRIALS);
        let (mut run, mut is_minimal) = (statements.len().div_ceil(2), true);
        while run > 0 {
            let mut end = statements.len();
            while end > 0 {
                let start = end.saturating_sub(run);
                match self.refutes(
                    statements[..start].iter().chain(&statements[end..]),
                    &denial,
                    deadline.or_after(allowance),
                ) {
                    Ok(true) => drop(statements.drain(start..end)),
                    Ok(false) => {}
                    Err(_) => is_minimal = false,
                }
                end = start;
            }
            run /= 2;
        }
        Ok(Some(Explanation { statements, is_minimal }))
    }

    /// Statements that imply the goal.
    fn suspects(&mut self, goal: &Goal) -> Result<Option<Vec<usize>>, Limit> {
        let theory = &self.reasoner.theory;
        let used = match (&mut self.traced, goal.probe(theory)) {
            (Err(used), _) => used.clone(),
            (Ok(_), None) => return Ok(None),
            (Ok(tableau), Some(probe)) => match goal {
                Goal::Inconsistency if census::refutes(theory, tableau)? => {
                    (0..self.reasoner.statements.len() as u32).collect()
                }
                _ => match tableau.probe(&probe, |_, _| ())? {
                    Ok(()) => return Ok(None),
                    Err(grounds) => grounds.statements,
                },
            },
        };
        let gaps: FxHashSet<usize> = theory.gaps.iter().map(|gap| gap.statement).collect();
        let used = used.into_iter().map(|statement| statement as usize).chain(theory.untraced.iter().copied());
        let mut suspects: Vec<usize> = used.filter(|statement| !gaps.contains(statement)).collect();
        suspects.sort_unstable();
        suspects.dedup();
        Ok(Some(suspects))
    }

    fn refutes<'s>(
        &self,
        chosen: impl Iterator<Item = &'s usize>,
        denial: &Statement,
        deadline: Deadline,
    ) -> Result<bool, Limit> {
        let Reasoner { statements, sorts, .. } = self.reasoner;
        deadline.check()?;
        let chosen: Vec<&Statement> = chosen.map(|&place| statements[place]).chain([denial]).collect();
        Ok(Model::find(&Theory::compile(&chosen, &[], sorts), deadline)?.is_none())
    }
}
