import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AuditIndexes1798160459632 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE INDEX "audit_entries_sign_ins_idx" ON "audit_entries" ("created_at", "organization_id", "type") WHERE type IN ('user.login', 'user.login_failed');
      CREATE INDEX "audit_entries_organization_history_idx" ON "audit_entries" ("organization_id", "position") WHERE user_id IS NULL;
      CREATE INDEX "audit_entries_application_history_idx" ON "audit_entries" ("application_id", "position") WHERE user_id IS NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX "public"."audit_entries_application_history_idx";
      DROP INDEX "public"."audit_entries_organization_history_idx";
      DROP INDEX "public"."audit_entries_sign_ins_idx";
    `);
  }
}
