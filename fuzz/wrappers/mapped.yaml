wrapper: 1
ontologies: {c: ../../tests/cases/common/campus.html}
base: http://x.example/
records: {lines: true}
fields: {name: {}}
instances:
  - {key: '#{{ name | iri }}', relations: {c.name: '{{ name }}'}}
  - {key: '{{ name }}', relations: {c.name: '{{ name | slug }}'}}
