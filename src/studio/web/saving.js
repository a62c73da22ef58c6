// Writes a draft to its file, and its page's markup beside it.

import { Refusal, call, changed, notify } from './api.js';
import { count } from './dom.js';

/** @import {Draft} from './draft.js' */

/** @type {(draft: Draft, withMarkup: boolean) => Promise<void>} */
export async function save(draft, withMarkup) {
  await draft.settled;
  if (!draft.page) return;
  const request = draft.request();
  /** @type {{stamp: string, text: string}} */
  const { stamp, text } = await call('save', { ...request, stamp: draft.file.stamp });
  if (draft.editor.text === request.text && text !== request.text) draft.editor.text = text;
  draft.file = { path: request.path, text, stamp };
  const markup = withMarkup && (await writeMarkup(draft, false));
  notify(`Saved ${request.path}${markup ? ` and ${markup.path}, with ${count(markup.claims, 'checked claim')}` : ''}`);
  changed();
}

/** @type {(draft: Draft, replace: boolean) => Promise<?{path: string, claims: number}>} */
async function writeMarkup(draft, replace) {
  try {
    return await call('publish', { ...draft.request(), replace });
  } catch (error) {
    if (!(error instanceof Refusal && error.findings[0].code === 'changed-outside')) throw error;
    return confirm(`${error.findings[0].message}. Replace it?`) ? writeMarkup(draft, true) : null;
  }
}
