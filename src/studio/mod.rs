//! The browser interface.
