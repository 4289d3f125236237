import { Flag, Id, Integer, Nested, NestedList, Text, Time } from '../../platform/index.js';

class Counts {
  @Integer() total!: number;
  @Integer() active!: number;
}

export class OrganizationCounts extends Counts {
  @Integer() suspended!: number;
  @Integer() archived!: number;
}

export class ApplicationCounts extends Counts {
  @Integer() inactive!: number;
  @Integer() archived!: number;
}

export class ClientCounts extends Counts {
  @Integer() inactive!: number;
  @Integer() revoked!: number;
}

export class UserCounts extends Counts {
  @Integer() invited!: number;
  @Integer() inactive!: number;
  @Integer() suspended!: number;
  @Integer() locked!: number;
  @Integer() archived!: number;
  @Integer() new_last_7d!: number;
  @Integer() new_last_30d!: number;
  @Integer({ description: 'Those who signed in.' }) active_last_30d!: number;
}

export class SignInCounts {
  @Integer() successful!: number;
  @Integer() failed!: number;
}

export class SignInDay extends SignInCounts {
  @Text({ example: '2026-03-01', description: 'A day in UTC.' }) date!: string;
}

export class LoginActivity {
  @Nested(SignInCounts) last_24h!: SignInCounts;
  @Nested(SignInCounts) last_7d!: SignInCounts;
  @Nested(SignInCounts) last_30d!: SignInCounts;
}

export class SystemHealth {
  @Flag() database!: boolean;
  @Flag({ optional: true, description: 'Absent if Redis is not used.' }) redis?: boolean;
}

export class QueueHealth {
  @Integer({ description: 'Mail, webhooks and logout notices that are still to be delivered.' })
  backlog!: number;
  @Integer({ description: 'Those of them that have failed at least once.' }) retrying!: number;
  @Integer({ nullable: true }) oldest_age_seconds!: number | null;
}

export class UsageView {
  @Nested(ClientCounts) clients!: ClientCounts;
  @Nested(UserCounts) users!: UserCounts;
  @Nested(LoginActivity) login_activity!: LoginActivity;
  @NestedList(SignInDay, { description: '30 days, oldest first, ending today.' })
  logins_by_day!: SignInDay[];
  @Time({ description: 'Large counts of users, clients and sign-ins are up to 15 minutes old.' })
  generated_at!: Date;
}

export class OrganizationStatsView extends UsageView {
  @Id() organization_id!: string;
}

export class OverviewView extends UsageView {
  @Nested(OrganizationCounts) organizations!: OrganizationCounts;
  @Nested(ApplicationCounts) applications!: ApplicationCounts;
  @Nested(SystemHealth) system_health!: SystemHealth;
  @Nested(QueueHealth) queue!: QueueHealth;
}
