//! Datalog, the tableau, queries and proofs, over any source of claims.
//!
//! A [`Theory`] holds the laws, a [`ClaimSource`](crate::model::ClaimSource) such as [`Memory`] holds the claims, and a
//! [`Reasoner`] puts them together, working out only what it is asked for.

mod canonical;
mod datalog;
mod equality;
mod inferred;
mod law;
mod memory;
pub mod owl;
mod proof;
mod query;
mod revision;
pub mod tableau;
pub mod terms;
mod theory;

pub use canonical::Canonical;
pub use datalog::{Reasoner, Rows, Settings, speakers};
pub use inferred::inferred;
pub use law::{Filter, Inference, Law, LawKind};
pub use memory::Memory;
pub use proof::{Fact, Proof, Reason, Step};
pub use query::{Answers, Query, Shape};
pub use revision::{Change, ChangeKind, Revision};
pub use terms::Id;
pub use theory::{Theory, member};
