// Steps through a wrapper's pages, and adds to them.

import { button, count, fill, h } from './dom.js';

/** @import {RefusalBox} from './dom.js' */
/** @import {Draft} from './draft.js' */
/** @import {Files} from './types.js' */

/** @type {(page: string) => string} */
const folderOf = (page) => page.slice(0, page.lastIndexOf('/') + 1);

/** The pages of a page's folder that are of its kind: HTML by any name, or else those with its extension.
 * @type {(page: string, files: Files) => string[]} */
function alikeInFolder(page, files) {
  const html = new Set(files.html);
  const extensionOf = (/** @type {string} */ name) => /\.([^./]+?)(\.gz)?$/.exec(name.toLowerCase())?.[1];
  const kindOf = (/** @type {string} */ name) => (html.has(name) ? 'html' : extensionOf(name));
  return files.pages.filter((other) => folderOf(other) === folderOf(page) && kindOf(other) === kindOf(page));
}

export class PageSet {
  element = h('div', { class: 'bar pageset', role: 'group', 'aria-label': 'Pages of the wrapper' });

  /**
   * @param {Draft} draft
   * @param {(page: string) => unknown} open
   * @param {RefusalBox} box
   */
  constructor(draft, open, box) {
    this.draft = draft;
    this.open = open;
    this.box = box;
  }

  /** @type {(files: ?Files) => void} */
  show(files) {
    const { page, pages } = this.draft;
    const place = pages.indexOf(page);
    const step = (/** @type {string} */ name, /** @type {string} */ sign, /** @type {string | undefined} */ target) =>
      h('button', { type: 'button', name, 'aria-label': name, title: name, disabled: !target, onclick: () => target && this.open(target) }, sign);
    const add = (/** @type {string[]} */ added) => () => this.draft.rewrite('add-pages', () => ({ pages: added }), this.box);
    const own = new Set(pages);
    const beside = files ? alikeInFolder(page, files) : [];
    const stepper = [
      step('Previous page', '‹', pages[place - 1]),
      h('span', { class: place < 0 ? 'warning' : 'faint' }, place < 0 ? `Not among the wrapper’s ${count(pages.length, 'page')}` : `${place + 1} of ${pages.length}`),
      step('Next page', '›', pages[place + 1]),
    ];
    fill(
      this.element,
      pages.length > 1 || place < 0 ? stepper : [],
      place < 0 && button('Add this page', add([page])),
      beside.some((other) => other !== page && !own.has(other)) && button('Add its folder', add(beside)),
    );
  }
}
