// The open page, shown and as source, and what comes of pointing in it.

import { call, changed, notify } from './api.js';
import { RefusalBox, Tabs, button, count, fill, h } from './dom.js';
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
  /** @type {Span[]} Those of a list. A page that is one record has none to leave out. */
  records = [];
  frame = new Frame((pointed) => this.pointAt(pointed, false));
  source = new Lines('Source of the page');
  box = new RefusalBox();
  hint = h('div', { class: 'bar notes', hidden: true });
  /** @type {?boolean} What the user has said before there is a field. */
  isOneRecord = null;
  /** @type {HTMLInputElement} */
  oneRecord = h('input', { type: 'checkbox', onchange: () => this.setExtent(this.oneRecord.checked) });
  tabs = new Tabs(
    { Page: this.frame.element, Source: this.source.element },
    h('span', { class: 'faint' }, 'Click a value, or use ← → and Enter'),
    h('label', {}, this.oneRecord, 'One record a page'),
  );
  menu = new Menu({
    example: (field, { start, end }) => this.learn({ page: this.draft.page, field, start, end, wrong: false }),
    further: (field, { start, end }) => this.learn({ page: this.draft.page, field, start, end, wrong: false, also: true }),
    wrong: (field, { start, end }) => this.learn({ page: this.draft.page, field, start, end, wrong: true }),
    token: (place, token) => this.draft.rewrite('change', () => ({ change: { token: { place, token } } }), this.box),
    next: ({ start, end }) => this.draft.rewrite('next', () => ({ start, end }), this.box),
    follow: (field, link, wrapper) => this.follow(field, link, wrapper),
  });

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.element = this.tabs.element;
    this.frame.element.before(this.box.element, this.hint);
    this.source.element.addEventListener('mouseup', (event) => {
      const span = this.source.selection();
      return span && this.pointAt({ ...span, text: this.source.text.slice(span.start, span.end), link: null, x: event.x, y: event.y + 8 }, true);
    });
  }

  /**
   * @param {string} page
   * @param {boolean} [again] A page on the web is fetched anew.
   * @returns {Promise<void>}
   */
  async open(page, again = false) {
    /** @type {{text: string}} */
    const { text } = await call('page', { page, again });
    await this.frame.open(page);
    // The offsets of earlier picks mean nothing in a page that has changed.
    if (page === this.draft.page && text !== this.source.text) this.draft.picks = this.draft.picks.filter((pick) => pick.page !== page);
    this.marks = [];
    this.source.show(text);
    this.box.clear();
    this.offerHidden();
  }

  /** @returns {void} */
  offerHidden() {
    const hidden = this.frame.hiddenLists();
    const tables = hidden.filter((list) => list.tagName === 'TABLE');
    const lists = hidden.filter((list) => list.tagName !== 'TABLE');
    const parts = [tables.length > 0 && count(tables.length, 'table'), lists.length > 0 && count(lists.length, 'list')].filter(Boolean);
    const show = () => {
      this.tabs.show('Page');
      this.frame.unhide([...tables, ...lists]);
      this.hint.hidden = true;
    };
    fill(this.hint, h('span', { class: 'warning' }, `This page hides ${parts.join(' and ')}.`), button('Show what is hidden', show)).hidden = hidden.length === 0;
  }

  /** Lights the fields' matches. A wrapper with faults has none.
   * @type {(outcome: ?Outcome) => void} */
  show(outcome) {
    const marks = outcome?.marks ?? [];
    this.records = outcome && !outcome.one_record ? outcome.records : [];
    this.fields = outcome?.columns ?? this.fields;
    if (this.fields.length) this.isOneRecord = null;
    if (outcome) this.oneRecord.checked = Boolean(this.isOneRecord ?? outcome.one_record);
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
    await this.offerMenu(pointed, isSource).catch((error) => this.box.show(error));
  }

  /** @type {(pointed: Pointed, isSource: boolean) => Promise<void>} */
  async offerMenu(pointed, isSource) {
    const { fields } = this;
    /** @type {{name: string}} */
    const { name } = await call('name', { page: this.draft.page, start: pointed.start, end: pointed.end, taken: fields });
    const matched = this.marks.filter(({ start, end }) => start < pointed.end && pointed.start < end).slice(0, 3);
    const isInRecord = this.records.some(({ start, end }) => start <= pointed.start && pointed.start < end);
    this.menu.rivals = this.rivalsOf(pointed);
    if (isSource) this.menu.forSource(pointed, fields, name);
    else this.menu.forValue(pointed, fields, name, matched.map((span) => ({ field: fields[span.field], span })), isInRecord);
  }

  /** The fields that have a value elsewhere in the record that is pointed into.
   * @type {(pointed: Pointed) => Map<string, {isLink: boolean}>} */
  rivalsOf(pointed) {
    const holds = (/** @type {Span} */ record, /** @type {Span} */ { start }) => record.start <= start && start < record.end;
    const record = this.oneRecord.checked ? { start: 0, end: Infinity } : this.records.findLast((other) => holds(other, pointed));
    const marks = this.marks.filter((mark) => record && holds(record, mark));
    const isPointed = (/** @type {Span} */ mark) => [pointed, pointed.link].some((span) => span && mark.start < span.end && span.start < mark.end);
    const matched = new Set(marks.filter(isPointed).map(({ field }) => field));
    const isLink = (/** @type {Span} */ { start }) => /href\s*=\s*["']?$/i.test(this.source.text.slice(Math.max(0, start - 12), start));
    return new Map(marks.filter(({ field }) => !matched.has(field)).map((mark) => [this.fields[mark.field], { isLink: isLink(mark) }]));
  }

  /** What the user has said of the fields that the wrapper still has.
   * @returns {Pick[]} */
  picks() {
    return this.draft.picks.filter(({ field }) => (field ? this.fields.includes(field) : this.fields.length > 0));
  }

  /** @type {(pick: Pick) => Promise<boolean>} */
  learn(pick) {
    return this.draft.rewrite('learn', () => ({ picks: [...this.picks(), pick], one_record: this.isOneRecord }), this.box);
  }

  /** @type {(isOne: boolean) => Promise<void>} */
  async setExtent(isOne) {
    await this.draft.settled;
    if (this.fields.length === 0) {
      this.isOneRecord = isOne;
    } else if (!(await this.draft.rewrite('extent', () => ({ picks: this.picks(), one_record: isOne }), this.box))) {
      this.oneRecord.checked = !isOne;
    }
  }

  /** Makes a link a field unless it is one, and has another wrapper read the pages that it leads to.
   * @type {(name: string, link: Span, wrapper: string) => Promise<void>} */
  async follow(name, { start, end }, wrapper) {
    const known = this.marks.find((mark) => mark.start === start && mark.end === end);
    const field = known ? this.fields[known.field] : name;
    if (!known && !(await this.learn({ page: this.draft.page, field, start, end, wrong: false }))) return;
    if (!(await this.draft.rewrite('follow', () => ({ field, wrapper }), this.box)) || wrapper) return;
    notify('A new wrapper reads the linked pages. Save this one, and choose that under Wrapper to point at their values.');
    changed();
  }
}
