// Doorwell keeps the users, the workspaces and who is in them. This keeps only the notes.

import { authenticate, authorize } from './doorwell.js';

/** Stands in for your database. */
const notes = [];

const text = { type: 'string', minLength: 1, maxLength: 1000 };
const schema = { body: { type: 'object', properties: { text }, required: ['text'] } };

/** The caller must hold this permission in the workspace that their token names. */
const needs = (permission) => async (request) => {
  request.user = await authenticate(request.headers.authorization);
  await authorize(request.user, permission);
};

export async function api(app) {
  app.get('/notes', { onRequest: needs('notes:read') }, async ({ user }) => ({
    data: notes.filter(({ workspaceId }) => workspaceId === user.workspace.id),
  }));

  app.post('/notes', { onRequest: needs('notes:write'), schema }, async ({ user, body }, reply) => {
    notes.push({ workspaceId: user.workspace.id, text: body.text, author: user.email });
    return reply.status(204).send();
  });
}
