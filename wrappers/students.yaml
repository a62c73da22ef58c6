# Lists under headings. The heading above a student chooses the category.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/students.html]
base: http://cs.marlow.example/

records:
  within: {start: </H1>, end: <HR>}
  start: <LI>
  end: </LI>

fields:
  level:
    preceding: {css: h3}
    map: {Doctoral students: cs.GraduateStudent, Undergraduates: cs.UndergraduateStudent}
  home:    {css: a, attr: href, type: url}
  name:    {css: a}
  email:   {start: (, end: ), optional: true}
  advisor: {start: advised by <A>, attr: href, type: url, optional: true}

instances:
  - key: '{{ home }}'
    categories: ['{{ level }}']
    relations:
      cs.name: '{{ name }}'
      cs.emailAddress: '{{ email }}'     # an empty value makes no claim
      cs.advisor: '{{ advisor }}'
