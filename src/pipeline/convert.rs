//! Rewrites claims and ontologies in another format.
