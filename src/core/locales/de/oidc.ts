// German, model-translated from English.
import type { Translation } from '../texts.js';

export const oidc: Translation<'oidc'> = {
  continue: 'Weiter',

  'access.scopes': 'Die Anwendung darf dann',
  'access.resources': 'Sie handelt in Ihrem Namen bei',
  'access.selfRegistered':
    'Diese Anwendung hat sich selbst registriert, und niemand hat ihren Namen geprüft. Erlauben Sie den Zugriff nur, wenn Sie ihr vertrauen.',
  'access.allow': 'Erlauben',
  'access.deny': 'Ablehnen',
  'access.switchAccount': 'Anderes Konto verwenden',

  'consent.title': 'Darf {client} Ihr Konto verwenden?',
  'consent.lead': 'Sie können das jederzeit in Ihrem Konto widerrufen.',
  'consent.destination': 'Danach geht es weiter zu {destination}.',

  'workspace.title': 'Arbeitsbereich wählen',
  'workspace.titleNone': 'Sie haben keinen Arbeitsbereich',
  'workspace.lead': '{client} wird in dem geöffnet, den Sie wählen.',
  'workspace.label': 'Arbeitsbereich',
  'workspace.join': '{workspace} beitreten',
  'workspace.invited': 'Sie wurden eingeladen',
  'workspace.invitedBy': 'Eingeladen von {inviter}',
  'workspace.none': 'Ohne Arbeitsbereich fortfahren',
  'workspace.problem.invitationGone':
    'Diese Einladung wurde angenommen, zurückgezogen oder ist abgelaufen.',
  'workspace.problem.closed': 'Sie haben keinen Zugriff mehr auf den gewählten Arbeitsbereich.',
  'workspace.problem.full':
    'Sie sind nicht beigetreten: Der Arbeitsbereich ist voll, oder Sie gehören zu vielen an.',

  'device.title': 'Gerät verbinden',
  'device.lead': 'Geben Sie den Code ein, den Ihr Gerät anzeigt.',
  'device.code': 'Gerätecode',
  'approval.title': '{client} verbinden?',
  'approval.lead': 'Prüfen Sie, ob Ihr Gerät denselben Code anzeigt.',
  'approval.warning':
    'Lehnen Sie ab, falls Sie diesen Code von jemand anderem haben: Die Person käme sonst in Ihr Konto.',
  'approved.title': 'Gerät verbunden',
  'approved.lead': 'Sie können diese Seite schließen und zu Ihrem Gerät zurückkehren.',
  'denied.title': 'Anfrage abgelehnt',
  'denied.lead': 'Das Gerät hat keinen Zugriff erhalten. Sie können diese Seite schließen.',

  'notPermitted.title': 'Sie haben keinen Zugriff auf {client}',
  'notPermitted.lead':
    'Bitten Sie Ihre Administration um Zugriff für dieses Konto, und laden Sie dann diese Seite neu.',
  'notPermitted.apps': 'Ihre Apps ansehen',
  'notPermitted.back': 'Zurück zu {client}',

  'logout.title': 'Abmelden?',
  'logout.lead': 'Damit endet Ihre Sitzung in diesem Browser für alle Anwendungen, die sie nutzen.',
  'logout.submit': 'Abmelden',
  'logout.stay': 'Angemeldet bleiben',
  'signedOut.title': 'Sie sind abgemeldet',
  'signedOut.lead': 'Sie können diese Seite schließen.',
  'signedOut.signIn': 'Erneut anmelden',

  'formPost.title': 'Zurück zur Anwendung',
  'formPost.lead': 'Falls nichts passiert, verwenden Sie die Schaltfläche unten.',
};
