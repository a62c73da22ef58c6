//! What schema.org expects of a property's subject and value. A wrapper is held to that when it is compiled.

use super::Check;
use crate::catalog::Expectations;
use crate::diagnostic::Finding;
use crate::model::Claims;

impl Check for Expectations {
    fn document(&self, claims: &Claims) -> Vec<Finding> {
        self.check(claims)
    }
}
