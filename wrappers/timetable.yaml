# Preformatted columns, mapped to a relation of four arguments.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/timetable.html]
base: http://cs.marlow.example/

records:
  css: pre
  lines: true
  where: number                          # the header and its rule have none

fields:
  number:  {chars: 1-7, regex: '\d+'}
  days:    {chars: 9-13}
  time:    {chars: 15-26}
  room:    {chars: 28-39, missing: [TBA]}
  teacher: {css: a, attr: href, type: url}

instances:
  - key: 'courses/{{ number }}'
    relations:
      cs.meets: {args: [me, '{{ days }}', '{{ time }}', '{{ room }}']}
      cs.teacherOf: {args: ['{{ teacher }}', me]}
