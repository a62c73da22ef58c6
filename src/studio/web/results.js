// What a wrapper gives on the open page: its records, its markup and its findings.

import { Tabs, count, empty, fill, h, outdate, swatch } from './dom.js';
import { findingList } from './editor.js';
import { LeftOut } from './leftout.js';
import { Lines, Table } from './scroller.js';

/** @import {Mapping} from './fields.js' */
/** @import {Passed, PassedRow} from './leftout.js' */
/** @import {Finding, Span} from './types.js' */

/** @typedef {Span & {line: number, rejected: boolean, cells: string[]}} PageRecord */
/**
 * @typedef {object} Outcome
 * @property {string[]} columns
 * @property {PageRecord[]} records
 * @property {number[]} marks Each match as its column, start and end.
 * @property {?string} markup
 * @property {number} claims
 * @property {Mapping} mapping
 * @property {Passed} [passed]
 * @property {number[]} [sharing_keys] The records that have another's key.
 * @property {boolean} [one_record]
 */
/** @typedef {{findings: Finding[], outcome: ?Outcome}} Preview */

export class Results {
  /** @type {Span[]} What the table's rows stand for. */
  rows = [];
  leftOut = new LeftOut((columns, records) => this.showRecords(columns, records), (rows) => this.showPassed(rows));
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
    this.table = new Table('Records', (index) => reveal(this.rows[index]));
    this.records = h('div', { class: 'fill' }, this.leftOut.element, this.table.element);
    this.tabs = new Tabs({ Records: this.records, ...more, Markup: this.markup.element, Findings: this.findings }, this.status);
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
    outdate(!outcome, this.records, this.markup.element);
    outdate(false, this.findings);
    if (!outcome) {
      fill(this.status, h('span', { class: 'error' }, findings[0]?.message));
      return;
    }
    this.leftOut.show(outcome);
    this.tabs.badge('Records', outcome.records.length);
    this.markup.show(outcome.markup ?? 'Choose a category for the records, and relations for the fields, to get markup.');
    const kept = outcome.records.filter(({ rejected }) => !rejected).length;
    const verdict = h('span', { class: errors > 0 && 'error' }, count(errors, 'error'));
    fill(this.status, `${count(kept, 'record')}, ${count(outcome.claims, 'claim')}, `, verdict);
  }

  /** Says that what is shown is not what the wrapper now gives.
   * @returns {void} */
  expire() {
    outdate(true, this.records, this.markup.element, this.findings);
    fill(this.status);
  }

  /** @type {(rows: PassedRow[]) => void} */
  showPassed(rows) {
    this.rows = rows;
    this.table.show(['line', 'text'], rows.length, (index) => ({ cells: [h('span', { class: 'faint' }, String(rows[index].line)), rows[index].text || '(no text)'] }));
  }

  /** @type {(columns: string[], records: PageRecord[]) => void} */
  showRecords(columns, records) {
    this.rows = records;
    const row = (/** @type {number} */ index) => {
      const { line, cells, rejected } = records[index];
      return { cells: [h('span', { class: 'faint' }, String(line)), ...cells.map((cell) => cell.replaceAll('\n', ' · '))], kind: rejected ? 'rejected' : '' };
    };
    if (records.length) this.table.show(['line', ...columns.map((name, index) => [swatch(index), name])], records.length, row);
    else this.table.clear(columns.length ? 'The wrapper finds no record on this page. See Findings.' : 'The records appear here as you name fields.');
  }
}
