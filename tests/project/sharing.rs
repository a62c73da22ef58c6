//! `include`, `params`, `macros`, and a `base` that is a template.

use super::support::{Folder, Outcome};

/// Extracts from a page with the one item `Ada Quill`.
fn extract(folder: &Folder, keys: &str, flags: &str) -> Outcome {
    folder.write("a.html", "<LI>Ada Quill").write("w.yaml", format!("wrapper: 1\nrecords: {{css: li}}\n{keys}"));
    folder.sh(&format!("shod extract w.yaml a.html {flags}"))
}

/// What a field `value` gives, beside the field `name`.
fn value(keys: &str, template: &str) -> Outcome {
    extract(&Folder::empty(), &format!("{keys}\nfields:\n  name: {{}}\n  value: {{value: {template:?}}}"), "")
}

#[test]
fn own_keys_win_and_fields_merge_by_name() {
    let folder = Folder::empty();
    let shared = "records: {css: p}\nfields:\n  kind: {value: x, map: kinds.csv}\n  id: {value: '{{ name | slug }}'}\n  site: {value: old}";
    folder.write("shared/people.yaml", shared).write("shared/kinds.csv", "x,person");
    let outcome = extract(&folder, "include: shared/people.yaml\nfields: {name: {}, site: {value: new}}", "");
    assert_eq!(outcome.is(0, &[]).out, "kind,site,name,id\nperson,new,Ada Quill,ada-quill\n");
    folder.sh("shod check w.yaml shared/people.yaml").is(0, &["0 errors"]);
}

#[test]
fn a_fault_in_an_included_file_is_told_at_its_own_line() {
    let folder = Folder::empty();
    folder.write("one.yaml", "include: two.yaml").write("two.yaml", "\n\nfields: {a: {csss: b}}");
    extract(&folder, "include: one.yaml", "").is(2, &["two.yaml:3:14"]);
    extract(&folder, "include: none.yaml", "").is(2, &["w.yaml:3", "unreadable"]);
}

#[test]
fn a_circle_of_includes_is_shown() {
    let folder = Folder::empty();
    folder.write("one.yaml", "include: two.yaml").write("two.yaml", "include: one.yaml");
    extract(&folder, "include: one.yaml", "").is(2, &["one.yaml → two.yaml → one.yaml", "two.yaml:1"]);
}

#[test]
fn the_command_line_wins_then_the_source_the_project_and_the_wrapper() {
    let folder = Folder::empty();
    let keys = "params: {a: w, b: w, c: w, d: w}\nfields: {v: {value: '{{ params.a }}{{ params.b }}{{ params.c }}{{ params.d }}'}}";
    extract(&folder, keys, "").is(0, &["wwww"]);
    let project =
        "project: 1\nparams: {b: p, c: p, d: p}\nsources: [{wrapper: w.yaml, pages: a.html, params: {c: s, d: s}}]";
    folder.write("p.yaml", project).sh("shod extract p.yaml --param d=c").is(0, &["wpsc", "0 warnings"]);
    folder.sh("shod extract p.yaml --param e=c").is(0, &["no wrapper reads the param `e`"]);
}

#[test]
fn a_param_stays_text_and_may_stand_in_any_value() {
    value("params: {p: '{{ name }} \"x\"'}", "{{ params.p }}").is(0, &["{{ name }} \"\"x\"\""]);
    value("params: {p: 007}", "{{ params.p ~ 'a' }}").is(0, &["007a"]);
    value("params: {p: 7}", "{{ params['p'] + 1 }}").is(0, &["Quill,8"]);
    let keys = "params: {tag: b}\nfields: {v: {css: '{{ params.tag }}'}}";
    extract(&Folder::empty(), keys, "--param tag=li").is(0, &["Ada Quill"]);
    extract(&Folder::empty(), "params: {p: 'Q\\w{2}'}\nfields: {v: {regex: '{{ params.p }}'}}", "").is(0, &["\nQui\n"]);
}

#[test]
fn a_param_that_is_not_given_is_an_error() {
    value("params: {site: north}", "{{ params.sight }}").is(2, &["no param `sight`", "w.yaml:6"]);
    value("params: {site: }", "{{ params.site }}").is(2, &["--param site="]);
}

#[test]
fn a_field_named_params_or_file_wins() {
    let keys = "params: {a: x}\npage: {file: {value: own}}\nfields:\n  params: {fields: {a: {}}}\n  v: {value: '{{ params.a }} {{ page.file }}'}";
    extract(&Folder::empty(), keys, "").is(0, &["Ada Quill own"]);
    value("", "{{ page.file }}").is(0, &["Quill,a.html"]);
}

#[test]
fn a_macro_is_its_body_with_the_arguments_in_it() {
    let macros = "macros:\n  id(text): 'p/{{ text | slug }}'\n  both(a, slug): '{{ id(a) }}+{{ slug | slug }}'\n  \
        tag(x): '{% if x %}yes{% endif %}'";
    value(macros, "{{ both(name ~ ' Jr', 'A, b') }}").is(0, &["p/ada-quill-jr+a-b"]);
    value(macros, "{{ id(id(name)) | upper }}").is(0, &["P/P-ADA-QUILL"]);
    value(macros, "é {{ tag(name) }}").is(0, &["é yes"]);
    value(macros, "{{ tag(name) | upper }}").is(2, &["cannot be a part of an expression"]);
    value(macros, "{{ id(name, 2) }}").is(2, &["`id` takes 1 argument, not 2"]);
    let hiding = "macros: {all(x): '{% for name in [1] %}{{ x }}{% endfor %}'}";
    value(hiding, "{{ all(name) }}").is(2, &["has a `name` of its own"]);
    value(macros, "{{ bothh(name, 2) }}").is(2, &["did you mean `both`"]);
}

#[test]
fn macros_that_never_end_are_refused() {
    value("macros: {a(x): '{{ b(x) }}', b(x): '{{ a(x) }}'}", "{{ a(name) }}").is(2, &["a → b → a"]);
    let doubling: String = (0..30).map(|n| format!("\n  m{n}(): '{{{{ m{0}() }}}}{{{{ m{0}() }}}}'", n + 1)).collect();
    for last in ["x", "''"] {
        value(&format!("macros:{doubling}\n  m30(): {last}"), "{{ m0() }}").is(2, &["error[limit]"]);
    }
}

#[test]
fn a_macro_makes_no_key_of_an_empty_field() {
    let folder = super::campus();
    let wrapper = super::STAFF.replace("~{{ Login }}", "{{ key(Mail) }}");
    folder.write("staff.yaml", format!("{wrapper}macros: {{key(mail): 'mailto:{{{{ mail }}}}'}}"));
    folder.sh("shod run p.yaml").is(1, &["empty-key", "2 rejected"]);
}

#[test]
fn base_may_read_params_and_the_name_of_the_file() {
    let url = |base: &str| value(&format!("params: {{site: north}}\nbase: {base:?}"), "{{ page.url }}");
    url("http://{{ params.site | upper | lower }}.example/").is(0, &["http://north.example/a.html"]);
    url("http://{{ params.site }}.example/{{ page.file | replace('.html', '/') }}")
        .is(0, &["http://north.example/a/\n"]);
    url("http://{{ name }}.example/").is(2, &["`base` can read only"]);
    url("{{ page.file }}").is(1, &["`a.html` is not an absolute URL"]);
}
