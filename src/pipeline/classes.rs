//! Class reasoning over loaded knowledge.
