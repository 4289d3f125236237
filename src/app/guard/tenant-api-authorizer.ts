import { type ExecutionContext, Injectable } from '@nestjs/common';
import { isObject } from 'class-validator';
import type { FastifyRequest } from 'fastify';
import { ApiKeyVerifier } from '../../access/api-keys/index.js';
import { ApiPermissionsService, keyCovers } from '../../access/authorization/index.js';
import { tokenInvalid } from '../../authentication/sessions/index.js';
import {
  apiContextOf,
  CHALLENGE_PREFIX,
  ForcedEnrollmentService,
} from '../../authentication/sign-in/index.js';
import {
  type Caller,
  demand,
  type KeyCaller,
  type RouteSpec,
  type TenantApiAccess,
  type UserCaller,
} from '../../core/routing/index.js';
import {
  type AppContext,
  applicationNotFound,
  assertOpen,
  RATE_LIMITS,
  TenancyService,
} from '../../core/tenancy/index.js';
import { UsersService } from '../../identity/users/index.js';
import {
  bearerOf,
  forbidden,
  headerOf,
  invalidField,
  isUuid,
  isWrite,
  parseAddress,
  pathParam,
  requestOf,
  Settings,
} from '../../platform/index.js';
import { Authenticator } from './authenticator.js';
import { headerCredentialOf } from './credential.js';
import { MemberAuthorizer } from './member-authorizer.js';
import { authorizeOperator } from './operator-api-authorizer.js';

/** Guards the routes under `/api/v1/applications/:applicationId`. */
@Injectable()
export class TenantApiAuthorizer {
  constructor(
    private readonly tenancy: TenancyService,
    private readonly authenticator: Authenticator,
    private readonly keys: ApiKeyVerifier,
    private readonly apiPermissions: ApiPermissionsService,
    private readonly members: MemberAuthorizer,
    private readonly users: UsersService,
    private readonly enrollment: ForcedEnrollmentService,
    private readonly settings: Settings,
  ) {}

  async passPublic(request: FastifyRequest): Promise<void> {
    const appContext = await this.enter(request);
    // Nobody registers or signs in as an operator through the tenant API.
    if (appContext.application.isBuiltIn) throw applicationNotFound();

    // A back end signs in many people from one address, so it is believed about theirs.
    const credential = headerCredentialOf(request);
    if (credential && (await this.keys.verify(credential, [appContext.application.id]))) {
      const named = headerOf(request, 'x-end-user-ip');
      const address = named ? parseAddress(named) : null;
      if (address === undefined) throw invalidField('X-End-User-IP', 'must be one IP address');
      request.throttle.address = address;
      request.caller = { ...request.caller, ip: address ?? request.caller.ip };
    }
  }

  async pass(
    context: ExecutionContext,
    access: TenantApiAccess,
    { limit, hot }: RouteSpec,
  ): Promise<void> {
    const request = requestOf(context);
    const appContext = await this.enter(request, access.whileClosed);
    const bearer = bearerOf(request);
    if (access.enrolling && bearer?.startsWith(CHALLENGE_PREFIX))
      return this.passEnrolling(request, bearer);

    const caller = await this.authenticator.authenticate(context, hot);
    if (caller.kind === 'operator' && !this.settings.listenerOf(request).servesOperators) {
      await request.throttle.spendPerAddress(RATE_LIMITS.unauthenticated);
      throw forbidden({ message: "An operator's credential is accepted only at ADMIN_URL." });
    }

    if (access.whileClosed && caller.kind !== 'operator')
      assertOpen(appContext.organization, appContext.application);
    // A route with no limit trusts its callers, and a user who is let in as its subject is not trusted.
    if (caller.kind === 'user' && (await this.isOnlySubject(request, caller, appContext, access)))
      return request.throttle.spend(RATE_LIMITS.user, caller.id);
    await this.authorize(request, caller, appContext, access);
    if (caller.kind === 'api-key' && !hot) await this.noteActingUser(request, caller, appContext);
    if (limit === 'in-handler' || caller.id === null) return;
    const isKey = !('sessionId' in caller && caller.sessionId);
    await request.throttle.spend(
      limit ?? (isKey ? RATE_LIMITS.api_key : RATE_LIMITS.user),
      caller.id,
    );
  }

  /** The caller stays anonymous: a challenge is no session. */
  private async passEnrolling(request: FastifyRequest, token: string): Promise<void> {
    await request.throttle.spendPerAddress(RATE_LIMITS.mfa);
    const challenge = await this.enrollment.find(apiContextOf(request), token);
    if (!challenge) throw tokenInvalid({ message: 'This is no live enrolment challenge.' });
    if (pathParam(request, 'userId').toLowerCase() !== challenge.proof.user.id)
      throw forbidden({ message: 'This is for the user in the path alone.' });
    request.enrollment = challenge;
  }

  private async enter(request: FastifyRequest, mayBeClosed: boolean = false): Promise<AppContext> {
    const id = pathParam(request, 'applicationId');
    const appContext = isUuid(id) ? await this.tenancy.application(id.toLowerCase()) : undefined;
    if (!appContext || !this.tenancy.isServed(request, appContext.organization)) {
      await request.throttle.spendPerAddress(RATE_LIMITS.unauthenticated);
      throw applicationNotFound();
    }
    request.appContext = appContext;
    request.organization = appContext.organization;
    request.throttle.scope = {
      id: appContext.application.id,
      overrides: appContext.settings.rate_limits,
    };
    if (!mayBeClosed) assertOpen(appContext.organization, appContext.application);
    return appContext;
  }

  private async isOnlySubject(
    request: FastifyRequest,
    caller: UserCaller,
    appContext: AppContext,
    { subject, permissions }: TenantApiAccess,
  ): Promise<boolean> {
    if (!subject) return false;
    const input: unknown = isWrite(request) ? request.body : request.query;
    if (!isObject<{ user_id?: unknown }>(input) || input.user_id !== caller.id) return false;
    return (
      (await this.apiPermissions.lackedByUser(caller.id, appContext, permissions)) !== undefined
    );
  }

  private async authorize(
    request: FastifyRequest,
    caller: Caller,
    appContext: AppContext,
    access: TenantApiAccess,
  ): Promise<void> {
    if (caller.kind === 'operator' && access.operator.length > 0) {
      const needs = { permissions: access.operator, orOperator: access.orOperator };
      authorizeOperator(request, caller.rights, needs, applicationNotFound);
      for (const permission of access.overHome ? access.operator : [])
        demand(caller.rights, permission, { organizationId: appContext.organization.id });
      return;
    }
    if (
      caller.kind === 'user' &&
      access.self &&
      pathParam(request, 'userId').toLowerCase() === caller.id
    )
      return;

    const { permissions, byRole } = access;
    if (permissions.length === 0 || (caller.kind === 'user' && !byRole)) {
      const whom = access.self ? 'the user in the path alone' : 'API keys, and not for users';
      throw forbidden({ message: `This is for ${whom}.` });
    }
    const held = caller.kind === 'api-key' ? caller.permissions : [];
    const lacking =
      caller.kind === 'user'
        ? await this.apiPermissions.lackedByUser(caller.id, appContext, permissions)
        : permissions.find((permission) => !keyCovers(held, permission));
    if (!lacking) return;
    if (caller.kind === 'user' && (await this.members.admits(request, caller, appContext, access)))
      return;
    const inWorkspace =
      caller.kind === 'user' &&
      access.member &&
      `, or ${access.member.permission ?? 'membership'} in the workspace`;
    throw forbidden({ message: `This needs the permission ${lacking}${inWorkspace || ''}.` });
  }

  private async noteActingUser(
    request: FastifyRequest,
    caller: KeyCaller,
    { organization }: AppContext,
  ): Promise<void> {
    const named = headerOf(request, 'x-acting-user');
    if (!named) return;
    const user = await this.users.find(organization.id, named);
    if (!user)
      throw invalidField('X-Acting-User', "must be the id of one of the organization's accounts");
    request.caller = { ...caller, actingUserId: user.id };
  }
}
