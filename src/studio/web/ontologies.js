// The Ontologies view: find a term, browse an ontology, compare its versions, and edit it.

import { call, latest } from './api.js';
import { RefusalBox, Tabs, chooser, empty, fill, h, isSaveKey, labelled, panel, picker } from './dom.js';
import { findingList } from './editor.js';
import { AxiomTable, YamlForm, changeTable } from './revise.js';

/** @import {Change} from './revise.js' */
/** @import {Choice, Files, Finding, KnownOntology} from './types.js' */

/** @typedef {{text: string, description?: ?string, depth?: number, mark?: ?string}} Entry */

/** @type {(entries: Entry[], term: string) => HTMLElement} */
function entryList(entries, term) {
  const entry = (/** @type {Entry} */ { text, description, depth, mark }) => {
    const isSought = term !== '' && text.toLowerCase().includes(term.toLowerCase());
    return h('li', { style: `margin-left: ${16 * (depth ?? 0)}px` }, isSought ? h('mark', { class: 'focus' }, text) : text, mark && h('b', { class: 'warning' }, `  ${mark}`), description && h('span', { class: 'faint' }, `  ${description}`));
  };
  return h('ul', { class: 'plain' }, entries.map(entry));
}

export class Ontologies {
  /** @type {KnownOntology[]} */
  known = [];
  chosen = '';
  /** The ontology that the user wants to compare the chosen one with.
   * @type {?string} */
  other = null;
  find = latest(async () => void (await this.shelfRefusal.attempt(() => this.list())));
  /** One run at a time, so that a slow answer cannot stand under a later choice. */
  draw = latest(() => this.redraw());
  term = h('input', { type: 'search', class: 'grow', placeholder: 'Find a term', 'aria-label': 'Find a term', oninput: this.find });
  shelf = h('div', { class: 'fill' });
  shelfRefusal = new RefusalBox(this.shelf);
  refusal = new RefusalBox();
  outline = h('div', { class: 'body' });
  inferred = h('div', { class: 'body' });
  versions = h('div', { class: 'body' });
  edit = h('div', { class: 'fill' });
  yaml = new YamlForm((id) => (this.chosen = id));
  axioms = new AxiomTable();
  tabs = new Tabs({ Outline: this.outline, Inferred: this.inferred, Versions: this.versions, Edit: this.edit });
  element = h('section', { class: 'browse', 'aria-label': 'Ontologies' }, panel('Ontologies', [h('div', { class: 'bar' }, this.term), this.shelfRefusal.element, this.shelf]), this.tabs.element);

  constructor() {
    this.outline.before(this.refusal.element);
    this.tabs.onshow = () => this.draw();
  }

  /** @type {(event: KeyboardEvent) => Promise<void>} */
  async shortcut(event) {
    if (!isSaveKey(event)) return;
    event.preventDefault();
    await [this.yaml, this.axioms].find((form) => form.isEdited())?.save();
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ ontologies }) {
    this.known = ontologies;
    if (!this.isEdited() && !ontologies.some(({ id }) => id === this.chosen)) this.chosen = ontologies[0]?.id ?? '';
    await Promise.all([this.find(), this.draw()]);
  }

  /** @returns {Promise<void>} */
  async list() {
    /** @type {{ontologies: Choice[]}} */
    const { ontologies } = await call('terms', { term: this.term.value });
    const advice = this.known.length ? 'No ontology has such a term.' : 'Put a SHOE, RDFS or OWL ontology into this folder.';
    fill(this.shelf, ontologies.length ? picker(ontologies, this.chosen, (id) => this.choose(id)) : empty(advice));
  }

  /**
   * @param {string} id
   * @returns {Promise<void>}
   */
  async choose(id) {
    if (this.isEdited() && !confirm('Discard the changes to this ontology?')) return this.find();
    this.yaml.discard();
    this.axioms.discard();
    Object.assign(this, { chosen: id, other: null });
    Object.values(this.tabs.bodies).forEach((body) => fill(body, empty('Working…')));
    await this.draw();
  }

  /** @returns {boolean} */
  isEdited() {
    return this.yaml.isEdited() || this.axioms.isEdited();
  }

  /** @returns {Promise<void>} */
  async redraw() {
    const body = this.tabs.bodies[this.tabs.current];
    if (body === this.edit && this.isEdited()) return;
    const ontology = this.known.find(({ id }) => id === this.chosen);
    const isDrawn = ontology && (await this.refusal.attempt(() => this.drawBody(body, ontology)));
    if (!isDrawn) fill(body);
  }

  /** @type {(body: HTMLElement, ontology: KnownOntology) => Promise<void>} */
  async drawBody(body, ontology) {
    if (body === this.outline) return this.drawOutline();
    if (body === this.inferred) return this.drawInferred();
    if (body === this.versions) return this.compare(ontology);
    const form = ontology.rdf ? this.axioms : this.yaml;
    await form.open(ontology.id);
    if (form.element.parentNode !== this.edit) fill(this.edit, form.element);
  }

  /** @returns {Promise<void>} */
  async drawOutline() {
    /** @type {{title: string, about: Entry[], categories: Entry[], sections: {title: string, entries: Entry[]}[], findings: Finding[]}} */
    const { title, about, categories, sections, findings } = await call('outline', { ontology: this.chosen });
    const term = this.term.value.trim();
    const lists = sections.flatMap(({ title, entries }) => [h('h3', {}, title), entryList(entries, term)]);
    const columns = h('div', { class: 'columns' }, h('div', {}, h('h3', {}, 'Categories'), entryList(categories, term)), h('div', {}, lists));
    fill(this.outline, h('h2', { style: 'font-size: 17px' }, title), entryList(about, ''), findingList(findings), columns);
    this.outline.querySelector('mark')?.scrollIntoView({ block: 'nearest' });
  }

  /** @returns {Promise<void>} */
  async drawInferred() {
    fill(this.inferred, empty('Classifying…'));
    /** @type {{categories: Entry[], findings: Finding[]}} */
    const { categories, findings } = await call('inferred', { ontology: this.chosen });
    fill(this.inferred, findingList(findings), h('p', { class: 'faint' }, 'The hierarchy that follows from the axioms.'), entryList(categories, this.term.value.trim()));
  }

  /** @type {(ontology: KnownOntology) => Promise<void>} */
  async compare(ontology) {
    const others = this.known.filter((one) => one !== ontology);
    const other = (others.find(({ id }) => id === this.other) ?? others.find(({ name }) => name === ontology.name))?.id ?? '';
    const choose = (/** @type {string} */ id) => {
      this.other = id;
      return this.draw();
    };
    const choice = labelled('Compare with', chooser('Compare with', others, other, choose, 'Choose an ontology'));
    if (!other) return void fill(this.versions, choice, empty('This folder has no other version of it. Saving it under Edit with a new version makes one.'));
    /** @type {{old: string, new: string, compatible: boolean, changes: Change[]}} */
    const revision = await call('compare', { ontology: ontology.id, other });
    const verdict = h('p', { class: !revision.compatible && 'error' }, `${revision.new} is ${revision.compatible ? '' : 'not '}backward compatible with ${revision.old}.`);
    fill(this.versions, choice, verdict, changeTable(revision.changes));
  }
}
