// The Wrap view: a page, its wrapper, and what comes of them, all kept in step.

import { Refusal, call, changed, latest, notify, unsaved } from './api.js';
import { Tabs, button, count, empty, fill, h, labelled, named, offer, panel, swatch } from './dom.js';
import { Editor, findingList } from './editor.js';
import { fieldForm } from './fields.js';
import { Frame } from './frame.js';
import { Menu } from './menu.js';
import { Lines, Table } from './scroller.js';

/** @import {Mapping} from './fields.js' */
/** @import {Files, Finding, Mark, Pointed, Span} from './types.js' */

/** @typedef {Span & {line: number, rejected: boolean, cells: string[]}} PageRecord */
/** @typedef {{columns: string[], records: PageRecord[], marks: number[], markup: ?string, claims: number, mapping: Mapping}} Outcome */
/** @typedef {Span & {field: string, wrong: boolean}} Pick */

export class Wrap {
  page = '';
  /** The wrapper's file, and what it held when it was read; a new wrapper has no stamp. */
  file = { path: '', text: '', stamp: /** @type {?string} */ (null) };
  /** @type {?string} */
  ontology = null;
  /** @type {?Files} */
  files = null;
  /** @type {?Outcome} */
  outcome = null;
  /** @type {Mark[]} */
  marks = [];
  /** @type {Pick[]} What the user has pointed at on this page. */
  picks = [];
  /** @type {{text: string, picks: Pick[]}[]} */
  history = [];
  preview = latest(() => this.update());
  /** Each change starts from the text that the one before it gave. */
  changes = Promise.resolve();

  /** @type {HTMLSelectElement} */
  pages = h('select', { onchange: () => this.openPage(this.pages.value) });
  /** @type {HTMLSelectElement} */
  wrappers = h('select', { onchange: () => this.openWrapper(this.wrappers.value) });
  address = h('input', { type: 'url', required: true, placeholder: 'or a URL, then Enter', 'aria-label': 'URL of a page' });
  frame = new Frame((pointed) => this.pointAt(pointed, false));
  source = new Lines('Source of the page');
  /** Undo would drop what has been typed since, so typing ends its history. */
  editor = new Editor('Wrapper', () => {
    this.history = [];
    return this.preview();
  });
  table = new Table('Records', (index) => this.outcome && this.reveal(this.outcome.records[index]));
  markup = new Lines('Markup');
  findings = h('div', { class: 'fill' });
  fields = h('div', { class: 'body' });
  status = h('span', { class: 'faint', role: 'status' });
  state = h('span', { class: 'faint' });
  undo = button('Undo', () => this.restore(), 'plain');
  publish = button('Save with markup', () => this.save(true), 'primary');
  views = new Tabs({ Page: this.frame.element, Source: this.source.element }, h('span', { class: 'faint' }, 'Click a value, or use ← → and Enter'));
  results = new Tabs({ Records: this.table.element, Markup: this.markup.element, Findings: this.findings }, this.status);
  menu = new Menu({
    example: (field, span) => this.learn({ field, start: span.start, end: span.end, wrong: false }),
    wrong: (field, span) => this.learn({ field, start: span.start, end: span.end, wrong: true }),
    token: (place, token) => this.change({ token: { place, token } }),
  });

  constructor() {
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      return this.openPage(this.address.value);
    };
    const tools = [labelled('Page', this.pages), h('form', { onsubmit }, this.address), labelled('Wrapper', this.wrappers)];
    this.element = h(
      'section',
      { class: 'wrap', 'aria-label': 'Wrap', onkeydown: (/** @type {KeyboardEvent} */ event) => this.shortcut(event) },
      h('div', { class: 'bar' }, tools, h('span', { class: 'grow' }), button('Save', () => this.save(false)), this.publish),
      this.views.element,
      h('div', { class: 'stack' }, panel('Fields', this.fields, 'snug', this.undo), panel('Wrapper', this.editor.element, '', this.state)),
      this.results.element,
      this.menu.element,
    );
    this.results.element.classList.add('results');
    this.source.element.addEventListener('mouseup', (event) => {
      const span = this.source.selection();
      return span && this.pointAt({ ...span, text: this.source.text.slice(span.start, span.end), link: null, x: event.x, y: event.y + 8 }, true);
    });
    this.table.clear('Open a page to begin: put one into this folder, or give its URL.');
    unsaved.add(() => this.isEdited());
  }

  /** @returns {boolean} */
  isEdited() {
    return this.editor.text !== this.file.text;
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  shortcut(event) {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.save(false);
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show(files) {
    this.files = files;
    const first = files.wrappers.find(({ page }) => page && files.pages.includes(page))?.page ?? files.pages[0];
    if (!this.page && first) return this.openPage(first);
    this.offerFiles();
    await this.preview();
  }

  /** @returns {void} */
  offerFiles() {
    const [pages, wrappers] = [this.files?.pages ?? [], this.files?.wrappers ?? []];
    offer(this.pages, named([...new Set([...pages, this.page])].filter(Boolean)), this.page);
    offer(this.wrappers, named(wrappers.map(({ path }) => path)), this.file.stamp ? this.file.path : '', 'A new wrapper');
  }

  /**
   * Opens a page with its own wrapper. An edited wrapper stays, so that it can be tried on other pages.
   * @param {string} page
   * @returns {Promise<void>}
   */
  async openPage(page) {
    await this.changes;
    /** @type {{text: string}} */
    const { text } = await call('page', { page }).finally(() => this.offerFiles());
    await this.frame.open(page);
    Object.assign(this, { page, picks: [], outcome: null });
    this.source.show(text);
    if (!this.isEdited()) return this.openWrapper(this.files?.wrappers.find((one) => one.page === page)?.path ?? '');
    this.offerFiles();
    await this.preview();
  }

  /**
   * @param {string} path Empty for a new wrapper.
   * @returns {Promise<void>}
   */
  async openWrapper(path) {
    await this.changes;
    if (!this.isEdited() || confirm('Discard the changes to this wrapper?')) {
      Object.assign(this, { file: await call('wrapper', { path, page: this.page }), picks: [], history: [], ontology: null });
      this.editor.text = this.file.text;
    }
    this.offerFiles();
    await this.preview();
  }

  /** @returns {{path: string, text: string, page: string, ontology: ?string}} */
  draft() {
    return { path: this.file.path, text: this.editor.text, page: this.page, ontology: this.ontology };
  }

  /** @returns {Promise<void>} */
  async update() {
    if (!this.page) return;
    /** @type {{findings: Finding[], outcome: ?Outcome}} */
    const { findings, outcome } = await call('preview', this.draft());
    const errors = findings.filter(({ severity }) => severity === 'error').length;
    this.editor.mark(findings.filter(({ file }) => file === this.file.path));
    fill(this.findings, findings.length ? findingList(findings, (finding) => this.revealFinding(finding)) : empty('Nothing is wrong.'));
    this.results.badge('Findings', findings.length, errors ? 'error' : 'warning');
    this.state.textContent = `${this.file.path}${this.isEdited() || !this.file.stamp ? ' (not saved)' : ''}`;
    this.undo.disabled = this.history.length === 0;
    this.publish.disabled = !outcome?.claims;
    [this.table.element, this.markup.element, this.fields].forEach((part) => part.classList.toggle('stale', !outcome));
    const verdict = h('span', { class: errors > 0 && 'error' }, count(errors, 'error'));
    if (outcome) this.draw(outcome);
    const kept = outcome?.records.filter(({ rejected }) => !rejected).length ?? 0;
    fill(this.status, outcome ? [`${count(kept, 'record')}, ${count(outcome.claims, 'claim')}, `, verdict] : h('span', { class: 'error' }, findings[0]?.message));
  }

  /**
   * @param {Outcome} outcome
   * @returns {void}
   */
  draw(outcome) {
    const { columns, records, marks, markup, mapping } = (this.outcome = outcome);
    this.marks = Array.from({ length: marks.length / 3 }, (_, at) => ({ field: marks[3 * at], start: marks[3 * at + 1], end: marks[3 * at + 2] }));
    this.frame.mark(this.marks);
    this.source.mark(this.marks);
    const row = (/** @type {number} */ index) => {
      const { line, cells, rejected } = records[index];
      return { cells: [h('span', { class: 'faint' }, String(line)), ...cells.map((cell) => cell.replaceAll('\n', ' · '))], kind: rejected ? 'rejected' : '' };
    };
    if (records.length) this.table.show(['line', ...columns.map((name, index) => [swatch(index), name])], records.length, row);
    else this.table.clear(columns.length ? 'The wrapper finds no record on this page. See Findings.' : 'The records appear here as you name fields.');
    this.results.badge('Records', records.length);
    this.markup.show(markup ?? 'Choose a category for the records, and relations for the fields, to get markup.');
    const browse = (/** @type {string} */ id) => {
      this.ontology = id;
      return this.preview();
    };
    fill(this.fields, fieldForm(mapping, records.length, this.files?.ontologies ?? [], (change) => this.change(change), browse));
  }

  /**
   * @param {Span} span
   * @returns {void}
   */
  reveal(span) {
    this.frame.reveal(span);
    this.source.reveal(span);
  }

  /**
   * @param {Finding} finding
   * @returns {void}
   */
  revealFinding(finding) {
    if (finding.file === this.file.path) return this.editor.reveal(finding);
    if (finding.start === undefined || finding.end === undefined) return;
    this.views.show('Source');
    this.reveal({ start: finding.start, end: finding.end });
  }

  /** @type {(pointed: Pointed, isSource: boolean) => Promise<void>} */
  async pointAt(pointed, isSource) {
    await this.changes;
    const fields = this.outcome?.columns ?? [];
    /** @type {{name: string}} */
    const { name } = await call('name', { page: this.page, start: pointed.start, end: pointed.end, taken: fields });
    const matched = this.marks.filter(({ start, end }) => start < pointed.end && pointed.start < end).slice(0, 3);
    if (isSource) this.menu.forSource(pointed, fields, name);
    else this.menu.forValue(pointed, fields, name, matched.map((span) => ({ field: fields[span.field], span })));
  }

  /** @type {(pick: Pick) => Promise<void>} */
  learn(pick) {
    const isKept = (/** @type {Pick} */ old) =>
      (!old.field || this.outcome?.columns.includes(old.field)) && !(old.field === pick.field && old.start < pick.end && pick.start < old.end);
    const field = pick.field.trim().replace(/[^\p{L}\p{N}]+/gu, '_');
    return this.rewrite('learn', () => ({ picks: [...this.picks.filter(isKept), { ...pick, field }] }));
  }

  /** @type {(change: object) => Promise<void>} */
  change(change) {
    return this.rewrite('change', () => ({ change }));
  }

  /** Has the server rewrite the wrapper, which cannot be typed in meanwhile.
   * @type {(route: string, describe: () => {picks?: Pick[], change?: object}) => Promise<void>} */
  rewrite(route, describe) {
    const busy = (/** @type {boolean} */ isBusy) => {
      this.element.ariaBusy = String(isBusy);
      this.editor.area.readOnly = isBusy;
    };
    const done = this.changes.then(async () => {
      const request = describe();
      busy(true);
      /** @type {{text: string}} */
      const { text } = await call(route, { ...this.draft(), ...request }).finally(() => busy(false));
      this.history.push({ text: this.editor.text, picks: this.picks });
      [this.editor.text, this.picks] = [text, request.picks ?? this.picks];
      await this.preview();
    });
    this.changes = done.catch(() => {});
    return done;
  }

  /** @returns {Promise<void>} */
  restore() {
    const earlier = this.history.pop();
    if (earlier) [this.editor.text, this.picks] = [earlier.text, earlier.picks];
    return this.preview();
  }

  /**
   * @param {boolean} withMarkup
   * @returns {Promise<void>}
   */
  async save(withMarkup) {
    await this.changes;
    if (!this.page) return;
    const draft = this.draft();
    /** @type {{stamp: string, text: string}} */
    const { stamp, text } = await call('save', { ...draft, stamp: this.file.stamp });
    if (this.editor.text === draft.text && text !== draft.text) this.editor.text = text;
    this.file = { path: draft.path, text, stamp };
    const markup = withMarkup && (await this.writeMarkup(false));
    notify(`Saved ${draft.path}${markup ? ` and ${markup.path}, with ${count(markup.claims, 'checked claim')}` : ''}`);
    changed();
  }

  /** @type {(replace: boolean) => Promise<?{path: string, claims: number}>} */
  async writeMarkup(replace) {
    try {
      return await call('publish', { ...this.draft(), replace });
    } catch (error) {
      if (!(error instanceof Refusal && error.findings[0].code === 'changed-outside')) throw error;
      return confirm(`${error.findings[0].message}. Replace it?`) ? this.writeMarkup(true) : null;
    }
  }
}
