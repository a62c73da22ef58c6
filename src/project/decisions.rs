//! A `decisions` file: CSV as `shod match` writes it, in which a user has changed some verdicts.

use std::path::PathBuf;
use std::sync::Arc;

use super::Compiler;
use crate::diagnostic::{Finding, quoted, suggestion};
use crate::identity::{Chains, Decision, Rule};
use crate::input::is_url;
use crate::open;
use crate::page::{Page, Table};
use crate::yaml::Node;

pub const COLUMNS: [&str; 3] = ["verdict", "left", "right"];
const VERDICTS: [&str; 2] = ["same", "different"];

impl Compiler<'_> {
    pub(super) fn decisions(&mut self, path: PathBuf, node: &Node) -> Option<Vec<Decision>> {
        let name = path.display().to_string();
        if !is_url(&name) && self.paths.surroundings.access.fence.admit(&path).is_ok() && !path.exists() {
            let finding = Finding::warning("idle-decision", format!("`{name}` is not there, so nothing is decided"));
            self.yaml.report(finding.advise("start it with the line `verdict,left,right`, and copy into it the rows of `shod match` that you decide"), node.span);
            return None;
        }
        let decoded = self.yaml.accept(open::text_file(self.paths.surroundings.access, &path), node.span)?;
        self.decision_files.push(path);
        let page = Page::sheet(decoded.source, None);
        self.yaml.findings.extend(decoded.findings.into_iter().chain(page.findings().iter().cloned()));
        let table = self.yaml.accept(page.tables(true), node.span)?.pop()?;
        let mut rows =
            (0..table.rows.len()).filter(|&row| texts(&page, &table, row).iter().any(|text| !text.is_empty()));
        let header = rows.next()?;
        let names = texts(&page, &table, header);
        let places = COLUMNS.map(|column| names.iter().position(|name| name.eq_ignore_ascii_case(column)));
        let [Some(verdict), Some(left), Some(right)] = places else {
            let finding =
                Finding::error("bad-decision", "a `decisions` file needs the columns `verdict`, `left` and `right`");
            let finding = finding.at(page.source().at(table.rows[header].span));
            self.yaml.findings.push(finding.advise("name them in its first row, as `shod match` does"));
            return None;
        };
        Some(rows.filter_map(|row| self.decision(&page, &table, row, [verdict, left, right])).collect())
    }

    fn decision(&mut self, page: &Page, table: &Table, row: usize, columns: [usize; 3]) -> Option<Decision> {
        let cells = texts(page, table, row);
        let [verdict, left, right] = columns.map(|column| cells.get(column).map_or("", String::as_str));
        let origin = page.source().at(table.rows[row].span);
        let verdict = verdict.to_lowercase();
        if matches!(verdict.as_str(), "unsure" | "") {
            return None;
        }
        if !VERDICTS.contains(&verdict.as_str()) {
            let finding =
                Finding::warning("bad-decision", format!("{} is no verdict, so this row is ignored", quoted(&verdict)));
            self.yaml.findings.push(finding.at(origin).advise(suggestion(&verdict, "verdicts", VERDICTS)));
            return None;
        }
        if left.is_empty() || right.is_empty() {
            let finding = Finding::error("bad-decision", "this decision lacks a key").at(origin);
            self.yaml.findings.push(finding.advise("give one under `left`, and one under `right`"));
            return None;
        }
        let key =
            |text: &str| Arc::from(text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text));
        Some(Decision { is_same: verdict == "same", keys: [key(left), key(right)], origin })
    }

    /// Every decision wins, so none may go against the others.
    pub(super) fn check_decisions(&mut self, rules: &[Rule]) {
        let decisions = || rules.iter().flat_map(|rule| &rule.decisions);
        let mut chains = Chains::of(decisions());
        for apart in decisions().filter(|decision| !decision.is_same) {
            let [one, other] = apart.keys.each_ref().map(|key| chains.of_key(key));
            if one == other {
                let finding = Finding::error(
                    "bad-decision",
                    "these keys cannot be different, since other decisions make them the same",
                );
                let touches =
                    |other: &&Decision| other.is_same && other.keys.iter().any(|key| apart.keys.contains(key));
                let finding = decisions()
                    .filter(touches)
                    .take(2)
                    .fold(finding, |it, same| it.also(same.origin.clone(), "the same"));
                self.yaml.findings.push(finding.at(apart.origin.clone()).advise("change one of these rows"));
            }
        }
    }
}

fn texts(page: &Page, table: &Table, row: usize) -> Vec<String> {
    table.cells(row).map(|(_, cell)| page.text(cell.span).into_owned()).collect()
}
