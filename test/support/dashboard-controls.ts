import fs from 'node:fs';
import { press } from './dashboard.js';

export const dialog = (page) => page.getByRole('dialog');

export const row = (page, text) => page.getByRole('row').filter({ hasText: text });

export const tab = (page, name) => page.getByRole('tab', { name, exact: true }).click();

export const follow = (page, name) =>
  page.getByRole('main').getByRole('link', { name, exact: true }).click();

/** Presses a dialog's button, and waits until that dialog has gone. */
export async function submit(page, name) {
  const button = dialog(page).getByRole('button', { name, exact: true });
  await button.click();
  await button.waitFor({ state: 'detached' });
}

/** Takes a secret from its dialog by the copy button, and closes the dialog. */
export async function takeSecret(page, label) {
  await press(dialog(page), `Copy ${label}`);
  const secret = await page.evaluate('navigator.clipboard.readText()');
  await submit(page, 'Done');
  return secret;
}

export async function downloaded(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent('download'), trigger()]);
  return fs.readFileSync(await download.path(), 'utf8');
}

/** The names of the buttons in the page's content. Call it once the page has loaded. */
export function buttonsOf(page) {
  return page
    .locator('main button:not([role=tab], th > button, .row-link, [aria-label^=Copy])')
    .filter({ visible: true })
    .evaluateAll((buttons) => buttons.map((one) => one.ariaLabel ?? one.textContent));
}
