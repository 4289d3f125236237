import { Injectable } from '@nestjs/common';

const MEMORY_MS = 2000;

/**
 * Whether several tenants are using this process. A tenant that has it to itself may take every
 * core, and otherwise has to leave some free.
 */
@Injectable()
export class ContentionService {
  private lastTenant?: string;
  private changedAt = -Infinity;

  get isShared(): boolean {
    return performance.now() - this.changedAt < MEMORY_MS;
  }

  noteRequestOf(tenant: string): void {
    if (tenant === this.lastTenant) return;
    if (this.lastTenant !== undefined) this.changedAt = performance.now();
    this.lastTenant = tenant;
  }
}
