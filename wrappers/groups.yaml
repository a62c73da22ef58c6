# A table inside a layout table, with spans and a header of two rows. Columns bind by name.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/groups.html]
base: http://cs.marlow.example/

records: {table: auto, drop: sup}

fields:
  name:    {column: Group}
  home:    {column: Group, css: a, attr: href, type: url}
  head:    {column: Head, css: a, attr: href, type: url}
  members: {column: Members, css: a, attr: href, type: url, many: true, optional: true}

instances:
  - key: '{{ home }}'
    categories: [cs.ResearchGroup]
    relations:
      cs.name: '{{ name }}'
      cs.head: '{{ head }}'
      cs.member: '{{ members }}'
