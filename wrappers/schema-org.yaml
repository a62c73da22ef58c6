# The faculty table for search engines: `shod run wrappers/schema-org.yaml --format annotated`.
wrapper: 1
addresses: iri
ontologies:
  s: ../fixtures/rdf/schema.ttl
pages: [../fixtures/site/faculty.html]
base: http://cs.marlow.example/

page:
  department: {css: h1}
records: {table: auto}
fields:
  name:      {column: Name}
  home:      {column: Name, css: a, attr: href, type: url}
  title:     {column: Title}
  interests: {column: Interests, split: ';'}

instances:
  - key: '#{{ name | slug }}'
    categories: [s.Person]
    relations:
      s.name: '{{ name }}'
      s.url: '{{ home }}'
      s.jobTitle: '{{ title }}'
      s.knowsAbout: '{{ interests }}'
      s.worksFor: '#department'
  - key: '#department'
    categories: [s.Organization]
    relations:
      s.name: '{{ page.department }}'
