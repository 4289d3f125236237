import { Injectable } from '@nestjs/common';
import type { OperatorRights } from '../../../core/routing/index.js';
import { TenancyService } from '../../../core/tenancy/index.js';
import { liveRoles } from '../decision.js';
import { SubjectsService } from '../subjects.service.js';
import { RoleRights } from './operator-rights.js';

/** Doorwell's own access is decided by the engine that serves every other application. */
@Injectable()
export class OperatorsService {
  constructor(
    private readonly tenancy: TenancyService,
    private readonly subjects: SubjectsService,
  ) {}

  /** @returns nothing for a user who is not active or holds no role of the built-in application */
  async rightsOf(userId: string): Promise<OperatorRights | undefined> {
    const { application } = await this.tenancy.builtIn();
    const { subject } = await this.subjects.get(application.id, userId);
    const heldRoles = liveRoles(subject, Date.now());
    return heldRoles.length > 0 ? new RoleRights(heldRoles) : undefined;
  }
}
