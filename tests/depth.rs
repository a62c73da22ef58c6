//! No wrapper and no page overflows the stack of a thread of 2 MiB, which is what a program's own threads have.
//! Each kind of nesting is tried at growing depths: it works while it is shallow, and ends in a `limit` finding.

mod support;

use shod::{Error, Finding, Wrapper};
use support::Folder;

const PAGE: &str = "<p><b>a</b>";

/// The codes of the errors that a wrapper's text after its first line gives on a page.
fn errors(wrapper: &str, page: &str) -> Vec<&'static str> {
    let folder = Folder::empty();
    folder.write("w.yaml", format!("wrapper: 1\n{wrapper}\n"));
    let codes = |findings: &[Finding]| findings.iter().filter(|found| found.is_error()).map(Finding::code).collect();
    let read = || match Wrapper::load(folder.path("w.yaml")) {
        Ok(wrapper) => codes(wrapper.records("p.html", page).1.findings()),
        Err(Error::Invalid(findings)) => codes(&findings),
        Err(other) => panic!("{other}"),
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, read).unwrap().join().unwrap()
    })
}

/// The depths lie on both sides of each limit.
#[track_caller]
fn is_bounded(errors_at: impl Fn(usize) -> Vec<&'static str>) {
    assert_eq!(errors_at(2), [""; 0]);
    for depth in [10, 12, 15, 24, 30, 31, 32, 41, 49, 62, 99, 123, 127, 200, 250, 255, 400, 1000] {
        let codes = errors_at(depth);
        assert!(codes.iter().all(|code| *code == "limit"), "{depth}: {codes:?}");
    }
    assert_eq!(errors_at(4200).first(), Some(&"limit"));
}

fn nested(opening: &str, core: &str, closing: &str, depth: usize) -> String {
    format!("{}{core}{}", opening.repeat(depth), closing.repeat(depth))
}

fn template(text: &str) -> Vec<&'static str> {
    errors(&format!("fields:\n  a: {{}}\n  b:\n    optional: true\n    value: >-\n      {text}"), PAGE)
}

#[test]
fn expressions_are_bounded() {
    let forms = [
        ("(", ")"),
        ("[", "]"),
        ("a|default(", ")"),
        ("", "~a"),
        ("", "|trim"),
        ("", " or a"),
        ("not ", ""),
        ("", "[0]"),
        ("", " is defined"),
        ("a if a else ", ""),
    ];
    for (opening, closing) in forms {
        is_bounded(|depth| template(&format!("{{{{ {} }}}}", nested(opening, "a", closing, depth))));
    }
    is_bounded(|depth| template(&format!("{{{{ {} }}}}", nested("(", &nested("not ", "a", "", 220), ")", depth))));
    is_bounded(|depth| errors(&format!("records: {{where: '{}'}}", nested("", "text", " or 1", depth)), PAGE));
}

#[test]
fn statements_are_bounded() {
    is_bounded(|depth| template(&nested("{%if a%}", "x", "{%endif%}", depth)));
    is_bounded(|depth| template(&nested("{%for i in a%}", "x", "{%endfor%}", depth)));
    is_bounded(|depth| template(&format!("{{%if a%}}x{}{{%endif%}}", "{%elif a%}".repeat(depth))));
}

#[test]
fn values_that_a_template_nests_are_bounded() {
    let looped = |start: &str, step: &str, depth: usize| {
        let each = format!("{{% for i in range({depth}) %}}{{% set n.x = {step} %}}{{% endfor %}}");
        template(&format!("{{% set n = namespace(x={start}) %}}{each}{{{{ n.x }}}}"))
    };
    for step in ["[n.x]", "{'k': n.x}", "n", "namespace(x=n.x)"] {
        is_bounded(|depth| looped("1", step, depth));
    }
    assert_eq!(looped("[1, 2]", "n.x[0:]", 5000), [""; 0]);
    is_bounded(|depth| template(&format!("{{%set x=1%}}{}{{{{x}}}}", "{%set x=[[[[[[[[x]]]]]]]]%}".repeat(depth))));
    for deeper in ["x".to_owned(), nested("[", "x", "]", 25)] {
        let call = format!("{{%if n%}}{{{{m(n-1,{deeper})}}}}{{%else%}}{{{{x}}}}{{%endif%}}");
        is_bounded(|depth| template(&format!("{{%macro m(n,x)%}}{call}{{%endmacro%}}{{{{m({},1)}}}}", depth - 1)));
        let call = format!("{{%if loop.depth<DEPTH%}}{{{{loop([{deeper}])}}}}{{%else%}}{{{{x}}}}{{%endif%}}");
        let whole = format!("{{%for x in [1] recursive%}}{call}{{%endfor%}}");
        is_bounded(|depth| template(&whole.replace("DEPTH", &depth.to_string())));
    }
}

#[test]
fn selectors_are_bounded_on_the_deepest_and_widest_pages() {
    let page = format!("{}{}", "<i>".repeat(1000), "<b>a</b>".repeat(1000));
    let selected = |css: String| errors(&format!("fields: {{a: {{css: '{css}', optional: true}}}}"), &page);
    is_bounded(|depth| selected(nested(":not(", "b", ")", depth)));
    is_bounded(|depth| selected(nested(":is(i>i>i>", "i:has(b)", ")", depth)));
    is_bounded(|depth| selected(nested("i>", "b", "", depth)));
    is_bounded(|depth| selected(nested("b+", "b", "", depth)));
}

#[test]
fn yaml_and_what_a_wrapper_nests_in_it_are_bounded() {
    is_bounded(|depth| errors(&format!("fields: {}", nested("{a: {fields: ", "{a: {}}", "}}", depth)), PAGE));
    is_bounded(|depth| errors(&format!("fields: {{a: {}}}", nested("{first: ", "{css: b}", "}", depth)), PAGE));
    let instance = |depth| nested("{relations: {rdfs.seeAlso: {instance: ", "{key: a}", "}}}", depth);
    is_bounded(|depth| errors(&format!("fields: {{a: {{}}}}\ninstances: {}", instance(depth)), PAGE));
    let preceding = |depth| nested("{preceding: ", "{css: b}", "}", depth);
    is_bounded(|depth| errors(&format!("fields: {{a: {{optional: true, preceding: {}}}}}", preceding(depth)), PAGE));
}

#[test]
fn regular_expressions_are_bounded() {
    for (opening, closing) in [("(", ")"), ("(?:b|", ")+"), ("[a", "]"), ("", "{1}")] {
        let regex = |depth| nested(opening, "a", closing, depth);
        is_bounded(|depth| errors(&format!("fields: {{a: {{regex: '{}'}}}}", regex(depth)), PAGE));
    }
}

#[test]
fn pages_are_bounded() {
    let found = |openings: String| errors("fields: {a: {css: 'body:has(b) b'}}", &(openings + PAGE));
    is_bounded(|depth| found((0..depth).map(|number| format!("<x{number}>")).collect()));
    assert_eq!(found((0..4090).map(|number| format!("<x{number}>")).collect()), [""; 0]);
    // As in a browser, these are flattened.
    for opening in ["<div>", "<ul><li>", "<table><tr><td>"] {
        assert_eq!(found(opening.repeat(9000)), [""; 0]);
    }
    // The text of a comment or a title is read as a page of its own.
    let comments = format!("<title>{}a</title>", "<title><!-- ".repeat(9000));
    assert_eq!(errors("fields: {a: {css: title}}", &comments), [""; 0]);
}
