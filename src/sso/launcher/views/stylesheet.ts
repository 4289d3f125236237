import { bundle } from '../../../authentication/pages/index.js';

export const STYLESHEET = bundle('/apps/assets/cards', 'css', [
  new URL('./cards.css', import.meta.url),
]);
