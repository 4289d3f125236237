// German, model-translated from en.ts.
import type { Translation } from '../../../platform/index.js';
import type { en } from './en.js';

export const de: Translation<typeof en> = {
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
