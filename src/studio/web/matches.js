// A project's matches: each pair side by side with its pages, and decided by one key.

import { call } from './api.js';
import { RefusalBox, button, count, empty, fill, h, link, panel } from './dom.js';
import { Passage } from './passage.js';
import { Table } from './scroller.js';

/** @import {Spot} from './passage.js' */

/** @typedef {'same' | 'different'} Decision */
/** @typedef {Decision | 'unsure' | 'blank'} Verdict What a row of the file may say. */
/** @typedef {{relation: string, value: string, compared: ?number, isText: boolean, spot: Spot}} Fact */
/** Shod's own verdict is not known of a pair that was decided before the project was read.
 * @typedef {{keys: [string, string], rule: number, decision: ?Decision, isMerged: ?boolean, score: ?number, why: ?string}} Match */
/** @typedef {{category: string, file: ?string, proposed: string}} Rule */
/** @typedef {{matches: Match[], things: [string, Fact[]][], rules: Rule[], unlisted: number}} Review */

/** @type {(verdict: ?Verdict) => ?Decision} */
const decisionIn = (verdict) => (verdict === 'same' || verdict === 'different' ? verdict : null);

/** The same whichever key comes first.
 * @type {(match: Match) => string} */
const identity = ({ keys }) => keys.toSorted().join(' ');

/** @type {(match: Match) => string} */
const standing = ({ decision, isMerged }) => (decision ? `✓ ${decision}` : isMerged === null ? 'undecided' : isMerged ? 'merged' : 'unsure');

export class Matches {
  path = '';
  /** @type {Review} */
  review = { matches: [], things: [], rules: [], unlisted: 0 };
  /** @type {Map<string, Fact[]>} */
  things = new Map();
  /** @type {{match: Match, earlier: ?Verdict}[]} Each decision, with what its row said before. */
  history = [];
  /** @type {Map<string, {text: string, remedy?: HTMLElement}>} The refusals that show, by their pairs' identities. */
  refused = new Map();
  /** Settles when all that was decided has been written or refused. */
  settled = Promise.resolve();
  table = new Table('Pairs', () => this.showPair());
  status = h('span', { class: 'faint', role: 'status' });
  refusal = new RefusalBox();
  comparison = h('div', { class: 'body' });
  passages = [new Passage('The left page'), new Passage('The right page')];
  deciders = [
    this.keyed('Same', 'S', () => this.decide('same')),
    this.keyed('Different', 'D', () => this.decide('different')),
    this.keyed('Skip', 'N', () => this.step(1)),
  ];
  undoer = this.keyed('Undo', 'U', () => this.undo());
  sides = h(
    'div',
    { class: 'stack' },
    panel('Are they one?', [this.refusal.element, this.comparison], 'snug', ...this.deciders, this.undoer),
    h('div', { class: 'pages' }, this.passages.map(({ element }) => element)),
  );
  element = h('div', { class: 'split' }, panel('Most doubtful first', this.table.element, '', this.status), this.sides);

  /** @param {() => unknown} decided Called when a file has been written. */
  constructor(decided) {
    this.decided = decided;
  }

  /** @type {(text: string, key: string, action: () => unknown) => HTMLButtonElement} */
  keyed(text, key, action) {
    return h('button', { type: 'button', 'aria-label': text, 'aria-keyshortcuts': key, onclick: action }, text, h('kbd', {}, key));
  }

  /** @returns {Match | undefined} */
  get current() {
    return this.review.matches[this.table.chosen];
  }

  /** The pair in hand stays so, unless it is decided.
   * @type {(path: string, review: Review) => void} */
  show(path, review) {
    const earlier = this.current;
    if (path !== this.path) this.history = [];
    Object.assign(this, { path, review, things: new Map(review.things) });
    this.refusal.clear();
    this.sides.hidden = review.matches.length === 0;
    this.list(earlier && !earlier.decision ? Math.max(0, this.indexOf(earlier)) : 0);
  }

  /** @type {(match: Match) => number} */
  indexOf(match) {
    return this.review.matches.findIndex((other) => identity(other) === identity(match));
  }

  /**
   * @param {number} chosen
   * @returns {void}
   */
  list(chosen) {
    const { matches, rules, unlisted } = this.review;
    const unsure = matches.filter((match) => standing(match) === 'unsure').length;
    const decided = matches.filter(({ decision }) => decision).length;
    this.status.textContent = `${unsure} unsure, ${decided} decided${unlisted ? `; ${count(unlisted, 'more pair')} not listed` : ''}`;
    this.undoer.disabled = this.history.length === 0;
    if (!matches.length) return this.table.clear(rules.length ? 'No two keys seem to name one thing.' : 'This project has no “same”, so nothing is matched.');
    const row = (/** @type {number} */ index) => {
      const match = matches[index];
      const kind = match.decision ? 'decided' : match.isMerged ? 'faint' : 'warning';
      return { cells: [h('span', { class: kind }, standing(match)), match.score?.toFixed(2) ?? '', ...match.keys.map((key) => this.nameOf(key))] };
    };
    this.table.show(['verdict', 'score', 'left', 'right'], matches.length, row);
    this.table.select(chosen);
  }

  /** @type {(key: string) => string} */
  nameOf(key) {
    const texts = this.things.get(key)?.filter(({ isText }) => isText) ?? [];
    return (texts.find(({ relation }) => /name|label|title/i.test(relation)) ?? texts[0])?.value ?? key;
  }

  /** @returns {void} */
  showPair() {
    const match = this.current;
    if (!match) return;
    const sides = match.keys.map((key) => this.things.get(key) ?? []);
    const light = (/** @type {number} */ side, /** @type {Fact | undefined} */ fact) => this.passages[side].show(fact?.spot, sides[side].map(({ spot }) => spot));
    const rank = (/** @type {Fact} */ fact) => fact.compared ?? Number.MAX_SAFE_INTEGER;
    const facts = sides.flat().sort((a, b) => rank(a) - rank(b));
    const row = (/** @type {string} */ relation) => {
      const values = sides.map((side) => side.filter((fact) => fact.relation === relation));
      const value = (/** @type {number} */ side) => (/** @type {Fact} */ fact) => {
        const isShared = values[1 - side].some((other) => other.value === fact.value);
        return h('button', { type: 'button', class: isShared ? 'value shared' : 'value', title: `${fact.spot.file}:${fact.spot.line}`, onclick: () => light(side, fact) }, fact.value);
      };
      const isCompared = values.flat().some(({ compared }) => compared !== null);
      return h('tr', {}, h('th', { class: !isCompared && 'faint' }, relation), values.map((own, side) => h('td', {}, own.map(value(side)))));
    };
    const key = (/** @type {string} */ text, /** @type {number} */ side) => h('td', {}, link(text, text), sides[side].length === 0 && empty('No page has this key now.'));
    const reason = match.why ? `${match.isMerged ? 'Merged' : 'Unsure'}, at ${match.score?.toFixed(2)}: ${match.why}. ` : '';
    fill(
      this.comparison,
      h('p', { class: 'reason' }, reason.replaceAll('`', ''), match.decision && h('b', { class: 'decided' }, `You have decided: ${match.decision}.`)),
      h('table', { class: 'sides' }, [...new Set(facts.map(({ relation }) => relation))].map(row), h('tr', {}, h('th', { class: 'faint' }, 'key'), match.keys.map(key))),
    );
    sides.forEach((side, at) => light(at, side[0]));
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  shortcut(event) {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key === 'z';
    if (!isUndo && (event.ctrlKey || event.metaKey || event.altKey)) return;
    const steps = { n: 1, arrowdown: 1, p: -1, arrowup: -1 };
    const writes = { s: () => this.decide('same'), d: () => this.decide('different'), u: () => this.undo() };
    const key = isUndo ? 'u' : event.key.toLowerCase();
    if (Object.hasOwn(steps, key)) this.step(steps[/** @type {keyof steps} */ (key)]);
    else if (!Object.hasOwn(writes, key)) return;
    // A key that is held down must not decide pairs that nobody has seen.
    else if (!event.repeat) writes[/** @type {keyof writes} */ (key)]();
    event.preventDefault();
  }

  /** @type {(by: number) => void} */
  step(by) {
    if (this.review.matches[this.table.chosen + by]) this.table.select(this.table.chosen + by);
  }

  /** The next pair shows at once, while the file is written.
   * @type {(verdict: Decision) => void} */
  decide(verdict) {
    const match = this.current;
    if (!match) return;
    const rule = this.review.rules[match.rule];
    if (!rule.file) return this.askForFile(match.rule, verdict);
    const seen = match.decision;
    if (seen === verdict) return this.step(1);
    if (seen && !confirm(`This pair is decided as ${seen}. Change that to ${verdict}?`)) return;
    this.step(1);
    const record = async () => {
      this.history.push({ match, earlier: await this.write(match, verdict, seen) });
      this.list(this.table.chosen);
    };
    this.settled = this.settled.then(() => this.attempt(match, record));
  }

  /** A step that is refused stays in the history, to be tried again or given up.
   * @returns {void} */
  undo() {
    this.settled = this.settled.then(async () => {
      const last = this.history.at(-1);
      if (!last) return;
      const drop = () => (this.history = this.history.filter((step) => step !== last));
      const giveUp = () => {
        drop();
        this.report(last.match, null);
        this.list(this.table.chosen);
      };
      const takeBack = async () => {
        await this.write(last.match, last.earlier, last.match.decision);
        drop();
        this.list(Math.max(0, this.indexOf(last.match)));
      };
      await this.attempt(last.match, takeBack, button('Leave it decided', giveUp));
    });
  }

  /** A refusal leads back to its pair.
   * @type {(match: Match, job: () => Promise<void>, remedy?: HTMLElement) => Promise<void>} */
  async attempt(match, job, remedy) {
    try {
      await job();
      this.report(match, null);
    } catch (error) {
      this.list(Math.max(0, this.indexOf(match)));
      this.report(match, error instanceof Error ? error.message : String(error), remedy);
    }
  }

  /** Notes why a pair's verdict was not written, or that it was. A refusal stays though other pairs are decided.
   * @type {(match: Match, reason: ?string, remedy?: HTMLElement) => void} */
  report(match, reason, remedy) {
    if (this.refusal.element.hidden) this.refused.clear();
    const names = match.keys.map((key) => this.nameOf(key)).join(' and ');
    if (reason) this.refused.set(identity(match), { text: `${names}: ${reason}`, remedy });
    else this.refused.delete(identity(match));
    const all = [...this.refused.values()];
    if (all.length) this.refusal.show(all.map(({ text }) => text).join('\n\n'), ...all.map((one) => one.remedy));
    else this.refusal.clear();
  }

  /** Gives what the pair's row said before.
   * @type {(match: Match, verdict: ?Verdict, replaces: ?Decision) => Promise<?Verdict>} */
  async write(match, verdict, replaces) {
    /** @type {{earlier: ?Verdict}} */
    const { earlier } = await call('decide', { path: this.path, rule: match.rule, keys: match.keys, verdict, replaces });
    // The project may have been read again since, and list the pair anew.
    const known = [match, ...this.review.matches, ...this.history.map((step) => step.match)];
    known.filter((other) => identity(other) === identity(match)).forEach((other) => (other.decision = decisionIn(verdict)));
    this.decided();
    return earlier;
  }

  /** @type {(rule: number, verdict: Decision) => void} */
  askForFile(rule, verdict) {
    const match = this.current;
    const file = this.review.rules[rule].proposed;
    const name = async () => {
      await call('name-decisions', { path: this.path, rule, file });
      this.review.rules.forEach((other) => (other.file ??= file));
      if (this.current === match) this.decide(verdict);
    };
    const namer = button(`Keep them in ${file}`, () => this.refusal.attempt(name), 'primary');
    this.refusal.show(`${this.path} names no file for decisions, so this one is not written yet.`, namer);
    namer.focus();
  }
}
