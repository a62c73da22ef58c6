//! Checks a template against the fields, and finds the quickest way to evaluate it.

use std::collections::HashSet;

use minijinja::machinery::{self, ast::Expr};
use minijinja::{ErrorKind, syntax::SyntaxConfig};

use super::bounds::Bounds;
use super::filters::{self, DATE_CONVENTIONS, DateConventions, STATED_DAYS};
use super::jinja::{self, ENVIRONMENT, Input};
use super::syntax::{self, Segment};
use super::{Form, Ingredients, Kind, Names, Part, Reference, Shape, Template};
use crate::diagnostic::{Finding, Origin, listing, quoted};
use crate::model::Number;
use crate::value::{Conventions, escape_part, slug, truth};

impl Template {
    /// Compiles a value such as `#{{ name | slug }}`. The findings have no place.
    pub fn value(source: &str, origin: Origin, names: &mut Names<'_>) -> Result<Self, Vec<Finding>> {
        let bounds = Bounds::of(source, false).map_err(|finding| vec![finding])?;
        let tree = machinery::parse(source, "value", SyntaxConfig::default()).map_err(syntax_fault)?;
        let free = ENVIRONMENT.template_from_str(source).map_err(syntax_fault)?.undeclared_variables(false);
        let mut expressions = Vec::new();
        syntax::in_statement(&tree, &mut expressions);
        let mut compiler = Compiler::check(source, &expressions, free, names, origin)?;
        let segments = syntax::segments(&tree);
        let is_alone = matches!(segments[..], [Segment::Printed(_)]);
        for segment in &segments {
            if let Segment::Printed(expression) = segment {
                compiler.note_printed(expression, is_alone)?;
            }
        }
        let parts: Option<Vec<Part>> = segments.iter().map(|segment| compiler.part(segment)).collect();
        compiler.guards.extend(&bounds.guards);
        let guarded = compiler.guarded();
        compiler.template.form = match (parts, guarded.strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}"))) {
            (Some(parts), _) => Form::Parts(parts),
            (None, Some(inner)) if is_alone && !inner.starts_with(['-', '+']) && !inner.ends_with(['-', '+']) => {
                expression(inner)?
            }
            _ => Form::Full(jinja::holding(guarded, bounds.recursion_limit()).map_err(syntax_fault)?),
        };
        Ok(compiler.template)
    }

    /// Compiles a condition such as `'Chair' in title`, with or without braces around it.
    pub fn condition(source: &str, origin: Origin, names: &mut Names<'_>) -> Result<Self, Vec<Finding>> {
        let bare = source.trim().strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}")).unwrap_or(source);
        Bounds::of(bare, true).map_err(|finding| vec![finding])?;
        let tree = machinery::parse_expr(bare).map_err(syntax_fault)?;
        let free = ENVIRONMENT.compile_expression(bare).map_err(syntax_fault)?.undeclared_variables(false);
        let mut expressions = Vec::new();
        syntax::in_expression(&tree, &mut expressions);
        let mut compiler = Compiler::check(bare, &expressions, free, names, origin)?;
        compiler.template.form = expression(&compiler.guarded())?;
        Ok(compiler.template)
    }
}

fn expression(source: &str) -> Result<Form, Vec<Finding>> {
    ENVIRONMENT.compile_expression_owned(source.to_string()).map(Form::Expression).map_err(syntax_fault)
}

fn syntax_fault(error: minijinja::Error) -> Vec<Finding> {
    let finding = Finding::error("bad-template", format!("this template cannot be read: {}", jinja::cause(&error)));
    vec![finding.advise("a value looks like '{{ name | slug }}', and a condition like \"'Chair' in title\"")]
}

/// Tries a filter or a test, which minijinja looks up only when it is used.
fn exists(trial: &str) -> Result<(), Finding> {
    match ENVIRONMENT.compile_expression(trial).and_then(|compiled| compiled.eval(())) {
        Err(error) if matches!(error.kind(), ErrorKind::UnknownFilter | ErrorKind::UnknownTest) => {
            let own = listing(filters::NAMES);
            let help =
                format!("besides minijinja's own, such as `lower`, `replace`, `split` and `default`, there are {own}");
            Err(Finding::error("bad-template", jinja::cause(&error)).advise(help))
        }
        _ => Ok(()),
    }
}

/// In minijinja a text never equals a number or a truth value, which would make such a comparison quietly false.
fn comparable(field: &Shape, constant: &minijinja::Value) -> Result<(), Finding> {
    let (fault, help) = match (field.kind, constant.as_str()) {
        (Kind::Number, Some(text)) if Number::parse(text).is_some() => {
            ("is a number, but is compared with a text", "take the quotes off the number")
        }
        (Kind::Truth, Some(text)) if truth(text).is_ok() => {
            ("is a truth value, but is compared with a text", "write its name alone, or with `not` before it")
        }
        (kind, _) if kind != Kind::Number && constant.is_number() => {
            ("is not a number, but is compared with one", "give the field `type: number`, or put the number in quotes")
        }
        _ => return Ok(()),
    };
    Err(Finding::error("bad-template", format!("{} {fault}", quoted(&field.name))).advise(help))
}

struct Compiler<'a, 'n> {
    source: &'a str,
    names: &'a mut Names<'n>,
    /// The variables that the template does not bind itself.
    free: HashSet<String>,
    /// Texts to put into the source, with their offsets.
    guards: Vec<(usize, &'static str)>,
    /// The conventions of what it gives to the filter `date`.
    dates: Vec<Conventions>,
    template: Template,
}

impl<'a, 'n> Compiler<'a, 'n> {
    fn check(
        source: &'a str,
        expressions: &[&Expr<'_>],
        free: HashSet<String>,
        names: &'a mut Names<'n>,
        origin: Origin,
    ) -> Result<Self, Vec<Finding>> {
        let mut template = Template::new(Form::Parts(vec![]), names.conventions.clone(), origin);
        template.ingredients = Ingredients::of_constants(std::iter::once(source));
        template.ingredients.has_typed_value = expressions.iter().any(|expression| syntax::gives_fraction(expression));
        let mut compiler = Self { source, names, free, guards: Vec::new(), dates: Vec::new(), template };
        let mut faults: Vec<Finding> =
            expressions.iter().filter_map(|expression| compiler.note(expression).err()).collect();
        faults.dedup_by(|a, b| a.message() == b.message());
        if !compiler.dates.is_empty() {
            let dates = minijinja::Value::from_object(DateConventions(std::mem::take(&mut compiler.dates)));
            compiler.template.inputs.push((DATE_CONVENTIONS.into(), Input::Constant(dates)));
            let days = Input::StatedDays(compiler.template.ingredients.clone());
            compiler.template.inputs.push((STATED_DAYS.into(), days));
        }
        if faults.is_empty() { Ok(compiler) } else { Err(faults) }
    }

    fn resolve(&mut self, expression: &Expr<'_>) -> Result<Option<(Reference, Shape)>, Finding> {
        self.free_path(expression).map_or(Ok(None), |path| self.names.resolve(&path))
    }

    fn free_path<'e>(&self, expression: &'e Expr<'e>) -> Option<Vec<&'e str>> {
        let is_function =
            |name: &str| ENVIRONMENT.globals().any(|(global, _)| global == name) && !self.names.has_field(name);
        syntax::path(expression).filter(|path| self.free.contains(path[0]) && !is_function(path[0]))
    }

    fn note(&mut self, expression: &Expr<'_>) -> Result<(), Finding> {
        syntax::trial(expression).map_or(Ok(()), |trial| exists(&trial))?;
        if let Some(filter) = syntax::filter(expression) {
            self.note_filter(&filter)?;
        }
        if let Some((sides, is_order)) = syntax::compared(expression) {
            // An unknown name is reported when the side itself is visited.
            for side in 0..2 {
                if let Ok(Some((reference, shape))) = self.resolve(sides[side]) {
                    self.note_comparison(reference, &shape, sides, side, is_order)?;
                }
            }
        }
        if let Some(path) = self.free_path(expression) {
            let resolved = self.names.resolve(&path)?;
            if self.template.reads.is_empty() {
                self.template.conventions = match &resolved {
                    Some((_, shape)) => shape.printed_conventions(),
                    None => self.names.conventions.clone(),
                };
            }
            if let Some((reference, shape)) = &resolved {
                self.template.ingredients.add_field(reference, shape);
                self.template.lookups.extend(shape.lookup.map(|lookup| (lookup, reference.clone())));
                self.template.lookups.extend_from_slice(&shape.looked_up);
            }
            self.template.reads.extend(resolved.map(|(reference, _)| reference));
            self.template.inputs.retain(|(name, _)| name != path[0]);
            self.template.inputs.push((path[0].into(), Input::named(path[0], self.names)));
        }
        Ok(())
    }

    fn note_filter(&mut self, filter: &syntax::FilterUse<'_>) -> Result<(), Finding> {
        if filter.name == "date" {
            // An unknown name is reported when the operand itself is visited.
            let field = filter.operand.and_then(|operand| self.resolve(operand).ok()?);
            self.dates
                .push(field.map_or_else(|| self.names.conventions.clone(), |(_, shape)| shape.printed_conventions()));
        }
        filter.constant.map_or(Ok(()), |argument| filters::check_argument(filter.name, argument))
    }

    fn note_comparison(
        &mut self,
        reference: Reference,
        shape: &Shape,
        sides: [&Expr<'_>; 2],
        side: usize,
        is_order: bool,
    ) -> Result<(), Finding> {
        syntax::constants(sides[1 - side]).into_iter().try_for_each(|constant| comparable(shape, constant))?;
        if is_order {
            // An empty field is neither less nor more: `'' != gpa < 2` is a chain of two comparisons.
            let (start, end) = syntax::extent(sides[side]);
            self.guards.push(if side == 0 { (start, "'' != ") } else { (end, " != ''") });
            let is_bracketed = if side == 0 {
                self.source[end..].trim_start().starts_with(')')
            } else {
                self.source[..start].trim_end().ends_with('(')
            };
            self.guards.truncate(self.guards.len() - usize::from(is_bracketed));
            self.template.ordered.push(reference);
        }
        Ok(())
    }

    fn note_printed(&mut self, expression: &Expr<'_>, is_alone: bool) -> Result<(), Vec<Finding>> {
        for path in syntax::printed(expression) {
            let Ok(Some((reference, shape))) = self.resolve(path) else { continue };
            let is_whole = is_alone && std::ptr::eq(path, syntax::under_own_filters(expression));
            if (shape.is_list || !shape.fields.is_empty()) && !is_whole {
                let finding = Finding::error(
                    "bad-template",
                    format!("{} holds several values, and one text is needed here", quoted(&shape.name)),
                );
                return Err(vec![finding.advise(format!(
                    "add `each: {}` and write `item`, or join them: `{0} | join(', ')`",
                    shape.name
                ))]);
            }
            self.template.printed.push(reference);
            if is_whole {
                let kind = if std::ptr::eq(path, expression) { shape.kind } else { Kind::Text };
                self.template.shape = Some(Shape { kind, ..shape });
            }
        }
        Ok(())
    }

    /// A segment that needs no minijinja.
    fn part(&mut self, segment: &Segment<'_>) -> Option<Part> {
        let (expression, filter) = match segment {
            Segment::Text(text) => return Some(Part::Text((*text).into())),
            Segment::Printed(expression) => syntax::unfiltered(expression),
            Segment::Control => return None,
        };
        let (reference, shape) = self.resolve(expression).ok()??;
        match filter {
            None => Some(Part::Value(reference)),
            Some("slug") if !shape.is_list => Some(Part::Respelt(reference, slug)),
            Some("iri") if !shape.is_list => Some(Part::Respelt(reference, |text| escape_part(text).into_owned())),
            Some(_) => None,
        }
    }

    fn guarded(&mut self) -> String {
        let mut source = self.source.to_string();
        self.guards.sort_unstable();
        for (offset, guard) in self.guards.iter().rev() {
            source.insert_str(*offset, guard);
        }
        source
    }
}
