//! The SHOE paper's experiment, from legacy pages to the query that it imagines.

use crate::server::Server;
use crate::sh;
use crate::support::Folder;

/// A department's two pages, each with the locators of its wrapper.
struct Department {
    university: &'static str,
    people: (&'static str, &'static str),
    papers: (&'static str, &'static str),
}

const TABLE: &str = "records: {table: auto}
fields: {home: {column: Name, css: a, attr: href, type: url}, name: {column: Name}, rank: {column: Rank}}";
const LIST: &str = "records: {start: <LI>}
fields: {home: {css: a, attr: href, type: url}, name: {start: <A>, end: </A>}, rank: {start: ', '}}";
const PARAGRAPHS: &str = "records: {start: <P>}
fields: {title: {css: i}, authors: {css: a, attr: href, type: url, many: true}, topics: {label: Topics, split: ','}}";
const DEFINITIONS: &str = "records: {start: <DT>}
fields: {title: {end: <DD>}, authors: {css: a, attr: href, type: url, many: true}, topics: {regex: '\\[(.*)\\]', split: ';'}}";

const DEPARTMENTS: [Department; 4] = [
    Department {
        university: "Marlow State, Maryland, public",
        people: (
            "<TABLE><TR><TH>Name<TH>Rank<TR><TD><A HREF=/~quill>Ada Quill</A><TD>Professor<TR><TD><A HREF=/~wren>Bo Wren</A><TD>Student</TABLE>",
            TABLE,
        ),
        papers: (
            "<P><I>Ontologies That Age</I> <A HREF=/~quill>Quill</A><BR>Topics: ontologies, versions\n<P><I>A Student's Ontology</I> <A HREF=/~wren>Wren</A><BR>Topics: ontologies\n<P><I>Plans</I> <A HREF=/~quill>Quill</A><BR>Topics: planning",
            PARAGRAPHS,
        ),
    },
    Department {
        university: "Tidewater Polytechnic, Maryland, public",
        people: (
            "<UL><LI><A HREF=fac/munoz.html>In&eacute;s Mu&ntilde;oz</A>, Lecturer<LI><A HREF=fac/tern.html>Wen Tern</A>, Professor</UL>",
            LIST,
        ),
        papers: (
            "<DL><DT>Merging Taxonomies<DD><A HREF=fac/munoz.html>Mu&ntilde;oz</A> [logic; ontologies]<DT>Joins<DD><A HREF=fac/tern.html>Tern</A> [databases]</DL>",
            DEFINITIONS,
        ),
    },
    Department {
        university: "Harrow College, Maryland, private",
        people: ("<UL><LI><A HREF=vane.html>Otto Vane</A>, Professor</UL>", LIST),
        papers: ("<P><I>Private Ontologies</I> <A HREF=vane.html>Vane</A><BR>Topics: ontologies", PARAGRAPHS),
    },
    Department {
        university: "Blue Ridge University, Virginia, public",
        people: ("<TABLE><TR><TH>Rank<TH>Name<TR><TD>Professor<TD><A HREF=/~rook>Ned O'Rook</A></TABLE>", TABLE),
        papers: ("<DL><DT>Ontologies Next Door<DD><A HREF=/~rook>O'Rook</A> [ontologies]</DL>", DEFINITIONS),
    },
];

const UNIVERSITY: &str = "fields:
  name: {css: h1, regex: '^[^,]+'}
  state: {css: h1, regex: ', (\\w+),'}
  public: {css: h1, regex: '\\w+$', map: {public: 'YES', private: 'NO'}}
instances:
  - key: /#university
    categories: [cs.University]
    relations: {cs.name: '{{ name }}', cs.state: '{{ state }}', cs.isPublic: '{{ public }}'}
  - {key: /#department, categories: [cs.Department], relations: {cs.subOrganization: /#university}}";
const PEOPLE: &str = "instances:
  - key: '{{ home }}'
    categories: [{name: cs.FullProfessor, when: rank == 'Professor'}, {name: cs.Lecturer, when: rank == 'Lecturer'}]
    relations: {cs.name: '{{ name }}', cs.member: {args: [/#department, me]}}";
const PAPERS: &str = "instances:
  - key: '#{{ title | slug }}'
    categories: [cs.ConferencePaper]
    relations: {cs.name: '{{ title }}', cs.publicationAuthor: '{{ authors }}', cs.publicationSubject: '{{ topics }}'}";

const QUERY: &str = r#"Publication(?_p), publicationSubject(?_p, "ontologies"), name(?_p, ?title),
    publicationAuthor(?_p, ?_a), Faculty(?_a), name(?_a, ?author), member(?_d, ?_a), subOrganization(?_d, ?_u),
    state(?_u, "Maryland"), isPublic(?_u, YES), name(?_u, ?university)"#;

#[test]
fn wrapped_and_published_sites_tell_who_wrote_on_ontologies_at_the_public_universities_of_a_state() {
    let (folder, registry, mut starts) = (Folder::checkout(), Server::start(), String::new());
    registry.page("/cs.html", folder.read("fixtures/ontologies/cs-dept.html"));
    for Department { university, people, papers } in DEPARTMENTS {
        let (site, home) =
            (Server::start(), format!("<H1>{university}</H1><A HREF=people.html></A><A HREF=papers.html></A>"));
        let pages =
            [("/", (&*home, ""), UNIVERSITY), ("/people.html", people, PEOPLE), ("/papers.html", papers, PAPERS)];
        for (path, (page, locators), mapping) in pages {
            site.page(path, page);
            folder.write(
                "w.yaml",
                format!("wrapper: 1\nontologies: {{cs: '{}/cs.html'}}\n{locators}\n{mapping}", registry.url),
            );
            site.page(
                path,
                sh(&folder, &format!("shod run w.yaml {}{path} --fetch --format annotated", site.url)).is(0, &[]).out,
            );
        }
        site.page("*", "<H1>My home page</H1>");
        starts += &format!(" {}", site.url);
    }
    folder.ok("rm -r fixtures wrappers w.yaml .cache");
    registry.log();
    sh(&folder, &format!("shod crawl {starts} --kb kb --ontology-host {}", registry.host()))
        .is(0, &["18 pages", "0 warnings"]);
    assert_eq!(registry.paths(), "/cs.html");
    let answers = sh(&folder, &format!("shod query '{QUERY}' --kb kb --format csv --order title")).is(0, &[]).out;
    let wanted = "title,author,university\nMerging Taxonomies,Inés Muñoz,Tidewater Polytechnic\nOntologies That Age,Ada Quill,Marlow State\n";
    assert_eq!(answers, wanted);
    sh(&folder, &format!("shod query '{QUERY}' --kb kb --explain"))
        .is(0, &["/people.html:", "/papers.html:", "/cs.html:"]);
}
