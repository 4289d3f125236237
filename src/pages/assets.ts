import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

export interface Asset {
  /** Holds a hash of the body, so a response may be cached for good. */
  path: string;
  contentType: string;
  body: string;
}

function bundle(extension: string, contentType: string, files: string[]): Asset {
  const body = files
    .map((file) => readFileSync(new URL(`./assets/${file}`, import.meta.url), 'utf8'))
    .join('\n');
  const hash = createHash('sha256').update(body).digest('hex').slice(0, 16);
  return { path: `/assets/pages-${hash}.${extension}`, contentType, body };
}

export const STYLESHEET = bundle('css', 'text/css; charset=utf-8', [
  'base.css',
  'controls.css',
  'content.css',
  'settings.css',
]);

export const SCRIPT = bundle('js', 'text/javascript; charset=utf-8', ['enhance.mjs']);

export const ASSETS: readonly Asset[] = [STYLESHEET, SCRIPT];
