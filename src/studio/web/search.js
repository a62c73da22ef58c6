// The Search view: a form made from a category's relations, and a box for queries.

import { Answers } from './answers.js';
import { call, token } from './api.js';
import { Tabs, empty, fill, h, offer, panel, picker } from './dom.js';

/** @import {Choice, Files} from './types.js' */

/** @typedef {Choice & {hint: string, used: boolean}} Facet */

export class Search {
  category = '';
  /** @type {{id: string, shown: HTMLInputElement, value: HTMLInputElement}[]} */
  filters = [];
  answers = new Answers();
  ontologies = h('select', { 'aria-label': 'Ontology', onchange: () => this.browse() });
  tree = h('div', { class: 'fill' });
  form = h('form', { class: 'body', onsubmit: (/** @type {Event} */ event) => this.submit(event) });
  query = h('textarea', {
    class: 'query',
    'aria-label': 'Query',
    spellcheck: 'false',
    placeholder: 'Faculty(?x), name(?x, ?name)\nor SPARQL: SELECT * WHERE { ?s ?p ?o } LIMIT 10',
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
    panel('Categories', [h('div', { class: 'bar' }, this.ontologies), this.tree]),
    h('div', { class: 'stack' }, this.tabs.element, this.answers.panels),
  );

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ ontologies }) {
    this.tabs.element.classList.add('snug');
    offer(this.ontologies, ontologies, this.ontologies.value);
    if (!this.category) {
      fill(this.form, empty('Choose a category to list its members, then fill in any relation to narrow them.'));
      this.answers.table.clear('Click an answer to see its proof and its source lines.');
    }
    if (ontologies.length) await this.browse();
    else fill(this.tree, empty('There is no ontology in this folder.'));
  }

  /** @returns {Promise<void>} */
  async browse() {
    /** @type {{categories: Choice[]}} */
    const { categories } = await call('categories', { ontology: this.ontologies.value });
    fill(this.tree, picker(categories, this.category, (id) => this.choose(id)));
  }

  /**
   * @param {string} category
   * @returns {Promise<void>}
   */
  async choose(category) {
    this.category = category;
    /** @type {{facets: Facet[]}} */
    const { facets } = await call('facets', { ontology: this.ontologies.value, category });
    if (category !== this.category) return;
    this.filters = facets.map(({ id, label, hint, used }) => ({
      id,
      shown: h('input', { type: 'checkbox', checked: used, 'aria-label': `Show ${label}`, onchange: () => this.search() }),
      value: h('input', { placeholder: hint, 'aria-label': label }),
    }));
    const rows = this.filters.map(({ shown, value }, at) => h('div', {}, h('label', { title: facets[at].label }, shown, facets[at].label), value));
    fill(this.form, h('div', { class: 'filters' }, rows), h('button', { class: 'primary' }, 'Search'));
    this.tabs.show('Form');
    await this.search();
  }

  /** @returns {Promise<void>} */
  search() {
    const filters = this.filters.filter(({ shown, value }) => shown.checked || value.value.trim());
    return this.answers.ask('search', { ontology: this.ontologies.value, category: this.category, filters: filters.map(({ id, value }) => ({ id, value: value.value })) });
  }

  /**
   * @param {Event} event
   * @returns {Promise<void>}
   */
  submit(event) {
    event.preventDefault();
    return this.tabs.current === 'Form' ? this.search() : this.answers.ask('query', { query: this.query.value });
  }
}
