import {
  alert,
  button,
  type CommonError,
  errorAlert,
  form,
  type FormTarget,
  type IconName,
  linkButton,
  type Page,
  type PageContext,
  settingsPage,
  withFields,
} from '../../../authentication/pages/index.js';
import { hasText, type KeysUnder } from '../../../core/locales/index.js';
import { type Html, html } from '../../../platform/index.js';
import { translator } from './texts.js';

const SECTIONS = [
  ['profile', 'user'],
  ['password', 'lock'],
  ['factors', 'shield'],
  ['passkeys', 'key'],
  ['identities', 'link'],
  ['workspaces', 'building'],
  ['sessions', 'screen'],
  ['consents', 'success'],
  ['delete', 'trash'],
] as const satisfies readonly (readonly [string, IconName])[];

type OwnError = KeysUnder<'account', 'error'>;
export type AccountError = OwnError | CommonError;
export type AccountNotice = KeysUnder<'account', 'notice'>;
export type AccountSection = (typeof SECTIONS)[number][0];

export const ACCOUNT_SECTIONS: readonly AccountSection[] = SECTIONS.map(([name]) => name);

export function isNotice(name: string | undefined): name is AccountNotice {
  return hasText('account', `notice.${name}`);
}

/** What every account page needs. */
export interface AccountProps {
  email: string;
  /** A section without an address is left out of the navigation. */
  links: Partial<Record<AccountSection, string>>;
  /** The way out, to the launcher or the dashboard. */
  appsUrl: string;
  /** All of a page's forms post here, each with its own `intent`. */
  form: FormTarget;
  signOut: FormTarget;
  /** Offered beside an error that a new sign-in mends. */
  signInAgainUrl?: string;
  error?: AccountError;
  notice?: AccountNotice;
}

export function accountPage(
  context: PageContext,
  props: AccountProps,
  content: { section: AccountSection; title?: string; lead?: string; body: Html },
): Page {
  const t = translator(context.locale);
  const sections = SECTIONS.flatMap(([name, icon]) => {
    const href = props.links[name];
    return href ? { label: t(`${name}.title`), href, icon, current: name === content.section } : [];
  });
  return settingsPage(context, {
    title: content.title ?? t(`${content.section}.title`),
    lead: content.lead ?? t(`${content.section}.lead`),
    navigationLabel: t('navigation'),
    navigation: [
      { label: t('apps'), href: props.appsUrl, icon: 'apps', current: false },
      ...sections,
    ],
    toolbar: [
      html`<bdi class="muted">${props.email}</bdi>`,
      form(props.signOut, button(t('signOut'), { variant: 'secondary' })),
    ],
    body: [
      errorAlert(props.error, (own: OwnError) => t(`error.${own}`)),
      (props.error === 'recentSignInRequired' || props.error === 'strongerSignInRequired') &&
        props.signInAgainUrl &&
        linkButton({ label: t('signInAgain'), href: props.signInAgainUrl }),
      props.notice && alert('success', t(`notice.${props.notice}`)),
      content.body,
    ],
  });
}

export function intentForm(
  props: AccountProps,
  fields: { intent: string; id?: string },
  ...content: Html[]
): Html {
  return form(withFields(props.form, fields), ...content);
}
