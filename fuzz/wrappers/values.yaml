wrapper: 1
addresses: iri
records: {lines: true}
fields:
  number: {type: number}
  comma: {type: number, decimal: ','}
  date: {type: date}
  ordered: {type: date, dates: ymd}
  formatted: {type: date, format: ['%m/%d/19%y', '%d %B %Y %H:%M %z']}
  truth: {type: truth}
  link: {type: url}
  local: {type: date, locale: fr, zone: Europe/Paris, partial: keep, fill: down}
  eastern: {type: date, locale: ja, format: ['%d %b 19%y', '%Y%m%d %H%M CET']}
  amount: {type: number, negative: brackets, units: {'%': 0.01, Fr.: 1}}
  length: {type: duration}
  site: {first: [{css: a, attr: href}, {label: [Site, Web]}], optional: true}
  name: {value: "{{ site | urldecode | given_first | regex_replace('(a+)', '$1') }}"}
