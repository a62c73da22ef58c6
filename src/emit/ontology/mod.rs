//! Ontologies to text.
