//! Projects, and what wrappers share: identity, look-ups, includes, params and macros.

mod identity;
mod lookups;
mod sharing;
mod sources;
#[path = "../support/mod.rs"]
mod support;

use support::Folder;

const ONTOLOGY: &str = "ontology: u
version: '1'
categories: {Person: [], Faculty: [Person], Student: [Person], Land: []}
relations:
  name: [Person, STRING]
  mail: [Person, STRING]
  born: [Person, DATE]
  advises: [Faculty, Student]
  from: [Person, Land]
";

const STAFF: &str = "wrapper: 1
pages: staff.csv
records: {table: auto}
instances:
  - {key: '~{{ Login }}', categories: [u.Faculty], relations: {u.name: '{{ Name }}', u.mail: '{{ Mail }}'}}
";

const THESES: &str = "wrapper: 1
pages: theses
records: {table: auto}
instances:
  - key: 'named/{{ Advisor | slug }}'
    relations: {u.name: '{{ Advisor }}', u.advises: 's/{{ Student | slug }}'}
";

const PROJECT: &str = "project: 1
ontologies: {u: u.yaml}
base: http://u.example/
sources: [staff.yaml, theses.yaml]
same:
  u.Person: {alike: [{relation: u.name, as: person}]}
";

/// A project `p.yaml`, in which Quill and Rook have two keys each, and `W. Tern` fits two people.
fn campus() -> Folder {
    let folder = Folder::empty();
    folder.write("u.yaml", ONTOLOGY).write("staff.yaml", STAFF).write("theses.yaml", THESES).write("p.yaml", PROJECT);
    let staff = "quill,Ada M. Quill,aq@u.example\nrook,Edward Rook,er@u.example\ntern,Wen Tern,\nwtern,Will Tern,\n";
    folder.write("staff.csv", format!("Login,Name,Mail\n{staff}"));
    folder.write("theses/a.csv", "Student,Advisor\nBo,\"Quill, Ada\"\nDi,W. Tern\n");
    folder.write("theses/b.csv", "Student,Advisor\nCy,Dr. Edward Rook\n");
    folder
}
