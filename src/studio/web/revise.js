// Editing an ontology: a SHOE ontology in its YAML form, and the axioms of an RDFS ontology's relations.

import { call, changed, isChangedOutside, latest, notify, unsaved } from './api.js';
import { RefusalBox, button, chooser, empty, fill, h, named } from './dom.js';
import { Editor, findingList } from './editor.js';

/** @import {Choice, Finding} from './types.js' */

/** @typedef {{change: string, subject: string, text: string, breaks: boolean}} Change */

/** @type {(changes: Change[]) => HTMLElement} */
export function changeTable(changes) {
  const row = (/** @type {Change} */ { change, subject, text, breaks }) =>
    h('tr', { class: breaks && 'error' }, [change, subject, text, breaks ? 'breaking' : ''].map((cell) => h('td', {}, cell)));
  return h('table', {}, changes.map(row));
}

/** The remedy for a file that was changed outside the studio.
 * @type {(form: {discard: () => void}) => (error: unknown) => HTMLElement | false} */
const reopener = (form) => (error) =>
  isChangedOutside(error) &&
  button('Open it again', () => {
    if (!confirm('Discard the changes to this ontology?')) return;
    form.discard();
    changed();
  });

export class YamlForm {
  file = { path: '', text: '', stamp: /** @type {?string} */ (null) };
  check = latest(async () => void (await this.checkRefusal.attempt(() => this.update())));
  editor = new Editor('Ontology', this.check);
  findings = h('div', { class: 'findings snug' });
  status = h('span', { class: 'faint grow', role: 'status' });
  saver = button('Save', () => this.save(), 'primary');
  refusal = new RefusalBox();
  checkRefusal = new RefusalBox(this.findings);
  element = h('div', { class: 'fill' }, h('div', { class: 'bar inset' }, this.status, this.saver), this.refusal.element, this.checkRefusal.element, this.editor.element, this.findings);

  /** @param {(ontology: string) => unknown} follow Told which ontology a save has given, which further edits are made to. */
  constructor(follow) {
    this.follow = follow;
    unsaved.add(() => this.isEdited());
  }

  /** @returns {void} */
  discard() {
    this.editor.text = this.file.text;
    this.refusal.clear();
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
    /** @type {{path: string, text: string, stamp: ?string}} */
    const file = await call('ontology-text', { ontology });
    // What has been typed meanwhile belongs to the file that was open.
    if (this.isEdited()) return;
    this.file = file;
    if (this.editor.text !== file.text) this.editor.text = file.text;
    await this.check();
  }

  /** @returns {Promise<void>} */
  async update() {
    this.status.textContent = '';
    /** @type {{findings: Finding[], path: string}} */
    const { findings, path } = await call('ontology-check', { ...this.file, text: this.editor.text });
    const isWrong = findings.some(({ severity }) => severity === 'error');
    this.editor.mark(findings.filter(({ start }) => start !== undefined));
    fill(this.findings, findingList(findings, (finding) => this.editor.reveal(finding)));
    const verdict = findings.length ? h('span', { class: 'warning' }, `It saves as ${path}, but see the warning below.`) : `It is well-formed, and saves as ${path}.`;
    fill(this.status, isWrong ? 'Mend the errors to save.' : verdict);
    this.saver.disabled = isWrong || !this.isEdited();
  }

  /** @returns {Promise<void>} */
  async save() {
    const { text } = this.editor;
    const write = async () => {
      /** @type {{path: string, stamp: string, ontology: ?string}} */
      const { path, stamp, ontology } = await call('ontology-save', { ...this.file, text });
      this.file = { path, stamp, text };
      if (ontology) this.follow(ontology);
      notify(`Saved ${path}`);
      changed();
    };
    await this.refusal.attempt(write, reopener(this));
  }
}

/** @typedef {Choice & {symmetric: boolean, transitive: boolean, inverse: string, local: string}} RelationAxioms */

export class AxiomTable {
  ontology = '';
  stamp = '';
  saved = '[]';
  /** @type {RelationAxioms[]} */
  relations = [];
  table = h('div', { class: 'body' });
  refusal = new RefusalBox();
  /** What the last save changed. */
  report = h('div', { class: 'findings snug inset', role: 'status', hidden: true });
  element = h(
    'div',
    { class: 'fill' },
    h('div', { class: 'bar inset' }, h('span', { class: 'faint grow' }, 'Saving changes the triples of these axioms, and no other text.'), button('Save the axioms', () => this.save(), 'primary')),
    this.refusal.element,
    this.report,
    this.table,
  );

  constructor() {
    unsaved.add(() => this.isEdited());
  }

  /** @returns {void} */
  discard() {
    this.relations = JSON.parse(this.saved);
    this.refusal.clear();
    this.report.hidden = true;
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
    if (this.isEdited()) return;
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
    const ids = new Set(this.relations.map(({ id }) => id));
    const row = (/** @type {RelationAxioms} */ relation) => {
      const tick = (/** @type {'symmetric' | 'transitive'} */ kind) =>
        h('input', { type: 'checkbox', checked: relation[kind], 'aria-label': `${relation.label} is ${kind}`, onchange: () => (relation[kind] = !relation[kind]) });
      // A large vocabulary would need millions of options, so each list is filled when it is reached.
      const other = (/** @type {'inverse' | 'local'} */ kind, /** @type {string} */ name) => {
        const foreign = relation[kind] && !ids.has(relation[kind]) ? named([relation[kind]]) : [];
        const make = (/** @type {Choice[]} */ choices) => chooser(`${name} of ${relation.label}`, [...foreign, ...choices], relation[kind], (id) => this.pair(relation, kind, id), '—');
        const select = make(this.relations.length > 100 ? this.relations.filter(({ id }) => id === relation[kind]) : this.relations);
        if (this.relations.length > 100) select.addEventListener('focus', () => fill(select, [...make(this.relations).options]), { once: true });
        return select;
      };
      const cells = [relation.label, tick('symmetric'), tick('transitive'), other('inverse', 'Inverse'), other('local', 'Local inverse')];
      return h('tr', {}, cells.map((cell) => h('td', {}, cell)));
    };
    const head = h('tr', {}, ['Relation', 'Symmetric', 'Transitive', 'Inverse of', 'Locally inverse of'].map((name) => h('th', {}, name)));
    fill(this.table, this.relations.length ? h('table', {}, head, this.relations.map(row)) : empty('This ontology has no relation between instances.'));
  }

  /** @returns {Promise<void>} */
  async save() {
    const sent = JSON.stringify(this.relations);
    const write = async () => {
      /** @type {{path: string, stamp: string, kept: ?string, changes: Change[]}} */
      const { path, stamp, kept, changes } = await call('axioms-save', { ontology: this.ontology, relations: this.relations, stamp: this.stamp });
      Object.assign(this, { saved: sent, stamp });
      const warning = changes.some(({ breaks }) => breaks) && h('div', { class: 'warning' }, 'It keeps its version, so claims that use it may lose answers.');
      fill(this.report, changeTable(changes), warning).hidden = changes.length === 0;
      notify(`Saved ${path}${kept ? `; what it held is in ${kept}` : ''}`);
      changed();
    };
    this.report.hidden = true;
    await this.refusal.attempt(write, reopener(this));
  }
}
