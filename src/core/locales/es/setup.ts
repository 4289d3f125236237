// Spanish, model-translated from English.
import type { Translation } from '../texts.js';

export const setup: Translation<'setup'> = {
  'create.title': 'Crea el primer operador',
  'create.lead': 'Esta cuenta gestiona todas las organizaciones y aplicaciones de este servidor.',
  'create.submit': 'Crear operador',
  'create.note': 'Este enlace dejará de funcionar en cuanto exista la cuenta.',
  'created.title': 'Tu servidor está listo',
  'created.lead': 'Se ha creado la cuenta de operador.',
  'deadLink.title': 'Este enlace de configuración ya no funciona',
  'deadLink.lead':
    'Si aún no hay ningún operador, reinicia el servidor y usa el enlace que muestre.',
  next: 'Abrir el panel',
};
