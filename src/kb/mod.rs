//! The stored knowledge base.
