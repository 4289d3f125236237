// Spanish, model-translated from English.
import type { Translation } from '../texts.js';

export const launcher: Translation<'launcher'> = {
  title: 'Tus aplicaciones',
  lead: 'Todo lo que puedes abrir con esta cuenta.',
  navigation: 'Secciones',
  account: 'Tu cuenta',
  signOut: 'Cerrar sesión',

  'card.sso': 'Entrar con SSO',
  'card.direct': 'Enlace directo',

  'empty.title': 'Aún no hay aplicaciones',
  'empty.lead':
    'Las aplicaciones aparecen aquí cuando recibes acceso. Si falta alguna, consulta a tu administrador.',

  'verify.title': 'Verifica primero tu correo',
  'verify.lead':
    '{app} te reconoce por tu correo electrónico, así que debemos asegurarnos de que es tuyo.',
  'verify.send': 'Enviarme un enlace',
  'verify.sent': 'El enlace va en camino. Ábrelo y luego vuelve aquí.',
  'verify.sendAgain': 'Enviar otro enlace',
  'verify.continue': 'Continuar a {app}',
  'verify.back': 'Volver a tus aplicaciones',
};
