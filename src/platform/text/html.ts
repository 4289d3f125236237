import { type ComponentChildren, createElement, Fragment } from 'preact';
import { renderToString } from 'preact-render-to-string';

/**
 * Builds a tree, not a string, so a value can only become text or an attribute's value.
 * Attributes that are `undefined` or `false` are left out, void elements end in `/>`, and
 * whitespace around a line break is dropped.
 */
export { html } from 'htm/preact';

/** Markup, text, a list of them, or nothing (`null`, `undefined`, `false`). */
export type Html = ComponentChildren;

export function renderDocument(root: Html): string {
  return `<!doctype html>${renderToString(createElement(Fragment, null, root))}`;
}
