import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/index.js';
import { EventsService } from '../../events/index.js';
import type { Actor } from '../../routing/index.js';
import { AppContext } from '../app-context.js';
import { assertMayLeaveService } from '../protections.js';
import { assertStatus, type StatusMove } from '../status-moves.js';
import { Application, type ApplicationStatus, applicationTag } from './application.entity.js';
import { lockApplication } from './applications.service.js';

const MOVES = {
  deactivate: { from: ['active'], to: 'inactive', event: 'app.deactivated' },
  activate: { from: ['inactive'], to: 'active', event: 'app.activated' },
  archive: { from: ['active', 'inactive'], to: 'archived', event: 'app.archived' },
} satisfies Record<string, StatusMove<ApplicationStatus>>;

@Injectable()
export class ApplicationLifecycleService {
  constructor(
    private readonly database: Database,
    private readonly events: EventsService,
  ) {}

  move(
    actor: Actor,
    { ids, organization }: AppContext,
    action: keyof typeof MOVES,
  ): Promise<AppContext> {
    const { from, to, event } = MOVES[action];
    return this.database.transaction(async (tx) => {
      if (to !== 'active') assertMayLeaveService(organization);
      const current = await lockApplication(tx, ids.applicationId);
      assertStatus('application', current.status, from);
      tx.invalidate(applicationTag(current.id));
      await this.events.record(tx, actor, { type: event, ...ids });
      return new AppContext(await tx.update(Application, current, { status: to }), organization);
    });
  }
}
