//! SPARQL over the reasoner.
