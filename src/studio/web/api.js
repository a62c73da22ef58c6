// Calls the server, and tells the user when that fails.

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

/**
 * @template T
 * @param {string} route
 * @param {object} [request]
 * @returns {Promise<T>}
 */
export async function call(route, request = {}) {
  const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` };
  const response = await fetch(`/api/${route}`, { method: 'POST', headers, body: JSON.stringify(request) }).catch(() => {
    throw new Error('The studio does not answer. Start `shod serve` again, and open the address that it prints.');
  });
  if (response.ok) return response.json();
  const isJson = response.headers.get('Content-Type')?.includes('json');
  throw isJson ? new Refusal((await response.json()).findings) : new Error(await response.text());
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

/** @type {(text: string, isError?: boolean) => void} */
export function notify(text, isError = false) {
  const notice = /** @type {HTMLElement} */ (document.getElementById('notice'));
  Object.assign(notice, { textContent: text.replace(/`([^`]*)`/g, '“$1”'), className: isError ? 'error' : '', hidden: false, onclick: () => (notice.hidden = true) });
  clearTimeout(timer);
  timer = window.setTimeout(() => (notice.hidden = true), isError ? 15000 : 4000);
}

/** Says that the folder has changed. */
export const changed = () => dispatchEvent(new Event('folderchange'));

/** @type {Set<() => boolean>} Each says whether a view has changes that are not saved. */
export const unsaved = new Set();
