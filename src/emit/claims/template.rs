//! A user's own template.

use std::sync::Arc;

use minijinja::Value;

use super::{Frame, Piece, Subject};
use crate::diagnostic::{Finding, Source};
use crate::emit::markup::{Markup, on_large_stack};
use crate::emit::view;
use crate::model::Instance;

#[derive(Clone)]
pub struct Template(Arc<Markup>);

impl Template {
    pub fn new(source: Arc<Source>) -> Result<Self, Finding> {
        Ok(Self(Arc::new(on_large_stack(|| Markup::new(source))?)))
    }

    pub fn name(&self) -> &str {
        self.0.name()
    }

    pub fn piece(&self, Subject { claims, url, fields, records, .. }: &Subject<'_>) -> Result<Piece, Finding> {
        let context = context(&claims.instances, url, fields, records);
        on_large_stack(|| {
            let text = self.0.body(context.clone(), claims.count() + records.len())?;
            let [header, footer] = self.0.frame(context)?;
            Ok(Piece { frame: Some(Frame { header, footer }), ..Piece::of_text(text) })
        })
    }
}

/// The variables of a template.
pub fn context(instances: &[Instance], url: &str, fields: &[(&str, Value)], records: &[Value]) -> Value {
    Value::from_pairs([
        (
            "instances",
            instances
                .iter()
                .map(|instance| view::instance_with(instance, &instance.claims, &mut |text| text.into()))
                .collect(),
        ),
        ("ontologies", instances.first().map_or(Vec::<Value>::new().into(), |first| view::ontologies(&first.scope))),
        ("page", Value::from_pairs(std::iter::once(("url", Value::from(url))).chain(fields.iter().cloned()))),
        ("records", records.iter().cloned().collect()),
    ])
}
