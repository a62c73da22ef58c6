//! RDF syntaxes.
