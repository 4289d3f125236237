import { Injectable } from '@nestjs/common';
import { Not } from 'typeorm';
import { PasswordsService } from '../../authentication/credentials/index.js';
import { EventsService } from '../../core/events/index.js';
import type { OperatorCaller } from '../../core/routing/index.js';
import {
  Database,
  HousekeepingService,
  isUuid,
  notFound,
  type PageWindow,
  type Slice,
} from '../../platform/index.js';
import { ImportBatchesService } from './import-batches.service.js';
import { importEvent, ImportJob } from './import-job.js';
import { KEPT_DAYS, MAX_UPLOAD_SECONDS } from './limits.js';
import type { Upload } from './upload.js';
import { UserImport } from './user-import.entity.js';

const VISIBLE = { status: Not('uploading' as const) };

/**
 * A file is read while it arrives, and imported afterwards. So one that turns out to be unreadable
 * is refused whole, and the job knows its total from the start.
 */
@Injectable()
export class UserImportsService {
  constructor(
    private readonly database: Database,
    private readonly batches: ImportBatchesService,
    private readonly job: ImportJob,
    private readonly passwords: PasswordsService,
    private readonly events: EventsService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.expire(
      'user_imports',
      `finished_at < now() - interval '${KEPT_DAYS} days' OR
       (status = 'uploading' AND created_at < now() - interval '${2 * MAX_UPLOAD_SECONDS} seconds')`,
    );
  }

  async start(caller: OperatorCaller, organizationId: string, upload: Upload): Promise<UserImport> {
    const { options, file } = await upload();
    const { FileReader } = await import('./file-reader.js');
    const reader = new FileReader({
      format: options.format,
      hashConfig: options.hash_config,
      forceEnrollment: options.force_enrollment,
      hashPlain: (password) => this.passwords.hashImported(organizationId, password),
    });
    const uploading = await this.database.insert(UserImport, {
      organizationId,
      status: 'uploading',
      format: reader.format,
      dryRun: options.dry_run ?? false,
      forceEnrollment: options.force_enrollment ?? false,
    });
    try {
      await this.batches.store(uploading.id, reader.rowsOf(file));
      const { format, total, passwords, lostFactors, dayOrders } = reader;
      const found = {
        format,
        total,
        passwords,
        lostFactors,
        dayOrders,
        ignoredColumns: reader.ignored.list(),
      };
      return await this.database.transaction(async (tx) => {
        const running = await tx.update(UserImport, uploading, { ...found, status: 'running' });
        await this.events.record(tx, caller, importEvent('user_import.started', running));
        await this.job.start(tx, running);
        return running;
      });
    } catch (error) {
      await this.database.manager.delete(UserImport, { id: uploading.id, status: 'uploading' });
      throw error;
    }
  }

  async get(organizationId: string, id: string): Promise<UserImport> {
    const where = { id, organizationId, ...VISIBLE };
    const found = isUuid(id) && (await this.database.manager.findOneBy(UserImport, where));
    if (!found) throw notFound({ message: 'There is no such import.' });
    return found;
  }

  async page(organizationId: string, window: PageWindow): Promise<Slice<UserImport>> {
    const [items, total] = await this.database.manager.findAndCount(UserImport, {
      where: { organizationId, ...VISIBLE },
      order: { createdAt: 'DESC', id: 'DESC' },
      ...window,
    });
    return { items, total, window };
  }
}
