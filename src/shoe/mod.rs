//! SHOE syntaxes.
