//! A hierarchy or an explanation as the lines of a tree.

use super::classify::{Classification, Link, Member};
use super::why::{Answer, Why};

/// Lines of text, each with its depth in a tree.
pub type Lines = Vec<(usize, String)>;

impl Why {
    pub fn lines(&self) -> Lines {
        explanation(self)
    }
}

impl Classification {
    pub fn lines(&self) -> Lines {
        sections(self)
    }
}

fn explanation(why: &Why) -> Lines {
    let (heading, premises) = match &why.answer {
        Answer::Follows(premises) if premises.is_empty() => (why.question.clone(), &[][..]),
        Answer::Follows(premises) => (format!("{}, because", why.question), &premises[..]),
        Answer::DoesNotFollow => (format!("it does not follow that {}", why.question), &[][..]),
        Answer::Undecided => (format!("it is undecided whether {}", why.question), &[][..]),
    };
    let premises = premises.iter().map(|premise| (1, format!("{}  at {}", premise.words(), premise.origin)));
    [(0, heading)].into_iter().chain(premises).collect()
}

fn sections(all: &Classification) -> Lines {
    let member = |member: &Member| {
        let categories: Vec<String> = member.categories.iter().map(|link| spelt(all, *link)).collect();
        (1, format!("{}: {}", member.name.short, categories.join(", ")))
    };
    let sections: [(&str, Lines); 3] = [
        ("Categories", hierarchy(all)),
        ("Unsatisfiable", all.empty.iter().map(|name| (1, name.short.clone())).collect()),
        ("Instances", all.instances.iter().map(member).collect()),
    ];
    let filled = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
    filled.flat_map(|(title, lines)| [(0, String::new()), (0, title.into())].into_iter().chain(lines)).skip(1).collect()
}

/// A group with several parents stands under each, and has its children under the first.
fn hierarchy(all: &Classification) -> Lines {
    let (mut lines, mut is_shown) = (Vec::new(), vec![false; all.groups.len()]);
    let mut waiting: Vec<_> = all.roots().into_iter().rev().map(|group| (1, Link { group, is_new: false })).collect();
    while let Some((depth, link)) = waiting.pop() {
        let group = &all.groups[link.group];
        let is_repeat = std::mem::replace(&mut is_shown[link.group], true) && !group.children.is_empty();
        let notes =
            [(group.is_new, " (newly equivalent)"), (group.is_universal, " (everything)"), (is_repeat, " (see above)")];
        let notes: String = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
        lines.push((depth, spelt(all, link) + &notes));
        if !is_repeat {
            waiting.extend(group.children.iter().rev().map(|&child| (depth + 1, child)));
        }
    }
    lines
}

fn spelt(all: &Classification, link: Link) -> String {
    let names: Vec<&str> = all.groups[link.group].names.iter().map(|name| name.short.as_str()).collect();
    names.join(" = ") + if link.is_new { " (new)" } else { "" }
}
