// Writes a draft to its file, and its pages' markup beside it.

import { call, changed, isChangedOutside, notify } from './api.js';
import { count } from './dom.js';

/** @import {Refusal} from './api.js' */
/** @import {Draft} from './draft.js' */
/** @import {Finding} from './types.js' */

/** @typedef {{path: string, claims: number, pages: string[], read: number, stamp: string, errors: number, findings: Finding[]}} Markup */

/** What is saved in spite of a fault stays saved, and the fault is thrown.
 * @type {(draft: Draft, withMarkup: boolean) => Promise<void>} */
export async function save(draft, withMarkup) {
  await draft.settled;
  if (!draft.page) return;
  const request = draft.request();
  /** @type {{stamp: string, text: string, renewed: number, unrenewed: string[]}} */
  const { stamp, text, renewed, unrenewed } = await call('save', { ...request, stamp: draft.file.stamp, pointed: draft.picks });
  if (draft.editor.text === request.text && text !== request.text) draft.editor.text = text;
  draft.file = { path: request.path, text, stamp };
  try {
    const markup = withMarkup && (await writeMarkup(draft, false));
    const examples = renewed ? ` (${count(renewed, 'example')} renewed)` : '';
    notify(`Saved ${request.path}${examples}${markup ? ` and ${describe(markup)}` : ''}`);
    const faults = unrenewed.map((reason) => `${request.path} is saved, but its examples are not renewed: ${reason}`);
    if (markup && markup.errors) faults.push(...errorsOf(markup));
    if (faults.length) throw new Error(faults.join('\n'));
  } finally {
    changed();
  }
}

/** @type {(markup: Markup) => string} */
const describe = ({ path, claims, pages, read }) => `${path}, with ${count(claims, 'checked claim')} from ${read === 1 && pages.length === 1 ? pages[0] : count(read, 'page')}`;

/** @type {(markup: Markup) => string[]} */
const errorsOf = ({ path, errors, findings }) => [
  `${path} is saved, but its pages have ${count(errors, 'error')}. “All pages” lists them.`,
  ...findings.map(({ file, line, message }) => `• ${[file, line].filter(Boolean).join(':')}: ${message}`),
];

/** @type {(draft: Draft, replace: boolean) => Promise<?Markup>} */
async function writeMarkup(draft, replace) {
  try {
    /** @type {Markup} */
    const markup = await call('publish', { ...draft.request(), replace, markup_stamp: draft.markupStamp, opened_text: draft.openedText });
    draft.markupStamp = markup.stamp;
    return markup;
  } catch (error) {
    if (!isChangedOutside(error)) throw error;
    return confirm(`${/** @type {Refusal} */ (error).findings[0].message}. Replace it?`) ? writeMarkup(draft, true) : null;
  }
}
