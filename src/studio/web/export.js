// Downloads what a wrapper or a project gives on all its pages: the records, or the claims in any format.

import { token } from './api.js';
import { RefusalBox, button, count, empty, fill, h, labelled } from './dom.js';
import { findingList } from './editor.js';
import { JobBar, verdict } from './job.js';

/** @import {Report} from './job.js' */

/** @typedef {{name: ?string, pages: number, records: number, rejected: number, claims: number}} Exported */

const RECORD_FORMATS = { csv: 'CSV, for a spreadsheet', jsonl: 'JSON Lines' };
const CLAIM_FORMATS = {
  ttl: 'Turtle',
  nt: 'N-Triples',
  nq: 'N-Quads',
  jsonld: 'JSON-LD',
  rdfxml: 'RDF/XML',
  shoe: 'SHOE 1.0',
  'shoe-xml': 'SHOE 1.0 in XML',
  'shoe-0.96': 'SHOE 0.96',
  annotated: 'The pages with markup, zipped',
  rdfa: 'The pages with RDFa, zipped',
};

/** @type {(label: string, formats: Record<string, string>) => HTMLElement} */
const group = (label, formats) => h('optgroup', { label }, Object.entries(formats).map(([value, text]) => h('option', { value }, text)));

export class Export {
  job = new JobBar();
  refusal = new RefusalBox();
  outcome = h('div', { class: 'outcome' });
  format = h('select', { onchange: () => this.reset() }, group('Records', RECORD_FORMATS), group('Claims', CLAIM_FORMATS));
  starter = button('Download', () => this.refusal.attempt(() => this.run()), 'primary');
  title = h('h2', { class: 'grow' });
  /** @type {HTMLDialogElement} */
  dialog = h(
    'dialog',
    { class: 'export', 'aria-label': 'Export', onclose: () => this.reset() },
    h('div', { class: 'bar' }, this.title, button('Close', () => this.dialog.close(), 'plain')),
    h('div', { class: 'bar' }, labelled('Format', this.format), this.starter, this.job.element),
    this.refusal.element,
    this.outcome,
  );
  opener = button('Export…', () => this.open());
  elements = [this.opener, this.dialog];

  /** @param {() => Promise<{path: string}>} target Gives the wrapper or the project, as requests name it. */
  constructor(target) {
    this.target = target;
  }

  /** @returns {Promise<void>} */
  async open() {
    this.title.textContent = `Export all pages of ${(await this.target()).path}`;
    this.dialog.showModal();
    this.format.focus();
  }

  /** @returns {void} */
  reset() {
    this.job.stop();
    this.refusal.clear();
    fill(this.outcome);
  }

  /** A file from which errors may have left something out is downloaded only when the user has seen them.
   * @returns {Promise<void>} */
  async run() {
    this.reset();
    const format = this.format.value;
    this.starter.disabled = true;
    /** @type {?(Exported & Report)} */
    let exported;
    try {
      exported = await this.job.run('export', { ...(await this.target()), format, fetches: true });
    } finally {
      this.starter.disabled = false;
    }
    if (!exported) {
      if (this.dialog.open) fill(this.outcome, h('p', { role: 'status' }, 'Stopped. No file was made.'));
      return;
    }
    const { name, pages, records, rejected, claims, errors, findings } = exported;
    const counts = [count(pages, 'page'), count(records, 'record'), rejected > 0 && `${rejected} rejected`, format in CLAIM_FORMATS && count(claims, 'claim')];
    const next = h('div', { class: 'bar' });
    const summary = h('p', { role: 'status' }, `${counts.filter(Boolean).join(', ')}; `, verdict(exported));
    fill(this.outcome, summary, next, findings.length > 0 && findingList(findings));
    if (!name) {
      fill(next, empty('No page gave a result, so there is no file.'));
      return;
    }
    const download = async () => {
      await this.download(name);
      fill(next, `Downloaded as ${name}.`);
    };
    if (errors) fill(next, 'What could not be read is left out.', button(`Download ${name} all the same`, () => this.refusal.attempt(download)));
    else await download();
  }

  /**
   * @param {string} name
   * @returns {Promise<void>}
   */
  async download(name) {
    const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` };
    const response = await fetch('/api/job-file', { method: 'POST', headers, body: JSON.stringify({ job: this.job.job }) });
    if (!response.ok) throw new Error(await response.text());
    const href = URL.createObjectURL(await response.blob());
    h('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href));
  }
}
