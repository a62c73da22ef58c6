//! Describes and compares ontologies.
