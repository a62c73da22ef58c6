// What the server's routes give. Offsets count UTF-16 units of a page's or a wrapper's text.

/**
 * @typedef {object} Finding
 * @property {'error' | 'warning'} severity
 * @property {string} code
 * @property {string} message
 * @property {?string} [help]
 * @property {?string} [label]
 * @property {?string} [file]
 * @property {?number} [line]
 * @property {number} [start]
 * @property {number} [end]
 */

/** @typedef {{id: string, label: string, depth?: number, note?: string}} Choice */
/** @typedef {{start: number, end: number}} Span */
/** @typedef {Span & {field: number}} Mark */
/** @typedef {Span & {text: string, link: ?Span, x: number, y: number}} Pointed */
/** @typedef {{id: string, label: string, file: string, name: string, rdf: boolean}} KnownOntology */

/**
 * @typedef {object} Files
 * @property {string} folder
 * @property {string[]} pages
 * @property {string[]} html The pages that markup can be written into.
 * @property {string} revision It is another whenever a file has changed.
 * @property {{path: string, page: ?string}[]} wrappers
 * @property {string[]} projects
 * @property {KnownOntology[]} ontologies
 * @property {boolean} empty
 */

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(files: Files) => Promise<void>} show
 * @property {(event: KeyboardEvent) => unknown} [shortcut] Gets each key that is pressed while it shows, wherever the focus is.
 */

export {};
