import {
  alert,
  button,
  cardPage,
  codeField,
  type CommonError,
  errorAlert,
  type FieldErrors,
  form,
  type FormTarget,
  note,
  type Page,
  type PageContext,
  selectField,
  withTellingSlugs,
} from '../../../authentication/pages/index.js';
import { type Html, html } from '../../../platform/index.js';
import type { WorkspaceChoices } from '../authorize/workspace-choice.service.js';
import { type AccessRequest, decision, requestedAccess, switchAccount } from './access-request.js';
import { type Texts, translator } from './texts.js';

/** Posts `code`. */
export interface DeviceCodeProps {
  form: FormTarget;
  code?: string;
  error?: CommonError;
  fieldErrors?: FieldErrors<'code'>;
}

export function deviceCodePage(context: PageContext, props: DeviceCodeProps): Page {
  const t = translator(context.locale);
  return cardPage(context, {
    icon: 'screen',
    title: t('device.title'),
    lead: t('device.lead'),
    body: [
      errorAlert(props.error),
      form(
        props.form,
        codeField('letters', {
          label: t('device.code'),
          value: props.code,
          error: props.fieldErrors?.code,
          autofocus: true,
        }),
        button(t('continue')),
      ),
    ],
  });
}

export interface DeviceApprovalProps extends AccessRequest {
  userCode: string;
  /** To choose from, posted as `workspace_id`. */
  workspaces?: WorkspaceChoices['workspaces'];
  /** The one that they chose has closed to them since the page was shown. */
  isChoiceClosed?: boolean;
}

/** Shows the code again, as a link may have filled it in (RFC 8628 §5.4). */
export function deviceApprovalPage(context: PageContext, props: DeviceApprovalProps): Page {
  const t = translator(context.locale);
  return cardPage(context, {
    title: t('approval.title', { client: props.clientName }),
    lead: t('approval.lead'),
    email: props.email,
    body: [
      errorAlert(props.error),
      props.isChoiceClosed && alert('error', t('workspace.problem.closed')),
      html`<p class="user-code">${props.userCode}</p>`,
      requestedAccess(t, props),
      decision(t, props, workspaceField(t, props)),
      note(t('approval.warning')),
    ],
    footer: switchAccount(t, props),
  });
}

export function deviceResultPage(context: PageContext, props: { approved: boolean }): Page {
  const t = translator(context.locale);
  const result = props.approved ? 'approved' : 'denied';
  return cardPage(context, {
    icon: props.approved ? 'success' : 'lock',
    title: t(`${result}.title`),
    lead: t(`${result}.lead`),
  });
}

function workspaceField(t: Texts, { workspaces = [] }: DeviceApprovalProps): Html {
  if (workspaces.length === 0) return null;
  const options = Object.fromEntries(
    withTellingSlugs(workspaces).map(({ id, name, slug }) => [
      id,
      slug ? `${name} (${slug})` : name,
    ]),
  );
  return selectField({ name: 'workspace_id', label: t('workspace.label'), value: '' }, options);
}
