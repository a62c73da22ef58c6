# Running text, cut by tokens and patterns.
wrapper: 1
addresses: iri
ontologies:
  cs: ../fixtures/ontologies/cs-dept.html
pages: [../fixtures/site/publications.html]
base: http://cs.marlow.example/
dates: mdy                               # 03/04/1996 could be either

records: {start: <P><B>, end: <HR>}

fields:
  report:   {end: </B>}
  authors:  {css: a, attr: href, type: url, many: true}
  title:    {regex: '"(.*?)\.?"'}
  date:     {regex: '\d+/\d+/\d{4}', type: date}
  keywords: {label: Keywords, split: ',', optional: true}

instances:
  - key: 'reports/{{ report | slug }}'
    categories: [cs.TechnicalReport]
    relations:
      cs.name: '{{ title }}'
      cs.publicationAuthor: '{{ authors }}'      # a list makes a claim for each item
      cs.publicationDate: '{{ date }}'
      cs.publicationSubject: '{{ keywords }}'
