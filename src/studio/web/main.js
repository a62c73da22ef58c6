// The frame of the studio: its views, the theme, and the first minute.

import { Annotate } from './annotate.js';
import { call, changed, notify, unsaved } from './api.js';
import { RefusalBox, button, empty, fill, h } from './dom.js';
import { Ontologies } from './ontologies.js';
import { Paths } from './paths.js';
import { Project } from './project.js';
import { Search } from './search.js';
import { Wrap } from './wrap.js';

/** @import {Files, View} from './types.js' */

/** @type {Record<string, View>} */
const views = { Wrap: new Wrap(), Project: new Project(), Annotate: new Annotate(), Search: new Search(), Paths: new Paths(), Ontologies: new Ontologies() };
const links = Object.keys(views).map((name) => h('a', { href: `#${name.toLowerCase()}` }, name));
/** @type {(selector: string) => HTMLElement} */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** For a view that cannot be shown at all. */
const refusal = new RefusalBox();
let isWelcomed = false;
/** @type {(example: boolean) => () => Promise<void>} */
const begin = (example) => async () => {
  if (example) await call('example', { name: 'faculty' });
  isWelcomed = true;
  changed();
};
const welcome = h('section', {}, empty(
  'This folder is empty. The example is a faculty page of 1996, an ontology, and a wrapper that joins them.',
  button('Start with the example', begin(true), 'primary'),
  button('Open a URL instead', begin(false), 'plain'),
));

/** @returns {Promise<void>} */
async function showView() {
  const files = /** @type {Files} */ (await call('files'));
  const current = links.find((one) => one.hash === location.hash) ?? links[0];
  const view = views[current.text];
  links.forEach((one) => (one === current ? one.setAttribute('aria-current', 'page') : one.removeAttribute('aria-current')));
  Object.assign(part('#folder'), { textContent: `${files.folder.split('/').at(-1)}/`, title: files.folder });
  welcome.hidden = !files.empty || isWelcomed;
  Object.values(views).forEach((other) => (other.element.hidden = other !== view || !welcome.hidden));
  if (welcome.hidden) await view.show(files);
}

/** @returns {Promise<void>} */
async function show() {
  await refusal.attempt(showView, () => button('Try again', show));
  // The line about a stopped server says it all.
  if (!part('#stopped').hidden) refusal.clear();
}

/** @returns {void} */
function switchTheme() {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('theme', (root.theme = isDark ? 'light' : 'dark'));
}

/** @type {(event: KeyboardEvent) => unknown} */
const passKey = (event) => event.defaultPrevented || Object.values(views).find((view) => !view.element.hidden)?.shortcut?.(event);

document.documentElement.dataset.theme = localStorage.getItem('theme') ?? '';
part('#theme').addEventListener('click', switchTheme);
fill(part('nav'), links);
part('header').append(refusal.element);
fill(part('main'), [welcome, ...Object.values(views).map((view) => view.element)].map((element) => Object.assign(element, { hidden: true })));
addEventListener('keydown', passKey);
// A click on a page moves the focus into its frame, whose keys do not reach this window.
document.addEventListener('load', ({ target }) => target instanceof HTMLIFrameElement && target.contentDocument?.addEventListener('keydown', passKey), true);
addEventListener('hashchange', show);
addEventListener('folderchange', show);
addEventListener('beforeunload', (event) => [...unsaved].some((has) => has()) && event.preventDefault());
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  notify(event.reason.message, true);
});
show();
