// A file with some places in it lit: as a page, if it is one, and as source.

import { call, latest } from './api.js';
import { RefusalBox, Tabs, h } from './dom.js';
import { Frame } from './frame.js';
import { Lines } from './scroller.js';

/** @import {Span} from './types.js' */

/** @typedef {{file: string, line: number, bytes: [number, number]}} Spot */

/** The colours of the place in hand and of the others, as numbers of fields. */
const [OWN, OTHER] = [0, 1];

export class Passage {
  /** @type {Spot[]} The place to show, and then others to light. */
  spots = [];
  /** The file in the frame. */
  framed = '';
  /** @type {?Span} */
  span = null;
  frame = new Frame();
  place = h('span', { class: 'faint place', role: 'status' });
  refusal = new RefusalBox();
  update = latest(async () => void (await this.refusal.attempt(() => this.load())));

  /** @param {string} name */
  constructor(name) {
    this.source = new Lines(`Source of ${name}`);
    this.tabs = new Tabs({ Page: this.frame.element, Source: this.source.element }, this.place);
    this.element = Object.assign(this.tabs.element, { role: 'region', ariaLabel: name });
    this.element.classList.add('passage', 'blank');
    this.element.firstElementChild?.after(this.refusal.element);
    // What is hidden cannot be scrolled.
    this.tabs.onshow = () => this.reveal();
  }

  /**
   * @param {?Spot} [spot]
   * @param {Spot[]} [others]
   * @returns {Promise<void>}
   */
  show(spot, others = []) {
    this.spots = spot ? [spot, ...others.filter((other) => other !== spot && other.file === spot.file)] : [];
    return this.update();
  }

  /** @returns {Promise<void>} */
  async load() {
    const { spots } = this;
    const [spot] = spots;
    if (spot?.file !== this.framed) this.element.classList.add('blank');
    this.place.textContent = '';
    if (!spot) return;
    /** @type {{text: string, spans: Span[], isPage: boolean}} */
    const { text, spans, isPage } = await call('passage', { file: spot.file, spots });
    this.element.classList.remove('blank');
    const [pageTab] = this.tabs.tabs;
    if (pageTab.hidden === isPage) this.tabs.show(isPage ? 'Page' : 'Source');
    pageTab.hidden = !isPage;
    if (spot.file !== this.framed || text !== this.source.text) {
      this.span = null;
      this.source.show(text);
      if (isPage) await this.frame.open(spot.file);
      this.framed = spot.file;
    }
    const [own, ...others] = spans;
    const apart = others.filter(({ start, end }) => end <= own.start || own.end <= start);
    const marks = [{ ...own, field: OWN }, ...apart.map((span) => ({ ...span, field: OTHER }))].sort((a, b) => a.end - b.end);
    this.source.mark(marks);
    if (isPage) this.frame.mark(marks);
    this.span = own;
    this.reveal();
    this.place.textContent = `${spot.file}:${spot.line}`;
  }

  /** @returns {void} */
  reveal() {
    if (!this.span) return;
    if (this.tabs.current !== 'Page') return this.source.reveal(this.span);
    this.frame.reveal(this.span);
    // Old pages are often wider than half a window.
    const { window: inner } = this.frame;
    const box = this.frame.ranges(this.span).find((range) => range.toString().trim())?.getBoundingClientRect();
    if (box && (box.left < 0 || box.right > inner.innerWidth)) inner.scrollBy(box.left - inner.innerWidth / 8, 0);
  }
}
