// A legacy page, rendered in a sandboxed frame in which no script runs.
//
// The server puts a comment `start,end` before each run of text, which ties what is shown to the page's source.
// Matches are drawn with the CSS Highlight API, so the page's own elements are never touched.

import { token } from './api.js';
import { colour, h } from './dom.js';
import { firstWhere } from './scroller.js';

/** @import {Mark, Pointed, Span} from './types.js' */
/** @typedef {Span & {node: Text}} Run */

/** Of more marks than this, only those near the view are drawn. */
const FEW = 1400;
const COLOURS = 24;
/** A hidden table or list with fewer rows is not worth a hint. */
const FEWEST_HIDDEN = 2;

export class Frame {
  /** @param {(pointed: Pointed) => unknown} [point] Called when the user clicks or selects a text. */
  constructor(point) {
    this.point = point;
    /** @type {Run[]} */
    this.runs = [];
    /** @type {Map<Node, Run>} */
    this.byNode = new Map();
    /** @type {Mark[]} In the order of their ends. */
    this.marks = [];
    /** @type {string[]} For each colour, the places that have it. */
    this.drawn = [];
    this.cursor = -1;
    this.element = h('iframe', { sandbox: 'allow-same-origin', title: 'The page', referrerpolicy: 'no-referrer' });
    new ResizeObserver(() => this.marks.length > FEW && this.mark(this.marks)).observe(this.element);
  }

  /** @returns {Window & typeof globalThis} */
  get window() {
    return /** @type {Window & typeof globalThis} */ (this.element.contentWindow);
  }

  /**
   * @param {string} page
   * @returns {Promise<void>}
   */
  async open(page) {
    await new Promise((loaded) => {
      this.element.addEventListener('load', loaded, { once: true });
      this.window.location.replace(`/frame?${new URLSearchParams({ page, token })}`);
    });
    const { document: inner } = this.window;
    Object.assign(this, { runs: [], marks: [], drawn: [], cursor: -1 });
    const walker = inner.createTreeWalker(inner, NodeFilter.SHOW_COMMENT);
    for (let comment = walker.nextNode(); comment; comment = walker.nextNode()) {
      const [[start, end], node] = [(comment.nodeValue ?? '').split(',').map(Number), comment.nextSibling];
      if (node?.nodeType === Node.TEXT_NODE) this.runs.push({ start, end, node: /** @type {Text} */ (node) });
    }
    this.runs.sort((a, b) => a.start - b.start);
    this.byNode = new Map(this.runs.map((run) => [run.node, run]));
    const sheet = new this.window.CSSStyleSheet();
    const rules = Array.from({ length: COLOURS }, (_, field) => `::highlight(f${field}) { background: ${colour(field, 0.55)} }`);
    sheet.replaceSync(`${rules.join('')} ::highlight(focus) { text-decoration: underline 3px #2f6f5e } a[data-href] { color: #00e; text-decoration: underline }`);
    inner.adoptedStyleSheets = [sheet];
    inner.addEventListener('scrollend', () => this.mark(this.marks));
    if (!this.point) return;
    inner.documentElement.style.cursor = 'pointer';
    inner.addEventListener('mouseup', (event) => this.pointAt(event));
    inner.addEventListener('keydown', (event) => this.step(event));
  }

  /** The tables and lists that have text, and that the page hides.
   * @returns {Element[]} */
  hiddenLists() {
    const lists = [...this.window.document.querySelectorAll('table, ul, ol, dl')];
    const hidden = lists.filter((list) => !list.checkVisibility() && list.querySelectorAll('tr, li, dt').length >= FEWEST_HIDDEN && list.textContent?.trim());
    return hidden.filter((list) => !hidden.includes(/** @type {Element} */ (list.parentElement?.closest('table, ul, ol, dl'))));
  }

  /** Shows elements that the page hides, so that they can be pointed at.
   * @type {(elements: Element[]) => void} */
  unhide(elements) {
    for (const element of elements) {
      for (let outer = /** @type {?HTMLElement} */ (element); outer; outer = outer.parentElement) {
        outer.hidden = false;
        if (this.window.getComputedStyle(outer).display === 'none') outer.style.setProperty('display', 'revert', 'important');
      }
    }
    const box = elements[0]?.getBoundingClientRect();
    if (box) this.window.scrollBy(0, box.top - this.window.innerHeight / 4);
  }

  /** @type {(span: Span) => Range[]} */
  ranges({ start, end }) {
    const ranges = [];
    for (let index = firstWhere(this.runs, (run) => run.end > start); this.runs[index]?.start < end; index++) {
      const [run, range] = [this.runs[index], new this.window.Range()];
      range.setStart(run.node, Math.min(run.node.length, Math.max(0, start - run.start)));
      range.setEnd(run.node, Math.min(run.node.length, end - run.start));
      ranges.push(range);
    }
    return ranges;
  }

  /** @type {(name: string, ranges: Range[]) => void} */
  highlight(name, ranges) {
    const highlight = new this.window.Highlight();
    ranges.forEach((range) => highlight.add(range));
    this.window.CSS.highlights.set(name, highlight);
  }

  /**
   * @param {Mark[]} marks
   * @returns {void}
   */
  mark(marks) {
    this.marks = marks;
    const firstBelow = (/** @type {number} */ edge) =>
      firstWhere(marks, (mark) => (this.ranges(mark)[0]?.getBoundingClientRect().bottom ?? 0) >= edge);
    const height = this.window.innerHeight;
    const near = marks.length > FEW ? marks.slice(firstBelow(-height / 2), firstBelow(2 * height) + 1) : marks;
    for (let field = 0; field < COLOURS; field++) {
      const own = near.filter((mark) => mark.field % COLOURS === field);
      // An edit mostly changes one field, and painting is what takes the time.
      const places = own.map(({ start, end }) => `${start}-${end}`).join();
      if (places !== this.drawn[field]) this.highlight(`f${field}`, own.flatMap((mark) => this.ranges(mark)));
      this.drawn[field] = places;
    }
  }

  /**
   * @param {Span} span
   * @returns {void}
   */
  reveal(span) {
    const ranges = this.ranges(span).filter((range) => range.toString().trim());
    this.highlight('focus', ranges);
    const box = ranges[0]?.getBoundingClientRect();
    if (box && (box.top < 0 || box.bottom > this.window.innerHeight)) this.window.scrollBy(0, box.top - this.window.innerHeight / 3);
  }

  /** All the text between the tags around a run.
   * @type {(run: Run) => Span} */
  around(run) {
    let [first, last] = [this.runs.indexOf(run), this.runs.indexOf(run)];
    while (this.runs[first - 1]?.end === this.runs[first].start) first--;
    while (this.runs[last + 1]?.start === this.runs[last].end) last++;
    return { start: this.runs[first].start, end: this.runs[last].end };
  }

  /**
   * @param {MouseEvent} event
   * @returns {void}
   */
  pointAt(event) {
    const selection = this.window.getSelection();
    if (event.button !== 0 || !selection?.rangeCount) return;
    const range = selection.getRangeAt(0);
    if (range.collapsed) {
      const run = this.byNode.get(range.startContainer);
      if (run?.node.parentNode === event.target) this.offer(this.around(run));
      return;
    }
    const touched = this.runs.filter((run) => range.intersectsNode(run.node));
    const [first, last] = [touched[0], touched[touched.length - 1]];
    if (!first) return;
    const start = first.start + (first.node === range.startContainer ? range.startOffset : 0);
    const isCut = last.node === range.endContainer && range.endOffset < last.node.length;
    this.offer({ start, end: isCut ? last.start + range.endOffset : last.end });
  }

  /**
   * The arrow keys go from text to text, and Enter points at one.
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  step(event) {
    const step = event.key === 'ArrowRight' ? 1 : event.key === 'ArrowLeft' ? -1 : 0;
    const here = this.runs[this.cursor] && this.around(this.runs[this.cursor]);
    if (event.key === 'Enter' && here) {
      event.preventDefault();
      this.offer(here);
    }
    if (!step) return;
    event.preventDefault();
    const isNext = (/** @type {Run} */ run) =>
      run.node.data.trim() !== '' && run.node.parentElement?.checkVisibility() && (!here || (step > 0 ? run.start >= here.end : run.end <= here.start));
    const next = step > 0 ? this.runs.findIndex(isNext) : this.runs.findLastIndex(isNext);
    if (next >= 0) this.reveal(this.around(this.runs[(this.cursor = next)]));
  }

  /**
   * @param {Span} span
   * @returns {void}
   */
  offer(span) {
    const ranges = this.ranges(span);
    const [text, shown] = [ranges.join('').replace(/\s+/g, ' ').trim(), ranges.filter((range) => range.toString().trim())];
    if (!text) return;
    this.highlight('focus', shown);
    const [start, end] = shown[0].startContainer.parentElement?.closest('[data-href]')?.getAttribute('data-href')?.split(',').map(Number) ?? [];
    const [box, frame] = [shown[0].getBoundingClientRect(), this.element.getBoundingClientRect()];
    this.point?.({ ...span, text, link: end ? { start, end } : null, x: frame.left + box.left, y: frame.top + box.bottom });
  }
}
