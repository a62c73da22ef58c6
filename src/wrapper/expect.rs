//! The `expect` section, which guards against drift.

use super::Compiler;
use crate::extract::{Expect, Group};
use crate::yaml::Node;

impl Compiler<'_> {
    pub(super) fn expect(&mut self, node: Option<&Node>, _group: &Group) -> Expect {
        let mut expect = Expect::default();
        let records = node.and_then(|node| self.yaml.keys(node, "`expect`", &[&["records"]]).get("records"));
        let Some(records) = records else { return expect };
        if records.is_number() {
            let exact = self.yaml.number(records, 0).unwrap_or(1);
            (expect.least, expect.most) = (exact, exact);
            return expect;
        }
        let keys = self.yaml.keys(records, "`expect.records`", &[&["min", "max"]]);
        expect.least = keys.get("min").and_then(|node| self.yaml.number(node, 0)).unwrap_or(expect.least);
        expect.most = keys.get("max").and_then(|node| self.yaml.number(node, expect.least)).unwrap_or(expect.most);
        expect
    }
}
