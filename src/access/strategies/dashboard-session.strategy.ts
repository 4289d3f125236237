import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { FastifyRequest } from 'fastify';
import { Strategy } from 'passport-custom';
import { Operators } from '../../authorization/index.js';
import { Csrf, DashboardSessions } from '../../console/index.js';
import type { Caller } from '../../platform/index.js';
import { tokenInvalid, tokenRevoked } from '../../sessions/index.js';
import { originOf } from '../credential.js';

@Injectable()
export class DashboardSessionStrategy extends PassportStrategy(Strategy, 'dashboard-session') {
  constructor(
    private readonly dashboard: DashboardSessions,
    private readonly operators: Operators,
    private readonly csrf: Csrf,
  ) {
    super();
  }

  async validate(request: FastifyRequest): Promise<Caller> {
    const cookie = this.dashboard.cookieOf(request);
    if (!cookie) throw tokenInvalid({ reason: 'no credential' });
    const session = await this.dashboard.find(cookie);
    if (!session) throw tokenRevoked();
    this.csrf.check(request);

    const rights = await this.operators.rightsOf(session.userId);
    if (!rights) throw tokenInvalid({ message: 'This account holds no operator role.' });
    return {
      kind: 'operator',
      id: session.userId,
      sessionId: session.id,
      rights,
      ...originOf(request),
    };
  }
}
