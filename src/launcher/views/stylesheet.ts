import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Asset } from '../../pages/index.js';

const body = readFileSync(new URL('./cards.css', import.meta.url), 'utf8');
const hash = createHash('sha256').update(body).digest('hex').slice(0, 16);

export const STYLESHEET: Asset = {
  path: `/apps/assets/cards-${hash}.css`,
  contentType: 'text/css; charset=utf-8',
  body,
};
