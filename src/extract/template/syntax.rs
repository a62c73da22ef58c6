//! Questions about a template's syntax tree. This file alone knows minijinja's.

use minijinja::machinery::ast::{BinOpKind, CallArg, CompareOpKind, Expr, Stmt};

use super::filters;

/// The filters of minijinja that leave an empty text empty, and one text one text, as all of Shod's do.
const RESPELLING: [&str; 7] = ["lower", "upper", "title", "capitalize", "trim", "replace", "string"];

pub enum Segment<'a> {
    Text(&'a str),
    Printed(&'a Expr<'a>),
    /// A statement such as `if`.
    Control,
}

pub fn segments<'a>(template: &'a Stmt<'a>) -> Vec<Segment<'a>> {
    let Stmt::Template(template) = template else { return vec![Segment::Control] };
    let segment = |statement: &'a Stmt<'a>| match statement {
        Stmt::EmitRaw(raw) => Segment::Text(raw.raw),
        Stmt::EmitExpr(printed) => Segment::Printed(&printed.expr),
        _ => Segment::Control,
    };
    template.children.iter().map(segment).collect()
}

/// Every expression in a statement, outer ones first.
pub fn in_statement<'a>(statement: &'a Stmt<'a>, all: &mut Vec<&'a Expr<'a>>) {
    let (expressions, bodies): (Vec<&Expr>, Vec<&Vec<Stmt>>) = match statement {
        Stmt::Template(template) => (vec![], vec![&template.children]),
        Stmt::EmitExpr(printed) => (vec![&printed.expr], vec![]),
        Stmt::IfCond(branch) => (vec![&branch.expr], vec![&branch.true_body, &branch.false_body]),
        Stmt::ForLoop(each) => {
            ([&each.iter].into_iter().chain(&each.filter_expr).collect(), vec![&each.body, &each.else_body])
        }
        Stmt::Set(set) => (vec![&set.expr], vec![]),
        Stmt::SetBlock(set) => (vec![], vec![&set.body]),
        Stmt::WithBlock(with) => (with.assignments.iter().map(|(_, value)| value).collect(), vec![&with.body]),
        Stmt::FilterBlock(filtered) => (vec![&filtered.filter], vec![&filtered.body]),
        _ => return,
    };
    expressions.into_iter().for_each(|expression| in_expression(expression, all));
    bodies.into_iter().flatten().for_each(|inner| in_statement(inner, all));
}

/// An expression and those inside it, but for the beginnings of a path.
pub fn in_expression<'a>(expression: &'a Expr<'a>, all: &mut Vec<&'a Expr<'a>>) {
    all.push(expression);
    let arguments = |arguments: &'a [CallArg<'a>]| {
        arguments.iter().map(
            |(CallArg::Pos(value)
             | CallArg::Kwarg(_, value)
             | CallArg::PosSplat(value)
             | CallArg::KwargSplat(value))| value,
        )
    };
    let inner: Vec<&Expr> = match expression {
        _ if path(expression).is_some() => return,
        Expr::Slice(slice) => {
            [&slice.expr].into_iter().chain(&slice.start).chain(&slice.stop).chain(&slice.step).collect()
        }
        Expr::UnaryOp(operation) => vec![&operation.expr],
        Expr::BinOp(operation) => vec![&operation.left, &operation.right],
        Expr::Compare(chain) => [&chain.expr].into_iter().chain(chain.ops.iter().map(|link| &link.expr)).collect(),
        Expr::IfExpr(choice) => [&choice.test_expr, &choice.true_expr].into_iter().chain(&choice.false_expr).collect(),
        Expr::Filter(filter) => filter.expr.iter().chain(arguments(&filter.args)).collect(),
        Expr::Test(test) => [&test.expr].into_iter().chain(arguments(&test.args)).collect(),
        Expr::GetAttr(access) => vec![&access.expr],
        Expr::GetItem(access) => vec![&access.expr, &access.subscript_expr],
        Expr::Call(call) => [&call.expr].into_iter().chain(arguments(&call.args)).collect(),
        Expr::List(list) => list.items.iter().collect(),
        Expr::Tuple(tuple) => tuple.items.iter().collect(),
        Expr::Map(map) => map.keys.iter().chain(&map.values).collect(),
        _ => return,
    };
    inner.into_iter().for_each(|inner| in_expression(inner, all));
}

/// The names in `a.b` or `a["b c"]`.
pub fn path<'a>(expression: &'a Expr<'a>) -> Option<Vec<&'a str>> {
    let (holder, name) = match expression {
        Expr::Var(variable) => return Some(vec![variable.id]),
        Expr::GetAttr(access) => (&access.expr, access.name),
        Expr::GetItem(access) => match &access.subscript_expr {
            Expr::Const(constant) => (&access.expr, constant.value.as_str()?),
            _ => return None,
        },
        _ => return None,
    };
    path(holder).map(|mut path| {
        path.push(name);
        path
    })
}

/// Where a path starts and ends in the template.
pub fn extent(expression: &Expr<'_>) -> (usize, usize) {
    let start = match expression {
        Expr::GetAttr(access) => extent(&access.expr).0,
        Expr::GetItem(access) => extent(&access.expr).0,
        _ => expression.span().start_offset as usize,
    };
    (start, expression.span().end_offset as usize)
}

/// The paths whose own text an expression prints.
pub fn printed<'a>(expression: &'a Expr<'a>) -> Vec<&'a Expr<'a>> {
    match expression {
        Expr::Filter(filter) if RESPELLING.contains(&filter.name) || filters::NAMES.contains(&filter.name) => {
            filter.expr.iter().flat_map(printed).collect()
        }
        Expr::BinOp(joined) if matches!(joined.op, BinOpKind::Concat) => {
            [&joined.left, &joined.right].into_iter().flat_map(printed).collect()
        }
        _ => path(expression).map(|_| expression).into_iter().collect(),
    }
}

/// An expression under a filter that takes no arguments, and the filter's name; or the expression itself.
pub fn unfiltered<'a>(expression: &'a Expr<'a>) -> (&'a Expr<'a>, Option<&'a str>) {
    match expression {
        Expr::Filter(filter) if filter.args.is_empty() => {
            filter.expr.as_ref().map_or((expression, None), |inner| (inner, Some(filter.name)))
        }
        _ => (expression, None),
    }
}

/// An expression without those of Shod's filters that are applied to it last. They keep a list a list.
pub fn under_own_filters<'a>(expression: &'a Expr<'a>) -> &'a Expr<'a> {
    match filter(expression) {
        Some(FilterUse { name, operand: Some(operand), .. }) if filters::NAMES.contains(&name) => {
            under_own_filters(operand)
        }
        _ => expression,
    }
}

pub struct FilterUse<'a> {
    pub name: &'a str,
    pub operand: Option<&'a Expr<'a>>,
    /// Its first argument, if that is a text in quotes.
    pub constant: Option<&'a str>,
}

/// The filter that an expression applies last.
pub fn filter<'a>(expression: &'a Expr<'a>) -> Option<FilterUse<'a>> {
    let Expr::Filter(filter) = expression else { return None };
    let constant = match filter.args.first() {
        Some(CallArg::Pos(Expr::Const(constant))) => constant.value.as_str(),
        _ => None,
    };
    Some(FilterUse { name: filter.name, operand: filter.expr.as_ref(), constant })
}

/// Whether an expression may give a number with a fraction, though it reads no field that is a number.
pub fn gives_fraction(expression: &Expr<'_>) -> bool {
    match expression {
        Expr::Filter(filter) => filter.name == "float",
        Expr::BinOp(operation) => matches!(operation.op, BinOpKind::Div),
        Expr::Const(constant) => constant.value.is_number() && !constant.value.is_integer(),
        _ => false,
    }
}

/// The source of a use of the filter or test that an expression applies, to try whether it exists.
pub fn trial(expression: &Expr<'_>) -> Option<String> {
    match expression {
        Expr::Filter(filter) => Some(format!("'' | {}", filter.name)),
        Expr::Test(test) => Some(format!("'' is {}", test.name)),
        _ => None,
    }
}

/// The sides of a comparison, and whether it asks for their order.
pub fn compared<'a>(expression: &'a Expr<'a>) -> Option<([&'a Expr<'a>; 2], bool)> {
    match expression {
        Expr::BinOp(operation) => match operation.op {
            BinOpKind::Lt | BinOpKind::Lte | BinOpKind::Gt | BinOpKind::Gte => {
                Some(([&operation.left, &operation.right], true))
            }
            BinOpKind::Eq | BinOpKind::Ne => Some(([&operation.left, &operation.right], false)),
            BinOpKind::In if is_collection(&operation.right) => Some(([&operation.left, &operation.right], false)),
            _ => None,
        },
        Expr::Compare(chain) => {
            let first = chain.ops.first()?;
            let is_search = matches!(first.op, CompareOpKind::In | CompareOpKind::NotIn) && !is_collection(&first.expr);
            (!is_search).then_some(([&chain.expr, &first.expr], false))
        }
        _ => None,
    }
}

fn is_collection(expression: &Expr<'_>) -> bool {
    matches!(expression, Expr::List(_) | Expr::Tuple(_))
}

/// The constants that an expression is or lists, without their signs.
pub fn constants<'a>(expression: &'a Expr<'a>) -> Vec<&'a minijinja::Value> {
    match expression {
        Expr::Const(constant) => vec![&constant.value],
        Expr::UnaryOp(operation) => constants(&operation.expr),
        Expr::List(list) => list.items.iter().flat_map(constants).collect(),
        Expr::Tuple(tuple) => tuple.items.iter().flat_map(constants).collect(),
        _ => Vec::new(),
    }
}
