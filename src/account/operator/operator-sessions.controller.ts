import { Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  CurrentCaller,
  type Data,
  data,
  type OperatorCaller,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  Route,
  toPage,
} from '../../platform/index.js';
import { OPERATOR_API } from '../../tenancy/index.js';
import { userNotFound } from '../../users/index.js';
import type { Account } from '../account.js';
import { sessionNotFound } from '../sessions/account-sessions.js';
import { ManagedSessions } from './managed-sessions.js';
import { Managed, USER_PATHS } from './operator-account.js';
import {
  OperatorSessionView,
  operatorSessionView,
  RevokedSessionsView,
  SessionListQuery,
} from './operator-session.dto.js';

@ApiTags('Operator: sessions')
@Controller()
export class OperatorSessionsController {
  constructor(private readonly sessions: ManagedSessions) {}

  @Get(`${OPERATOR_API}/sessions`)
  @Route({
    summary: 'List sessions and grants',
    access: allow.operator('session:read', 'some'),
    returns: pageOf(OperatorSessionView),
  })
  async list(
    @CurrentCaller() { rights }: OperatorCaller,
    @Query() query: SessionListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<OperatorSessionView>> {
    const slice = await this.sessions.list(rights.reach('session:read'), query);
    return toPage(slice, url, operatorSessionView);
  }

  @Delete(`${OPERATOR_API}/sessions/:id`)
  @Route({
    summary: 'End a session and its tokens',
    access: allow.operator('session:revoke', 'some'),
    errors: [sessionNotFound, resourceProtected],
  })
  revoke(@CurrentCaller() caller: OperatorCaller, @Param('id') id: string): Promise<void> {
    return this.sessions.revoke(caller, id);
  }

  @Delete(USER_PATHS.map((path) => `${path}/sessions`))
  @Route({
    summary: "End all of a user's sessions and grants",
    access: allow.operator('session:revoke', 'user'),
    returns: data(RevokedSessionsView),
    errors: [userNotFound, resourceProtected],
  })
  async revokeAll(@Managed() account: Account): Promise<Data<RevokedSessionsView>> {
    return { data: { revoked: await this.sessions.revokeAll(account) } };
  }
}
