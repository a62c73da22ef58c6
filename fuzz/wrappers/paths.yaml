wrapper: 1
expect: {records: {min: 0}}
parts:
  - records: {json: '$..*'}
    fields:
      first: {json: '$[0]', optional: true}
      chosen: {json: '$[?@ > 1 || search(@, "a") || @.a == $.a]', many: true, optional: true}
      lines: {json: $, lines: true}
  - records: {css: script, json: '$[::-1]'}
