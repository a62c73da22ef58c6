wrapper: 1
expect: {records: {min: 0}}
page:
  title: {css: title, optional: true}
parts:
  - records: {css: 'li, dd, tr:has(td)', drop: sup, begins: {css: 'b, a'}}
    fields:
      links: {css: a, having: '\w', attr: href, type: url, many: true, optional: true}
      last: {line: -1, optional: true}
      year: {preceding: {regex: '[0-9]+'}, optional: true}
      items: {regex: ':(.*)', split: ',', optional: true, fields: {first: {css: ':first-child', optional: true}}}
  - records: {lines: true}
    fields:
      left: {chars: 1-6, drop: b}
      right: {chars: 9-}
  - fields:
      phone: {label: Phone, many: true, optional: true}
      name: {label: Full name, optional: true}
