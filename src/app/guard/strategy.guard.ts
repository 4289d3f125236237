import { randomUUID } from 'node:crypto';
import { AuthGuard } from '@nestjs/passport';
import type { FastifyRequest } from 'fastify';
import passport, { type Strategy } from 'passport';
import { tokenInvalid } from '../../authentication/sessions/index.js';
import type { Caller } from '../../core/routing/index.js';

interface CallerStrategy extends Strategy {
  validate(request: FastifyRequest): Promise<Caller>;
}

/** Passport's dispatch of one strategy, which leaves whom it finds in `request.caller`. */
export class StrategyGuard extends AuthGuard() {
  private readonly strategyName: string;

  constructor(readonly strategy: CallerStrategy) {
    // A process has one Passport and may run several servers, so each registers under its own name.
    // Only by name does each request get its own copy of a strategy, and so its own result.
    const name = randomUUID();
    super({ defaultStrategy: name, property: 'caller' });
    this.strategyName = name;
    passport.use(name, strategy);
  }

  override handleRequest<T>(error: Error | null, caller: T | false): T {
    if (error || !caller) throw error ?? tokenInvalid();
    return caller;
  }

  unregister(): void {
    passport.unuse(this.strategyName);
  }
}
