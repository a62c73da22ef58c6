# A definition list, whose values follow labels.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/courses.html]
base: http://cs.marlow.example/

records: {start: <DT>, end: </DL>}

fields:
  number:  {css: b, regex: '\d+'}
  title:   {start: </B>, end: <DD>}
  credits: {label: Credits, type: number}
  needs:   {label: Prerequisites, regex: '\d+', many: true, optional: true}

instances:
  - key: 'courses/{{ number }}'
    categories: [cs.Course]
    relations:
      cs.name: '{{ title }}'
      cs.credits: '{{ credits }}'
      cs.prerequisite: {each: needs, value: 'courses/{{ item }}'}
