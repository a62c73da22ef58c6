// A wrapper's fields, each with the relations of the ontology that fit it.

import { chooser, empty, h, labelled, named, remover, swatch } from './dom.js';

/** @import {Choice, KnownOntology} from './types.js' */

/**
 * @typedef {object} Mapping
 * @property {?string} ontology
 * @property {Choice[]} categories
 * @property {?string} category
 * @property {boolean} mapped Whether the wrapper has an instance.
 * @property {?string} base
 * @property {boolean} local Whether some key holds the path of a file.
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
export function fieldForm({ ontology, categories, category, mapped, base, local, key, fields }, records, ontologies, change, browse) {
  if (fields.length === 0) return [empty('Click a value in the page, or select a part of one, and name its field. Every match then lights up.')];
  const rows = fields.flatMap(({ name, sample, filled, relation, choices }, index) => [
    h('b', {}, swatch(index), name),
    h('span', { class: 'sample', title: sample }, filled < records && h('span', { class: 'warning' }, `${filled} of ${records}  `), sample),
    mapped
      ? chooser(`Relation for ${name}`, choices, relation, (id) => change({ relation: { field: name, id } }), choices.length ? 'No relation' : 'No relation fits')
      : h('span'),
    remover(name, () => change({ remove: name })),
  ]);
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => change({ base: target.value });
  const address = h('input', { name: 'base', type: 'url', value: base, placeholder: 'http://example.edu/people/', onchange });
  const meaning = !ontology
    ? h('span', { class: 'faint' }, ontologies.length ? 'This wrapper has parts, which are mapped in its YAML.' : 'Put an ontology into this folder to say what the fields mean.')
    : [
      labelled('Ontology', chooser('Ontology', ontologies, ontology, browse)),
      labelled('Each record is a', chooser('Category', categories, category, (id) => id && change({ category: id }), 'Choose a category')),
      mapped && labelled('known by its', chooser('Key', named(fields.map(({ name }) => name)), key, (id) => id && change({ key: id }), key ? undefined : 'own key')),
      Boolean(base || local) && labelled('published under', address),
      local && h('span', { class: 'warning' }, 'Without it, keys hold this folder’s path.'),
    ];
  return [h('div', { class: 'bar', style: 'margin-bottom: 10px' }, meaning), h('div', { class: 'form fields' }, rows)];
}
