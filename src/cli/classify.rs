//! `shod ontology classify`.
