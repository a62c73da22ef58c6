//! Class reasoning over loaded knowledge: `check --complete`, `ontology classify` and `query --inference complete`.

mod check;
mod classify;
mod complete;
mod findings;
mod lines;
mod mapping;
mod names;
mod premises;
mod relations;
#[cfg(test)]
mod tests;
mod why;

use std::sync::Arc;
use std::time::Duration;

pub(super) use check::ClassCheck;
pub use classify::{Classification, classify};
pub use complete::Completion;
pub(super) use findings::covers;
pub use lines::Lines;
pub use why::why;

use self::premises::Premises;
use crate::diagnostic::Finding;
use crate::model::{ClaimSource, Ontology};
use crate::reason::{Inference, Reasoner, Settings, Theory, owl};

/// How long class reasoning may take, unless the user says otherwise.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);

/// What to reason about.
pub struct Subject<'a> {
    /// Those that the claimants use are added to them.
    pub ontologies: &'a [Arc<Ontology>],
    pub claims: &'a dyn ClaimSource,
    pub time_limit: Duration,
}

impl Subject<'_> {
    fn premises(&self) -> Result<Premises, Finding> {
        let used = self.claims.scopes().iter().flat_map(|scope| scope.ontologies());
        let ontologies: Vec<_> = self.ontologies.iter().chain(used).cloned().collect();
        let mut premises = Premises::stated(&ontologies, self.claims, |_| true)?;
        if !premises.concluded().is_empty() {
            let mut theory = Theory::new(&ontologies, None, Inference::Full);
            owl::extend(&mut theory, self.claims, false)?;
            premises.add_conclusions(&mut Reasoner::new(self.claims, &theory, &Settings::default())?)?;
        }
        Ok(premises)
    }
}
