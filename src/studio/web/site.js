// One table of the records of all a wrapper's pages, the odd pages first.

import { latest } from './api.js';
import { RefusalBox, button, count, fill, h, outdate, quoted } from './dom.js';
import { findingList } from './editor.js';
import { JobBar, verdict } from './job.js';
import { Table } from './scroller.js';

/** @import {Child} from './dom.js' */
/** @import {Report} from './job.js' */
/** @import {Span} from './types.js' */

/** A cell is null where records of its kind have no such field.
 * @typedef {Span & {line: number, refusal: ?string, sharedKey: ?string, cells: (?string)[]}} SiteRecord */
/** @typedef {{name: string, wrapper: string, odd: string[], passed: number, unlisted: number, rows: SiteRecord[]}} SitePage */
/**
 * @typedef {object} Survey
 * @property {{name: string, filled: number, records: number}[]} columns
 * @property {SitePage[]} pages
 * @property {number} records
 * @property {number} rejected
 * @property {number} unreadable
 * @property {{keys: number, records: number, acrossPages: number}} shared
 */
/** A row of the table. One without a record stands for its page.
 * @typedef {{page: SitePage, record: ?SiteRecord, note: string}} Entry */
/** @typedef {{id: string, label: string, entries: () => Entry[]}} Filter */
/** @typedef {{path: string, text: string, page: string, hasPages: boolean}} Target */

/** How long the wrapper must rest before all its pages are read again. */
const REST_MILLISECONDS = 300;
const FINDINGS = 'findings';

/** All that the table depends on, the wrapper's path first. One that names no pages reads the open one.
 * @type {(target: Target) => string} */
const sourceOf = ({ path, text, page, hasPages }) => `${path}\n${hasPages ? '' : page}\n${text}`;

/** @type {(pages: SitePage[]) => Entry[]} */
const entriesOf = (pages) =>
  pages.flatMap((page) => {
    const note = page.odd.join('; ');
    /** @type {Entry[]} */
    const entries = page.rows.map((record) => ({ page, record, note: record.refusal ?? note }));
    if (page.unlisted) entries.push({ page, record: null, note: `and ${count(page.unlisted, 'more record')}` });
    return entries.length ? entries : [{ page, record: null, note }];
  });

/** Never 100% while a value is missing, nor 0% while one is there.
 * @type {(filled: number, records: number) => string} */
const rate = (filled, records) => `${filled === 0 ? 0 : Math.max(1, Math.floor((100 * filled) / records))}%`;

/** The ways to narrow the table that would show something, after the one that shows all.
 * @type {(survey: Survey) => Filter[]} */
function filtersOf({ pages, records, rejected, shared }) {
  const odd = pages.filter((page) => page.odd.length > 0);
  const passing = pages.filter((page) => page.passed > 0);
  const passed = passing.reduce((sum, page) => sum + page.passed, 0);
  const sharing = () =>
    entriesOf(pages)
      .flatMap((entry) => (entry.record?.sharedKey ? [{ ...entry, note: entry.record.sharedKey }] : []))
      .sort((a, b) => Number(a.note > b.note) - Number(a.note < b.note));
  const across = shared.acrossPages ? `, ${shared.acrossPages.toLocaleString('en')} across pages` : '';
  return [
    { id: 'all', label: `${count(records, 'record')} on ${count(pages.length, 'page')}`, entries: () => entriesOf(pages) },
    odd.length > 0 && { id: 'odd', label: count(odd.length, 'odd page'), entries: () => entriesOf(odd) },
    rejected > 0 && { id: 'rejected', label: `${rejected.toLocaleString('en')} rejected`, entries: () => entriesOf(pages).filter(({ record }) => record?.refusal) },
    shared.keys > 0 && { id: 'shared', label: `${count(shared.records, 'record')} share ${count(shared.keys, 'key')}${across}`, entries: sharing },
    passed > 0 && {
      id: 'passed',
      label: `${count(passed, 'row')} passed over`,
      entries: () => passing.map((page) => ({ page, record: null, note: `${count(page.passed, 'row')} passed over` })),
    },
  ].filter((filter) => filter !== false);
}

export class Site {
  /** @type {?(Survey & Report)} */
  survey = null;
  /** @type {Entry[]} */
  entries = [];
  /** The id of a filter, `FINDINGS`, or `lacks NAME` for a field. */
  shown = 'all';
  /** What the table was last read from, or is being read from. */
  readFrom = '';
  /** Pages on the web are read only when the user asks, so such a table does not follow the edits. */
  isFetched = false;
  timer = 0;
  /** @type {?Pick<Entry, 'page' | 'record'>} */
  chosen = null;
  /** The arrow keys go through the rows faster than pages open. */
  openChosen = latest(async () => {
    const { chosen } = this;
    if (!chosen) return;
    const { name, wrapper } = chosen.page;
    if (wrapper !== this.target()?.path) {
      const opener = button('Open it with that wrapper', () => this.openFollowed(name, wrapper));
      return this.openingRefusal.show(`${name} is read by ${wrapper}, which this wrapper follows.`, opener);
    }
    const isWholePage = chosen.page.rows.length === 1 && chosen.record?.start === 0;
    await this.openingRefusal.attempt(() => this.open(name, isWholePage ? null : chosen.record));
  });
  openingRefusal = new RefusalBox();
  job = new JobBar();
  table = new Table('Records of all pages', (index) => this.choose(this.entries[index]));
  findings = h('div', { class: 'fill', hidden: true });
  filters = h('span', { class: 'bar' });
  body = h('div', { class: 'fill' }, this.table.element, this.findings);
  refusal = new RefusalBox();
  rereader = button('Read again', () => this.read(this.isFetched), 'plain');
  fetcher = Object.assign(button('Fetch the pages on the web', () => this.read(true)), { hidden: true });
  element = h(
    'div',
    { class: 'fill site' },
    h('div', { class: 'bar' }, this.filters, h('span', { class: 'grow' }), this.job.element, this.fetcher, this.rereader),
    this.refusal.element,
    this.openingRefusal.element,
    this.body,
  );

  /**
   * @param {() => ?Target} target Gives nothing while the wrapper has no field.
   * @param {(page: string, record: ?Span) => unknown} open
   * @param {(page: string, wrapper: string) => unknown} openFollowed
   */
  constructor(target, open, openFollowed) {
    this.target = target;
    this.open = open;
    this.openFollowed = openFollowed;
  }

  /** Reads the pages if the table is in view, and the wrapper has changed. A hidden table costs the preview nothing.
   * @returns {void} */
  refresh() {
    const target = this.target();
    const source = target ? sourceOf(target) : '';
    if (source && source === this.readFrom) return;
    clearTimeout(this.timer);
    this.job.stop();
    if (!target || !this.readFrom.startsWith(`${target.path}\n`)) this.forget();
    if (!target) return this.table.clear('The records of all pages appear here once the wrapper has a field.');
    this.readFrom = `${target.path}\n`;
    outdate(this.survey !== null, this.body);
    if (this.element.hidden || this.isFetched) return;
    this.timer = window.setTimeout(() => this.read(false), this.survey ? REST_MILLISECONDS : 0);
  }

  /** The folder may have changed, so the next refresh reads it again.
   * @param {boolean} [isWebToo] Whether a page on the web may have changed as well.
   * @returns {void} */
  expire(isWebToo = false) {
    if (isWebToo || !this.isFetched) this.readFrom = this.readFrom.slice(0, this.readFrom.indexOf('\n') + 1);
  }

  /** @returns {void} */
  forget() {
    Object.assign(this, { survey: null, shown: 'all', readFrom: '', isFetched: false });
    this.fetcher.hidden = this.findings.hidden = true;
    this.table.element.hidden = false;
    this.table.clear('');
    this.refusal.clear();
    this.openingRefusal.clear();
    outdate(false, this.body);
    fill(this.filters);
  }

  /**
   * @param {boolean} fetches
   * @returns {Promise<void>}
   */
  async read(fetches) {
    const target = this.target();
    if (!target) return;
    clearTimeout(this.timer);
    this.readFrom = sourceOf(target);
    this.refusal.clear();
    outdate(this.survey !== null, this.body);
    try {
      /** @type {?(Survey & Report)} */
      const survey = await this.job.run('site', { ...target, fetches });
      if (!survey) return;
      Object.assign(this, { survey, isFetched: fetches });
      this.fetcher.hidden = survey.unfetched === 0;
      outdate(false, this.body);
      this.show(this.shown);
    } catch (error) {
      this.refusal.show(error);
    }
  }

  /**
   * @param {string} id
   * @returns {void}
   */
  show(id) {
    if (!this.survey) return;
    const { pages, columns, findings, unreadable } = this.survey;
    const filters = filtersOf(this.survey);
    const column = columns.findIndex(({ name, filled, records }) => id === `lacks ${name}` && filled < records);
    if (column >= 0) {
      const { name, filled, records } = columns[column];
      const lacking = () => entriesOf(pages).filter(({ record }) => record?.cells[column] === '' && !record.refusal);
      filters.push({ id, label: `${(records - filled).toLocaleString('en')} without ${name}`, entries: lacking });
    }
    const filter = filters.find((one) => one.id === id) ?? filters[0];
    const showsFindings = id === FINDINGS && findings.length > 0;
    this.shown = showsFindings ? FINDINGS : filter.id;
    const chips = filters.map((one) => this.chip(one.id, one.label));
    const unread = unreadable > 0 && `${count(unreadable, 'page')} not read; `;
    fill(this.filters, chips, findings.length > 0 && this.chip(FINDINGS, unread, verdict(this.survey)));
    this.table.element.hidden = showsFindings;
    this.findings.hidden = !showsFindings;
    if (showsFindings) fill(this.findings, findingList(findings, ({ file }) => this.choosePage(file)));
    else this.showEntries(this.survey, filter.entries());
  }

  /** @type {(id: string, ...label: Child[]) => HTMLElement} */
  chip(id, ...label) {
    return h('button', { type: 'button', class: 'chip', name: id, 'aria-pressed': String(id === this.shown), onclick: () => this.show(id) }, ...label);
  }

  /** @type {(survey: Survey, entries: Entry[]) => void} */
  showEntries({ columns, pages }, entries) {
    this.entries = entries;
    if (!entries.length) return this.table.clear(pages.length ? 'No such record is listed.' : 'No page was read.');
    const heading = (/** @type {Survey['columns'][0]} */ { name, filled, records }) => {
      const title = `${filled.toLocaleString('en')} of ${count(records, 'record')} have a value`;
      const onclick = () => this.show(`lacks ${name}`);
      const text = records ? rate(filled, records) : '';
      return [`${name} `, filled < records ? h('button', { type: 'button', class: 'rate warning', title, onclick }, text) : h('span', { class: 'faint', title }, text)];
    };
    const hasNotes = entries.some(({ note }) => note);
    const row = (/** @type {number} */ index) => {
      const { page, record, note } = entries[index];
      const place = h('span', { class: 'faint place', title: `${page.name}, read by ${page.wrapper}` }, h('bdi', {}, record ? `${page.name}:${record.line}` : page.name));
      const notes = hasNotes ? [h('span', { class: !record?.refusal && 'warning', title: quoted(note) }, quoted(note))] : [];
      const values = columns.map((_, column) => (record?.cells[column] ?? '').replaceAll('\n', ' · '));
      return { cells: [place, ...notes, ...values], kind: record?.refusal ? 'rejected' : '' };
    };
    this.table.show(['page', ...(hasNotes ? [this.shown === 'shared' ? 'key' : 'what is odd'] : []), ...columns.map(heading)], entries.length, row);
  }

  /** @type {(entry: Pick<Entry, 'page' | 'record'>) => Promise<void>} */
  choose(entry) {
    this.chosen = entry;
    return this.openChosen();
  }

  /** @type {(name: ?string | undefined) => unknown} */
  choosePage(name) {
    const page = this.survey?.pages.find((one) => one.name === name);
    return page && this.choose({ page, record: null });
  }
}
