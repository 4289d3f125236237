// German, model-translated from English.
import type { Translation } from '../texts.js';

export const launcher: Translation<'launcher'> = {
  title: 'Ihre Anwendungen',
  lead: 'Alles, was Sie mit diesem Konto öffnen können.',
  navigation: 'Bereiche',
  account: 'Ihr Konto',
  signOut: 'Abmelden',

  'card.sso': 'Mit SSO anmelden',
  'card.direct': 'Direkter Link',

  'empty.title': 'Noch keine Anwendungen',
  'empty.lead':
    'Anwendungen erscheinen hier, sobald Sie Zugriff erhalten. Fehlt eine, wenden Sie sich an Ihre Administration.',

  'verify.title': 'Bestätigen Sie zuerst Ihre E-Mail-Adresse',
  'verify.lead':
    '{app} erkennt Sie an Ihrer E-Mail-Adresse. Deshalb müssen wir sicher sein, dass sie Ihnen gehört.',
  'verify.send': 'Link per E-Mail senden',
  'verify.sent': 'Ein Link ist unterwegs. Öffnen Sie ihn und kehren Sie dann hierher zurück.',
  'verify.sendAgain': 'Neuen Link senden',
  'verify.continue': 'Weiter zu {app}',
  'verify.back': 'Zurück zu Ihren Anwendungen',
};
