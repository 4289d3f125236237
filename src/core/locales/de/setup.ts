// German, model-translated from English.
import type { Translation } from '../texts.js';

export const setup: Translation<'setup'> = {
  'create.title': 'Erstes Betreiberkonto erstellen',
  'create.lead': 'Dieses Konto verwaltet alle Organisationen und Anwendungen auf diesem Server.',
  'create.submit': 'Betreiberkonto erstellen',
  'create.note': 'Sobald das Konto besteht, funktioniert dieser Link nicht mehr.',
  'created.title': 'Ihr Server ist bereit',
  'created.lead': 'Das Betreiberkonto wurde erstellt.',
  'deadLink.title': 'Dieser Einrichtungslink gilt nicht mehr',
  'deadLink.lead':
    'Falls es noch kein Betreiberkonto gibt, starten Sie den Server neu und verwenden Sie den ausgegebenen Link.',
  next: 'Dashboard öffnen',
};
