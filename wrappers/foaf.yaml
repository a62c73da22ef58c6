# The faculty table as FOAF: `shod run wrappers/foaf.yaml --format ttl`.
wrapper: 1
addresses: iri
ontologies:
  foaf: ../fixtures/rdf/foaf.ttl
pages: [../fixtures/site/faculty.html]
base: http://cs.marlow.example/

records: {table: auto}
fields:
  name:      {column: Name}
  home:      {column: Name, css: a, attr: href, type: url}
  interests: {column: Interests, split: ';'}

instances:
  # A person is not their page: FOAF says that the two are disjoint.
  - key: '{{ home }}#me'
    categories: [foaf.Person]
    relations:
      foaf.name: '{{ name }}'
      foaf.homepage: '{{ home }}'
      foaf.member: {args: ['#faculty', me]}
      foaf.topic_interest: {each: interests, value: '/research/{{ item | slug }}'}
  - each: interests
    key: '/research/{{ item | slug }}'
    relations:
      rdfs.label: {value: '{{ item }}', lang: en}
