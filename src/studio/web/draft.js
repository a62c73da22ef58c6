// The wrapper that is being written: its text, its file, its pages, and the changes that can be undone.

import { call } from './api.js';
import { Editor } from './editor.js';

/** @import {Span} from './types.js' */

/** @typedef {Span & {page: string, field: string, wrong: boolean}} Pick */
/** @typedef {{path: string, text: string, page: string, ontology: ?string}} DraftRequest */

/** The key `pages` with its value, in a wrapper's text. */
const PAGES_KEY = /^pages:.*(\n[ -].*)*/m;

export class Draft {
  /** The wrapper's file, and what it held when it was read; a new wrapper has no stamp. */
  file = { path: '', text: '', stamp: /** @type {?string} */ (null) };
  /** The page that it is tried on. */
  page = '';
  /** @type {string[]} All that its `pages` name, with folders and globs expanded. */
  pages = [];
  /** What `pages` was listed from. */
  listedFrom = '';
  /** @type {?string} */
  ontology = null;
  /** @type {Pick[]} What the user has pointed at, on any page. */
  picks = [];
  /** @type {{text: string, picks: Pick[]}[]} */
  history = [];
  /** Settles when the changes that were asked for have been made or refused. */
  settled = Promise.resolve();

  /** @param {() => Promise<void>} edited Called whenever the text has changed. */
  constructor(edited) {
    this.edited = edited;
    this.editor = new Editor('Wrapper', () => {
      // Undo would drop what has been typed since, so typing ends its history.
      this.history = [];
      return edited();
    });
    /** @type {(isBusy: boolean) => void} */
    this.onbusy = () => {};
  }

  /** @returns {boolean} */
  isEdited() {
    return this.editor.text !== this.file.text;
  }

  /** What every request about it holds.
   * @returns {DraftRequest} */
  request() {
    return { path: this.file.path, text: this.editor.text, page: this.page, ontology: this.ontology };
  }

  /**
   * @param {string} path Empty for a new wrapper.
   * @returns {Promise<void>}
   */
  async open(path) {
    this.file = await call('wrapper', { path, page: this.page });
    Object.assign(this, { picks: [], history: [], ontology: null, listedFrom: '' });
    this.editor.text = this.file.text;
  }

  /** Brings `pages` up to date with the text.
   * @returns {Promise<void>} */
  async listPages() {
    const source = `${this.file.path}\n${PAGES_KEY.exec(this.editor.text)?.[0]}`;
    if (source === this.listedFrom) return;
    /** @type {{pages: string[]}} */
    const { pages } = await call('wrapper-pages', this.request());
    Object.assign(this, { pages, listedFrom: source });
  }

  /** Has the server rewrite the text. Each change starts from the text that the one before it gave.
   * @type {(route: string, describe: () => {picks?: Pick[], change?: object}) => Promise<void>} */
  rewrite(route, describe) {
    const done = this.settled.then(() => this.rewriteNow(route, describe()));
    this.settled = Promise.allSettled([done]).then(() => {});
    return done;
  }

  /** @type {(route: string, request: {picks?: Pick[], change?: object}) => Promise<void>} */
  async rewriteNow(route, request) {
    this.setBusy(true);
    /** @type {{text: string}} */
    const { text } = await call(route, { ...this.request(), ...request }).finally(() => this.setBusy(false));
    this.history.push({ text: this.editor.text, picks: this.picks });
    this.editor.text = text;
    this.picks = request.picks ?? this.picks;
    await this.edited();
  }

  /** @type {(isBusy: boolean) => void} */
  setBusy(isBusy) {
    this.editor.area.readOnly = isBusy;
    this.onbusy(isBusy);
  }

  /** @returns {Promise<void>} */
  undo() {
    const earlier = this.history.pop();
    if (earlier) [this.editor.text, this.picks] = [earlier.text, earlier.picks];
    return this.edited();
  }
}
