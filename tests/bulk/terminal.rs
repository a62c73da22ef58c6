//! What reaches the user's terminal, and what becomes of a job whose reader has gone.

use crate::{WRAPPER, sh, workplace};

/// Runs its arguments with a terminal for all their output, and prints what that got.
const IN_TERMINAL: &str = "python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])'";

#[test]
fn no_control_character_of_a_page_or_its_name_reaches_a_terminal() {
    let (folder, text) = (workplace(), "A\u{1b}]0;x\u{7}B\u{9b}2JC\u{7f}D\u{8}E");
    let page = format!("<meta charset=utf-8><h1>{text}</h1><ul><li>{text}<li>{text}s<li>{text}z</ul>");
    folder
        .write(format!("site/{text}.html"), page)
        .write("n.yaml", WRAPPER.replace("name: {}", "name: {type: number}"));
    let is_clean =
        |said: &str| said.contains("2JC") && !said.contains(|c: char| c.is_control() && !"\r\n\t".contains(c));
    let messages =
        ["check n.yaml site", "check n.yaml site --format json", "inspect site", "inspect site --format json"];
    let tables = ["query 'called(?x, ?n)' w.yaml site --explain", "extract w.yaml site --explain", "kb list kb"];
    folder.ok("shod run w.yaml site --kb kb");
    for command in messages.into_iter().chain(tables).chain(["learn site -o l.yaml"]) {
        let outcome = sh(&folder, &format!("shod {command}"));
        assert!(is_clean(&format!("{}{}", outcome.out, outcome.err)), "{command}: {:?} {:?}", outcome.out, outcome.err);
    }
    for command in
        ["extract w.yaml site", "run w.yaml site", "run w.yaml site -o /dev/stdout", "convert --kb kb --format ttl"]
    {
        let shown = folder.ok(&format!("{IN_TERMINAL} shod {command}"));
        assert!(is_clean(&shown), "{command}: {shown:?}");
    }
    assert!(folder.ok("shod extract w.yaml site").contains(text));
}

#[test]
fn a_closed_pipe_cuts_no_other_output_short() {
    let folder = workplace();
    (0..40).for_each(|page| _ = folder.write(format!("site/{page}.html"), "<li>Ada Quill".repeat(200)));
    let closed = |options: &str| format!("{{ shod run w.yaml site {options}; echo status $? >&2; }} | head -c 1");
    sh(&folder, &closed("")).is(0, &["status 0"]);
    sh(&folder, &format!("{}; cat r.json; shod kb count kb", closed("--report r.json -o - --kb kb")))
        .is(0, &["status 0", "\"finished\": true", "40 sources, 8000 claims"]);
    sh(&folder, &closed("--report r.json -o /dev/stdout")).is(0, &["status 2", "cannot write"]);
}

#[test]
fn an_output_template_is_run_or_refused_however_deep_it_is() {
    let folder = workplace();
    folder.write("p.html", "<li>Ada");
    let nested = "{% set n = namespace(v=1) %}{% for i in range(50000) %}{% set n.v = [n.v] %}{% endfor %}{{ n.v }}";
    let chains = |n: usize| {
        [
            format!("{{% if 0 %}}{}{{% endif %}}", "{% elif 0 %}".repeat(n)),
            format!("{{{{ page.url{} }}}}", " ~ 1".repeat(n)),
            format!("{{{{ 1{} }}}}", "|abs".repeat(n)),
            format!("{{{{ {}1 }}}}", "0 if 0 else ".repeat(n / 100)),
        ]
    };
    let endless =
        ["{% macro m(v) %}{{ m([v]) }}{% endmacro %}{{ m(1) }}", nested, &format!("{{{{ {} }}}}", "(".repeat(9000))];
    let circle = "{% set n = namespace() %}{% set n.v = n %}{{ n }}".to_owned();
    for template in chains(7900).into_iter().chain([circle]) {
        sh(folder.write("t.j2", &template), "shod run w.yaml p.html --template t.j2").is(0, &[]);
    }
    for template in chains(1_000_000).iter().map(String::as_str).chain(endless) {
        let outcome = sh(folder.write("t.j2", template), "shod run w.yaml p.html --template t.j2");
        assert!(
            matches!(outcome.status, 1 | 2) && outcome.err.contains("t.j2:1"),
            "{}: {}",
            &template[..30],
            outcome.err
        );
    }
}
