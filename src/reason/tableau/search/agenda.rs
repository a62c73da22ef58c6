//! The work that needs a choice or makes nodes. It is a stack, so the consequences of a choice are followed before
//! an unrelated one is made, and a backjump undoes little that was sound.

use super::graph::NodeId;
use crate::reason::tableau::theory::Concept;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Choose among the node's unions, then give it the neighbours that it lacks.
    Visit(NodeId),
    /// Bring the node's neighbours within an at-most restriction.
    Count(NodeId, Concept),
    /// See that the node's literals can all have values.
    Assign(NodeId),
}

/// Enough to bring back an earlier stack.
#[derive(Clone, Copy)]
pub struct Bookmark {
    cells: usize,
    top: Option<u32>,
}

/// A popped cell stays where it is, with its link to the cell below.
#[derive(Default)]
pub struct Agenda {
    cells: Vec<(Task, Option<u32>)>,
    top: Option<u32>,
}

impl Agenda {
    pub fn peek(&self) -> Option<Task> {
        self.top.map(|top| self.cells[top as usize].0)
    }

    pub fn push(&mut self, task: Task) {
        if self.peek() != Some(task) {
            self.cells.push((task, self.top));
            self.top = Some(self.cells.len() as u32 - 1);
        }
    }

    pub fn pop(&mut self) {
        self.top = self.top.and_then(|top| self.cells[top as usize].1);
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark { cells: self.cells.len(), top: self.top }
    }

    pub fn rewind(&mut self, bookmark: Bookmark) {
        self.cells.truncate(bookmark.cells);
        self.top = bookmark.top;
    }
}
