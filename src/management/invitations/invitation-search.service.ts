import { Injectable } from '@nestjs/common';
import { IsNull, type SelectQueryBuilder } from 'typeorm';
import type { Organization } from '../../core/tenancy/index.js';
import {
  containing,
  Database,
  isUuid,
  pageWindow,
  ReportsService,
  type Slice,
} from '../../platform/index.js';
import type { OperatorInvitationQuery, OperatorInvitationView } from './invitation.dto.js';
import { Invitation } from './invitation.entity.js';
import { invitationNotFound } from './invitation.errors.js';

/** Not once its account has moved to another address, or the address to another account. */
const IS_CURRENT = `NOT EXISTS (
  SELECT FROM users WHERE id = invitation.user_id AND deleted_at IS NULL AND email <> invitation.email
  UNION ALL
  SELECT FROM users WHERE organization_id = invitation.organization_id AND email = invitation.email
    AND deleted_at IS NULL AND id <> invitation.user_id)`;

type RoleNames = Record<'id' | 'name' | 'display_name' | 'application', string>;

const ROLE_NAMES = `
  SELECT r.id, r.name, r.display_name, a.name AS application
  FROM roles r JOIN applications a ON a.id = r.application_id WHERE r.id = ANY ($1)`;

/** An organization's invitations as operators see them, whoever sent them. Those of workspaces are listed there. */
@Injectable()
export class InvitationSearchService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
  ) {}

  list(organization: Organization, query: OperatorInvitationQuery): Promise<Slice<Invitation>> {
    const { search, status, user_id: userId } = query;
    const rows = this.of(organization);
    if (search) rows.andWhere('invitation.email ILIKE :search', { search: containing(search) });
    if (status) rows.andWhere(`invitation.expiresAt ${status === 'pending' ? '>' : '<='} now()`);
    if (userId) rows.andWhere({ userId });
    rows
      .orderBy('invitation.createdAt', query.order === 'asc' ? 'ASC' : 'DESC')
      .addOrderBy('invitation.id');
    return this.reports.page(organization.id, rows, pageWindow(query));
  }

  async get(organization: Organization, id: string): Promise<Invitation> {
    const invitation = isUuid(id) && (await this.of(organization).andWhere({ id }).getOne());
    if (!invitation) throw invitationNotFound();
    return invitation;
  }

  /** Reads the names of their roles in one query. @returns what shows one of them */
  async prepare(
    invitations: Invitation[],
  ): Promise<(invitation: Invitation) => OperatorInvitationView> {
    const ids = invitations.flatMap(({ offer }) => offer.roles.map(({ roleId }) => roleId));
    const rows = await this.database.rows<RoleNames>(ROLE_NAMES, [ids]);
    const names = new Map(rows.map((row) => [row.id, row]));
    return (invitation) => ({
      id: invitation.id,
      user_id: invitation.userId as string,
      email: invitation.email,
      status: invitation.expiresAt > new Date() ? 'pending' : 'expired',
      application_id: invitation.applicationId,
      inviter_name: invitation.inviterName,
      roles: invitation.offer.roles.map(({ roleId, applicationId, scope }) => ({
        role_id: roleId,
        name: names.get(roleId)?.name ?? null,
        display_name: names.get(roleId)?.display_name ?? null,
        application_id: applicationId,
        application_name: names.get(roleId)?.application ?? null,
        scope,
      })),
      claim_count: invitation.offer.claims.length,
      redirect_url: invitation.redirectUrl,
      expires_at: invitation.expiresAt,
      created_at: invitation.createdAt,
    });
  }

  private of({ id: organizationId }: Organization): SelectQueryBuilder<Invitation> {
    return this.database.manager
      .createQueryBuilder(Invitation, 'invitation')
      .where({ organizationId, workspaceId: IsNull() })
      .andWhere(IS_CURRENT);
  }
}
