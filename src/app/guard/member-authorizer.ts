import { Injectable } from '@nestjs/common';
import { isObject } from 'class-validator';
import type { FastifyRequest } from 'fastify';
import { ApiPermissionsService } from '../../access/authorization/index.js';
import type { MemberAccess, TenantApiAccess, UserCaller } from '../../core/routing/index.js';
import { AppContext } from '../../core/tenancy/index.js';
import { Database, isUuid, isWrite, pathParam } from '../../platform/index.js';

const TABLES = { role: 'roles', team: 'teams', invitation: 'invitations' } as const;

/** Lets a customer's own people into the routes that declare `member` or `creator`. */
@Injectable()
export class MemberAuthorizer {
  constructor(
    private readonly database: Database,
    private readonly apiPermissions: ApiPermissionsService,
  ) {}

  /** @returns whether they are let in. If so, `request.caller` is confined to the workspace */
  async admits(
    request: FastifyRequest,
    caller: UserCaller,
    appContext: AppContext,
    { member, creator }: TenantApiAccess,
  ): Promise<boolean> {
    if (creator) return appContext.settings.workspace_creator_role !== null;
    const reference = member && (await this.workspaceNamed(request, member, appContext));
    if (!member || typeof reference !== 'string') return false;
    const isSelf = member.orSelf && pathParam(request, 'userId').toLowerCase() === caller.id;
    const permission = isSelf ? null : member.permission;
    const workspaceId = await this.apiPermissions.workspaceOpenTo(
      caller.id,
      appContext,
      reference,
      permission,
    );
    if (workspaceId) request.caller = { ...caller, workspaceId };
    return workspaceId !== undefined;
  }

  private async workspaceNamed(
    request: FastifyRequest,
    { named }: MemberAccess,
    { application }: AppContext,
  ): Promise<unknown> {
    if (named === 'path') return pathParam(request, 'workspaceId');
    if (named === 'input') {
      const input: unknown = isWrite(request) ? request.body : request.query;
      return (
        isObject<{ workspace_id?: unknown }>(input) &&
        isUuid(input.workspace_id) &&
        input.workspace_id
      );
    }
    const id = pathParam(request, `${named}Id`);
    if (!isUuid(id)) return undefined;
    const row = await this.database.row<{ workspace_id: string | null }>(
      `SELECT workspace_id FROM ${TABLES[named]} WHERE id = $1 AND application_id = $2`,
      [id, application.id],
    );
    return row?.workspace_id;
  }
}
