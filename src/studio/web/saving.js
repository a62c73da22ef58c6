// Writes a draft to its file, and its pages' markup beside it.

import { Refusal, call, changed, notify } from './api.js';
import { count } from './dom.js';

/** @import {Draft} from './draft.js' */

/** @typedef {{path: string, claims: number, pages: string[], stamp: string}} Markup */

/** @type {(draft: Draft, withMarkup: boolean) => Promise<void>} */
export async function save(draft, withMarkup) {
  await draft.settled;
  if (!draft.page) return;
  const request = draft.request();
  /** @type {{stamp: string, text: string, renewed: number}} */
  const { stamp, text, renewed } = await call('save', { ...request, stamp: draft.file.stamp });
  if (draft.editor.text === request.text && text !== request.text) draft.editor.text = text;
  draft.file = { path: request.path, text, stamp };
  try {
    const markup = withMarkup && (await writeMarkup(draft, false));
    const examples = renewed ? ` (${count(renewed, 'example')} renewed)` : '';
    notify(`Saved ${request.path}${examples}${markup ? ` and ${describe(markup)}` : ''}`);
  } finally {
    changed();
  }
}

/** @type {(markup: Markup) => string} */
const describe = ({ path, claims, pages }) => `${path}, with ${count(claims, 'checked claim')} from ${pages.length === 1 ? pages[0] : count(pages.length, 'page')}`;

/** @type {(error: unknown) => error is Refusal} */
export const isChangedOutside = (error) => error instanceof Refusal && error.findings[0].code === 'changed-outside';

/** @type {(draft: Draft, replace: boolean) => Promise<?Markup>} */
async function writeMarkup(draft, replace) {
  try {
    /** @type {Markup} */
    const markup = await call('publish', { ...draft.request(), replace, markup_stamp: draft.markupStamp });
    draft.markupStamp = markup.stamp;
    return markup;
  } catch (error) {
    if (!isChangedOutside(error)) throw error;
    return confirm(`${error.findings[0].message}. Replace it?`) ? writeMarkup(draft, true) : null;
  }
}
