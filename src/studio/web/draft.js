// The wrapper that is being written: its text, its file, its pages, and the changes that can be undone.

import { call } from './api.js';
import { button } from './dom.js';
import { Editor } from './editor.js';

/** @import {RefusalBox} from './dom.js' */
/** @import {Span} from './types.js' */

/** @typedef {Span & {page: string, field: string, wrong: boolean, also?: boolean}} Pick */
/** @typedef {{path: string, text: string, page: string, ontology: ?string}} DraftRequest */
/** @typedef {{picks?: Pick[], change?: object} & Record<string, unknown>} Change What a route takes besides the draft. */
/** @typedef {{text: string, side_effects?: string[], special_case?: ?string, offers?: {label: string, text: string}[]}} Proposal */
/** @typedef {{text: string, picks: Pick[], isPointed: boolean}} Version */

/** The pages last seen, on which a change is checked. */
const MOST_SEEN = 40;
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
  /** @type {string[]} The pages that it has been shown on, the latest last. */
  seen = [];
  /** Whether all its locators came from pointing, so that none is the user's own. */
  isPointed = true;
  /** @type {?string} That of its markup's file, if the studio wrote that. */
  markupStamp = null;
  /** The text when it was opened, from which that file may have been written. */
  openedText = '';
  /** @type {Version[]} */
  history = [];
  /** Settles when the changes that were asked for have been made or refused. */
  settled = Promise.resolve();

  /** @param {() => Promise<void>} edited Called whenever the text has changed. */
  constructor(edited) {
    this.edited = edited;
    this.editor = new Editor('Wrapper', () => {
      // Undo would drop what has been typed since, so typing ends its history.
      this.history = [];
      this.isPointed = false;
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
    /** @type {Draft['file']} */
    const file = await call('wrapper', { path, page: this.page });
    Object.assign(this, { file, openedText: file.text, markupStamp: null, picks: [], seen: [], history: [], isPointed: !path, ontology: null, listedFrom: '' });
    this.editor.text = this.file.text;
  }

  /** Notes that the open page has been shown with it.
   * @returns {void} */
  notePage() {
    this.seen = [...this.seen.filter((page) => page !== this.page), this.page].slice(-MOST_SEEN);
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

  /**
   * Has the server rewrite the text. Each change starts from the text that the one before it gave.
   * @param {string} route
   * @param {() => Change} describe
   * @param {RefusalBox} [box] Beside where the user acted. It shows a refusal, which is otherwise thrown, or a question.
   * @returns {Promise<boolean>} Whether the change has been made.
   */
  async rewrite(route, describe, box) {
    let isMade = false;
    const run = async () => (isMade = await this.rewriteNow(route, describe(), box));
    const done = this.settled.then(() => (box ? box.attempt(run) : run()));
    this.settled = Promise.allSettled([done]).then(() => {});
    await done;
    return isMade;
  }

  /** @type {(route: string, change: Change, box?: RefusalBox) => Promise<boolean>} */
  async rewriteNow(route, change, box) {
    const seen = [...new Set([...this.picks.map(({ page }) => page), ...this.seen])];
    const request = { ...this.request(), seen, is_pointed: this.isPointed, ...change };
    this.setBusy(true);
    /** @type {Proposal} */
    const proposal = await call(route, request).finally(() => this.setBusy(false));
    const isToken = change.change !== undefined && 'token' in change.change;
    const version = { text: proposal.text, picks: change.picks ?? this.picks, isPointed: this.isPointed && !isToken };
    if (proposal.side_effects?.length) {
      if (!box) throw new Error(proposal.side_effects.join('\n'));
      this.ask(proposal, version, box);
      return false;
    }
    await this.apply(version);
    return true;
  }

  /** Shows what else a change would do, and makes it only if the user agrees.
   * @type {(proposal: Proposal, version: Version, box: RefusalBox) => void} */
  ask({ side_effects: effects = [], special_case: specialCase, offers = [] }, version, box) {
    const askedAbout = this.editor.text;
    const agree = (/** @type {string} */ text) => () => {
      if (this.editor.text !== askedAbout) return box.show('The wrapper has changed since. Make that change again.');
      box.clear();
      return this.apply({ ...version, text });
    };
    box.show(
      ['This would change more than you named:', ...effects.map((effect) => `• ${effect}`)].join('\n'),
      ...offers.map(({ label, text }) => button(label, agree(text))),
      button('Change it', agree(version.text)),
      specialCase && button('Only this one', agree(specialCase)),
      button('Leave it', () => box.clear()),
    );
  }

  /** @type {(version: Version) => Promise<void>} */
  apply(version) {
    this.history.push({ text: this.editor.text, picks: this.picks, isPointed: this.isPointed });
    return this.become(version);
  }

  /** @type {(version: Version) => Promise<void>} */
  become({ text, picks, isPointed }) {
    Object.assign(this, { picks, isPointed });
    this.editor.text = text;
    return this.edited();
  }

  /** @type {(isBusy: boolean) => void} */
  setBusy(isBusy) {
    this.editor.area.readOnly = isBusy;
    this.onbusy(isBusy);
  }

  /** @returns {Promise<void>} */
  undo() {
    const earlier = this.history.pop();
    return earlier ? this.become(earlier) : this.edited();
  }
}
