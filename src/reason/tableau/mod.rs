//! Class reasoning.
