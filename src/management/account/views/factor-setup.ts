import {
  backupCodeList,
  button,
  buttonRow,
  codeField,
  type FieldErrors,
  linkButton,
  type Page,
  type PageContext,
  type TotpSecret,
  totpSecret,
} from '../../../authentication/pages/index.js';
import { accountPage, type AccountProps, intentForm } from './frame.js';
import { translator } from './texts.js';

/** Intents: `confirm_totp` or `confirm_email`, with `code`. */
export interface FactorSetupProps extends AccountProps {
  setup: ({ factor: 'totp' } & TotpSecret) | { factor: 'email' };
  cancelUrl: string;
  fieldErrors?: FieldErrors<'code'>;
}

export function factorSetupPage(context: PageContext, props: FactorSetupProps): Page {
  const t = translator(context.locale);
  const { setup } = props;
  return accountPage(context, props, {
    section: 'factors',
    title: t(`factors.${setup.factor}.name`),
    lead: t(`factors.${setup.factor}.instructions`),
    body: intentForm(
      props,
      { intent: `confirm_${setup.factor}` },
      setup.factor === 'totp' && totpSecret(setup),
      codeField('digits', { error: props.fieldErrors?.code, autofocus: setup.factor === 'email' }),
      buttonRow(
        button(t('factors.turnOn')),
        linkButton({ label: t('cancel'), href: props.cancelUrl }, 'secondary'),
      ),
    ),
  });
}

export interface NewBackupCodesProps extends AccountProps {
  codes: readonly string[];
  doneUrl: string;
}

export function newBackupCodesPage(context: PageContext, props: NewBackupCodesProps): Page {
  const t = translator(context.locale);
  return accountPage(context, props, {
    section: 'factors',
    title: t('backupCodes.title'),
    lead: t('backupCodes.lead'),
    body: [
      backupCodeList(props.codes),
      linkButton({ label: t('backupCodes.done'), href: props.doneUrl }),
    ],
  });
}
