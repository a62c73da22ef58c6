//! Compiles a wrapper's values and conditions against the fields that they may name.

use super::Compiler;
use super::field::Fields;
use crate::diagnostic::{Finding, Origin, Span};
use crate::extract::template::{Names, Root, Shape, Template};
use crate::yaml::Node;

impl Compiler<'_> {
    pub(super) fn template(
        &mut self,
        node: &Node,
        fields: &mut Fields,
        page: &[Shape],
        item: Option<&Shape>,
    ) -> Option<Template> {
        let text = self.yaml.text(node)?;
        self.compiled(Template::value, (text, node.span), fields, page, item)
    }

    pub(super) fn condition(
        &mut self,
        node: &Node,
        fields: &mut Fields,
        page: &[Shape],
        item: Option<&Shape>,
    ) -> Option<Template> {
        let text = self.yaml.text(node)?;
        self.compiled(Template::condition, (text, node.span), fields, page, item)
    }

    /// A template that is exactly the field that a node names.
    pub(super) fn named_field(
        &mut self,
        node: &Node,
        fields: &mut Fields,
        page: &[Shape],
        item: Option<&Shape>,
    ) -> Option<Template> {
        let text = match self.yaml.text(node)? {
            text if text.contains("{{") => text.into(),
            name if name.contains([' ', '-']) && fields.shapes.iter().any(|shape| shape.name == name) => {
                format!("{{{{ record[{name:?}] }}}}")
            }
            name => format!("{{{{ {name} }}}}"),
        };
        self.compiled(Template::value, (&text, node.span), fields, page, item)
    }

    fn compiled(
        &mut self,
        compile: fn(&str, Origin, &mut Names<'_>) -> Result<Template, Vec<Finding>>,
        (text, span): (&str, Span),
        fields: &mut Fields,
        page: &[Shape],
        item: Option<&Shape>,
    ) -> Option<Template> {
        let takes_columns = fields.records.table.as_ref().is_some_and(|table| table.takes_all);
        let mut names = Names {
            fields: &mut fields.shapes,
            page,
            item: item.cloned(),
            takes_columns,
            conventions: &self.conventions,
        };
        let compiled = compile(text, self.yaml.at(span), &mut names);
        self.reads_index |= compiled.iter().flat_map(Template::reads).any(|read| read.root == Root::Index);
        compiled.map_err(|faults| faults.into_iter().for_each(|fault| self.yaml.report(fault, span))).ok()
    }
}
