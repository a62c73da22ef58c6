// A wrapper's fields, each with the relations of the ontology that fit it.

import { chooser, empty, h, labelled, named, remover, swatch } from './dom.js';

/** @import {Choice, KnownOntology} from './types.js' */

/**
 * @typedef {object} Mapping
 * @property {?string} ontology
 * @property {Choice[]} categories
 * @property {?string} category
 * @property {?string} key
 * @property {{name: string, sample: string, filled: number, relation: ?string, choices: Choice[]}[]} fields
 */

/**
 * @param {Mapping} mapping
 * @param {number} records
 * @param {KnownOntology[]} ontologies
 * @param {(change: object) => unknown} change
 * @param {(ontology: string) => unknown} browse
 * @returns {HTMLElement[]}
 */
export function fieldForm({ ontology, categories, category, key, fields }, records, ontologies, change, browse) {
  if (fields.length === 0) return [empty('Click a value in the page, or select a part of one, and name its field. Every match then lights up.')];
  const rows = fields.flatMap(({ name, sample, filled, relation, choices }, index) => [
    h('b', {}, swatch(index), name),
    h('span', { class: 'sample', title: sample }, filled < records && h('span', { class: 'warning' }, `${filled} of ${records}  `), sample),
    category
      ? chooser(`Relation for ${name}`, choices, relation, (id) => change({ relation: { field: name, id } }), choices.length ? 'No relation' : 'No relation fits')
      : h('span'),
    remover(name, () => change({ remove: name })),
  ]);
  const meaning = ontologies.length === 0
    ? h('span', { class: 'faint' }, 'Put an ontology into this folder to say what the fields mean.')
    : [
      labelled('Ontology', chooser('Ontology', ontologies, ontology, browse)),
      labelled('Each record is a', chooser('Category', categories, category, (id) => id && change({ category: id }), 'Choose a category')),
      category && labelled('known by its', chooser('Key', named(fields.map(({ name }) => name)), key, (id) => id && change({ key: id }), key ? undefined : 'own key')),
    ];
  return [h('div', { class: 'bar', style: 'margin-bottom: 10px' }, meaning), h('div', { class: 'form fields' }, rows)];
}
