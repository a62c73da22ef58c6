//! What differs between two sets of claims.
//!
//! `statements` spells each claim as RDF would, so that its format does not matter. `moves` pairs the keys that come
//! from the two sides' own addresses, `blanks` pairs their blank nodes, and `rows` words what is then left over.

mod blanks;
mod moves;
mod ontologies;
mod rows;
mod statements;
#[cfg(test)]
mod tests;

pub use self::moves::Move;
pub use self::ontologies::{Ontologies, changed_ontologies};
pub use self::rows::{Change, Difference};
pub use self::statements::Spelling;
use self::statements::{Node, Side, Statement, Statements};
use crate::model::Claims;

pub struct Compared {
    /// In the order of keys and names.
    pub differences: Vec<Difference>,
    /// How many distinct claims of the old side, and of the new one, were compared.
    pub claims: [usize; 2],
}

/// Who makes a claim, and how often, is no difference, and nor is whether a side makes one of the `granted` claims.
pub fn compare(old: &[Claims], new: &[Claims], granted: &[Claims], spelling: &Spelling) -> Compared {
    let mut statements = Statements::new(spelling);
    let mut old = statements.read(old);
    let first_new = statements.blanks();
    let mut new = statements.read(new);
    for statement in statements.read(granted).keys() {
        old.swap_remove(statement);
        new.swap_remove(statement);
    }
    let claims = [old.len(), new.len()];
    let moved = moves::pair(&old, &new, &spelling.moves, &statements);
    if !moved.is_empty() {
        new = renamed(new, |term| moved.get(&term).copied().unwrap_or(term), |blank| blank);
    }
    let partners = blanks::pair(old.keys().chain(new.keys()), first_new, statements.blanks());
    if partners.iter().any(Option::is_some) {
        let as_old = |blank: usize| if blank >= first_new { partners[blank].unwrap_or(blank) } else { blank };
        new = renamed(new, |term| term, as_old);
    }
    let owners = rows::owners(old.keys().chain(new.keys()));
    let marks = rows::marks(new.keys(), &old, &statements);
    new.retain(|statement, _| old.swap_remove(statement).is_none());
    Compared { differences: rows::differences(old, new, &statements, &owners, &marks), claims }
}

/// A side with other numbers for its terms and its blank nodes.
fn renamed(side: Side<'_>, for_term: impl Fn(usize) -> usize, for_blank: impl Fn(usize) -> usize) -> Side<'_> {
    let for_node = |node: Node| match node {
        Node::Term(term) => Node::Term(for_term(term)),
        Node::Blank(blank) => Node::Blank(for_blank(blank)),
    };
    let rename = |Statement { name, arguments }| Statement {
        name: for_term(name),
        arguments: arguments.into_iter().map(for_node).collect(),
    };
    side.into_iter().map(|(statement, stated)| (rename(statement), stated)).collect()
}
