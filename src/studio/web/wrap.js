// The Wrap view: a page, its wrapper, and what comes of them, all kept in step.

import { call, isChangedOutside, latest, unsaved } from './api.js';
import { RefusalBox, button, h, isSaveKey, labelled, named, offer, outdate, panel } from './dom.js';
import { Draft } from './draft.js';
import { Export } from './export.js';
import { FieldForm } from './fields.js';
import { PageSet } from './pageset.js';
import { Pointing } from './pointing.js';
import { Results } from './results.js';
import { save } from './saving.js';
import { Site } from './site.js';

/** @import {Preview} from './results.js' */
/** @import {Files, Finding, Span} from './types.js' */

export class Wrap {
  /** @type {?Files} */
  files = null;
  preview = latest(() => this.update());
  /** @type {Draft} */
  draft = new Draft(this.preview);
  pointing = new Pointing(this.draft);
  /** Whether the wrapper had a field when it was last well-formed. */
  hasFields = false;
  site = new Site(
    () => (this.hasFields ? { ...this.draft.request(), hasPages: this.draft.pages.length > 0 } : null),
    (page, record) => this.openRecord(page, record),
    (page, wrapper) => this.openFollowed(page, wrapper),
  );
  export = new Export(() => this.draft.settled.then(() => this.draft.request()));
  form = new FieldForm(this.draft, (change) => this.change(change));
  results = new Results(
    (span) => this.pointing.reveal(span),
    (finding) => this.revealFinding(finding),
    { 'All pages': this.site.element },
  );

  /** For what is refused in the bar, in the form of the fields, and for the preview. */
  barBox = new RefusalBox();
  fieldsBox = new RefusalBox();
  previewBox = new RefusalBox();
  pageSet = new PageSet(this.draft, (page) => this.openPage(page), this.barBox);
  /** @type {HTMLSelectElement} */
  pages = h('select', { onchange: () => this.openPage(this.pages.value) });
  /** @type {HTMLSelectElement} */
  wrappers = h('select', { onchange: () => this.openWrapper(this.wrappers.value) });
  address = h('input', { type: 'url', required: true, placeholder: 'or a URL, then Enter', 'aria-label': 'URL of a page' });
  fields = h('div', { class: 'body' }, this.form.elements);
  state = h('span', { class: 'faint' });
  undo = button('Undo', () => this.draft.undo(), 'plain');
  publish = button('Save with markup', () => this.save(true), 'primary');

  constructor() {
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      return this.openPage(this.address.value);
    };
    const reload = h('button', { type: 'button', class: 'plain', title: 'Open the page again', 'aria-label': 'Open the page again', onclick: () => this.reopenPage() }, '⟳');
    const tools = [labelled('Page', this.pages), reload, h('form', { onsubmit }, this.address), labelled('Wrapper', this.wrappers), this.pageSet.element];
    this.element = h(
      'section',
      { class: 'wrap', 'aria-label': 'Wrap' },
      h('div', { class: 'bar' }, tools, h('span', { class: 'grow' }), this.export.elements, button('Save', () => this.save(false)), this.publish),
      this.pointing.element,
      h('div', { class: 'stack' }, panel('Fields', this.fields, 'snug', this.undo), panel('Wrapper', this.draft.editor.element, '', this.state)),
      this.results.element,
      this.pointing.menu.element,
    );
    this.draft.onbusy = (isBusy) => (this.element.ariaBusy = String(isBusy));
    this.results.tabs.onshow = () => this.site.refresh();
    this.element.firstElementChild?.append(this.barBox.element);
    this.fields.before(this.fieldsBox.element);
    this.results.records.before(this.previewBox.element);
    this.results.leftOut.fetchPassed = () => call('passed-over', this.draft.request());
    unsaved.add(() => this.draft.isEdited());
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  shortcut(event) {
    if (!isSaveKey(event)) return;
    event.preventDefault();
    this.save(false);
  }

  /** @type {(withMarkup: boolean) => Promise<boolean>} */
  save(withMarkup) {
    const { draft } = this;
    const remedy = (/** @type {unknown} */ error) => isChangedOutside(error) && button('Open it again', () => this.openWrapper(draft.file.path));
    return this.barBox.attempt(() => save(draft, withMarkup), remedy);
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show(files) {
    this.files = files;
    this.draft.listedFrom = '';
    this.site.expire();
    const first = files.wrappers.find(({ page }) => page && files.pages.includes(page))?.page ?? files.pages[0];
    if (!this.draft.page && first) return this.openPage(first);
    this.offerFiles();
    await this.preview();
  }

  /** @returns {void} */
  offerFiles() {
    const { page, file } = this.draft;
    const pages = this.files?.pages ?? [];
    const wrappers = this.files?.wrappers ?? [];
    this.pointing.menu.wrappers = wrappers.map(({ path }) => path).filter((path) => path !== file.path);
    offer(this.pages, named([...new Set([...pages, page])].filter(Boolean)), page);
    offer(this.wrappers, named(wrappers.map(({ path }) => path)), file.stamp ? file.path : '', 'A new wrapper');
  }

  /**
   * The wrapper stays if the page is one of its own, or if it is edited, so that it can be tried on other pages.
   * @param {string} page
   * @returns {Promise<void>}
   */
  async openPage(page) {
    await this.draft.settled;
    if (!page || !(await this.barBox.attempt(() => this.pointing.open(page)))) return this.offerFiles();
    const isOther = page !== this.draft.page;
    this.draft.page = page;
    this.results.expire();
    if (isOther && !this.draft.isEdited() && !this.draft.pages.includes(page)) {
      return this.openWrapper(this.files?.wrappers.find((one) => one.page === page)?.path ?? '');
    }
    this.offerFiles();
    await this.preview();
  }

  /** @returns {Promise<void>} */
  async reopenPage() {
    await this.draft.settled;
    const { page } = this.draft;
    if (!page || !(await this.barBox.attempt(() => this.pointing.open(page, true)))) return;
    this.results.expire();
    this.site.expire(true);
    await this.preview();
  }

  /** Goes to a page that a link leads to, and to the wrapper that reads it.
   * @type {(page: string, wrapper: string) => Promise<void>} */
  async openFollowed(page, wrapper) {
    await this.draft.settled;
    if (!this.mayDiscard() || !(await this.barBox.attempt(() => this.pointing.open(page)))) return;
    this.draft.page = page;
    this.results.expire();
    await this.replaceWrapper(wrapper);
  }

  /** @returns {boolean} */
  mayDiscard() {
    return !this.draft.isEdited() || confirm('Discard the changes to this wrapper?');
  }

  /**
   * @param {string} path Empty for a new wrapper.
   * @returns {Promise<void>}
   */
  async openWrapper(path) {
    await this.draft.settled;
    if (this.mayDiscard()) await this.replaceWrapper(path);
    else this.offerFiles();
  }

  /** @type {(path: string) => Promise<void>} */
  async replaceWrapper(path) {
    if (await this.barBox.attempt(() => this.draft.open(path))) [this.fieldsBox, this.pointing.box].forEach((box) => box.clear());
    this.offerFiles();
    await this.preview();
  }

  /** @returns {Promise<void>} */
  async update() {
    if (!this.draft.page || !this.draft.file.path || (await this.previewBox.attempt(() => this.showPreview()))) return;
    this.results.expire();
    this.pointing.show(null);
    outdate(true, this.fields);
  }

  /** @returns {Promise<void>} */
  async showPreview() {
    const { draft } = this;
    draft.notePage();
    await draft.listPages();
    /** @type {Preview} */
    const preview = await call('preview', draft.request());
    const { findings, outcome } = preview;
    draft.editor.mark(findings.filter(({ file }) => file === draft.file.path));
    this.state.textContent = `${draft.file.path}${draft.isEdited() || !draft.file.stamp ? ' (not saved)' : ''}`;
    this.undo.disabled = draft.history.length === 0;
    this.publish.disabled = !outcome?.claims;
    outdate(!outcome, this.fields);
    this.pageSet.show(this.files);
    this.pointing.show(outcome);
    if (outcome) {
      this.form.show(outcome.mapping, outcome.records.length, this.files?.ontologies ?? []);
      this.hasFields = outcome.columns.length > 0;
    }
    this.results.show(preview);
    this.export.opener.disabled = !outcome?.columns.length;
    this.site.refresh();
  }

  /** Goes to a row of the table of all pages. The wrapper stays, also on a page that only its `next` leads to.
   * @type {(page: string, record: ?Span) => Promise<void>} */
  async openRecord(page, record) {
    if (page !== this.draft.page) {
      await this.draft.settled;
      if (!(await this.barBox.attempt(() => this.pointing.open(page)))) return;
      this.draft.page = page;
      this.results.expire();
      this.offerFiles();
      await this.preview();
    }
    if (record) this.pointing.reveal(record);
  }

  /** @type {(change: object) => Promise<boolean>} */
  async change(change) {
    const isMade = await this.draft.rewrite('change', () => ({ change }), this.fieldsBox);
    // The form's controls show what was chosen, and must show what the wrapper says.
    if (!isMade) await this.preview();
    return isMade;
  }

  /**
   * @param {Finding} finding
   * @returns {void}
   */
  revealFinding(finding) {
    if (finding.file === this.draft.file.path) return this.draft.editor.reveal(finding);
    if (finding.start === undefined || finding.end === undefined) return;
    this.pointing.tabs.show('Source');
    this.pointing.reveal({ start: finding.start, end: finding.end });
  }
}
