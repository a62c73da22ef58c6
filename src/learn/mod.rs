//! Wrapper generation.
