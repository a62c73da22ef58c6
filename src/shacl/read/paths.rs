//! Reads the value of `sh:path`.

use super::syntax::{Syntax, bad};
use crate::diagnostic::Finding;
use crate::diagnostic::limits::{PATH_NESTING, PATH_PARTS};
use crate::shacl::graph::Triple;
use crate::shacl::path::Path;

const FORMS: &str = "a property, a list of two or more paths, or one of `sh:inversePath`, `sh:alternativePath`, \
    `sh:zeroOrMorePath`, `sh:oneOrMorePath` and `sh:zeroOrOnePath`";

pub fn read(syntax: Syntax<'_>, triple: &Triple) -> Result<Path, Finding> {
    PathReader { syntax, parts: 0 }.path(triple, 0)
}

struct PathReader<'a> {
    syntax: Syntax<'a>,
    parts: usize,
}

impl PathReader<'_> {
    fn path(&mut self, triple: &Triple, depth: usize) -> Result<Path, Finding> {
        let syntax = self.syntax;
        self.parts += 1;
        if depth > PATH_NESTING || self.parts > PATH_PARTS {
            let finding = bad(format!("this path holds itself, or is over {PATH_NESTING} deep or {PATH_PARTS} long"));
            return Err(syntax.at(finding.advise("for a repeated step write `sh:oneOrMorePath`"), triple));
        }
        if syntax.is_list(triple.object) {
            return self.several(triple, depth).map(Path::Sequence);
        }
        if syntax.graph.iri(triple.object).is_some() {
            return Ok(Path::Predicate(triple.object));
        }
        let mut forms =
            syntax.graph.about(triple.object).iter().filter_map(|inner| {
                Some((syntax.word_of(inner.predicate).filter(|name| name.ends_with("Path"))?, inner))
            });
        let (Some((form, inner)), None) = (forms.next(), forms.next()) else {
            return Err(syntax.refuse(triple, FORMS));
        };
        let around = match form {
            "alternativePath" => return self.several(inner, depth).map(Path::Alternative),
            "inversePath" => Path::Inverse,
            "zeroOrMorePath" => Path::ZeroOrMore,
            "oneOrMorePath" => Path::OneOrMore,
            "zeroOrOnePath" => Path::ZeroOrOne,
            _ => return Err(syntax.refuse(triple, FORMS)),
        };
        Ok(around(self.path(inner, depth + 1)?.into()))
    }

    fn several(&mut self, triple: &Triple, depth: usize) -> Result<Vec<Path>, Finding> {
        let members = self.syntax.list(triple)?;
        if members.len() < 2 {
            return Err(self.syntax.refuse(triple, "a list only if that has two or more paths"));
        }
        members.iter().map(|member| self.path(member, depth + 1)).collect()
    }
}
