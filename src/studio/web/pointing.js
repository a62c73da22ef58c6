// The open page, shown and as source, and what comes of pointing in it.

import { call } from './api.js';
import { Tabs, h } from './dom.js';
import { Frame } from './frame.js';
import { Menu } from './menu.js';
import { Lines } from './scroller.js';

/** @import {Draft, Pick} from './draft.js' */
/** @import {Outcome} from './results.js' */
/** @import {Mark, Pointed, Span} from './types.js' */

export class Pointing {
  /** @type {string[]} The wrapper's fields. */
  fields = [];
  /** @type {Mark[]} */
  marks = [];
  frame = new Frame((pointed) => this.pointAt(pointed, false));
  source = new Lines('Source of the page');
  tabs = new Tabs({ Page: this.frame.element, Source: this.source.element }, h('span', { class: 'faint' }, 'Click a value, or use ← → and Enter'));
  menu = new Menu({
    example: (field, { start, end }) => this.learn({ page: this.draft.page, field, start, end, wrong: false }),
    wrong: (field, { start, end }) => this.learn({ page: this.draft.page, field, start, end, wrong: true }),
    token: (place, token) => this.draft.rewrite('change', () => ({ change: { token: { place, token } } })),
  });

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.element = this.tabs.element;
    this.source.element.addEventListener('mouseup', (event) => {
      const span = this.source.selection();
      return span && this.pointAt({ ...span, text: this.source.text.slice(span.start, span.end), link: null, x: event.x, y: event.y + 8 }, true);
    });
  }

  /**
   * @param {string} page
   * @returns {Promise<void>}
   */
  async open(page) {
    /** @type {{text: string}} */
    const { text } = await call('page', { page });
    await this.frame.open(page);
    this.marks = [];
    this.source.show(text);
  }

  /** Lights the fields' matches.
   * @type {(outcome: Outcome) => void} */
  show({ columns, marks }) {
    this.fields = columns;
    this.marks = Array.from({ length: marks.length / 3 }, (_, at) => ({ field: marks[3 * at], start: marks[3 * at + 1], end: marks[3 * at + 2] }));
    this.frame.mark(this.marks);
    this.source.mark(this.marks);
  }

  /** @type {(span: Span) => void} */
  reveal(span) {
    this.frame.reveal(span);
    this.source.reveal(span);
  }

  /** @type {(pointed: Pointed, isSource: boolean) => Promise<void>} */
  async pointAt(pointed, isSource) {
    await this.draft.settled;
    const { fields } = this;
    /** @type {{name: string}} */
    const { name } = await call('name', { page: this.draft.page, start: pointed.start, end: pointed.end, taken: fields });
    const matched = this.marks.filter(({ start, end }) => start < pointed.end && pointed.start < end).slice(0, 3);
    if (isSource) this.menu.forSource(pointed, fields, name);
    else this.menu.forValue(pointed, fields, name, matched.map((span) => ({ field: fields[span.field], span })));
  }

  /** @type {(pick: Pick) => Promise<void>} */
  learn(pick) {
    const field = pick.field.trim().replace(/[^\p{L}\p{N}]+/gu, '_');
    const isOverruled = (/** @type {Pick} */ old) => old.field === field && old.start < pick.end && pick.start < old.end;
    const isKept = (/** @type {Pick} */ old) => old.page === pick.page && (!old.field || this.fields.includes(old.field)) && !isOverruled(old);
    return this.draft.rewrite('learn', () => ({ picks: [...this.draft.picks.filter(isKept), { ...pick, field }] }));
  }
}
