import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Paged, pageOf, PublicUrl, Route, toPage } from '../platform/index.js';
import { AuditLogQuery, AuditLogView, auditLogView } from './audit-log.dto.js';
import { AuditLog } from './audit-log.js';

/** Sits below `tenancy`, so it reads the id from the path, which the guard has vetted. */
@ApiTags('Audit log')
@Controller('api/v1/applications/:applicationId/audit-logs')
export class AuditLogController {
  constructor(private readonly log: AuditLog) {}

  @Get()
  @Route({
    summary: "List the application's audit entries, newest first",
    access: allow.permission('audit_logs:read', { operator: 'audit:read' }),
    returns: pageOf(AuditLogView),
  })
  async list(
    @Param('applicationId') applicationId: string,
    @Query() query: AuditLogQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<AuditLogView>> {
    return toPage(await this.log.ofApplication(applicationId, query), url, auditLogView);
  }
}
