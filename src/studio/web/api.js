// Calls the server, and tells the user when that fails.

import { quoted } from './dom.js';

/** @import {Finding} from './types.js' */

export const token = new URLSearchParams(location.search).get('token') ?? '';

/** A request that the server could not fulfil. */
export class Refusal extends Error {
  /** @param {Finding[]} findings */
  constructor(findings) {
    super(findings.map(({ message, help }) => (help ? `${message}\n${help}` : message)).join('\n\n'));
    this.findings = findings;
  }
}

/** @type {(error: unknown) => boolean} */
export const isChangedOutside = (error) => error instanceof Refusal && error.findings[0]?.code === 'changed-outside';

const STOPPED = 'The studio does not answer. Start `shod serve` again, and open the address that it prints.';

/** Shows or hides the line at the top of the page that says that the server has stopped.
 * @type {(isStopped: boolean) => void} */
function reportStopped(isStopped) {
  const banner = /** @type {HTMLElement} */ (document.getElementById('stopped'));
  Object.assign(banner, { textContent: isStopped ? quoted(STOPPED) : '', hidden: !isStopped });
}

/**
 * It always ends: with the answer, with a `Refusal`, or with an `Error` if the server is gone.
 * @template T
 * @param {string} route
 * @param {object} [request]
 * @returns {Promise<T>}
 */
export async function call(route, request = {}) {
  const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` };
  /** @returns {never} */
  const stopped = () => {
    reportStopped(true);
    throw new Error(STOPPED);
  };
  const response = await fetch(`/api/${route}`, { method: 'POST', headers, body: JSON.stringify(request) }).catch(stopped);
  const text = await response.text().catch(stopped);
  reportStopped(false);
  if (response.ok) return JSON.parse(text);
  const isJson = response.headers.get('Content-Type')?.includes('json');
  throw isJson ? new Refusal(JSON.parse(text).findings) : new Error(text);
}

/**
 * Makes a job run one at a time. Calls that come while it runs give one more run, so the last state always shows.
 * @type {(job: () => Promise<void>) => () => Promise<void>}
 */
export function latest(job) {
  /** @type {?Promise<void>} */
  let running = null;
  let isWanted = false;
  const drain = async () => {
    try {
      while (isWanted) {
        isWanted = false;
        await job();
      }
    } finally {
      running = null;
    }
  };
  return () => {
    isWanted = true;
    return (running ??= drain());
  };
}

let timer = 0;

const NOTICE_MILLISECONDS = 4000;

/** Says in a corner that something is done. An error stays until it is clicked; a view shows its own in a `RefusalBox`.
 * @type {(text: string, isError?: boolean) => void} */
export function notify(text, isError = false) {
  const notice = /** @type {HTMLElement} */ (document.getElementById('notice'));
  Object.assign(notice, { textContent: quoted(text), className: isError ? 'error' : '', hidden: false, onclick: () => (notice.hidden = true) });
  clearTimeout(timer);
  if (!isError) timer = window.setTimeout(() => (notice.hidden = true), NOTICE_MILLISECONDS);
}

/** Says that the folder has changed. */
export const changed = () => dispatchEvent(new Event('folderchange'));

/** @type {Set<() => boolean>} Each says whether a view has changes that are not saved. */
export const unsaved = new Set();
