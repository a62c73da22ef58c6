// A table of answers, the proof of the one that is chosen, and their download.

import { call } from './api.js';
import { RefusalBox, button, count, empty, fill, h, link, outdate, panel } from './dom.js';
import { findingList } from './editor.js';
import { Table } from './scroller.js';

/** @import {Files, Finding} from './types.js' */

/** @typedef {{text: string, key?: ?string, named?: boolean, number?: boolean}} Value */
/** @typedef {{columns: string[], rows: {cells: Value[][], proof: ?string, literals?: object}[], total: number, findings: Finding[]}} Result */
/** @typedef {{fact: string, by: string, premises: number[], tests: string[], grounds: string[], place: string, source: string[]}} Step */

/** A step that serves twice is spelt out once.
 * @type {(steps: Step[], index: number, shown: Set<number>) => HTMLElement} */
function proofStep(steps, index, shown) {
  const { fact, by, premises, tests, grounds, place, source: [before, marked, after] } = steps[index];
  if (shown.has(index)) return h('li', {}, h('code', {}, fact), h('span', { class: 'faint' }, '  as shown above'));
  shown.add(index);
  const below = [
    ...premises.map((premise) => proofStep(steps, premise, shown)),
    ...tests.map((test) => h('li', {}, h('code', {}, test))),
    ...grounds.map((ground) => h('li', {}, ground)),
  ];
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

/**
 * A thing that has no name is written by its whole key. A name may not tell things apart, so a column with names gets
 * one with their keys at the end.
 * @type {(result: Result) => string[]}
 */
function csvLines({ columns, rows }) {
  const withNames = [...columns.keys()].filter((column) => rows.some(({ cells }) => cells[column].some(({ named }) => named)));
  const head = [...columns, ...withNames.map((column) => (column === 0 ? 'key' : `${columns[column]} key`))].map((text) => [{ text }]);
  const byKey = (/** @type {Value} */ value) => (value.key ? { text: value.key } : value);
  const line = (/** @type {Value[][]} */ cells) => [
    ...cells.map((values) => values.map((value) => (value.named ? value : byKey(value)))),
    ...withNames.map((column) => cells[column].map(({ key }) => ({ text: key ?? '' }))),
  ];
  return [head, ...rows.map(({ cells }) => line(cells))].map((cells) => `${cells.map(csvCell).join(',')}\r\n`);
}

export class Answers {
  /** @type {?{route: string, request: object}} What the table answers. */
  question = null;
  /** @type {?Result} */
  result = null;
  /** Of the folder, when it was last looked at. */
  revision = '';
  /** Each count goes up with a request, so that the answer to an earlier one is dropped. */
  turn = 0;
  proofTurn = 0;
  table = new Table('Answers', (index) => this.prove(index));
  faults = h('div', { class: 'findings snug' });
  refusal = new RefusalBox();
  status = h('span', { class: 'faint', role: 'status' });
  proof = h('div', { class: 'body' });
  proofRefusal = new RefusalBox();
  downloader = Object.assign(button('Download CSV', () => this.download(), 'plain'), { disabled: true });
  /** @type {HTMLElement} */
  proofPanel = Object.assign(panel('Proof', [this.proofRefusal.element, this.proof], '', button('Close', () => this.closeProof(), 'plain')), { hidden: true });
  panels = [panel('Answers', [this.refusal.element, this.faults, this.table.element], '', this.status, this.downloader), this.proofPanel];

  /**
   * Shows no answers at all.
   * @param {string} advice
   * @returns {void}
   */
  clear(advice) {
    this.withdraw();
    this.result = null;
    outdate(false, this.table.element);
    fill(this.faults);
    this.table.clear(advice);
  }

  /**
   * Says that the table no longer answers what the controls ask.
   * @returns {void}
   */
  withdraw() {
    this.turn++;
    this.question = null;
    this.status.textContent = '';
    this.downloader.disabled = true;
    this.closeProof();
    outdate(this.result !== null, this.table.element);
  }

  /** @returns {void} */
  closeProof() {
    this.proofTurn++;
    this.proofPanel.hidden = true;
  }

  /** Shows what a route gives, unless something else has been asked in the meantime. It throws what the server refuses.
   * @type {(route: string, request: object) => Promise<void>} */
  async ask(route, request) {
    this.withdraw();
    const { turn } = this;
    this.status.textContent = 'Working…';
    try {
      /** @type {Result} */
      const result = await call(route, request);
      if (turn !== this.turn) return;
      this.question = { route, request };
      this.draw(result);
    } catch (error) {
      if (turn !== this.turn) return;
      this.status.textContent = '';
      throw error;
    }
  }

  /**
   * @param {Result} result
   * @returns {void}
   */
  draw(result) {
    const { columns, rows, total, findings } = (this.result = result);
    this.status.textContent = `${rows.length < total ? `${rows.length.toLocaleString('en')} of ` : ''}${count(total, 'answer')}`;
    this.downloader.disabled = rows.length === 0;
    this.refusal.clear();
    outdate(false, this.table.element);
    fill(this.faults, findingList(findings));
    const cell = (/** @type {Value[]} */ values) => h('span', {}, values.flatMap(({ text, key }, at) => [at > 0 && ' · ', link(text, key)]));
    if (rows.length) this.table.show(columns, rows.length, (index) => ({ cells: rows[index].cells.map(cell) }));
    else this.table.clear('Nothing that is known fits. The claims come from the markup and the saved wrappers in this folder.');
  }

  /**
   * Asks again if a file has changed.
   * @param {Files} [files] What the folder holds, if that has just been asked.
   * @returns {Promise<boolean>} Whether that went well.
   */
  refresh(files) {
    return this.refusal.attempt(async () => {
      const { revision } = files ?? /** @type {Files} */ (await call('files'));
      const isSame = revision === this.revision;
      this.revision = revision;
      if (!isSame && this.question) await this.ask(this.question.route, this.question.request);
    });
  }

  /**
   * @param {number} index
   * @returns {Promise<void>}
   */
  async prove(index) {
    const { proof: query, literals } = this.result?.rows[index] ?? {};
    const turn = ++this.proofTurn;
    this.proofPanel.hidden = false;
    this.proofRefusal.clear();
    if (!query) return void fill(this.proof, empty('This answer has no proof to show. Ask for it with atoms, such as Person(?x), to see one.'));
    fill(this.proof, empty('Working…'));
    try {
      /** @type {{proofs: Step[][]}} */
      const { proofs } = await call('proof', { query, literals });
      if (turn !== this.proofTurn) return;
      const steps = proofs.map((proof) => proofStep(proof, 0, new Set()));
      fill(this.proof, steps.length ? h('ul', { class: 'proof' }, steps) : empty('Nothing in the folder proves this answer now. Ask again.'));
    } catch (error) {
      if (turn !== this.proofTurn) return;
      fill(this.proof);
      this.proofRefusal.show(error);
    }
  }

  /** @returns {Promise<void>} */
  async download() {
    if (!(await this.refresh()) || !this.question || !this.result) return;
    const href = URL.createObjectURL(new Blob(['\ufeff', ...csvLines(this.result)], { type: 'text/csv' }));
    h('a', { href, download: 'answers.csv' }).click();
    setTimeout(() => URL.revokeObjectURL(href));
  }
}
