//! The axioms of RDFS and OWL as rules.
