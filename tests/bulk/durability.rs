//! Jobs that are cut off: by `kill -9`, by a disk without room, and by signals.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, mpsc};
use std::time::Instant;

use crate::archives::page;
use crate::crawling::{person, site};
use crate::server::{Server, stall};
use crate::support::Folder;
use crate::{WRAPPER, names, sh, workplace};

const ROWS: usize = 150;
/// Enough for a run to take several transactions.
const PAGES: usize = if cfg!(debug_assertions) { 150 } else { 2500 };

fn start(folder: &Folder, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shod"));
    command.args(arguments.split(' ')).current_dir(folder.path("")).env_clear().env("SHOD_CACHE", ".cache");
    command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Archives `0.warc` to `2.warc` of the same pages, each of whose rows names its page and its archive.
fn editions() -> Folder {
    let folder = workplace();
    for edition in 0..3 {
        let pages =
            (0..PAGES).map(|at| page(&format!("http://a.example/{at}"), &format!("<li>{at}-{edition}").repeat(ROWS)));
        folder.write(format!("{edition}.warc"), pages.collect::<Vec<_>>().concat());
    }
    folder
}

/// Asserts that the file is sound, and that each page is there whole and once, or not at all. Gives their editions.
fn editions_stored(folder: &Folder) -> Vec<String> {
    let count = sh(folder, "shod kb count kb").is(0, &[]).out;
    let check = |base: rusqlite::Connection| base.query_row("PRAGMA integrity_check", [], |row| row.get(0));
    assert_eq!(rusqlite::Connection::open(folder.path("kb")).and_then(check), Ok(String::from("ok")));
    if count.starts_with("0 sources, 0 claims") {
        return Vec::new();
    }
    let rows = sh(folder, "shod query 'called(?x, ?n)' --count-by n --kb kb --format csv").is(0, &[]).rows();
    let whole =
        |row: &str| row.strip_suffix(&format!(",{ROWS}"))?.split_once('-').map(|(a, b)| (a.to_owned(), b.to_owned()));
    let (pages, editions): (BTreeSet<_>, Vec<_>) = rows.split(' ').map(|row| whole(row).expect(row)).unzip();
    assert_eq!(pages.len(), editions.len());
    assert!(
        count.starts_with(&format!("{} source", pages.len()))
            && count.contains(&format!(" {} claims", pages.len() * ROWS))
    );
    editions
}

fn assert_resuming_gives_an_unbroken_run(folder: &Folder) {
    folder.ok("shod run w.yaml 0.warc --kb kb && shod run w.yaml 0.warc --kb whole");
    folder.ok(
        "for kb in kb whole; do shod convert --kb $kb --format nq -o $kb.nq; done; test -s kb.nq && cmp kb.nq whole.nq",
    );
}

/// `KILLS=200` runs it in full.
#[test]
fn a_killed_write_leaves_whole_pages_and_resumes_to_the_same_claims() {
    let (folder, mut random, started) = (editions(), fastrand::Rng::with_seed(9), Instant::now());
    start(&folder, "run w.yaml 0.warc --kb kb").wait().unwrap();
    let (length, kills) = (started.elapsed(), std::env::var("KILLS").map_or(6, |kills| kills.parse().unwrap()));
    let (mut killed, mut midway) = (0, 0);
    for round in 1.. {
        if round % 5 == 1 {
            folder.ok("rm -f kb kb-*; : > kb");
        }
        let mut child = start(&folder, &format!("run w.yaml {}.warc --kb kb", round % 3));
        std::thread::sleep(length.mul_f64(random.f64()));
        child.kill().unwrap();
        killed += usize::from(child.wait().unwrap().code().is_none());
        let done = editions_stored(&folder).iter().filter(|edition| **edition == (round % 3).to_string()).count();
        midway += usize::from((1..PAGES).contains(&done));
        if killed == kills {
            break;
        }
    }
    println!("{killed} kills, of which {midway} left some pages of their run and not all");
    assert_resuming_gives_an_unbroken_run(&folder);
}

#[test]
fn a_disk_without_room_stops_the_run_and_leaves_whole_pages() {
    let folder = editions();
    folder.write("one.warc", page("http://a.example/0", &"<li>0-1".repeat(ROWS)));
    for blocks in [8, 200, 900, 1200] {
        let command = format!("trap '' XFSZ; ulimit -f {blocks}; shod run w.yaml 0.warc --kb kb");
        sh(&folder, &command).is(2, &["error[knowledge-base]", "make room"]);
        assert!(editions_stored(&folder).len() < PAGES);
        (blocks == 200).then(|| folder.ok("shod run w.yaml one.warc --kb kb"));
    }
    assert_resuming_gives_an_unbroken_run(&folder);
}

/// Rewrites a knowledge base as format 1 has it, which is without the checksums and the chain of postings.
fn downgrade(folder: &Folder, name: &str) {
    let tables =
        ["sources", "blocks", "predicates", "scopes", "ontologies", "segments", "postings", "gaps", "counter", "notes"];
    let checksums: String = tables.map(|table| format!("ALTER TABLE {table} DROP COLUMN checksum;")).concat();
    let rest = "ALTER TABLE segments DROP COLUMN last; ALTER TABLE postings DROP COLUMN previous; DROP TABLE totals;";
    let connection = rusqlite::Connection::open(folder.path(name)).unwrap();
    connection.execute_batch(&format!("{checksums} {rest} PRAGMA user_version = 1")).unwrap();
}

fn format_of(folder: &Folder) -> u32 {
    let connection = rusqlite::Connection::open(folder.path("kb")).unwrap();
    connection.query_row("PRAGMA user_version", [], |row| row.get(0)).unwrap()
}

/// The write itself is tiny, so nearly all of its time is the migration. `KILLS=200` runs it in full.
#[test]
fn a_killed_migration_loses_nothing() {
    let (folder, mut random) = (editions(), fastrand::Rng::with_seed(4));
    folder.ok("shod run w.yaml 0.warc --kb old && shod convert --kb old --format nq -o whole.nq");
    downgrade(&folder, "old");
    let migrate = || {
        folder.ok("rm -f kb kb-*; cp old kb");
        (Instant::now(), start(&folder, "kb add kb staff.html"))
    };
    let (started, mut child) = migrate();
    child.wait().unwrap();
    let (length, kills) = (started.elapsed(), std::env::var("KILLS").map_or(4, |kills| kills.parse().unwrap()));
    assert_eq!(format_of(&folder), 2);
    let (mut killed, mut undone) = (0, 0);
    while killed < kills {
        let (_, mut child) = migrate();
        std::thread::sleep(length.mul_f64(random.f64()));
        child.kill().unwrap();
        killed += usize::from(child.wait().unwrap().code().is_none());
        let has_log = folder.path("kb-wal").exists();
        folder.ok("shod kb verify kb && shod convert --kb kb --format nq | grep -F '#called> \"' | cmp - whole.nq");
        undone += usize::from(has_log && format_of(&folder) == 1);
    }
    println!("{killed} kills, of which {undone} came with the file open and its migration not committed");
    folder.ok("shod kb add kb staff.html && shod kb forget kb '*staff.html' && shod kb verify kb");
    assert_eq!((format_of(&folder), editions_stored(&folder).len()), (2, PAGES));
}

/// Starts a command, and waits until it asks for a path.
fn stalled(server: &Server, path: &str, folder: &Folder, arguments: &str) -> Child {
    let (sender, arrival) = mpsc::channel();
    let sender = Mutex::new(sender);
    server.on(path, move |_, stream| sender.lock().unwrap().send(()).map_or(0, |()| stall(stream) + 1));
    let child = start(folder, &format!("{arguments} -j1 --timeout 600"));
    arrival.recv().unwrap();
    child
}

#[test]
fn no_signal_leaves_a_temporary_file_even_if_a_second_ends_the_process() {
    let (server, folder) = (Server::start(), workplace());
    let arguments = format!("run w.yaml {}/1 -o out.html --rejects r.csv --report r.json", server.url);
    for signal in ["TERM", "HUP"] {
        let child = stalled(&server, "/1", &folder, &arguments);
        folder.ok(&format!("ls -A | grep shod- && kill -{signal} {}", child.id()));
        let output = child.wait_with_output().unwrap();
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("interrupted"));
        assert_eq!(folder.ok("ls -A | grep -c shod- || true"), "0\n");
    }
    // A job that waits on a pipe cannot stop by itself.
    folder.ok("mkfifo pipe");
    let mut child = start(&folder, "run w.yaml pipe -o out.html --report r.json -j1");
    let _open = std::fs::File::options().write(true).open(folder.path("pipe")).unwrap();
    folder.ok(&format!("ls -A | grep shod- && kill -TERM {0} && kill -INT {0}", child.id()));
    assert!(matches!(child.wait().unwrap().code(), Some(130 | 143)));
    assert_eq!(folder.ok("ls -A | grep -c 'shod-\\|out.html' || true"), "0\n");
}

#[test]
fn every_job_says_that_a_signal_has_stopped_it() {
    let (server, folder) = (Server::start(), workplace());
    folder.write("out", "earlier");
    for (number, command) in ["convert -o out", "check", "query ASK{}"].into_iter().enumerate() {
        let child = stalled(&server, &format!("/{number}"), &folder, &format!("{command} {}/{number}", server.url));
        folder.ok(&format!("kill -TERM {}", child.id()));
        let output = child.wait_with_output().unwrap();
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    }
    assert_eq!(folder.read("out"), b"earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = workplace();
    let hang_up = "mkfifo pipe; nohup shod extract w.yaml pipe > out & exec 3> pipe; kill -HUP $!; sleep 0.2";
    sh(&folder, &format!("{hang_up}; echo '<li>Ada' >&3; exec 3>&-; wait $! && cat out")).is(0, &["Ada"]);
}

/// Runs a command until it asks for a path, presses Ctrl-C, and gives its messages.
fn interrupt(server: &Server, path: &str, folder: &Folder, arguments: &str) -> String {
    let child = stalled(server, path, folder, arguments);
    folder.ok(&format!("kill -INT {}", child.id()));
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    server.log();
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_crawl_that_is_interrupted_goes_on_without_asking_again() {
    let (server, folder) = site();
    server.page("/", person("A", "b c")).page("/b", person("B", "d")).page("/d", person("D", ""));
    let command = format!("crawl {}/ --kb kb", server.url);
    assert!(interrupt(&server, "/c", &folder, &command).contains("error[interrupted]"));
    assert_eq!(names(&folder), "A B");
    server.page("/c", person("C", ""));
    sh(&folder, &format!("shod {command}")).is(0, &["4 pages, 2 unchanged"]);
    assert_eq!((names(&folder), server.paths()), ("A B C D".into(), "/o /c /d".into()));
}

#[test]
fn an_interrupted_run_keeps_its_pages_and_spares_an_earlier_output() {
    let (server, folder) = (Server::start(), workplace());
    folder.write("w.yaml", format!("{WRAPPER}next: {{css: a}}")).write("out.html", "earlier");
    server.page("/1", "<a href=2></a><li>A");
    interrupt(&server, "/2", &folder, &format!("run w.yaml {}/1 -o out.html", server.url));
    assert_eq!(
        (folder.read("out.html"), folder.ok("ls -A | grep -c shod- || true")),
        (b"earlier".into(), "0\n".into())
    );
    let command = format!("run w.yaml {}/1 --kb kb --report r.json", server.url);
    interrupt(&server, "/2", &folder, &command);
    sh(&folder, "cat r.json").is(0, &["\"finished\": false"]);
    server.page("/2", "<li>B");
    sh(&folder, &format!("shod {command}")).is(0, &["2 pages, 1 unchanged"]);
    assert_eq!(names(&folder), "A B");
}
