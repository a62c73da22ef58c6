//! The quick way through a built-in template.
//!
//! Those templates treat every text alike, and a page's instances come in few shapes. So each shape is rendered
//! once, with marks for its texts, and the other instances of that shape only fill the gaps.

use std::borrow::Cow;
use std::sync::Arc;

use minijinja::Value;
use rustc_hash::FxHashMap;

use super::markup::{Markup, escape};
use super::view;
use crate::diagnostic::Finding;
use crate::model::{Instance, Symbol};

/// Stands on both sides of a text's number. It is a noncharacter, so no name holds it.
const MARK: char = '\u{FDD0}';

/// Rendered markup, each piece with the number of the text that follows it.
struct Stencil(Vec<(String, Option<usize>)>);

/// For each argument, its claim's symbol, whether that is a category, and whether the argument is implied.
type Claims<'a> = Vec<(&'a Symbol, bool, bool)>;

pub fn render(markup: &Markup, instances: &[Instance], out: &mut String) -> Result<(), Finding> {
    let mut stencils: FxHashMap<(usize, usize, Claims<'_>), Stencil> = FxHashMap::default();
    let (mut shape, mut texts) = ((0, 0, Claims::new()), Vec::<Cow<'_, str>>::new());
    for instance in instances {
        (shape.0, shape.1) = (Arc::as_ptr(&instance.scope).addr(), instance.delegates.len());
        shape.2.clear();
        texts.clear();
        texts.extend(std::iter::once(&instance.key).chain(&instance.delegates).map(|key| Cow::from(&**key)));
        for claim in &instance.claims {
            for (index, term) in claim.arguments.iter().enumerate() {
                let is_implied = view::is_implied(instance, claim, index);
                shape.2.push((&claim.symbol, claim.is_category, is_implied));
                texts.extend((!is_implied).then(|| view::spelling(term, &instance.scope)));
            }
        }
        let stencil = match stencils.get(&shape) {
            Some(known) => known,
            None => stencils.entry(shape.clone()).or_insert(cut(markup, instance)?),
        };
        for (piece, gap) in &stencil.0 {
            out.push_str(piece);
            escape(gap.and_then(|number| texts.get(number)).map_or("", |text| text), out);
        }
    }
    Ok(())
}

fn cut(markup: &Markup, instance: &Instance) -> Result<Stencil, Finding> {
    let mut numbers = 0..;
    let marked = view::instance(instance, &mut |_| format!("{MARK}{}{MARK}", numbers.next().unwrap_or(0)).into());
    let context = Value::from_pairs([("instances", Value::from(vec![marked]))]);
    let rendered = markup.body(context, instance.claims.len())?;
    let parts: Vec<&str> = rendered.split(MARK).collect();
    Ok(Stencil(parts.chunks(2).map(|pair| (pair[0].into(), pair.get(1).and_then(|gap| gap.parse().ok()))).collect()))
}
