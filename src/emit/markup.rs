//! A minijinja template that writes markup. Whatever it prints is escaped, so a page's text stays text.

use std::io;
use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior, Value};

use crate::diagnostic::{Finding, Source, Span, limits};
use crate::extract::template::bounds::{self, Bounds, Limits};
use crate::extract::template::{add_filters, cause};

/// The template without the blocks that stand once in an output.
const BODY: &str = "{% extends 'whole' %}{% block header %}{% endblock %}{% block footer %}{% endblock %}";
/// What [`BODY`] and a block add to minijinja's measure of depth.
const BODY_DEPTH: usize = 20;

/// A user's template runs on a thread with this much stack, of which only what it uses costs memory.
const STACK: usize = 512 << 20;
/// What that stack has room for, even in a debug build.
const LIMITS: Limits = Limits {
    bytes: limits::PAGE_BYTES,
    depth: 150,
    links: 8000,
    call_depth: 500,
    help: "make it simpler; a look-up in a map can stand for many `elif`s",
};

/// minijinja compiles, runs and frees a template by recursion.
pub fn on_large_stack<T: Send>(job: impl FnOnce() -> Result<T, Finding> + Send) -> Result<T, Finding> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, job).map_err(|cause| {
            limits::exceeded(format!("there is no room to run the template: {cause}")).advise("try with a lower `-j`")
        })?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

pub struct Markup {
    environment: Environment<'static>,
    source: Arc<Source>,
}

impl Markup {
    pub fn new(source: Arc<Source>) -> Result<Self, Finding> {
        let mut environment = Environment::new();
        let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
        environment.set_syntax(syntax.expect("the default delimiters are valid"));
        environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        // minijinja's own escaper also escapes `/`, which makes keys unreadable.
        environment.set_formatter(|out, _, value| {
            let mut text = value.to_string();
            if !value.is_safe() {
                escape(&std::mem::take(&mut text), &mut text);
            }
            Ok(out.write_str(&text)?)
        });
        add_filters(&mut environment);
        environment.add_filter("_kept", bounds::kept);
        let measured = Bounds::within(&LIMITS, source.text(), false);
        let bounds = measured.map_err(|(finding, offset)| finding.at(source.at(Span::new(offset, offset))))?;
        environment.set_recursion_limit(bounds.recursion_limit() + BODY_DEPTH);
        let mut text = source.text().to_owned();
        bounds.guards.iter().rev().for_each(|(offset, guard)| text.insert_str(*offset, guard));
        let added = environment.add_template_owned("whole", text.replace("\r\n", "\n"));
        let added = added.and_then(|()| environment.add_template("body", BODY));
        let markup = Self { environment, source };
        added.map_err(|error| markup.fault(&error))?;
        Ok(markup)
    }

    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// What stands for one page. The more claims and records it has, the more steps it may take.
    pub fn body(&self, context: Value, size: usize) -> Result<String, Finding> {
        let mut out = Bounded(Vec::new());
        let environment = self.fuelled(size);
        let rendered = environment.get_template("body").and_then(|body| body.render_captured_to(context, &mut out));
        rendered.map_err(|error| self.fault(&error))?;
        Ok(String::from_utf8(out.0).unwrap_or_default())
    }

    /// The `header` and `footer` blocks, each empty if there is none.
    pub fn frame(&self, context: Value) -> Result<[String; 2], Finding> {
        if !self.source.text().contains("block") {
            return Ok(Default::default());
        }
        let environment = self.fuelled(0);
        let whole = environment.get_template("whole").map_err(|error| self.fault(&error))?;
        // Running the whole template first defines its macros and variables; its faults are a page's to report.
        let mut run = whole.render_captured_to(context, io::sink()).ok();
        let mut block = |name: &str| {
            let rendered = match &mut run {
                Some(run) => run.with_state_mut(|state| state.render_block(name)),
                None => whole.new_state().render_block(name),
            };
            rendered.or_else(|error| match error.kind() {
                ErrorKind::UnknownBlock => Ok(String::new()),
                _ => Err(self.fault(&error)),
            })
        };
        Ok([block("header")?, block("footer")?])
    }

    fn fuelled(&self, size: usize) -> Environment<'static> {
        let mut environment = self.environment.clone();
        environment.set_fuel(Some(limits::TEMPLATE_STEPS + limits::STEPS_PER_CLAIM * size as u64));
        environment
    }

    fn fault(&self, outer: &minijinja::Error) -> Finding {
        let inner = std::iter::successors(Some(outer), |error| std::error::Error::source(*error)?.downcast_ref());
        let error = inner.last().unwrap_or(outer);
        let finding = match error.kind() {
            ErrorKind::OutOfFuel | ErrorKind::WriteFailure => {
                limits::exceeded("this template does too much work for one page").advise("check its loops")
            }
            ErrorKind::SyntaxError => {
                Finding::error("bad-template", format!("the output template cannot be read: {}", cause(error)))
                    .advise("check that each `{{`, `{%` and block is closed; the syntax is minijinja's")
            }
            _ => Finding::error("bad-template", format!("the output template fails: {}", cause(error)))
                .advise("it may read `instances`, `ontologies`, `records` and `page`; the manual lists their parts"),
        };
        finding.at(self.source.at(error.line().map_or(Span::default(), |line| self.source.line_span(line))))
    }
}

/// Refuses more output than a page may hold.
struct Bounded(Vec<u8>);

impl io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > limits::PAGE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Adds a text to HTML or XML, in an attribute or outside. Line ends and tabs would not survive in an attribute.
pub fn escape(text: &str, out: &mut String) {
    let mut done = 0;
    for (at, byte) in text.bytes().enumerate() {
        let entity = match byte {
            b'?'.. => continue,
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\'' => "&#39;",
            b'\t' => "&#9;",
            b'\n' => "&#10;",
            b'\r' => "&#13;",
            _ => continue,
        };
        out.push_str(&text[std::mem::replace(&mut done, at + 1)..at]);
        out.push_str(entity);
    }
    out.push_str(&text[done..]);
}
