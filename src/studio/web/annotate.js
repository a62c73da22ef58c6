// The Annotate view: forms made from an ontology, for the claims that a page carries.

import { call, isChangedOutside, latest, notify, unsaved } from './api.js';
import { RefusalBox, button, chooser, count, empty, fill, h, isSaveKey, labelled, named, offer, panel, remover } from './dom.js';
import { findingList } from './editor.js';
import { Frame } from './frame.js';

/** @import {Choice, Files, Finding, Pointed} from './types.js' */

/** @typedef {{term: string, values: string[]}} Claim A category has one value; `me` is the instance. */
/** @typedef {{key: string, ontology: string, claims: Claim[], was: ?number}} Draft */
/** @typedef {{label: string, types: {label: string, key: boolean}[], faults: (?string)[]}} ClaimForm */
/** @typedef {{fault: ?string, claims: ClaimForm[], categories: Choice[], relations: (Choice & {values: string[]})[]}} Form */
/** @typedef {{claim: Claim, place: number}} Mention An argument that names an instance by its key. */

export class Annotate {
  page = '';
  stamp = '';
  saved = '[]';
  /** @type {Draft[]} */
  drafts = [];
  /** @type {Set<string>} The keys that the page or a draft has had. A new instance gets none of them. */
  usedKeys = new Set();
  /** @type {WeakMap<Draft, Mention[]>} The arguments that follow an instance's key as it is typed. */
  mentions = new WeakMap();
  /** @type {WeakMap<Claim, boolean[]>} For each argument, whether it takes a key. */
  takesKeys = new WeakMap();
  /** @type {?HTMLInputElement} The box that a value from the page goes into. */
  target = null;
  /** The forms are redrawn only when their shape changes, so that typing is never disturbed. */
  shape = '';
  check = latest(() => this.attempt(this.checkRefusal, () => this.update()));

  /** @type {HTMLSelectElement} */
  pages = h('select', { onchange: () => this.turnTo(this.pages.value) });
  ontologies = h('select');
  frame = new Frame((pointed) => this.take(pointed));
  forms = h('div', { class: 'body' });
  summary = h('div', { class: 'body' });
  warnings = h('div', { class: 'findings snug', role: 'status' });
  /** For opening and saving, which a later check does not make good. */
  refusal = new RefusalBox();
  checkRefusal = new RefusalBox(this.summary);
  adder = button('Add an instance', () => this.add());
  saver = button('Save into the page', () => this.save(), 'primary');
  element = h(
    'section',
    { class: 'annotate', 'aria-label': 'Annotate' },
    h('div', { class: 'bar' }, labelled('Page', this.pages), labelled('Ontology', this.ontologies), h('span', { class: 'grow' }), this.saver, this.refusal.element),
    panel('Page', this.frame.element, '', h('span', { class: 'faint' }, 'Click a text to copy it into the last box used')),
    h('div', { class: 'stack' }, panel('Instances', [this.checkRefusal.element, this.forms, this.warnings], '', this.adder), panel('What the page says', this.summary, 'snug')),
  );

  constructor() {
    unsaved.add(() => this.isEdited());
  }

  /** @returns {boolean} */
  isEdited() {
    return JSON.stringify(this.drafts) !== this.saved;
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ html, ontologies }) {
    offer(this.pages, named(html), this.page);
    offer(this.ontologies, ontologies, this.ontologies.value);
    this.adder.disabled = this.saver.disabled = !html.length || !ontologies.length;
    if (this.adder.disabled) fill(this.forms, empty('Put a page and an ontology into this folder to annotate the page.'));
    else if (this.isEdited()) await this.check();
    else await this.turnTo(this.pages.value);
  }

  /** @type {(event: KeyboardEvent) => Promise<void>} */
  async shortcut(event) {
    if (!isSaveKey(event)) return;
    event.preventDefault();
    if (this.isEdited()) await this.save();
  }

  /** @type {(refusal: RefusalBox, action: () => Promise<void>) => Promise<void>} */
  async attempt(refusal, action) {
    await refusal.attempt(action, (error) => isChangedOutside(error) && button('Open it again', () => this.turnTo(this.page)));
  }

  /**
   * @param {string} page
   * @returns {Promise<void>}
   */
  async turnTo(page) {
    if (!this.isEdited() || confirm('Discard the changes to this page?')) await this.attempt(this.refusal, () => this.open(page));
    // The list names the page that the forms are about, whatever has happened.
    if (this.page) this.pages.value = this.page;
  }

  /**
   * @param {string} page
   * @returns {Promise<void>}
   */
  async open(page) {
    /** @type {{drafts: Draft[], stamp: string, keys: string[]}} */
    const { drafts, stamp, keys } = await call('annotations', { page });
    Object.assign(this, { page, drafts, stamp, saved: JSON.stringify(drafts), shape: '', usedKeys: new Set(keys) });
    await Promise.all([this.frame.open(page), this.check()]);
  }

  /** @returns {string} */
  unusedKey() {
    const typed = this.drafts.flatMap(({ key, claims }) => [key, ...claims.flatMap(({ values }) => values)]);
    const taken = new Set([...this.usedKeys, ...typed.map((text) => text.trim())]);
    let number = 1;
    while (taken.has(`#instance-${number}`)) number++;
    return `#instance-${number}`;
  }

  /** @returns {Promise<void>} */
  async add() {
    const key = this.unusedKey();
    this.usedKeys.add(key);
    this.drafts.push({ key, ontology: this.ontologies.value, claims: [], was: null });
    await this.check();
    this.forms.lastElementChild?.querySelector('input')?.focus();
  }

  /**
   * Notes which arguments name an instance, as its key is about to be typed. A key that is blank or shared says nothing of that.
   * @param {Draft} draft
   * @returns {void}
   */
  findMentions(draft) {
    const key = draft.key.trim();
    if (!key || this.drafts.some((other) => other !== draft && other.key.trim() === key)) return;
    const all = this.drafts.flatMap(({ claims }) => claims.flatMap((claim) => claim.values.map((_, place) => ({ claim, place }))));
    this.mentions.set(draft, all.filter(({ claim, place }) => this.takesKeys.get(claim)?.[place] && claim.values[place].trim() === key));
  }

  /** @type {(draft: Draft, key: string) => void} */
  rename(draft, key) {
    for (const { claim, place } of this.mentions.get(draft) ?? []) {
      if (claim.values[place].trim() === draft.key.trim()) claim.values[place] = key;
    }
    draft.key = key;
  }

  /**
   * @param {Pointed} pointed
   * @returns {void}
   */
  take({ text }) {
    if (!this.target?.isConnected) return;
    this.target.value = text;
    this.target.dispatchEvent(new Event('input'));
  }

  /** @returns {Promise<void>} */
  async update() {
    const sent = JSON.stringify(this.drafts);
    /** @type {{forms: Form[], sentences: string[], findings: Finding[], warnings: Finding[]}} */
    const { forms, sentences, findings, warnings } = await call('annotate', { page: this.page, drafts: this.drafts, stamp: this.stamp });
    if (sent !== JSON.stringify(this.drafts)) return;
    const shape = JSON.stringify(this.drafts.map(({ was, claims }) => [was, claims.map(({ term }) => term)]));
    if (shape !== this.shape) {
      this.shape = shape;
      fill(this.forms, forms.length ? forms.map((form, index) => this.card(form, index)) : empty('An instance is a thing that the page speaks for, such as a person. Add one, then give it categories and relations.'));
    }
    const faults = forms.flatMap(({ fault, claims }) => [fault, ...claims.flatMap((claim) => claim.faults)]);
    const texts = this.drafts.flatMap(({ key }, index) => [key, ...forms[index].claims.flatMap(({ types }, at) => types.map((_, place) => this.drafts[index].claims[at].values[place]))]);
    this.forms.querySelectorAll('input').forEach((box, index) => {
      box.setAttribute('aria-invalid', String(Boolean(faults[index])));
      if (box.value !== texts[index]) box.value = texts[index];
    });
    const notes = forms.flatMap(({ fault, claims }) => [fault, ...claims.map((claim) => claim.faults.find(Boolean))]);
    this.forms.querySelectorAll('.wide.error').forEach((note, index) => Object.assign(note, { textContent: notes[index] ?? '', hidden: !notes[index] }));
    this.saver.disabled = faults.some(Boolean) || !this.isEdited();
    const said = sentences.length ? h('ul', { class: 'plain' }, sentences.map((text) => h('li', {}, text))) : empty('It makes no claim yet.');
    fill(this.warnings, findingList(warnings));
    fill(this.summary, said, findings.length > 0 && findingList(findings));
  }

  /** @type {(name: string, placeholder: string, value: string, set: (value: string) => void) => HTMLInputElement} */
  box(name, placeholder, value, set) {
    const oninput = () => {
      set(box.value);
      return this.check();
    };
    /** @type {HTMLInputElement} */
    const box = h('input', { 'aria-label': name, placeholder, value, oninput, onfocus: () => (this.target = box) });
    return box;
  }

  /** @type {(form: Form, index: number) => HTMLElement} */
  card({ claims, categories, relations }, index) {
    const draft = this.drafts[index];
    const edit = async (/** @type {() => unknown} */ change) => {
      change();
      this.shape = '';
      await this.check();
    };
    const addRelation = async (/** @type {string} */ id) => {
      await edit(() => draft.claims.push({ term: id.replace(/^\d+ /, ''), values: [...(relations.find((one) => one.id === id)?.values ?? [])] }));
      [...this.forms.children[index].querySelectorAll('input')].findLast((box) => !box.value)?.focus();
    };
    const rows = claims.flatMap(({ label, types }, at) => {
      const { values } = draft.claims[at];
      this.takesKeys.set(draft.claims[at], types.map(({ key }) => key));
      const boxes = types.map((type, place) => {
        const box = this.box(`${label}, argument ${place + 1}`, type.key ? `key of a ${type.label}` : type.label, values[place], (value) => (values[place] = value));
        return Object.assign(box, { hidden: type.key && values[place] === 'me' });
      });
      const name = types.length === 1 ? `is a ${label}` : values[0] === 'me' || !values.includes('me') ? label : `${label} of`;
      return [h('span', {}, name), h('div', { class: 'bar' }, boxes), remover(label, () => edit(() => draft.claims.splice(at, 1))), h('div', { class: 'wide error' })];
    });
    const keyBox = this.box('Key', 'a URL, or #name for a part of this page', draft.key, (key) => this.rename(draft, key));
    keyBox.addEventListener('focus', () => this.findMentions(draft));
    return h(
      'div',
      { class: 'card form' },
      h('b', {}, 'Key'),
      h('div', { class: 'bar' }, keyBox),
      remover('the instance', () => edit(() => this.drafts.splice(index, 1))),
      h('div', { class: 'wide error' }),
      rows,
      h(
        'div',
        { class: 'bar wide' },
        chooser(`Add a category to instance ${index + 1}`, categories, '', (term) => edit(() => draft.claims.push({ term, values: ['me'] })), 'Add a category'),
        chooser(`Add a relation to instance ${index + 1}`, relations, '', addRelation, 'Add a relation'),
      ),
    );
  }

  /** @returns {Promise<void>} */
  async save() {
    // Until the page has been read again, an edit would be made to what it no longer holds.
    this.forms.inert = true;
    await this.attempt(this.refusal, async () => {
      const sent = JSON.stringify(this.drafts);
      /** @type {{claims: number}} */
      const { claims } = await call('annotate-save', { page: this.page, drafts: this.drafts, stamp: this.stamp });
      this.saved = sent;
      await this.open(this.page);
      notify(`Saved ${count(claims, 'claim')} into ${this.page}`);
    });
    this.forms.inert = false;
  }
}
