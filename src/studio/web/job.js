// Work on all the pages of a wrapper or a project: how far it is, and a way to stop it.

import { call } from './api.js';
import { button, count, h } from './dom.js';

/** @import {Spot} from './passage.js' */
/** @import {Finding} from './types.js' */

/** @typedef {Finding & {spots: Spot[], related: {label: string}[]}} PlacedFinding */
/**
 * What the answer of every job has.
 * @typedef {object} Report
 * @property {PlacedFinding[]} findings The first few thousand, errors before warnings.
 * @property {number} errors
 * @property {number} warnings
 * @property {number} unfetched Pages on the web, which the job was not asked to fetch.
 */

/** Runs one job at a time, and shows while it does. */
export class JobBar {
  /** @type {?number} The job that the server last started for it, and may still hold. */
  job = null;
  /** Counts the starts and stops. A run that sees it change is over. */
  turn = 0;
  meter = h('progress', { 'aria-label': 'Pages read' });
  text = h('span', { class: 'faint' });
  element = h('span', { class: 'bar job', hidden: true }, this.meter, this.text, button('Stop', () => this.stop()));

  /**
   * @template T
   * @param {string} route
   * @param {object} request
   * @returns {Promise<?(T & Report)>} Nothing if it was stopped, or if another took its place.
   */
  async run(route, request) {
    this.stop();
    const { turn } = this;
    this.show(0, 0);
    try {
      /** @type {{job: number}} */
      const { job } = await call(route, request);
      if (turn === this.turn) this.job = job;
      else forget(job);
      while (turn === this.turn) {
        /** @type {{answer?: T & Report, done: number, total: number}} */
        const { answer, done, total } = await call('job', { job });
        if (turn !== this.turn) break;
        if (answer) return answer;
        this.show(done, total);
      }
    } catch (error) {
      if (turn === this.turn) throw error;
    } finally {
      if (turn === this.turn) this.element.hidden = true;
    }
    return null;
  }

  /** @returns {boolean} */
  isRunning() {
    return !this.element.hidden;
  }

  /** @returns {void} */
  stop() {
    this.turn++;
    this.element.hidden = true;
    if (this.job !== null) forget(this.job);
    this.job = null;
  }

  /** A total of 0 is not known.
   * @type {(done: number, total: number) => void} */
  show(done, total) {
    if (total) Object.assign(this.meter, { max: total, value: done });
    else this.meter.removeAttribute('value');
    this.text.textContent = total ? `${done.toLocaleString('en')} of ${count(total, 'page')}` : done ? count(done, 'page') : 'Starting…';
    this.element.hidden = false;
  }
}

/** It fails only if the server is gone, which the header says, and which has ended the job too.
 * @type {(job: number) => void} */
const forget = (job) => void Promise.allSettled([call('job-stop', { job })]);

/** @type {(report: Report) => HTMLElement} */
export const verdict = ({ errors, warnings }) =>
  h('span', { class: errors ? 'error' : warnings > 0 && 'warning' }, `${count(errors, 'error')}, ${count(warnings, 'warning')}`);
