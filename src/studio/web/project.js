// The Project view: a project's findings at their places, and its matches to review.

import { RefusalBox, Tabs, button, count, empty, fill, h, labelled, named, offer, outdate, panel, quoted } from './dom.js';
import { Export } from './export.js';
import { JobBar, verdict } from './job.js';
import { Matches } from './matches.js';
import { Passage } from './passage.js';
import { Table } from './scroller.js';

/** @import {PlacedFinding, Report} from './job.js' */
/** @import {Review} from './matches.js' */
/** @import {Files} from './types.js' */

/** @typedef {Review & Report & {pages: number, records: number, rejected: number, claims: number, merged: number}} Reading */

/** A message that starts with a whole address would show nothing else in a row.
 * @type {(message: string) => string} */
const withShortKeys = (message) => message.replace(/<[^<>\s]+[/#]([^<>\s/#]+)\/?>/g, '<…$1>');

/** A list of findings, and the place of the one that is chosen. */
class PlacedFindings {
  /** @type {PlacedFinding[]} */
  findings = [];
  table = new Table('Findings', (index) => this.choose(this.findings[index]));
  status = h('span', { class: 'faint' });
  detail = h('div', { class: 'body' });
  passage = new Passage('The place');
  sides = h('div', { class: 'stack' }, panel('Finding', this.detail, 'snug'), this.passage.element);
  element = h('div', { class: 'split' }, panel('Errors first', this.table.element, '', this.status), this.sides);

  /** @type {(report: Report) => void} */
  show({ findings, errors, warnings }) {
    this.findings = findings;
    this.sides.hidden = findings.length === 0;
    this.status.textContent = findings.length < errors + warnings ? `${findings.length.toLocaleString('en')} of ${count(errors + warnings, 'finding')}` : '';
    if (!findings.length) return this.table.clear('Nothing is wrong.');
    const row = (/** @type {number} */ index) => {
      const { severity, code, message, file, line } = findings[index];
      const place = h('span', { class: 'faint place' }, h('bdi', {}, [file, line].filter(Boolean).join(':')));
      return { cells: [h('span', { class: severity }, code), place, quoted(withShortKeys(message))] };
    };
    this.table.show(['kind', 'place', 'message'], findings.length, row);
    this.table.select(0);
  }

  /** @type {(finding: PlacedFinding) => Promise<void>} */
  choose({ severity, code, message, help, label, spots, related }) {
    // A finding's own place, if it has one, comes before those that bear on it.
    const labels = [...(spots.length > related.length ? [label] : []), ...related.map((other) => other.label)];
    const places = spots.map((spot, at) => button(`${spot.file}:${spot.line}${labels[at] ? `, ${quoted(labels[at])}` : ''}`, () => this.passage.show(spot)));
    fill(
      this.detail,
      h('p', { class: 'reason' }, h('b', { class: severity }, `${severity}[${code}] `), quoted(message)),
      help && h('p', { class: 'reason faint' }, quoted(help)),
      h('div', { class: 'bar' }, places),
    );
    return this.passage.show(spots[0]);
  }
}

export class Project {
  /** The project whose results are shown. */
  shown = '';
  /** Pages on the web are read only when the user asks. */
  isFetched = false;
  job = new JobBar();
  findings = new PlacedFindings();
  matches = new Matches(() => this.noteDecision());
  status = h('span', { class: 'faint', role: 'status' });
  tabs = new Tabs({ Matches: this.matches.element, Findings: this.findings.element }, this.status);
  refusal = new RefusalBox();
  /** @type {HTMLSelectElement} */
  projects = h('select', { onchange: () => this.read(false) });
  export = new Export(async () => {
    await this.matches.settled;
    return { path: this.projects.value };
  });
  fetcher = Object.assign(button('Fetch the pages on the web', () => this.read(true)), { hidden: true });
  rereader = button('Read again', () => this.read(this.isFetched));
  tools = h('div', { class: 'bar' }, labelled('Project', this.projects), this.rereader, this.fetcher, this.job.element, h('span', { class: 'grow' }), this.export.elements, this.refusal.element);
  none = empty('This folder has no project. A project runs several wrappers as one graph; “shod init FOLDER --project” writes an example.');
  element = h('section', { class: 'project', 'aria-label': 'Project' }, this.tools, this.tabs.element, this.none);

  constructor() {
    this.tabs.element.hidden = true;
    // What is hidden cannot be scrolled.
    this.tabs.onshow = () => [this.findings.passage, ...this.matches.passages].forEach((passage) => passage.reveal());
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ projects }) {
    offer(this.projects, named(projects), this.projects.value);
    this.tools.hidden = projects.length === 0;
    this.none.hidden = projects.length > 0;
    if (!projects.length) this.tabs.element.hidden = true;
    else if (!this.isFetched || this.projects.value !== this.shown) await this.read(false);
  }

  /**
   * @param {boolean} fetches
   * @returns {Promise<void>}
   */
  async read(fetches) {
    const path = this.projects.value;
    const { element } = this.tabs;
    element.hidden = path !== this.shown;
    this.fetcher.hidden = true;
    this.refusal.clear();
    outdate(true, element);
    await this.matches.settled;
    try {
      /** @type {?Reading} */
      const reading = await this.job.run('project', { path, fetches });
      if (!reading) return;
      this.isFetched = fetches;
      this.draw(path, reading);
    } catch (error) {
      this.refusal.show(error);
    }
  }

  /** @type {(path: string, reading: Reading) => void} */
  draw(path, reading) {
    const { pages, records, rejected, claims, merged, errors, warnings, matches } = reading;
    this.tabs.element.hidden = false;
    outdate(false, this.tabs.element, this.findings.element);
    if (path !== this.shown) this.tabs.show(errors > 0 || matches.length === 0 ? 'Findings' : 'Matches');
    this.shown = path;
    this.fetcher.hidden = reading.unfetched === 0;
    this.rereader.classList.remove('primary');
    const counts = [count(pages, 'page'), count(records, 'record'), rejected > 0 && `${rejected} rejected`, count(claims, 'claim'), `${count(merged, 'key')} merged`];
    fill(this.status, `${counts.filter(Boolean).join(', ')}; `, verdict(reading));
    this.tabs.badge('Matches', matches.length);
    this.tabs.badge('Findings', errors + warnings, errors ? 'error' : 'warning');
    this.findings.show(reading);
    this.matches.show(path, reading);
  }

  /** A decision changes the merges, and so the other pairs and what the shapes see.
   * @returns {void} */
  noteDecision() {
    outdate(true, this.findings.element);
    this.status.textContent = 'Your decisions are saved. Read again to see what follows from them.';
    this.rereader.classList.add('primary');
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  shortcut(event) {
    const isInControl = event.target instanceof Element && event.target.closest('input, select, textarea, dialog');
    const isReviewing = this.tabs.current === 'Matches' && !this.tabs.element.hidden && !this.job.isRunning();
    if (isReviewing && !isInControl) this.matches.shortcut(event);
  }
}
