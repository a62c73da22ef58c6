//! Every program of `examples/` runs, and prints what it is there to show.
// Each has a `main` of its own.
#![allow(dead_code)]

#[path = "../../examples/check.rs"]
mod check;
#[path = "../../examples/convert.rs"]
mod convert;
#[path = "../../examples/diff.rs"]
mod diff;
#[path = "../../examples/extract.rs"]
mod extract;
#[path = "../../examples/knowledge_base.rs"]
mod knowledge_base;
#[path = "../../examples/learn.rs"]
mod learn;
#[path = "../../examples/project.rs"]
mod project;
#[path = "../../examples/query.rs"]
mod query;
#[path = "../../examples/run.rs"]
mod run;

type Program = fn(&mut Vec<u8>) -> Result<(), Box<dyn std::error::Error>>;

#[test]
fn every_example_prints_what_it_shows() {
    let programs: [(Program, &[&str]); 9] = [
        (check::run, &["line 3: unknown-name: did you mean `cs.Professor`?"]),
        (
            convert::run,
            &["<http://example.edu/ada> <http://example.edu/advises> <http://example.edu/wen> .", "# 2 claims"],
        ),
        (diff::run, &["http://example.edu/ada has moved to 31, says april.ttl:1", "3 differences in 4 claims"]),
        (extract::run, &["Ned O'Rook joined on 1989-01-09", "4 records, 0 rejected"]),
        (
            knowledge_base::run,
            &["stored 28 claims", "1 page unchanged", "4 members", "28 claims are sound", "forgot 28 claims"],
        ),
        (learn::run, &["wrapper: 1", r#"[("name", "Wen Tern"), ("room", "31")]"#]),
        (project::run, &["named/the-chair is http://cs.marlow.example/~quill/: your decision", "# 4 keys merged"]),
        (query::run, &["chair: Ada Quill", "faculty: 4"]),
        (run::run, &["cs:Chair", "Course", "# 2 pages, 0 findings"]),
    ];
    assert_eq!(programs.len(), crate::support::files("examples").len());
    for (program, lines) in programs {
        let mut out = Vec::new();
        program(&mut out).unwrap();
        let out = String::from_utf8(out).unwrap();
        lines.iter().for_each(|line| assert!(out.contains(line), "`{line}` is not in:\n{out}"));
    }
}
