//! Datalog, the tableau, queries and proofs.

pub mod tableau;
