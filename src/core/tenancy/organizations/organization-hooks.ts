import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../../platform/index.js';

/** An organization that is about to be deleted, and the applications whose home it is. */
export interface Deletion {
  organizationId: string;
  applicationIds: string[];
}

export type DeletionHook = (tx: Transaction, deletion: Deletion) => Promise<void>;

/**
 * Foreign keys take most of an organization's data with it. Here a module above removes what they
 * do not reach, and outdates what it has cached. A hook runs while the rows still exist.
 */
@Injectable()
export class OrganizationHooks {
  private readonly hooks: DeletionHook[] = [];

  beforeDeletion(hook: DeletionHook): void {
    this.hooks.push(hook);
  }

  async prepare(tx: Transaction, deletion: Deletion): Promise<void> {
    for (const hook of this.hooks) await hook(tx, deletion);
  }
}
