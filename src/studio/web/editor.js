// A text area with line numbers and marked lines, and the list of findings that goes with it.

import { empty, fill, h } from './dom.js';

/** @import {Finding} from './types.js' */

export class Editor {
  /**
   * @param {string} name
   * @param {() => unknown} edited
   */
  constructor(name, edited) {
    /** @type {Finding[]} */
    this.findings = [];
    this.under = h('div', { class: 'under', 'aria-hidden': 'true' });
    /** @type {HTMLTextAreaElement} */
    this.area = h('textarea', {
      'aria-label': name,
      spellcheck: 'false',
      wrap: 'off',
      oninput: () => {
        this.mark(this.findings);
        edited();
      },
      onscroll: () => (this.under.style.translate = `0 ${-this.area.scrollTop}px`),
      onkeydown: (/** @type {KeyboardEvent} */ event) => this.keepIndent(event),
    });
    this.element = h('div', { class: 'editor' }, this.under, this.area);
  }

  /** @returns {string} */
  get text() {
    return this.area.value;
  }

  set text(text) {
    const { scrollTop } = this.area;
    Object.assign(this.area, { value: text, scrollTop });
    this.mark([]);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  keepIndent(event) {
    if (event.key !== 'Enter' || event.isComposing) return;
    const line = this.text.slice(0, this.area.selectionStart).split('\n').at(-1) ?? '';
    // Unlike setting the value, this command keeps the browser's undo history.
    if (document.execCommand('insertText', false, `\n${/^ */.exec(line)?.[0]}`)) event.preventDefault();
  }

  /**
   * @param {Finding[]} findings Those that are about this text.
   * @returns {void}
   */
  mark(findings) {
    this.findings = findings;
    const kind = (/** @type {number} */ line) => findings.filter((one) => one.line === line).map((one) => one.severity).sort()[0];
    fill(this.under, this.text.split('\n').map((_, index) => h('div', { class: kind(index + 1) }, String(index + 1).padStart(4))));
  }

  /**
   * @param {Finding} finding
   * @returns {void}
   */
  reveal({ start = 0, end = 0, line }) {
    this.area.focus();
    this.area.setSelectionRange(start, end);
    this.area.scrollTop = ((line ?? 1) - 3) * 20;
  }
}

/** Findings that are listed; the rest are counted. */
const LISTED = 200;

/** @type {(findings: Finding[], reveal?: (finding: Finding) => unknown) => HTMLElement} */
export function findingList(findings, reveal) {
  const entry = (/** @type {Finding} */ finding) => {
    const { severity, code, message, help, label, file, line } = finding;
    const place = [file && (line ? `${file}:${line}` : file), label].filter(Boolean).join(', ');
    return h(
      reveal ? 'button' : 'div',
      { class: 'finding', onclick: () => reveal?.(finding) },
      h('b', { class: severity }, `${severity}[${code}] `),
      message,
      h('span', { class: 'faint' }, place && `  ${place}`, help && `\n${help}`),
    );
  };
  const more = findings.length > LISTED && empty(`and ${findings.length - LISTED} more`);
  return h('div', { class: 'findings' }, findings.slice(0, LISTED).map(entry), more);
}
