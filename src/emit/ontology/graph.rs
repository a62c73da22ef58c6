//! An outline as a graph for Graphviz.

use std::io::{self, Write};

use super::Outline;
use crate::emit::tree::one_line;

fn id(name: &str) -> String {
    format!("\"{}\"", one_line(name).replace('\\', "\\\\").replace('"', "\\\""))
}

impl Outline {
    /// Hollow arrows lead to parents. A binary relation is a labelled edge, and any other a diamond.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph {} {{\n  rankdir=RL;\n  node [shape=box, style=dashed];", id(&self.title))?;
        let mut path: Vec<String> = Vec::new();
        for branch in &self.taxonomy {
            let node = id(&branch.item.text);
            path.truncate(branch.depth);
            if !branch.is_repeat {
                writeln!(out, "  {node}{};", if branch.is_own { " [style=solid]" } else { "" })?;
            }
            path.last().into_iter().try_for_each(|parent| writeln!(out, "  {node} -> {parent} [arrowhead=empty];"))?;
            path.push(node);
        }
        writeln!(out, "  edge [color=steelblue, fontcolor=steelblue, arrowhead=open];")?;
        for (name, types) in &self.signatures {
            if let [from, to] = &types[..] {
                writeln!(out, "  {} -> {} [label={}];", id(from), id(to), id(name))?;
                continue;
            }
            let node = id(&format!("{name}()"));
            writeln!(out, "  {node} [label={}, shape=diamond, style=solid];", id(name))?;
            for (position, kind) in types.iter().enumerate() {
                writeln!(out, "  {node} -> {} [label={}];", id(kind), position + 1)?;
            }
        }
        writeln!(out, "}}")
    }
}
