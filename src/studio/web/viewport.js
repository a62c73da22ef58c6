// A window on a drawing, which is zoomed and panned. It scrolls, so the wheel, the arrow keys and touch pan it too.

import { fill, h } from './dom.js';

/** At this scale a label of 13 pixels still has more than 9. */
const SMALLEST = 0.7;
const LARGEST = 3;
/** The factor of one press of a key or a button. */
const STEP = 1.25;
/** Pixels of the wheel that double the scale. */
const DOUBLING = 400;

export class Viewport {
  scale = 1;
  /** @type {?{drawing: Element, width: number}} */
  shown = null;

  /** @param {string} name */
  constructor(name) {
    /** @type {HTMLElement} */
    this.element = h('div', {
      class: 'viewport',
      tabindex: 0,
      role: 'group',
      'aria-label': name,
      onwheel: (/** @type {WheelEvent} */ event) => this.zoomByWheel(event),
      onkeydown: (/** @type {KeyboardEvent} */ event) => this.zoomByKey(event),
      onpointerdown: (/** @type {PointerEvent} */ event) => this.grab(event),
      onpointermove: (/** @type {PointerEvent} */ event) => this.drag(event),
    });
    /** @type {(text: string, label: string, action: () => void) => HTMLElement} */
    const tool = (text, label, action) => h('button', { type: 'button', class: 'plain', 'aria-label': label, title: label, onclick: action }, text);
    this.tools = h(
      'span',
      { hidden: true },
      tool('−', 'Zoom out', () => this.zoom(this.scale / STEP)),
      tool('+', 'Zoom in', () => this.zoom(this.scale * STEP)),
      tool('Fit', 'Fit the width', () => this.fit()),
    );
  }

  /** @type {(drawing: Element, width: number) => void} */
  show(drawing, width) {
    this.shown = { drawing, width };
    this.tools.hidden = false;
    fill(this.element, drawing);
    this.fit();
    this.element.scrollTo(0, 0);
    // The corner of a large drawing may be empty.
    drawing.querySelector('text')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  /**
   * @param {HTMLElement} [advice]
   * @returns {void}
   */
  clear(advice) {
    this.shown = null;
    this.tools.hidden = true;
    fill(this.element, advice);
  }

  /** @returns {void} */
  fit() {
    if (this.shown) this.zoom(Math.min(1, this.element.clientWidth / this.shown.width));
  }

  /**
   * @param {number} scale
   * @param {{x: number, y: number}} [anchor] The point of the window that stays where it is; by default its middle.
   * @returns {void}
   */
  zoom(scale, anchor) {
    if (!this.shown) return;
    const { drawing, width } = this.shown;
    const frame = this.element.getBoundingClientRect();
    const { x, y } = anchor ?? { x: frame.left + frame.width / 2, y: frame.top + frame.height / 2 };
    const before = drawing.getBoundingClientRect();
    this.scale = Math.max(SMALLEST, Math.min(LARGEST, scale));
    drawing.setAttribute('width', String(width * this.scale));
    const after = drawing.getBoundingClientRect();
    const growth = after.width / before.width;
    this.element.scrollBy(after.left + (x - before.left) * growth - x, after.top + (y - before.top) * growth - y);
  }

  /** A pinch on a touchpad comes as the wheel with Ctrl.
   * @type {(event: WheelEvent) => void} */
  zoomByWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(this.scale * 2 ** (-event.deltaY / DOUBLING), event);
  }

  /** @type {(event: KeyboardEvent) => void} */
  zoomByKey({ key, ctrlKey, metaKey }) {
    if (ctrlKey || metaKey) return;
    if (key === '+' || key === '=') this.zoom(this.scale * STEP);
    else if (key === '-') this.zoom(this.scale / STEP);
    else if (key === '0') this.fit();
  }

  /** @type {(event: PointerEvent) => void} */
  grab({ button, pointerType, pointerId, offsetX, offsetY, target }) {
    const isOnScrollbar = target === this.element && (offsetX >= this.element.clientWidth || offsetY >= this.element.clientHeight);
    if (this.shown && button === 0 && pointerType === 'mouse' && !isOnScrollbar) this.element.setPointerCapture(pointerId);
  }

  /** @type {(event: PointerEvent) => void} */
  drag({ pointerId, movementX, movementY }) {
    if (this.element.hasPointerCapture(pointerId)) this.element.scrollBy(-movementX, -movementY);
  }
}
