//! A field's `lookup`.

use std::path::Path;
use std::sync::Arc;

use super::Compiler;
use crate::catalog;
use crate::diagnostic::{Finding, listing, quoted, suggestion};
use crate::extract::lookup::{Lookup, Rows};
use crate::model::axiom::split_iri;
use crate::yaml::{Form, Key, Node, Section};

/// Reads what look-ups search. That may take a walk over pages, which only the pipeline can do.
pub trait RowReader {
    fn rows(&self, path: &Path) -> Result<Arc<Rows>, Vec<Finding>>;
}

/// What else the subject of RDF may be called.
const NAMES_OF_KEY: [&str; 3] = ["iri", "me", "subject"];

pub static LOOKUP: Section = Section {
    name: "lookup",
    groups: &[&[
        Key::required("in", Form::Text, "The list to search: a table, a wrapper, RDF or a page of SHOE markup."),
        Key::required("by", Form::TEXTS, "The columns, fields or relations in which the text is sought."),
        Key::optional(
            "take",
            Form::Text,
            "The column, field or relation that gives the value. In RDF the default is the subject.",
        ),
        Key::optional("alike", Form::Flag, "Also takes the same words in another order, or one typing error."),
    ]],
};

impl Compiler<'_> {
    pub(super) fn lookup(&mut self, node: &Node) -> Option<Lookup> {
        let keys = self.yaml.keys(node, "`lookup`", &LOOKUP);
        let file = self.yaml.required(keys, "in", node, "countries.csv");
        let by = self.yaml.required(keys, "by", node, "[name, alias]");
        let takes_near = self.yaml.flag(keys, "alike");
        let name = self.yaml.text(file?)?;
        let rows = self.rows(file?)?;
        let take = match keys.get("take") {
            None if rows.has_relations => rows.columns.get_index_of(Rows::KEY),
            _ => self.yaml.required(keys, "take", node, "iri").and_then(|node| self.column(node, &rows)),
        };
        if by?.items().is_empty() {
            self.yaml.refuse(by?.span, "`by` is empty", "name the columns in which the text is sought");
        }
        let by: Vec<Option<usize>> = by?.items().iter().map(|node| self.column(node, &rows)).collect();
        let by: Vec<usize> = by.into_iter().collect::<Option<_>>()?;
        self.lookup_digests.push(rows.digest());
        Some(Lookup::new(self.lookup_digests.len(), name, rows, &by, take?, takes_near))
    }

    fn rows(&mut self, file: &Node) -> Option<Arc<Rows>> {
        let path = self.needed_file(file)?;
        let Some(reader) = self.surroundings.rows else {
            self.yaml.refuse(file.span, "a look-up cannot be read here", "add it to the wrapper afterwards");
            return None;
        };
        let rows = reader.rows(&path);
        let findings = rows.as_ref().map_or_else(Vec::clone, |rows| rows.warnings.clone());
        let origin = self.yaml.at(file.span);
        self.yaml.findings.extend(findings.into_iter().map(|finding| finding.or_at(origin.clone())));
        let rows = rows.ok()?;
        self.other_inputs.extend(rows.rows.iter().map(|row| row.source.name().into()));
        self.other_inputs.dedup();
        Some(rows)
    }

    fn column(&mut self, node: &Node, rows: &Rows) -> Option<usize> {
        let name = self.yaml.text(node)?;
        if let Some(column) = rows.columns.get_index_of(name) {
            return Some(column);
        }
        let found = if rows.has_relations { self.relations_named(name, rows) } else { columns_named(name, rows) };
        let shown =
            |column: &'_ String| if rows.has_relations { split_iri(column).1.to_owned() } else { column.clone() };
        let kind = if rows.has_relations { "relation" } else { "column" };
        let finding = match found[..] {
            [column] => return Some(column),
            [] => Finding::error("unknown-field", format!("there is no {kind} {} to look up", quoted(name)))
                .advise(suggestion(name, &format!("{kind}s there"), rows.columns.iter().map(shown))),
            _ => Finding::error("unknown-field", format!("{} may be more than one {kind}", quoted(name)))
                .advise(format!("write one of {}", listing(found.iter().map(|&column| &rows.columns[column])))),
        };
        self.yaml.report(finding, node.span);
        None
    }

    /// A relation goes by a name of the wrapper's ontologies, else by its last part, under any prefix or none.
    fn relations_named(&self, name: &str, rows: &Rows) -> Vec<usize> {
        let known = catalog::relation(&self.scope, name).ok();
        if let Some(column) = known.and_then(|relation| rows.columns.get_index_of(relation.symbol.iri())) {
            return vec![column];
        }
        let last = name.rsplit(['.', ':']).next().filter(|_| !name.contains('/')).unwrap_or(name);
        let named = rows.columns.iter().enumerate().filter(|(_, iri)| split_iri(iri).1 == last);
        let named: Vec<usize> = named.map(|(column, _)| column).collect();
        if named.is_empty() && NAMES_OF_KEY.contains(&name) {
            return Vec::from_iter(rows.columns.get_index_of(Rows::KEY));
        }
        named
    }
}

/// As in a table's header, case and spacing do not count.
fn columns_named(name: &str, rows: &Rows) -> Vec<usize> {
    let plain = |text: &str| text.split_whitespace().collect::<String>().to_lowercase();
    rows.columns.iter().enumerate().filter(|(_, column)| plain(column) == plain(name)).map(|(at, _)| at).collect()
}
