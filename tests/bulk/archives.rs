//! WARC, zip, tar and JSON Lines, sound and damaged.

use std::io::{Cursor, Write};

use crate::support::Folder;
use crate::{ONTOLOGY, gzip, names, sh, workplace};

pub fn record(url: &str, answer: &[u8]) -> Vec<u8> {
    let head = format!(
        "WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\nContent-Length: {}\r\n\r\n",
        answer.len()
    );
    [head.as_bytes(), answer, b"\r\n\r\n"].concat()
}

pub fn page(url: &str, html: &str) -> Vec<u8> {
    record(url, format!("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n{html}").as_bytes())
}

fn records(count: usize) -> Vec<Vec<u8>> {
    (0..count).map(|number| page(&format!("http://a.example/{number}"), &format!("<li>{number}"))).collect()
}

#[test]
fn what_wget_and_warcio_wrote_gives_the_claims_of_the_page_itself() {
    let folder = Folder::checkout();
    let wanted = folder.ok("shod run wrappers/faculty.yaml --format nq");
    let wrapper = String::from_utf8(folder.read("wrappers/faculty.yaml")).unwrap();
    folder
        .write("wrappers/faculty.yaml", wrapper.replace("base: http://cs.marlow.example/", "urls: ['*/faculty.html']"));
    for archive in ["fixtures/archives/wget.warc.gz", "fixtures/archives/warcio.warc.gz"] {
        assert_eq!(folder.ok(&format!("shod run wrappers/faculty.yaml {archive} --format nq")), wanted);
        assert_eq!(folder.ok(&format!("gzip -dc {archive} | shod run wrappers/faculty.yaml - --format nq")), wanted);
    }
}

#[test]
fn a_body_is_read_through_its_encodings_and_other_answers_are_counted() {
    let (folder, packed) = (workplace(), gzip(b"<li>\xE1\xC4\xC1"));
    let head = "HTTP/1.1 200 OK\r\nContent-Type: text/html; charset=koi8-r\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n";
    let chunks =
        packed.chunks(7).flat_map(|chunk| [format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
    let archive = [
        record("<http://a.example/1>", &[head.into(), chunks.collect::<Vec<u8>>(), b"0\r\n\r\n".into()].concat()),
        record("http://a.example/2", b"HTTP/1.1 404 No\r\nContent-Type: text/html\r\n\r\n<li>Lost"),
        record("http://a.example/3.html", b"HTTP/1.1 200 OK\r\nContent-Type: image/gif\r\n\r\n<li>Dots"),
        record("http://a.example/4", b"HTTP/1.1 200 OK\r\nContent-Encoding: br\r\n\r\n\x0B\x03\x80<li>Ned\x03"),
    ];
    folder.write("a.warc", archive.concat());
    let outcome = sh(&folder, "shod extract w.yaml a.warc --source").is(0, &["2 other files passed over"]);
    assert_eq!(outcome.rows(), "http://a.example/1,1,Ада http://a.example/4,1,Ned");
}

#[test]
fn a_damaged_record_costs_only_itself() {
    let (folder, sound) = (workplace(), records(5));
    let edited = |from: &str, to: &str| String::from_utf8(sound[2].clone()).unwrap().replace(from, to).into_bytes();
    let plain = [
        edited("Length: 49", "Length: 9"),
        edited("Length: 49", "Length: 80"),
        edited("Length: 49", "Length: 99999999999"),
        edited("WARC/1.1", "W"),
        edited("Content-Length", "Size"),
        sound[2][..110].into(),
        sound[2][..40].into(),
    ];
    let (member, mut random) = (gzip(&sound[2]), fastrand::Rng::with_seed(1));
    let flipped = (0..12).map(|_| {
        let mut member = member.clone();
        *random.choice(&mut member[10..]).unwrap() ^= 0x55;
        member
    });
    let packed: Vec<_> = flipped.chain([3, 20, 60, member.len() - 3].map(|end| member[..end].into())).collect();
    for (number, (damaged, is_packed)) in
        plain.iter().map(|it| (it, false)).chain(packed.iter().map(|it| (it, true))).enumerate()
    {
        let mut parts: Vec<_> =
            sound.iter().map(|record| if is_packed { gzip(record) } else { record.clone() }).collect();
        parts[2] = damaged.clone();
        let outcome = sh(folder.write("a", parts.concat()), "shod extract w.yaml - < a");
        assert_eq!(outcome.rows(), "0 1 3 4", "damage {number}: {}", outcome.err);
        outcome.is(1, &["error[damaged-record]: record 3", "1 error"]);
    }
}

#[test]
fn an_archive_that_is_cut_anywhere_gives_all_that_came_before() {
    let (folder, mut random) = (workplace(), fastrand::Rng::with_seed(2));
    let whole = records(40).concat();
    for bytes in [gzip(&whole), records(40).iter().flat_map(|record| gzip(record)).collect(), whole] {
        for _ in 0..4 {
            let end = random.usize(bytes.len() / 2..bytes.len());
            let outcome = sh(folder.write("a.warc", &bytes[..end]), "shod extract w.yaml a.warc");
            let count = outcome.out.lines().count() - 1;
            assert_eq!(outcome.rows(), (0..count).map(|it| it.to_string()).collect::<Vec<_>>().join(" "));
            assert!(count > 0);
            outcome.is(2, &["the archive breaks off here", "1 error"]);
        }
    }
}

fn zip_of(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file(*name, options).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tar_of(files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        tar.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

#[test]
fn zip_and_tar_are_folders_from_a_file_or_a_pipe_and_outlive_a_bad_member() {
    let (folder, long) = (workplace(), format!("{}/c.htm", "d".repeat(120)));
    let files =
        [("a.html", "<li>A"), ("x.gif", "GIF"), ("__MACOSX/._a.html", ""), ("b/b.html", "<li>B"), (&long, "<li>C")];
    let (zip, tar) = (zip_of(&files), tar_of(&files));
    for bytes in [&zip, &tar, &gzip(&tar)] {
        for input in ["site", "- < site"] {
            let command = format!("shod run w.yaml --format nt --base http://a.example/ {input}");
            sh(folder.write("site", bytes), &command).is(0, &["<http://a.example/b/b.html#1>", &long, "3 records"]);
        }
    }
    for (mut bytes, spot) in [(zip, "<li>B"), (tar, "b/b.html")] {
        let at = bytes.windows(spot.len()).position(|window| window == spot.as_bytes()).unwrap();
        bytes[at] ^= 1;
        assert_eq!(
            sh(folder.write("site", bytes), "shod extract w.yaml site").is(1, &["damaged-record"]).rows(),
            "A C"
        );
    }
}

#[test]
fn no_name_in_an_archive_leads_out_of_the_output_folder_or_onto_another_page() {
    let folder = workplace();
    folder.write("a.zip", zip_of(&[("../../up.html", "<li>A"), ("/root.html", "<li>B")]));
    let urls = ["../../../x", "p", "p.nt", "p/q", "p?a=1", "p?a=2"]
        .map(|path| page(&format!("http://a.example/{path}"), "<li>C"));
    folder.write("a.warc", urls.concat());
    sh(&folder, "shod run w.yaml a.zip a.warc --format nt --out-dir deep/out").is(0, &["8 pages"]);
    assert_eq!(folder.ok("find . -name '*.nt' | grep -c ^./deep/out/"), "8\n");
}

#[test]
fn markup_in_an_archive_finds_an_ontology_that_comes_after_it() {
    let folder = Folder::empty();
    let markup = "<INSTANCE KEY=k><USE-ONTOLOGY ID=staff VERSION=1 PREFIX=s><RELATION NAME=s.called><ARG POS=2 VALUE=Ada></RELATION></INSTANCE>";
    folder.write("a.warc", [page("http://a.example/", markup), page("http://a.example/o", ONTOLOGY)].concat());
    sh(&folder, "shod kb add kb a.warc").is(0, &["1 ontology, 1 claim"]);
    assert_eq!(names(&folder), "Ada");
}

#[test]
fn the_order_of_many_small_pages_does_not_depend_on_the_threads() {
    let folder = workplace();
    folder.write("a.warc", records(2000).concat());
    assert_eq!(folder.ok("shod run w.yaml a.warc -j4"), folder.ok("shod run w.yaml a.warc -j1"));
}
