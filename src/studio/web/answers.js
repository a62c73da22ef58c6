// A table of answers, the proof of the one that is chosen, and their download.

import { Refusal, call } from './api.js';
import { button, count, empty, fill, h, link, panel } from './dom.js';
import { findingList } from './editor.js';
import { Table } from './scroller.js';

/** @import {Finding} from './types.js' */

/** @typedef {{text: string, key?: ?string, number?: boolean}} Value */
/** @typedef {{columns: string[], rows: {cells: Value[][], proof: ?string}[], total: number, findings: Finding[]}} Result */
/** @typedef {{fact: string, by: string, premises: number[], tests: string[], place: string, source: string[]}} Step */

/** A step that serves twice is spelt out once.
 * @type {(steps: Step[], index: number, shown: Set<number>) => HTMLElement} */
function proofStep(steps, index, shown) {
  const { fact, by, premises, tests, place, source: [before, marked, after] } = steps[index];
  if (shown.has(index)) return h('li', {}, h('code', {}, fact), h('span', { class: 'faint' }, '  as shown above'));
  shown.add(index);
  const below = [...premises.map((premise) => proofStep(steps, premise, shown)), ...tests.map((test) => h('li', {}, h('code', {}, test)))];
  return h(
    'li',
    {},
    h('code', {}, fact),
    h('span', { class: 'faint' }, `  ${by}, ${place}`),
    marked && h('pre', {}, before, h('mark', { class: 'focus' }, marked), after),
    below.length > 0 && h('ul', { class: 'proof' }, below),
  );
}

/** A spreadsheet would run a text that starts with one of `=+-@`.
 * @type {(values: Value[]) => string} */
function csvCell(values) {
  const text = values.map((value) => value.text).join('\n');
  const isFormula = /^\s*[=+\-@]/.test(text) && !(values.length === 1 && values[0].number);
  return `"${isFormula ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

export class Answers {
  /** @type {?Result} */
  result = null;
  turn = 0;
  table = new Table('Answers', (index) => this.prove(index));
  faults = h('div', { class: 'findings', style: 'flex: none; max-height: 40%' });
  status = h('span', { class: 'faint', role: 'status' });
  proof = h('div', { class: 'body' });
  downloader = Object.assign(button('Download CSV', () => this.download(), 'plain'), { disabled: true });
  /** @type {HTMLElement} */
  proofPanel = Object.assign(panel('Proof', this.proof, '', button('Close', () => (this.proofPanel.hidden = true), 'plain')), { hidden: true });
  panels = [panel('Answers', [this.faults, this.table.element], '', this.status, this.downloader), this.proofPanel];

  /** Shows what a route gives, unless something else has been asked in the meantime.
   * @type {(route: string, request: object) => Promise<void>} */
  async ask(route, request) {
    const turn = ++this.turn;
    this.status.textContent = 'Working…';
    /** @type {Result} */
    const result = await call(route, request).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
      return { columns: [], rows: [], total: 0, findings: error.findings };
    });
    if (turn !== this.turn) return;
    const { columns, rows, total, findings } = (this.result = result);
    this.status.textContent = `${rows.length < total ? `${rows.length.toLocaleString('en')} of ` : ''}${count(total, 'answer')}`;
    this.downloader.disabled = rows.length === 0;
    this.proofPanel.hidden = true;
    fill(this.faults, findingList(findings));
    const cell = (/** @type {Value[]} */ values) => h('span', {}, values.flatMap(({ text, key }, at) => [at > 0 && ' · ', link(text, key)]));
    if (rows.length) this.table.show(columns, rows.length, (index) => ({ cells: rows[index].cells.map(cell) }));
    else this.table.clear(columns.length ? 'Nothing that is known fits. The claims come from the markup and the saved wrappers in this folder.' : '');
  }

  /**
   * @param {number} index
   * @returns {Promise<void>}
   */
  async prove(index) {
    const query = this.result?.rows[index].proof;
    /** @type {{proofs: Step[][]}} */
    const { proofs } = query ? await call('proof', { query }) : { proofs: [] };
    if (index !== this.table.chosen) return;
    this.proofPanel.hidden = false;
    const steps = proofs.map((proof) => proofStep(proof, 0, new Set()));
    fill(this.proof, steps.length ? h('ul', { class: 'proof' }, steps) : empty('This answer has no proof to show. Ask for it with atoms, such as Person(?x), to see one.'));
  }

  /** @returns {void} */
  download() {
    const { columns = [], rows = [] } = this.result ?? {};
    // A name alone may not tell instances apart.
    const isNamed = rows.some(({ cells: [[first]] }) => first?.key && first.key !== first.text);
    const keyed = (/** @type {Value[][]} */ cells, /** @type {string} */ text) => (isNamed ? [...cells, [{ text }]] : cells);
    const lines = [keyed(columns.map((text) => [{ text }]), 'key'), ...rows.map(({ cells }) => keyed(cells, cells[0][0]?.key ?? ''))].map((cells) => `${cells.map(csvCell).join(',')}\r\n`);
    const href = URL.createObjectURL(new Blob(['\ufeff', ...lines], { type: 'text/csv' }));
    h('a', { href, download: 'answers.csv' }).click();
    setTimeout(() => URL.revokeObjectURL(href));
  }
}
