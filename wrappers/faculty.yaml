# A table, read by its tokens: each search starts where the last one ended.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/faculty.html]
base: http://cs.marlow.example/

records:
  within: {start: Interests, end: </TABLE>}
  start: <TR>

fields:
  home:      {css: a, attr: href, type: url}
  name:      {start: <TD>, end: <TD>}
  title:     {start: <TD>, end: <TD>}
  office:    {start: <TD>, end: <TD>}
  joined:    {start: <TD>, end: <TD>, type: date}
  interests: {start: <TD>, split: ';'}

instances:
  - key: '{{ home }}'
    categories:
      - cs.Faculty
      - {name: cs.Professor, when: "'Professor' in title"}
      - {name: cs.Chair, when: "'Chair' in title"}
    relations:
      cs.name: '{{ name }}'
      cs.office: '{{ office }}'
      cs.hired: '{{ joined }}'
      cs.researchInterest: {each: interests, value: '/research/{{ item | slug }}'}
      cs.member: {args: [/, me]}
