// Spanish, model-translated from English.
import type { Translation } from '../texts.js';

export const oidc: Translation<'oidc'> = {
  continue: 'Continuar',

  'access.scopes': 'Podrá hacer lo siguiente',
  'access.resources': 'Actuará en tu nombre en',
  'access.selfRegistered':
    'Esta aplicación se ha registrado sola y nadie ha comprobado su nombre. Permítela solo si confías en ella.',
  'access.allow': 'Permitir',
  'access.deny': 'Denegar',
  'access.switchAccount': 'Usar otra cuenta',

  'consent.title': '¿Permitir que {client} use tu cuenta?',
  'consent.lead': 'Puedes retirar el permiso cuando quieras desde tu cuenta.',
  'consent.destination': 'A continuación irás a {destination}.',

  'workspace.title': 'Elige un espacio de trabajo',
  'workspace.titleNone': 'No tienes ningún espacio de trabajo',
  'workspace.lead': '{client} se abrirá en el que elijas.',
  'workspace.label': 'Espacio de trabajo',
  'workspace.join': 'Unirse a {workspace}',
  'workspace.invited': 'Te han invitado',
  'workspace.invitedBy': 'Invitación de {inviter}',
  'workspace.none': 'Continuar sin espacio de trabajo',
  'workspace.problem.invitationGone': 'Esa invitación se aceptó, se retiró o ha caducado.',
  'workspace.problem.closed': 'Ya no tienes acceso al espacio de trabajo que elegiste.',
  'workspace.problem.full':
    'No te has unido: el espacio de trabajo está lleno o perteneces a demasiados.',

  'device.title': 'Conecta un dispositivo',
  'device.lead': 'Introduce el código que muestra tu dispositivo.',
  'device.code': 'Código del dispositivo',
  'approval.title': '¿Conectar {client}?',
  'approval.lead': 'Comprueba que tu dispositivo muestra el mismo código.',
  'approval.warning':
    'Si otra persona te ha dado este código, deniega la solicitud: entraría en tu cuenta.',
  'approved.title': 'Dispositivo conectado',
  'approved.lead': 'Puedes cerrar esta página y volver a tu dispositivo.',
  'denied.title': 'Solicitud denegada',
  'denied.lead': 'El dispositivo no ha obtenido acceso. Puedes cerrar esta página.',

  'notPermitted.title': 'No tienes acceso a {client}',
  'notPermitted.lead':
    'Pide a tu administrador acceso para esta cuenta y vuelve a cargar esta página.',
  'notPermitted.apps': 'Ver tus aplicaciones',
  'notPermitted.back': 'Volver a {client}',

  'logout.title': '¿Cerrar sesión?',
  'logout.lead':
    'Se cerrará tu sesión en este navegador para todas las aplicaciones que la comparten.',
  'logout.submit': 'Cerrar sesión',
  'logout.stay': 'Mantener la sesión',
  'signedOut.title': 'Has cerrado la sesión',
  'signedOut.lead': 'Puedes cerrar esta página.',
  'signedOut.signIn': 'Volver a iniciar sesión',

  'formPost.title': 'De vuelta a la aplicación',
  'formPost.lead': 'Si no ocurre nada, usa el botón de abajo.',
};
