import { expectAccessible, useBrowser } from './browser.js';
import { ADMIN } from './stores.js';

export const HOSTILE = '<img src=x onerror=alert(1)>';

/** Chromium's own line for each refused request, which tests provoke on purpose. */
const REFUSAL = /^Failed to load resource: the server responded with a status of 4/;

/** A test fails on anything in the console, a native dialog, or a request to another host. */
export function useDashboard(doorwell) {
  const origin = () => doorwell.env.ADMIN_URL ?? doorwell.env.PUBLIC_URL;
  const browser = useBrowser();
  const problems = [];
  afterEach(() => expect(problems.splice(0)).toEqual([]));

  async function newPage(options = {}) {
    const page = await browser.newPage({
      baseURL: `${origin()}/dashboard/`,
      viewport: { width: 1280, height: 800 },
      reducedMotion: 'reduce',
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    });
    page.on('console', (message) => REFUSAL.test(message.text()) || problems.push(message.text()));
    page.on('dialog', (dialog) => {
      problems.push(`A script opened a dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== origin()) problems.push(request.url());
    });
    return page;
  }

  return {
    browser,
    newPage,
    /** Opens `path`, relative to /dashboard/, and signs in on the way. */
    async open(path = '', account = ADMIN, options = {}) {
      const page = await newPage(options);
      await page.goto(path);
      await enterPassword(page, account);
      await page.getByRole('navigation', { name: 'Main' }).waitFor();
      return page;
    },
  };
}

export async function enterPassword(page, { email, password }) {
  await field(page, 'Email').fill(email);
  await field(page, 'Password').fill(password);
  await press(page, 'Sign in');
}

/** The input with this label, whether or not it is marked as required. */
export function field(scope, label) {
  const name = new RegExp(`^${label.replace(/[^\w ]/g, '\\$&')}( \\*)?$`);
  return scope.getByLabel(name).and(scope.locator('input, textarea, button'));
}

export function press(scope, name) {
  return scope.getByRole('button', { name, exact: true }).click();
}

export async function choose(page, label, option) {
  await field(page, label).last().click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

export function see(scope, text) {
  return scope.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Waits until the screen has loaded and come to rest, and then runs axe-core. */
export async function expectClean(page) {
  await page.getByRole('heading', { level: 1 }).waitFor();
  await page.waitForFunction(
    () =>
      !document.querySelector('[role=status][aria-label=Loading]') &&
      document.getAnimations().length === 0,
  );
  await expectAccessible(page);
}

/** Picks from the page's "Actions" menu, or from the menu of a table's row. */
export async function act(page, item, row) {
  await press(page, row ? `Actions for ${row}` : 'Actions');
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

/** Presses a dialog's main button, and waits until the dialog has gone. */
export async function confirm(page, button) {
  await press(page.getByRole('dialog'), button);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

export async function openTab(page, name) {
  await page.getByRole('tab', { name }).click();
  await page.getByRole('tabpanel', { name }).waitFor();
}

/** What is said beside a field that the server refused. */
export async function errorAt(page, label) {
  const wrapper = page.locator('.mantine-InputWrapper-root', { has: field(page, label) });
  return wrapper.locator('.mantine-InputWrapper-error').innerText();
}

export function navigationOf(page) {
  return page.locator('.sidebar-links').getByRole('link').allInnerTexts();
}
