//! Which blank node of the old side is which of the new.
//!
//! Blank nodes that statements connect form a *structure*. `exact` pairs the structures that have not changed, by the
//! colours of `colouring`. `similar` then pairs the nodes of the others, so that one changed value is one difference.

mod colouring;
mod exact;
mod similar;

use std::hash::{DefaultHasher, Hash, Hasher};

use super::statements::{Node, Statement};

/// For each blank node, the one of the other side that it is taken for.
pub type Partners = Vec<Option<usize>>;

/// The statements of both sides that have blank nodes.
struct Graph<'a> {
    statements: Vec<&'a Statement>,
    /// For each blank node, the numbers of its statements.
    around: Vec<Vec<usize>>,
    first_new: usize,
}

/// The blank nodes below `first_new` are those of the old side.
pub fn pair<'a>(statements: impl Iterator<Item = &'a Statement>, first_new: usize, count: usize) -> Partners {
    let mut partners = vec![None; count];
    if first_new == 0 || first_new == count {
        return partners;
    }
    let statements: Vec<&Statement> = statements.filter(|statement| blanks(statement).next().is_some()).collect();
    let mut around = vec![Vec::new(); count];
    for (number, statement) in statements.iter().enumerate() {
        blanks(statement).for_each(|blank| around[blank].push(number));
    }
    let graph = Graph { statements, around, first_new };
    exact::pair(&graph, &mut partners);
    similar::pair(&graph, &mut partners);
    partners
}

impl Graph<'_> {
    /// 0 for the old side, and 1 for the new.
    fn side(&self, blank: usize) -> usize {
        usize::from(blank >= self.first_new)
    }

    fn statements_of(&self, blank: usize) -> impl Iterator<Item = &Statement> {
        self.around[blank].iter().map(|&number| self.statements[number])
    }
}

fn blanks(statement: &Statement) -> impl Iterator<Item = usize> {
    statement.arguments.iter().filter_map(|node| if let Node::Blank(blank) = *node { Some(blank) } else { None })
}

/// A hash of a statement as one of its blank nodes sees it. `label` says what is known of the others.
///
/// Views are added up, so they need a hash that mixes well. A collision can only make a pairing worse, and never hide
/// a difference.
fn view(statement: &Statement, viewer: usize, label: impl Fn(usize) -> Option<usize>) -> u64 {
    let mut hasher = DefaultHasher::new();
    statement.name.hash(&mut hasher);
    for node in &statement.arguments {
        match *node {
            Node::Term(term) => (0u8, Some(term)),
            Node::Blank(blank) if blank == viewer => (1, None),
            Node::Blank(blank) => (2, label(blank)),
        }
        .hash(&mut hasher);
    }
    hasher.finish()
}
