//! What differs between two sets of claims.
//!
//! `statements` spells each claim as RDF would, so that its format does not matter. `blanks` pairs the blank nodes of
//! the two sides, and `rows` words what is then left over.

mod blanks;
mod rows;
mod statements;
#[cfg(test)]
mod tests;

pub use self::rows::{Change, Difference};
pub use self::statements::Spelling;
use self::statements::{Node, Statement, Statements};
use crate::model::Claims;

/// In the order of keys and names. Who makes a claim, and how often, is no difference, and nor is
/// whether a side makes one of the `granted` claims.
pub fn compare(old: &[Claims], new: &[Claims], granted: &[Claims], spelling: &Spelling) -> Vec<Difference> {
    let mut statements = Statements::new(spelling);
    let mut old = statements.read(old);
    let first_new = statements.blanks();
    let mut new = statements.read(new);
    for statement in statements.read(granted).keys() {
        old.swap_remove(statement);
        new.swap_remove(statement);
    }
    let partners = blanks::pair(old.keys().chain(new.keys()), first_new, statements.blanks());
    let as_old = |node: Node| match node {
        Node::Blank(blank) if blank >= first_new => Node::Blank(partners[blank].unwrap_or(blank)),
        other => other,
    };
    if partners.iter().any(Option::is_some) {
        let rename =
            |Statement { name, arguments }| Statement { name, arguments: arguments.into_iter().map(as_old).collect() };
        new = new.into_iter().map(|(statement, stated)| (rename(statement), stated)).collect();
    }
    let owners = rows::owners(old.keys().chain(new.keys()));
    new.retain(|statement, _| old.swap_remove(statement).is_none());
    rows::of(old, new, &statements, &owners)
}
