//! Numbers in groups that only ever join.

pub struct Groups {
    /// A group's least number is its own parent.
    parents: Vec<u32>,
}

impl Groups {
    /// Each of the numbers below `count` is alone.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The least number of a number's group.
    pub fn first(&mut self, mut number: u32) -> u32 {
        while self.parents[number as usize] != number {
            let grandparent = self.parents[self.parents[number as usize] as usize];
            self.parents[number as usize] = grandparent;
            number = grandparent;
        }
        number
    }

    /// Says whether the two were apart.
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.first(one), self.first(other));
        self.parents[one.max(other) as usize] = one.min(other);
        one != other
    }
}
