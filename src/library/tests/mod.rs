//! Each job that streams, beside its plain twin that holds everything. They are unit tests because there the sizes from
//! which a job streams are small.

mod queries;
mod streams;

use std::path::PathBuf;

use super::{Input, Report};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) -> Input {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path.into()
    }

    /// Writes `staff.yaml`, and gives `wrapper.yaml`, which reads the pages of [`table`].
    fn wrapper(&self) -> Input {
        self.write("staff.yaml", ONTOLOGY);
        self.write("wrapper.yaml", WRAPPER)
    }
}

const ONTOLOGY: &str = "ontology: staff
version: '1'
categories: {Agent: [], Person: [Agent], Topic: []}
relations:
  called: [Person, STRING]
  knows: [Person, Person]
  likes: [Person, Topic]
  title: [Topic, STRING]
  rated: [Person, Topic, NUMBER]
";

const WRAPPER: &str = "wrapper: 1
ontologies: {s: staff.yaml}
records: {table: auto}
fields: {id: {column: id}, name: {column: name}, friend: {column: friend}, topic: {column: topic}, mark: {column: mark}}
instances:
  - key: 'http://e.example/{{ id }}'
    relations:
      s.called: '{{ name }}'
      s.knows: 'http://e.example/{{ friend }}'
      s.likes: 'http://e.example/t{{ topic }}'
      s.rated: {args: [me, 'http://e.example/t{{ topic }}', '{{ mark }}']}
  - key: 'http://e.example/t{{ topic }}'
    categories: [s.Topic]
    relations: {s.title: 'Topic <{{ topic }}> & {{ mark }}'}
";

/// A CSV page with a row for each id. Some people have no name, and some share theirs.
fn table(ids: impl Iterator<Item = usize>) -> String {
    let row = |id: usize| {
        let name = if id.is_multiple_of(5) { String::new() } else { format!("Person {}", id % 97) };
        format!("{id},{name},{},{},{}\n", id * 7 % 56, id % 3, id % 41)
    };
    std::iter::once("id,name,friend,topic,mark\n".into()).chain(ids.map(row)).collect()
}

fn findings(report: &Report) -> Vec<String> {
    report.findings().iter().map(ToString::to_string).collect()
}
