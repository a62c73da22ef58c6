//! Why each fact is in the graph. A reason is a node of a shared tree whose leaves are choices and statements, so
//! joining two costs one step, and only a clash pays for collecting the leaves.

/// The default is that of a fact that rests on no choice and on no traced statement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reason(u32);

#[derive(Clone, Copy)]
enum Link {
    None,
    /// Choices are numbered from 1, in the order in which they were made.
    Choice(u32),
    Statement(u32),
    Both(Reason, Reason),
}

/// The leaves of a reason. The choices are sorted.
#[derive(Debug, Default)]
pub struct Grounds {
    pub choices: Vec<u32>,
    pub statements: Vec<u32>,
}

pub struct Reasons {
    links: Vec<Link>,
    /// The collection that last reached each link.
    visits: Vec<u64>,
    collections: u64,
}

impl Default for Reasons {
    fn default() -> Self {
        Self { links: vec![Link::None], visits: Vec::new(), collections: 0 }
    }
}

impl Reason {
    pub const NONE: Self = Self(0);
}

impl Reasons {
    pub fn count(&self) -> usize {
        self.links.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.links.truncate(count);
    }

    fn link(&mut self, link: Link) -> Reason {
        self.links.push(link);
        Reason(self.links.len() as u32 - 1)
    }

    pub fn choice(&mut self, number: u32) -> Reason {
        self.link(Link::Choice(number))
    }

    pub fn statement(&mut self, number: u32) -> Reason {
        self.link(Link::Statement(number))
    }

    pub fn both(&mut self, a: Reason, b: Reason) -> Reason {
        match (a, b) {
            (Reason::NONE, other) | (other, Reason::NONE) => other,
            _ if a == b => a,
            _ => self.link(Link::Both(a, b)),
        }
    }

    pub fn all(&mut self, reasons: impl IntoIterator<Item = Reason>) -> Reason {
        reasons.into_iter().fold(Reason::NONE, |all, next| self.both(all, next))
    }

    pub fn of(&mut self, grounds: &Grounds) -> Reason {
        let choices = grounds.choices.iter().map(|&number| Link::Choice(number));
        let leaves = choices.chain(grounds.statements.iter().map(|&number| Link::Statement(number)));
        leaves.fold(Reason::NONE, |all, leaf| {
            let leaf = self.link(leaf);
            self.both(all, leaf)
        })
    }

    pub fn grounds(&mut self, reason: Reason) -> Grounds {
        self.collections += 1;
        self.visits.resize(self.links.len().max(self.visits.len()), 0);
        let (mut grounds, mut waiting) = (Grounds::default(), vec![reason]);
        while let Some(Reason(at)) = waiting.pop() {
            if std::mem::replace(&mut self.visits[at as usize], self.collections) == self.collections {
                continue;
            }
            match self.links[at as usize] {
                Link::None => {}
                Link::Choice(number) => grounds.choices.push(number),
                Link::Statement(number) => grounds.statements.push(number),
                Link::Both(a, b) => waiting.extend([a, b]),
            }
        }
        for leaves in [&mut grounds.choices, &mut grounds.statements] {
            leaves.sort_unstable();
            leaves.dedup();
        }
        grounds
    }
}
