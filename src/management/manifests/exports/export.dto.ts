import { Choice, Id, Time } from '../../../platform/index.js';

const FORMATS = ['json', 'csv'] as const;
export type ExportFormat = (typeof FORMATS)[number];

export class ExportQuery {
  @Choice(FORMATS, { optional: true }) format?: ExportFormat;
}

export class OrganizationExportQuery extends ExportQuery {
  @Id() organization_id!: string;
}

export class RoleExportQuery extends ExportQuery {
  @Id() application_id!: string;
}

export class AuditExportQuery extends OrganizationExportQuery {
  @Time({ optional: true }) start_date?: Date;
  @Time({ optional: true, endOfDay: true, description: 'A plain date counts whole.' })
  end_date?: Date;
}

export class ManifestQuery {
  @Choice(['json'], { optional: true }) format?: 'json';
}
