wrapper: 1
expect: {records: {min: 0}}
parts:
  - records: {table: auto}
  - records: {table: auto, begins: {column: Name}}
    fields: {name: {column: Name}, line: {column: 2, line: 2, optional: true}}
  - records: {table: 1, sideways: true}
  - records: {table: auto, cross: true}
  - records: {within: {css: 'tbody, div'}, table: table, header: 2, hidden: true}
  - records: {css: td}
    fields:
      inner: {table: auto, header: false, optional: true, fields: {first: {column: 1}}}
