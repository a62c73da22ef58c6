//! Class axioms.
