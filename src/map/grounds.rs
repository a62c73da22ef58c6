//! The rows that a claim cites, because its values were looked up in them.

use std::sync::Arc;

use crate::extract::Found;
use crate::extract::template::{Context, Template};
use crate::model::{Claim, Ground};

/// Makes claims cite the rows that a template's values came from.
#[inline]
pub fn cite(template: &Template, context: &Context<'_, '_>, claims: &mut [Claim]) {
    for (lookup, value) in template.looked_up(context) {
        for claim in &mut *claims {
            let grounds = items_behind(claim, &value).into_iter().filter_map(|item| context.keys.ground(lookup, item));
            add(claim, grounds);
        }
    }
}

/// Of a list, the items that stand in the claim's arguments; if that cannot be told, all.
fn items_behind<'v, 'p>(claim: &Claim, value: &'v Found<'p>) -> Vec<&'v Found<'p>> {
    let is_argument = |item: &&Found<'_>| claim.arguments.iter().any(|term| term.text().ends_with(&*item.datum.text()));
    let mut items: Vec<&Found<'p>> = value.items().iter().collect();
    if items.len() > 1 && items.iter().any(|item| item.span == claim.span) {
        items.retain(|item| item.span == claim.span);
    }
    if items.len() > 1 && items.iter().any(is_argument) {
        items.retain(is_argument);
    }
    items
}

fn add(claim: &mut Claim, grounds: impl Iterator<Item = Ground>) {
    for ground in grounds {
        let all = Arc::make_mut(claim.grounds.get_or_insert_default());
        if !all.contains(&ground) {
            all.push(ground);
        }
    }
}
