import { formsOn } from './visitor.js';

/** What a page says is wrong, above its form or beside a field. */
export function errorOn({ body }) {
  const visible = body.replace(/<div data-passkey-failure hidden>.*?<\/form>/gs, '');
  const alert = /<(?:div|p)[^>]* role="alert">(?:<svg.*?<\/svg><p>)?(.*?)<\/p>/s.exec(visible);
  return alert?.[1];
}

export const noticeOn = ({ body }) => /role="status">.*?<p>(.*?)<\/p>/s.exec(body)?.[1];

export const valueOn = ({ body }, name) =>
  new RegExp(`<input id="${name}" name="${name}" value="([^"]*)"`).exec(body)?.[1];

export const secretOn = ({ body }) => /class="secret">(.*?)</.exec(body)[1].replaceAll(' ', '');

export const backupCodesOn = ({ body }) =>
  [...body.matchAll(/<li><code>(.*?)</g)].map(([, code]) => code);

export function linkOn({ body }, label) {
  const href = new RegExp(`href="([^"]*)"[^>]*>${label}<`).exec(body)?.[1];
  return href?.replaceAll('&amp;', '&');
}

/** Presses the button with this label. */
export function press(visitor, page, label, values = {}) {
  const form = formsOn(page.body).find(({ content }) => content.includes(`>${label}</button>`));
  if (!form) throw new Error(`No "${label}" on ${page.status} ${page.leadsTo ?? page.body}`);
  return visitor.open(form.action, { ...form.fields, ...values });
}

export const isSignedIn = (visitor) => visitor.client.jar.has('doorwell_session');

/** A visitor at a client's sign-in page. `arrive` redeems the code that the last page leads to. */
export async function atSignIn(party, more = {}, visitor = party.newVisitor()) {
  const { url, finish } = await party.begin(more);
  const arrive = async (last) => {
    if (!last.leadsTo) throw new Error(`Still at "${last.title}": ${errorOn(last)}`);
    return (await finish(last)).claims();
  };
  return { visitor, page: await visitor.open(url), arrive };
}
