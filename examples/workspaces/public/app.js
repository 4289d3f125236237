import { asUser, asVisitor, keepSession, notesOf, signOut, user } from './session.js';

const $ = (selector) => document.querySelector(selector);

// A mailed link brings a token, which is spent only when a person presses the button: mail
// scanners open links too.
const { link, token } = Object.fromEntries(new URLSearchParams(location.search));
history.replaceState(null, '', '/' + location.hash);
let linkToFollow = token && ['verify', 'magic'].includes(link) ? link : undefined;
let challenge;
/** The one that this tab shows. The address names it, so each tab has its own. */
let workspace;

/** Any way of signing in may ask for a second factor in place of giving tokens. */
function enter(outcome) {
  challenge = outcome.challenge_token;
  if (!outcome.mfa_required) keepSession(outcome);
}

/** What each form does with its fields. The result is shown as a notice. */
const actions = {
  async signUp(fields) {
    await asVisitor('users/register', fields);
    return `We have mailed ${fields.email} a link to confirm the address.`;
  },
  async confirmEmail() {
    linkToFollow = undefined;
    await asVisitor('users/email/verify', { token });
    return 'Your address is confirmed. Sign in below.';
  },
  async signIn(fields) {
    enter(await asVisitor('users/login', fields));
  },
  async mailLink({ email }) {
    await asVisitor('users/magic-link', { email });
    return `If ${email} has an account, a sign-in link is on its way.`;
  },
  async followLink() {
    linkToFollow = undefined;
    enter(await asVisitor('users/magic-link/verify', { token }));
  },
  async enterCode({ code }) {
    enter(await asVisitor('users/mfa/verify', { challenge_token: challenge, code }));
  },
  async signOut() {
    await signOut();
    location.replace('/');
  },
  async createWorkspace(fields) {
    history.pushState(null, '', `#${(await asUser('POST', 'workspaces', fields)).slug}`);
  },
  addNote: (fields) => notesOf(workspace, 'POST', fields),
  async invite({ email, role_id }) {
    const offer = { workspace_id: workspace.id, roles: [{ role_id }] };
    await asUser('POST', 'invitations', { email, ...offer, redirect_url: location.href });
    return `We have mailed ${email} an invitation.`;
  },
};

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** A line of a list. Values go in as text, never as HTML. */
function row(text, detail, ...buttons) {
  const line = element('li');
  line.append(element('span', { textContent: text }), element('small', { textContent: detail }));
  line.append(...buttons.filter(Boolean));
  return line;
}

/** Makes one request to Doorwell, which judges whether the user may. */
function button(textContent, method, path) {
  const onclick = () => run(async () => void (await asUser(method, path)));
  return element('button', { textContent, onclick, className: 'quiet' });
}

const fill = (selector, items, draw) => $(selector).replaceChildren(...items.map(draw));

async function renderWorkspaces() {
  const me = `users/${user().id}`;
  const all = (await asUser('GET', `${me}/workspaces`)).filter(({ status }) => status === 'active');
  const current = all.find(({ slug }) => location.hash === `#${slug}`) ?? all[0];
  fill('#workspaces', all, ({ slug, name }) =>
    element('a', { href: `#${slug}`, textContent: name, ariaCurrent: slug === current.slug }),
  );
  fill('#received', await asUser('GET', `${me}/invitations`), ({ id, ...invitation }) => {
    const join = button('Join', 'POST', `${me}/invitations/${id}/accept`);
    const decline = button('Decline', 'DELETE', `${me}/invitations/${id}`);
    return row(invitation.workspace_name, `from ${invitation.inviter_name}`, join, decline);
  });
  if (current) await renderWorkspace(current);
  history.replaceState(null, '', current ? `#${current.slug}` : '/');
  $('#no-workspace').hidden = Boolean(current);
  $('#workspace').hidden = !current;
}

async function renderWorkspace(current) {
  const path = `workspaces/${current.id}`;
  // Only decides what the page offers. Doorwell and the notes API check for themselves.
  const [isOwner, isEditor] = ['owner', 'editor'].map((role) => current.roles.includes(role));
  const [notes, members, invited, roles] = await Promise.all([
    notesOf(current, 'GET'),
    asUser('GET', `${path}/members?per_page=100`),
    asUser('GET', `invitations?workspace_id=${current.id}&per_page=100`),
    asUser('GET', `${path}/roles`),
  ]);
  // What was typed for one company must not be sent to another.
  if (workspace?.id !== current.id) for (const form of document.forms) form.reset();
  workspace = current;
  $('#workspace h2').textContent = current.name;
  $('[data-action=addNote]').hidden = !isOwner && !isEditor;
  $('[data-action=invite]').hidden = !isOwner;
  fill('#notes', notes, ({ text, author }) => row(text, author));
  fill('#members', members, ({ user_id, email, roles }) => {
    const verb = user_id === user().id ? 'Leave' : isOwner && 'Remove';
    return row(
      email,
      roles.join(', '),
      verb && button(verb, 'DELETE', `${path}/members/${user_id}`),
    );
  });
  fill('#invited', invited, ({ id, email }) =>
    row(email, 'invited', isOwner && button('Withdraw', 'DELETE', `invitations/${id}`)),
  );
  fill('[name=role_id]', roles, ({ id, name }) => new Option(name, id));
}

const screen = () => linkToFollow ?? (challenge ? 'code' : user() ? 'signed-in' : 'signed-out');

/** Does something, then shows the page as it now is, and how it went. */
async function run(action) {
  let problem;
  const report = (error) => void (problem ??= error.message);
  const notice = await action?.().catch(report);
  if (screen() === 'signed-in') await renderWorkspaces().catch(report);

  for (const part of document.querySelectorAll('[data-screen]')) {
    part.hidden = part.dataset.screen !== screen();
  }
  $('#email').textContent = user()?.email;
  $('[role=status]').textContent = notice;
  $('[role=alert]').textContent = problem;
}

addEventListener('submit', (event) => {
  event.preventDefault();
  const form = event.target;
  run(async () => {
    const notice = await actions[form.dataset.action](Object.fromEntries(new FormData(form)));
    form.reset();
    return notice;
  });
});
addEventListener('hashchange', () => run());
await run();
