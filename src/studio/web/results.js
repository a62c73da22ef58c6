// What a wrapper gives on the open page: its records, its markup and its findings.

import { Tabs, count, empty, fill, h, swatch } from './dom.js';
import { findingList } from './editor.js';
import { Lines, Table } from './scroller.js';

/** @import {Mapping} from './fields.js' */
/** @import {Finding, Span} from './types.js' */

/** @typedef {Span & {line: number, rejected: boolean, cells: string[]}} PageRecord */
/** @typedef {{columns: string[], records: PageRecord[], marks: number[], markup: ?string, claims: number, mapping: Mapping}} Outcome */
/** @typedef {{findings: Finding[], outcome: ?Outcome}} Preview */

export class Results {
  /** @type {PageRecord[]} */
  records = [];
  markup = new Lines('Markup');
  findings = h('div', { class: 'fill' });
  status = h('span', { class: 'faint', role: 'status' });

  /**
   * @param {(span: Span) => unknown} reveal
   * @param {(finding: Finding) => unknown} revealFinding
   * @param {Record<string, HTMLElement>} [more] Further tabs.
   */
  constructor(reveal, revealFinding, more = {}) {
    this.revealFinding = revealFinding;
    this.table = new Table('Records', (index) => reveal(this.records[index]));
    this.tabs = new Tabs({ Records: this.table.element, ...more, Markup: this.markup.element, Findings: this.findings }, this.status);
    this.element = this.tabs.element;
    this.element.classList.add('results');
    this.table.clear('Open a page to begin: put one into this folder, or give its URL.');
  }

  /**
   * @param {Preview} preview
   * @returns {void}
   */
  show({ findings, outcome }) {
    const errors = findings.filter(({ severity }) => severity === 'error').length;
    fill(this.findings, findings.length ? findingList(findings, this.revealFinding) : empty('Nothing is wrong.'));
    this.tabs.badge('Findings', findings.length, errors ? 'error' : 'warning');
    [this.table.element, this.markup.element].forEach((part) => part.classList.toggle('stale', !outcome));
    if (!outcome) {
      fill(this.status, h('span', { class: 'error' }, findings[0]?.message));
      return;
    }
    this.showRecords(outcome);
    this.markup.show(outcome.markup ?? 'Choose a category for the records, and relations for the fields, to get markup.');
    const kept = outcome.records.filter(({ rejected }) => !rejected).length;
    const verdict = h('span', { class: errors > 0 && 'error' }, count(errors, 'error'));
    fill(this.status, `${count(kept, 'record')}, ${count(outcome.claims, 'claim')}, `, verdict);
  }

  /**
   * @param {Outcome} outcome
   * @returns {void}
   */
  showRecords({ columns, records }) {
    this.records = records;
    const row = (/** @type {number} */ index) => {
      const { line, cells, rejected } = records[index];
      return { cells: [h('span', { class: 'faint' }, String(line)), ...cells.map((cell) => cell.replaceAll('\n', ' · '))], kind: rejected ? 'rejected' : '' };
    };
    if (records.length) this.table.show(['line', ...columns.map((name, index) => [swatch(index), name])], records.length, row);
    else this.table.clear(columns.length ? 'The wrapper finds no record on this page. See Findings.' : 'The records appear here as you name fields.');
    this.tabs.badge('Records', records.length);
  }
}
