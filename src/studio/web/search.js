// The Search view: a form made from a category's relations, and a box for queries.

import { Answers } from './answers.js';
import { Refusal, call, token } from './api.js';
import { RefusalBox, Tabs, empty, fill, h, offer, panel, picker } from './dom.js';

/** @import {Choice, Files, Finding} from './types.js' */

/** @typedef {Choice & {hint: string, used: boolean}} Facet */

/** The line of a query in which a finding is, with its spot marked.
 * @type {(query: string, finding: Finding) => HTMLElement} */
function markedLine(query, { start = 0, end = 0 }) {
  const before = query.slice(0, start).split('\n').at(-1);
  const after = query.slice(end).split('\n')[0];
  return h('pre', {}, before, h('mark', { class: 'focus' }, query.slice(start, end) || ' '), after);
}

export class Search {
  /** The ontology that the tree and the form come from. */
  ontology = '';
  category = '';
  /** @type {{id: string, shown: HTMLInputElement, value: HTMLInputElement}[]} */
  filters = [];
  answers = new Answers();
  ontologies = h('select', { 'aria-label': 'Ontology', onchange: () => this.browse() });
  tree = h('div', { class: 'fill' });
  form = h('form', { class: 'body', onsubmit: (/** @type {Event} */ event) => this.submit(event), oninput: () => this.answers.withdraw() });
  treeRefusal = new RefusalBox(this.tree);
  /** For the form and the query. */
  refusal = new RefusalBox();
  query = h('textarea', {
    class: 'query',
    'aria-label': 'Query',
    spellcheck: 'false',
    placeholder: 'Faculty(?x), name(?x, ?name)\nor SPARQL: SELECT * WHERE { ?s ?p ?o } LIMIT 10',
    oninput: () => this.answers.withdraw(),
    onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && this.submit(event),
  });
  tabs = new Tabs({
    Form: this.form,
    Query: h(
      'form',
      { class: 'body', onsubmit: (/** @type {Event} */ event) => this.submit(event) },
      this.query,
      h('div', { class: 'bar' }, h('button', { class: 'primary' }, 'Ask'), h('span', { class: 'faint' }, 'Ctrl+Enter. Other SPARQL clients can use'), h('code', {}, `${location.origin}/sparql/${token}`)),
    ),
  });
  element = h(
    'section',
    { class: 'browse', 'aria-label': 'Search' },
    panel('Categories', [h('div', { class: 'bar' }, this.ontologies), this.treeRefusal.element, this.tree]),
    h('div', { class: 'stack' }, this.tabs.element, this.answers.panels),
  );

  constructor() {
    this.tabs.element.classList.add('snug');
    this.tabs.element.append(this.refusal.element);
    this.dropForm();
    // Files may have been changed in another program meanwhile.
    addEventListener('focus', () => this.element.hidden || !this.answers.question || this.answers.refresh());
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show(files) {
    offer(this.ontologies, files.ontologies, this.ontologies.value);
    await this.browse();
    await this.answers.refresh(files);
  }

  /**
   * Takes the form away, and its answers with it. Those of a query depend on no category.
   * @returns {void}
   */
  dropForm() {
    Object.assign(this, { category: '', filters: [] });
    fill(this.form, empty('Choose a category to list its members, then fill in any relation to narrow them.'));
    if (this.answers.question?.route === 'query') return;
    this.refusal.clear();
    this.answers.clear('Click an answer to see its proof and its source lines.');
  }

  /** @returns {Promise<void>} */
  async browse() {
    const ontology = this.ontologies.value;
    if (this.category && ontology !== this.ontology) this.dropForm();
    this.ontology = ontology;
    if (!ontology) return void fill(this.tree, empty('There is no ontology in this folder.'));
    await this.treeRefusal.attempt(async () => {
      /** @type {{categories: Choice[]}} */
      const { categories } = await call('categories', { ontology });
      if (ontology !== this.ontology) return;
      if (this.category && !categories.some(({ id }) => id === this.category)) this.dropForm();
      fill(this.tree, picker(categories, this.category, (id) => this.choose(id)));
    });
  }

  /**
   * @param {string} category
   * @returns {Promise<void>}
   */
  async choose(category) {
    Object.assign(this, { category, filters: [] });
    this.answers.withdraw();
    this.tabs.show('Form');
    fill(this.form);
    const isDrawn = await this.refusal.attempt(() => this.drawForm(category));
    if (isDrawn && category === this.category) await this.search();
  }

  /**
   * @param {string} category
   * @returns {Promise<void>}
   */
  async drawForm(category) {
    /** @type {{facets: Facet[]}} */
    const { facets } = await call('facets', { ontology: this.ontology, category });
    if (category !== this.category) return;
    this.filters = facets.map(({ id, label, hint, used }) => ({
      id,
      shown: h('input', { type: 'checkbox', checked: used, 'aria-label': `Show ${label}`, onchange: () => this.search() }),
      value: h('input', { placeholder: hint, 'aria-label': label }),
    }));
    const rows = this.filters.map(({ shown, value }, at) => h('div', {}, h('label', { title: facets[at].label }, shown, facets[at].label), value));
    fill(this.form, h('div', { class: 'filters' }, rows), h('button', { class: 'primary' }, 'Search'));
  }

  /** @returns {Promise<boolean>} */
  search() {
    const wanted = this.filters.filter(({ shown, value }) => shown.checked || value.value.trim());
    const filters = wanted.map(({ id, value }) => ({ id, value: value.value }));
    return this.refusal.attempt(() => this.answers.ask('search', { ontology: this.ontology, category: this.category, filters }));
  }

  /** @returns {Promise<boolean>} */
  ask() {
    const query = this.query.value;
    const markSpot = (/** @type {unknown} */ error) => {
      const placed = error instanceof Refusal && error.findings.find(({ start }) => start !== undefined);
      if (!placed) return null;
      this.query.focus();
      this.query.setSelectionRange(placed.start ?? 0, placed.end ?? 0);
      return markedLine(query, placed);
    };
    return this.refusal.attempt(() => this.answers.ask('query', { query }), markSpot);
  }

  /**
   * @param {Event} event
   * @returns {Promise<boolean>}
   */
  submit(event) {
    event.preventDefault();
    return this.tabs.current === 'Form' ? this.search() : this.ask();
  }
}
