wrapper: 1
records: {lines: true}
fields:
  number: {type: number}
  comma: {type: number, decimal: ','}
  date: {type: date}
  ordered: {type: date, dates: ymd}
  formatted: {type: date, format: ['%m/%d/19%y', '%d %B %Y %H:%M %z']}
  truth: {type: truth}
  link: {type: url}
