wrapper: 1
expect: {records: {min: 0}}
parts:
  - records: {start: <LI>}
    fields:
      link: {start: 'HREF="', end: '"', type: url, optional: true}
      name: {start: '>', end: </A>, optional: true}
      rest: {start: ', ', split: [';', <BR>], optional: true}
      note: {start: '<!--', end: '-->', optional: true}
      above: {preceding: {start: <H2>, end: </H2>, regex: '\w+'}, optional: true}
  - records: {within: {start: <TABLE>, end: </TABLE>}, start: <TR>, end: </TR>}
    fields:
      cells: {start: <TD>, end: </TD>, many: true, type: html}
  - records: {end: <P>}
    fields:
      quoted: {start: '"', end: '"', many: true, optional: true}
      after: {start: 'é &amp; <B>', optional: true}
  - records: {regex: '(?s)(?<key>\w+)[:=](?<value>.{0,20})'}
