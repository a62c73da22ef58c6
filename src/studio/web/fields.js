// A wrapper's fields, each with the relations of the ontology that fit it, and with the keys for its refused values.

import { call } from './api.js';
import { RefusalBox, button, chooser, count, empty, fill, h, labelled, named, quoted, remover, swatch } from './dom.js';
import { Finder } from './finder.js';

/** @import {Child} from './dom.js' */
/** @import {Draft} from './draft.js' */
/** @import {Term} from './finder.js' */
/** @import {Choice, KnownOntology} from './types.js' */

/** @typedef {[key: string, value: string][]} Remedy */
/** @typedef {{count: number, message: string, help: ?string, remedies: Remedy[]}} Refused */
/** @typedef {{name: string, sample: string, filled: number, relation: ?string, choices: Choice[], refused: ?Refused}} Field */
/**
 * @typedef {object} Mapping
 * @property {?string} ontology
 * @property {Choice[]} categories
 * @property {?string} category
 * @property {boolean} mapped Whether the wrapper has an instance.
 * @property {?string} base
 * @property {boolean} local Whether some key holds the path of a file.
 * @property {?string} key
 * @property {Field[]} fields
 */

/** @type {Term} */
const NO_RELATION = { id: '', label: 'No relation', description: 'The field gives no claim.' };

export class FieldForm {
  finder = new Finder();
  meaning = h('div', { class: 'bar meaning' });
  /** The wrapper's file and `base`, as last put into the box. What is typed there stays until they change. */
  shownBase = '';
  address = h('input', { name: 'base', type: 'url', class: 'grow', placeholder: 'http://example.edu/people/', onchange: () => this.setBase() });
  addressRefusal = new RefusalBox();
  localWarning = h('span', { class: 'warning' }, 'Without it, keys hold this folder’s path.');
  publishing = h('div', { class: 'bar meaning', hidden: true }, labelled('published under', this.address), this.localWarning, this.addressRefusal.element);
  rows = h('div', { class: 'form fields' });
  elements = [this.meaning, this.publishing, this.rows, this.finder.element];

  /**
   * @param {Draft} draft
   * @param {(change: object) => unknown} change Has the wrapper rewritten, and shows why if that is refused.
   */
  constructor(draft, change) {
    this.draft = draft;
    this.change = change;
  }

  /** @type {(mapping: Mapping, records: number, ontologies: KnownOntology[]) => void} */
  show(mapping, records, ontologies) {
    const { fields, base, local } = mapping;
    const advice = 'Click a value in the page, or select a part of one, and name its field. Every match then lights up.';
    fill(this.meaning, fields.length ? this.meaningControls(mapping, ontologies) : empty(advice));
    fill(this.rows, fields.flatMap((field, index) => this.row(field, index, mapping, records)));
    this.publishing.hidden = !base && !local;
    this.localWarning.hidden = !local;
    const shownBase = `${this.draft.file.path}\n${base}`;
    if (shownBase === this.shownBase) return;
    this.shownBase = shownBase;
    this.address.value = base ?? '';
    this.address.ariaInvalid = null;
    this.addressRefusal.clear();
  }

  /** @type {(mapping: Mapping, ontologies: KnownOntology[]) => Child[]} */
  meaningControls({ ontology, categories, category, mapped, key, fields }, ontologies) {
    if (!ontology) {
      return [h('span', { class: 'faint' }, ontologies.length ? 'This wrapper has parts, which are mapped in its YAML.' : 'Put an ontology into this folder to say what the fields mean.')];
    }
    const browse = (/** @type {string} */ id) => {
      this.draft.ontology = id;
      return this.draft.edited();
    };
    const state = { choices: categories, chosen: category, none: 'Choose a category' };
    const categoryControl = this.finder.control('Each record is a', state, () => this.terms(null), (id) => id && this.change({ category: id }));
    const keys = named(fields.map(({ name }) => name));
    return [
      labelled('Ontology', chooser('Ontology', ontologies, ontology, browse)),
      h('span', { class: 'bar captioned' }, h('span', { class: 'faint' }, 'Each record is a'), categoryControl),
      mapped && labelled('known by its', chooser('Key', keys, key, (id) => id && this.change({ key: id }), key ? undefined : 'own key')),
    ];
  }

  /** @type {(field: Field, index: number, mapping: Mapping, records: number) => Child[]} */
  row({ name, sample, filled, relation, choices, refused }, index, { mapped }, records) {
    const state = { choices, chosen: relation, none: choices.length ? 'No relation' : 'No relation fits' };
    const terms = async () => [...(relation ? [NO_RELATION] : []), ...(await this.terms(name))];
    return [
      h('b', {}, swatch(index), name),
      h('span', { class: 'sample', title: sample }, filled < records && h('span', { class: 'warning' }, `${filled} of ${records}  `), sample),
      mapped ? this.finder.control(`Relation for ${name}`, state, terms, (id) => this.change({ relation: { field: name, id } })) : h('span'),
      remover(name, () => this.change({ remove: name })),
      refused && this.refusal(name, refused),
    ];
  }

  /** The relations for a field, or with none the categories.
   * @type {(field: ?string) => Promise<Term[]>} */
  async terms(field) {
    await this.draft.settled;
    /** @type {{terms: Term[]}} */
    const { terms } = await call('mapping-terms', { ...this.draft.request(), field });
    return terms;
  }

  /** @type {(field: string, refused: Refused) => HTMLElement} */
  refusal(field, { count: refusals, message, help, remedies }) {
    const offer = (/** @type {Remedy} */ remedy) => {
      // Shod knows the factors of few units, so these can be corrected before they are added.
      const factors = remedy.filter(([key]) => key === 'units').map(([, value]) => h('input', { 'aria-label': `Units of ${field}`, value }))[0];
      const keys = () => remedy.map(([key, value]) => [key, key === 'units' ? factors.value : value]);
      const label = remedy.map(([key, value]) => (key === 'units' ? key : `${key}: ${value}`)).join(', ');
      return [factors, button(`Add ${label}`, () => this.change({ remedy: { field, keys: keys() } }))];
    };
    return h(
      'div',
      { class: 'refused wide', role: 'group', 'aria-label': `Refused values of ${field}` },
      h('span', { class: 'error' }, `${count(refusals, 'value')} refused: `),
      quoted(message),
      help && h('div', { class: 'faint' }, quoted(help)),
      remedies.length > 0 && h('div', { class: 'bar' }, remedies.flatMap(offer)),
    );
  }

  /** @returns {Promise<void>} */
  async setBase() {
    const change = { base: this.address.value };
    const isSet = await this.addressRefusal.attempt(() => this.draft.rewrite('change', () => ({ change })));
    this.address.ariaInvalid = isSet ? null : 'true';
  }
}
