import * as views from '../../src/management/invitations/views/invitation-pages.js';
import { invitationCases } from './support/invitation-cases.js';
import { checkViews } from './support/view-checks.js';

checkViews(
  {
    ...views,
    acceptedPage: (context, { url, workspaceName }) =>
      views.acceptedPage(context, url, '/account', workspaceName),
    deadEndPage: (context, { url, reason }) => views.deadEndPage(context, reason, url),
  },
  invitationCases,
);
