//! Colour refinement: two blank nodes keep one colour as long as their statements look alike under the colours.
//!
//! When a colour splits, its largest part keeps it and only the others' statements are looked at again. So a node
//! changes its colour no more often than the logarithm of their number, even in a long list.

use rustc_hash::FxHashMap;

use super::{Graph, blanks, view};

pub struct Colouring<'g> {
    graph: &'g Graph<'g>,
    colours: Vec<usize>,
    /// For each colour, its nodes on each side.
    members: Vec<[Vec<usize>; 2]>,
    /// For each node, where it is among those.
    places: Vec<usize>,
    /// Each node that has moved, with the colour that it had.
    trail: Vec<(usize, usize)>,
    /// How many statements have been looked at.
    pub work: usize,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    moves: usize,
    colours: usize,
}

impl<'g> Colouring<'g> {
    pub fn of(graph: &'g Graph<'g>) -> Self {
        let count = graph.around.len();
        let members = vec![[(0..graph.first_new).collect(), (graph.first_new..count).collect()]];
        let places = (0..graph.first_new).chain(0..count - graph.first_new).collect();
        let mut colouring = Self { graph, colours: vec![0; count], members, places, trail: Vec::new(), work: 0 };
        let mut moved: Vec<usize> = (0..count).collect();
        while !moved.is_empty() {
            moved = colouring.split_around(&moved);
        }
        colouring
    }

    pub fn colour(&self, blank: usize) -> usize {
        self.colours[blank]
    }

    /// The nodes of each side that have the colour of this one.
    pub fn alike(&self, blank: usize) -> &[Vec<usize>; 2] {
        &self.members[self.colours[blank]]
    }

    /// Gives two nodes a colour of their own, and refines. Fails if a colour then has more nodes on one side.
    pub fn single_out(&mut self, pair: [usize; 2]) -> bool {
        self.recolour(pair);
        let mut moved = pair.to_vec();
        while !moved.is_empty() {
            moved = self.split_around(&moved);
            if moved.iter().map(|&blank| self.alike(blank)).any(|[old, new]| old.len() != new.len()) {
                return false;
            }
        }
        true
    }

    /// Gives some nodes one new colour.
    pub fn recolour(&mut self, nodes: impl IntoIterator<Item = usize>) {
        self.members.push(Default::default());
        for blank in nodes {
            self.trail.push((blank, self.colours[blank]));
            self.put(blank, self.members.len() - 1);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { moves: self.trail.len(), colours: self.members.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (blank, colour) in self.trail.split_off(mark.moves).into_iter().rev() {
            self.put(blank, colour);
        }
        self.members.truncate(mark.colours);
    }

    fn put(&mut self, blank: usize, colour: usize) {
        let (side, place) = (self.graph.side(blank), self.places[blank]);
        let former = &mut self.members[self.colours[blank]][side];
        former.swap_remove(place);
        if let Some(&other) = former.get(place) {
            self.places[other] = place;
        }
        self.colours[blank] = colour;
        self.places[blank] = self.members[colour][side].len();
        self.members[colour][side].push(blank);
    }

    /// Splits the colours by how their nodes see some that have just moved. Gives those that move in turn.
    fn split_around(&mut self, moved: &[usize]) -> Vec<usize> {
        let mut touched: Vec<usize> = moved.iter().flat_map(|&blank| &self.graph.around[blank]).copied().collect();
        touched.sort_unstable();
        touched.dedup();
        self.work += touched.len();
        let mut views = FxHashMap::<usize, u64>::default();
        for statement in touched.into_iter().map(|number| self.graph.statements[number]) {
            for blank in blanks(statement) {
                let sum = views.entry(blank).or_default();
                *sum = sum.wrapping_add(view(statement, blank, |other| Some(self.colours[other])));
            }
        }
        let mut seen: Vec<_> = views.iter().map(|(&blank, &view)| (self.colours[blank], view, blank)).collect();
        seen.sort_unstable();
        let first = self.trail.len();
        for same_colour in seen.chunk_by(|a, b| a.0 == b.0) {
            let mut parts: Vec<_> = same_colour.chunk_by(|a, b| a.1 == b.1).collect();
            parts.sort_by_key(|part| part.len());
            let all = &self.members[same_colour[0].0];
            let untouched = all[0].len() + all[1].len() - same_colour.len();
            if parts.pop_if(|largest| largest.len() > untouched).is_some() && untouched > 0 {
                let rest: Vec<usize> = all.iter().flatten().copied().filter(|it| !views.contains_key(it)).collect();
                self.recolour(rest);
            }
            parts.into_iter().for_each(|part| self.recolour(part.iter().map(|&(_, _, blank)| blank)));
        }
        self.trail[first..].iter().map(|&(blank, _)| blank).collect()
    }
}
