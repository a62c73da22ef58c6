// Counts the rows of a page that are no good records, and shows each kind of them on a click.

import { RefusalBox, fill, h } from './dom.js';

/** @import {Outcome, PageRecord} from './results.js' */
/** @import {Span} from './types.js' */

/** @typedef {'filtered' | 'sections' | 'hidden' | 'before_first'} Cause */
/** @typedef {Record<Cause, number>} Passed */
/** @typedef {Span & {cause: Cause, line: number, text: string}} PassedRow */
/** @typedef {Cause | 'rejected' | 'sharing'} Kind */

/** @type {[Kind, string][]} Each with the words after its number. */
const KINDS = [
  ['rejected', 'rejected'],
  ['sharing', 'with a shared key'],
  ['filtered', 'passed over by “where”'],
  ['sections', 'passed over as headings'],
  ['before_first', 'passed over before the first record'],
  ['hidden', 'hidden by the page'],
];

export class LeftOut {
  /** @type {?Kind} Without one, the table has all records. */
  chosen = null;
  /** @type {?Outcome} */
  outcome = null;
  /** @type {() => Promise<{rows: PassedRow[]}>} */
  fetchPassed = async () => ({ rows: [] });
  box = new RefusalBox();
  element = h('div', { class: 'bar notes', hidden: true });

  /**
   * @param {(columns: string[], records: PageRecord[]) => void} showRecords
   * @param {(rows: PassedRow[]) => void} showPassed
   */
  constructor(showRecords, showPassed) {
    this.showRecords = showRecords;
    this.showPassed = showPassed;
  }

  /** @type {(outcome: Outcome) => void} */
  show(outcome) {
    this.outcome = outcome;
    const { columns, records, passed, sharing_keys: sharing = [] } = outcome;
    const lists = { rejected: records.filter(({ rejected }) => rejected), sharing: sharing.map((index) => records[index]) };
    const number = (/** @type {Kind} */ kind) => (kind === 'rejected' || kind === 'sharing' ? lists[kind].length : (passed?.[kind] ?? 0));
    const present = KINDS.filter(([kind]) => number(kind) > 0);
    if (!present.some(([kind]) => kind === this.chosen)) this.chosen = null;
    const toggle = (/** @type {?Kind} */ kind, /** @type {string} */ text) => {
      const onclick = () => {
        this.chosen = kind;
        this.show(outcome);
      };
      return h('button', { type: 'button', name: kind ?? 'all', 'aria-pressed': String(kind === this.chosen), onclick }, text);
    };
    const toggles = present.map(([kind, words]) => toggle(kind, `${number(kind).toLocaleString('en')} ${words}`));
    fill(this.element, toggle(null, 'Records'), toggles, this.box.element).hidden = present.length === 0;
    const { chosen } = this;
    if (chosen === null) this.showRecords(columns, records);
    else if (chosen === 'rejected' || chosen === 'sharing') this.showRecords(columns, lists[chosen]);
    else this.box.attempt(() => this.listPassed(outcome, chosen));
  }

  /** @type {(outcome: Outcome, cause: Cause) => Promise<void>} */
  async listPassed(outcome, cause) {
    this.showPassed([]);
    const { rows } = await this.fetchPassed();
    if (outcome === this.outcome && cause === this.chosen) this.showPassed(rows.filter((row) => row.cause === cause));
  }
}
