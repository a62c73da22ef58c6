// Editing an ontology: a SHOE ontology in its YAML form, and the axioms of an RDFS ontology's relations.

import { call, changed, latest, notify, unsaved } from './api.js';
import { button, chooser, empty, fill, h } from './dom.js';
import { Editor, findingList } from './editor.js';

/** @import {Choice, Finding} from './types.js' */

export class YamlForm {
  file = { path: '', text: '', stamp: /** @type {?string} */ (null) };
  check = latest(() => this.update());
  editor = new Editor('Ontology', this.check);
  findings = h('div', { class: 'findings', style: 'flex: none; max-height: 35%' });
  status = h('span', { class: 'faint grow', role: 'status' });
  saver = button('Save', () => this.save(), 'primary');
  element = h('div', { class: 'fill' }, h('div', { class: 'bar', style: 'padding: 6px 12px' }, this.status, this.saver), this.editor.element, this.findings);

  constructor() {
    unsaved.add(() => this.isEdited());
  }

  /** @returns {boolean} */
  isEdited() {
    return this.editor.text !== this.file.text;
  }

  /**
   * @param {string} ontology
   * @returns {Promise<void>}
   */
  async open(ontology) {
    this.file = await call('ontology-text', { ontology });
    this.editor.text = this.file.text;
    await this.check();
  }

  /** @returns {Promise<void>} */
  async update() {
    /** @type {{findings: Finding[], path: string}} */
    const { findings, path } = await call('ontology-check', { ...this.file, text: this.editor.text });
    const isWrong = findings.some(({ severity }) => severity === 'error');
    this.editor.mark(findings.filter(({ start }) => start !== undefined));
    fill(this.findings, findingList(findings, (finding) => this.editor.reveal(finding)));
    this.status.textContent = isWrong ? 'Mend the errors to save.' : `It is well-formed, and saves as ${path}.`;
    this.saver.disabled = isWrong || !this.isEdited();
  }

  /** @returns {Promise<void>} */
  async save() {
    const { text } = this.editor;
    /** @type {{path: string, stamp: string}} */
    const saved = await call('ontology-save', { ...this.file, text });
    this.file = { ...saved, text };
    notify(`Saved ${saved.path}`);
    changed();
  }
}

/** @typedef {Choice & {symmetric: boolean, transitive: boolean, inverse: string, local: string}} RelationAxioms */

export class AxiomTable {
  ontology = '';
  stamp = '';
  saved = '[]';
  /** @type {RelationAxioms[]} */
  relations = [];
  element = h('div', { class: 'body' });

  constructor() {
    unsaved.add(() => this.isEdited());
  }

  /** @returns {boolean} */
  isEdited() {
    return JSON.stringify(this.relations) !== this.saved;
  }

  /**
   * @param {string} ontology
   * @returns {Promise<void>}
   */
  async open(ontology) {
    /** @type {{relations: RelationAxioms[], stamp: string}} */
    const { relations, stamp } = await call('axioms', { ontology });
    Object.assign(this, { ontology, relations, stamp, saved: JSON.stringify(relations) });
    this.draw();
  }

  /** Being inverse is mutual, so both rows change.
   * @type {(relation: RelationAxioms, kind: 'inverse' | 'local', id: string) => void} */
  pair(relation, kind, id) {
    for (const other of this.relations) {
      if (other[kind] === relation.id || other[kind] === id) other[kind] = '';
      if (other.id === id) other[kind] = relation.id;
    }
    relation[kind] = id;
    this.draw();
  }

  /** @returns {void} */
  draw() {
    const row = (/** @type {RelationAxioms} */ relation) => {
      const tick = (/** @type {'symmetric' | 'transitive'} */ kind) =>
        h('input', { type: 'checkbox', checked: relation[kind], 'aria-label': `${relation.label} is ${kind}`, onchange: () => (relation[kind] = !relation[kind]) });
      // A large vocabulary would need millions of options, so each list is filled when it is reached.
      const other = (/** @type {'inverse' | 'local'} */ kind, /** @type {string} */ name) => {
        const make = (/** @type {Choice[]} */ choices) => chooser(`${name} of ${relation.label}`, choices, relation[kind], (id) => this.pair(relation, kind, id), '—');
        const select = make(this.relations.length > 100 ? this.relations.filter(({ id }) => id === relation[kind]) : this.relations);
        if (this.relations.length > 100) select.addEventListener('focus', () => fill(select, [...make(this.relations).options]), { once: true });
        return select;
      };
      const cells = [relation.label, tick('symmetric'), tick('transitive'), other('inverse', 'Inverse'), other('local', 'Local inverse')];
      return h('tr', {}, cells.map((cell) => h('td', {}, cell)));
    };
    const head = h('tr', {}, ['Relation', 'Symmetric', 'Transitive', 'Inverse of', 'Locally inverse of'].map((name) => h('th', {}, name)));
    const table = [h('p', {}, button('Save the axioms', () => this.save(), 'primary')), h('table', {}, head, this.relations.map(row))];
    fill(this.element, this.relations.length ? table : empty('This ontology has no relation between instances.'));
  }

  /** @returns {Promise<void>} */
  async save() {
    const sent = JSON.stringify(this.relations);
    /** @type {{path: string, stamp: string, kept: ?string}} */
    const { path, stamp, kept } = await call('axioms-save', { ontology: this.ontology, relations: this.relations, stamp: this.stamp });
    Object.assign(this, { saved: sent, stamp });
    notify(`Saved ${path}${kept ? `, written anew; what it held is in ${kept}` : ''}`);
    changed();
  }
}
