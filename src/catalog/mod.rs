//! Finds ontologies and resolves names.
