// The Paths view: every pathway from a source, through a step, to a product.

import { call, changed, latest } from './api.js';
import { RefusalBox, button, chooser, count, empty, fill, h, offer, panel } from './dom.js';
import { Viewport } from './viewport.js';

/** @import {Choice, Files} from './types.js' */

/** @typedef {{x: number, y: number, width: number, height: number, label: string, key: string, kind: string}} Box */
/** @typedef {{width: number, height: number, boxes: Box[], arrows: string[]}} Drawing */

const DIRECTIONS = [{ id: 'forward', label: 'first → second' }, { id: 'backward', label: 'first ← second' }];

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Element | string)[]) => Element} */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  return fill(element, children);
}

/** @type {(drawing: Drawing) => Element} */
function picture({ width, height, boxes, arrows }) {
  const head = svg('marker', { id: 'head', viewBox: '0 0 10 10', refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: 'auto' }, svg('path', { d: 'M0 0L10 5L0 10z' }));
  const box = (/** @type {Box} */ { x, y, width, height, label, key, kind }) =>
    svg('g', { class: kind }, svg('title', {}, key), svg('rect', { x, y, width, height, rx: kind.includes('step') ? height / 2 : 5 }), svg('text', { x: x + width / 2, y: y + height / 2 }, label));
  const lines = arrows.map((d) => svg('path', { d, 'marker-end': 'url(#head)' }));
  return svg('svg', { class: 'drawing', viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': 'Pathways' }, head, ...lines, ...boxes.map(box));
}

export class Paths {
  /** @type {Record<string, string>} A category for each of `source`, `step` and `product`. */
  picks = {};
  /** @type {Record<string, string>} For each relation, the direction in which it is followed. */
  links = {};
  draw = latest(() => this.redraw());
  ontologies = h('select', { 'aria-label': 'Ontology', onchange: () => this.formRefusal.attempt(() => this.browse(true)) });
  form = h('div', { class: 'body' });
  formRefusal = new RefusalBox(this.form);
  canvas = new Viewport('Drawing');
  refusal = new RefusalBox();
  status = h('span', { class: 'faint', role: 'status' });
  element = h(
    'section',
    { class: 'browse', 'aria-label': 'Paths' },
    panel('Choose', [h('div', { class: 'bar' }, this.ontologies), this.formRefusal.element, this.form]),
    panel('Pathways', [this.refusal.element, this.canvas.element], '', this.status, this.canvas.tools),
  );

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ ontologies }) {
    const earlier = this.ontologies.value;
    /** @type {{ontology: ?string}} */
    const { ontology } = earlier ? { ontology: earlier } : await call('links', {});
    offer(this.ontologies, ontologies, ontology);
    if (ontologies.length) await this.formRefusal.attempt(() => this.browse(this.ontologies.value !== earlier));
    else this.advise();
  }

  /**
   * @param {boolean} isNew
   * @returns {Promise<void>}
   */
  async browse(isNew) {
    if (isNew) this.clear();
    /** @type {{categories: Choice[], relations: (Choice & {direction: string})[]}} */
    const { categories, relations } = await call('links', { ontology: this.ontologies.value });
    if (isNew) Object.assign(this, { picks: {}, links: Object.fromEntries(relations.map(({ id, direction }) => [id, direction])) });
    const set = (/** @type {Record<string, string>} */ record, /** @type {string} */ key) => (/** @type {string} */ value) => {
      record[key] = value;
      return this.draw();
    };
    const picks = ['Source', 'Step', 'Product'].flatMap((role) => [role, chooser(role, categories, this.picks[role.toLowerCase()], set(this.picks, role.toLowerCase()), 'Any'), h('span')]);
    const links = relations.flatMap(({ id, label, note }) => [h('span', { class: 'wide' }, label, h('span', { class: 'faint' }, ` ${note}`)), h('span'), chooser(label, DIRECTIONS, this.links[id], set(this.links, id), 'Not followed'), h('span')]);
    fill(this.form, h('div', { class: 'form' }, picks.map((part) => (typeof part === 'string' ? h('span', {}, part) : part))), h('h3', {}, 'Relations to follow'), h('div', { class: 'form' }, links));
    await this.draw();
  }

  /** @returns {void} */
  advise() {
    const example = async () => {
      await call('example', { name: 'food' });
      fill(this.ontologies);
      changed();
    };
    const adder = button('Add the food-processing example', () => this.refusal.attempt(example));
    this.clear(empty('Choose the relations that lead from one thing to the next, and every pathway along them is drawn here.', adder));
  }

  /**
   * @param {HTMLElement} [advice]
   * @returns {void}
   */
  clear(advice) {
    this.status.textContent = '';
    this.canvas.clear(advice);
  }

  /**
   * A drawing that the choices no longer give is taken away.
   * @returns {Promise<void>}
   */
  async redraw() {
    if (!(await this.refusal.attempt(() => this.update()))) this.clear();
  }

  /** @returns {Promise<void>} */
  async update() {
    const links = Object.entries(this.links).filter(([, direction]) => direction).map(([id, direction]) => ({ id, backward: direction === 'backward' }));
    if (links.length === 0) return this.advise();
    this.status.textContent = 'Working…';
    /** @type {Drawing} */
    const drawing = await call('paths', { ontology: this.ontologies.value, links, ...this.picks });
    this.status.textContent = `${count(drawing.boxes.length, 'instance')}, ${count(drawing.arrows.length, 'link')}`;
    if (drawing.boxes.length) this.canvas.show(picture(drawing), drawing.width);
    else this.canvas.clear(empty('No pathway joins these. Choose wider categories, or more relations.'));
  }
}
