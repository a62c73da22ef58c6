// Long lists of which only the rows in view exist: a table, and the lines of a text.

import { colour, empty, fill, h } from './dom.js';

/** @import {Child} from './dom.js' */
/** @import {Mark, Span} from './types.js' */

/** Rows drawn beyond each edge, so that a quick scroll shows no gap. */
const SPARE = 20;
/** Characters of one line that are drawn. */
const LONGEST = 20000;

class Scroller {
  /**
   * @param {number} height Of a row, in pixels.
   * @param {(index: number) => HTMLElement} draw
   */
  constructor(height, draw) {
    this.height = height;
    this.draw = draw;
    this.size = 0;
    /** @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    this.rows = h('div', { class: 'rows' });
    this.element = h('div', { class: 'scroller', tabindex: 0, onscroll: () => this.follow() }, this.rows);
    new ResizeObserver(() => this.follow()).observe(this.element);
  }

  /**
   * @param {number} size
   * @returns {void}
   */
  reset(size) {
    this.size = size;
    this.drawn.clear();
    this.rows.replaceChildren();
    this.rows.style.height = `${size * this.height}px`;
    this.follow();
  }

  /**
   * Rows that stay in view stay the same elements, so a selection in them lasts.
   * @returns {void}
   */
  follow() {
    const { scrollTop, clientHeight } = this.element;
    const last = Math.min(this.size, Math.ceil((scrollTop + clientHeight) / this.height) + SPARE);
    const first = Math.min(last, Math.max(0, Math.floor(scrollTop / this.height) - SPARE));
    for (const [index, row] of this.drawn) {
      if (index < first || index >= last) {
        row.remove();
        this.drawn.delete(index);
      }
    }
    for (let index = last - 1; index >= first; index--) {
      if (!this.drawn.has(index)) this.drawn.set(index, this.rows.insertBefore(this.draw(index), this.drawn.get(index + 1) ?? null));
    }
    this.rows.style.paddingTop = `${first * this.height}px`;
  }

  /**
   * @param {number} index
   * @returns {void}
   */
  reveal(index) {
    const [top, { scrollTop, clientHeight }] = [index * this.height, this.element];
    if (top < scrollTop || top + 2 * this.height > scrollTop + clientHeight) this.element.scrollTop = top - clientHeight / 3;
    this.follow();
  }
}

/** @typedef {{cells: Child[], kind?: string}} Row */

export class Table {
  /**
   * @param {string} name
   * @param {(index: number) => unknown} choose
   */
  constructor(name, choose) {
    /** @type {(index: number) => Row} */
    this.row = () => ({ cells: [] });
    this.chosen = -1;
    this.choose = choose;
    this.scroller = new Scroller(28, (index) => this.draw(index));
    this.head = h('div', { class: 'row head', role: 'row' });
    this.element = h('div', { class: 'fill' });
    const grid = Object.assign(this.scroller.element, { role: 'grid', ariaLabel: name });
    grid.prepend(this.head);
    grid.addEventListener('keydown', (event) => {
      const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
      if (!step) return;
      event.preventDefault();
      this.select(Math.max(0, Math.min(this.scroller.size - 1, this.chosen + step)));
    });
  }

  /** @type {(index: number) => HTMLElement} */
  draw(index) {
    const { cells, kind } = this.row(index);
    const state = { role: 'row', 'aria-rowindex': index + 2, 'aria-selected': String(index === this.chosen) };
    const cell = (/** @type {Child} */ content) => h('div', { role: 'gridcell', title: typeof content === 'string' && content }, content);
    return h('div', { class: `row ${kind ?? ''}`, onclick: () => this.select(index), ...state }, cells.map(cell));
  }

  /**
   * @param {number} index
   * @returns {void}
   */
  select(index) {
    this.scroller.drawn.get(this.chosen)?.setAttribute('aria-selected', 'false');
    this.chosen = index;
    this.scroller.reveal(index);
    this.scroller.drawn.get(index)?.setAttribute('aria-selected', 'true');
    this.choose(index);
  }

  /** @type {(head: (Child | Child[])[], size: number, row: (index: number) => Row) => void} */
  show(head, size, row) {
    Object.assign(this, { row, chosen: -1 });
    fill(this.head, head.map((content) => h('div', { role: 'columnheader' }, content)));
    const length = (/** @type {Child} */ cell) => (typeof cell === 'string' ? cell : (cell && cell.textContent) || '').length;
    const samples = [[...this.head.children], ...Array.from({ length: Math.min(size, 50) }, (_, index) => row(index).cells)];
    const widths = head.map((_, column) => Math.min(56, Math.max(...samples.map((cells) => length(cells[column])))));
    this.scroller.element.style.setProperty('--columns', widths.map((width) => `${width * 8 + 48}px`).join(' '));
    this.scroller.element.ariaRowCount = String(size + 1);
    if (!this.scroller.element.parentNode) fill(this.element, this.scroller.element);
    this.scroller.reset(size);
  }

  /**
   * @param {string} advice
   * @returns {void}
   */
  clear(advice) {
    fill(this.element, empty(advice));
  }
}

/** The index of the first item for which `isPast` holds, in a list where all later ones do too.
 * @type {<T>(items: T[], isPast: (item: T) => boolean) => number} */
export function firstWhere(items, isPast) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Lines {
  /** @param {string} name */
  constructor(name) {
    this.text = '';
    this.starts = [0];
    /** @type {Mark[]} In the order of their ends. */
    this.marks = [];
    /** @type {?Span} */
    this.focus = null;
    this.scroller = new Scroller(20, (index) => this.draw(index));
    this.element = Object.assign(this.scroller.element, { className: 'scroller lines', role: 'region', ariaLabel: name });
  }

  /**
   * @param {string} text
   * @returns {void}
   */
  show(text) {
    Object.assign(this, { text, starts: [0], marks: [], focus: null });
    for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
    this.scroller.reset(this.starts.length);
  }

  /**
   * Marks arrive at any moment, so what the user is selecting meanwhile stays selected.
   * @param {Mark[]} marks
   * @returns {void}
   */
  mark(marks) {
    if (!marks.length && !this.marks.length) return;
    const selected = this.selection();
    this.marks = marks;
    this.scroller.reset(this.starts.length);
    const from = selected && this.place(selected.start);
    const to = selected && this.place(selected.end);
    if (from && to) getSelection()?.setBaseAndExtent(...from, ...to);
  }

  /**
   * @param {Span} span
   * @returns {void}
   */
  reveal(span) {
    this.focus = span;
    this.scroller.reset(this.starts.length);
    this.scroller.reveal(firstWhere(this.starts, (start) => start > span.start) - 1);
  }

  /** @type {(index: number) => HTMLElement} */
  draw(index) {
    const start = this.starts[index];
    const whole = this.text.slice(start, this.starts[index + 1]).replace(/[\r\n]+$/, '');
    const end = start + Math.min(whole.length, LONGEST);
    const from = firstWhere(this.marks, (mark) => mark.end > start);
    const marks = this.marks.slice(from, from + 500).filter((mark) => mark.start < end);
    const edges = [...marks, ...(this.focus ? [this.focus] : [])].flatMap((span) => [span.start, span.end]);
    const cuts = [...new Set([start, end, ...edges.filter((edge) => start < edge && edge < end)])].sort((a, b) => a - b);
    const pieces = cuts.slice(1).map((to, at) => {
      const covers = (/** @type {?Span} */ span) => span !== null && span.start <= cuts[at] && to <= span.end;
      const [mark, text] = [marks.find(covers), this.text.slice(cuts[at], to)];
      if (mark) return h('mark', { class: covers(this.focus) && 'focus', style: `background: ${colour(mark.field)}` }, text);
      return covers(this.focus) ? h('mark', { class: 'focus' }, text) : text;
    });
    return h('div', { class: 'line', 'data-number': index + 1, 'data-start': start }, pieces, whole.length > LONGEST && ' …');
  }

  /** What the user has selected here.
   * @returns {?Span} */
  selection() {
    const selection = getSelection();
    if (!selection || selection.isCollapsed) return null;
    const { startContainer, startOffset, endContainer, endOffset } = selection.getRangeAt(0);
    const [start, end] = [this.offset(startContainer, startOffset), this.offset(endContainer, endOffset)];
    return start !== null && end !== null && start < end ? { start, end } : null;
  }

  /** The drawn text in which an offset of the source lies, and the offset within it.
   * @type {(offset: number) => ?[Node, number]} */
  place(offset) {
    const index = firstWhere(this.starts, (start) => start > offset) - 1;
    const line = this.scroller.drawn.get(index);
    if (!line) return null;
    const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    let rest = offset - this.starts[index];
    for (let text = texts.nextNode(); text; text = texts.nextNode()) {
      const length = text.textContent?.length ?? 0;
      if (rest <= length) return [text, rest];
      rest -= length;
    }
    return [line, 0];
  }

  /** @type {(node: Node, offset: number) => ?number} */
  offset(node, offset) {
    const line = (node instanceof Element ? node : node.parentElement)?.closest('.line');
    if (!line || !this.element.contains(line)) return null;
    const before = new Range();
    before.setStart(line, 0);
    before.setEnd(node, offset);
    return Number(line.getAttribute('data-start')) + before.toString().length;
  }
}
