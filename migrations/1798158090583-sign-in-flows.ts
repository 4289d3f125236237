import type { MigrationInterface, QueryRunner } from 'typeorm';

export class SignInFlows1798158090583 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "sign_in_flows" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "organization_id" uuid NOT NULL,
        "request" jsonb NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "sign_in_flows_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "sign_in_flows_expires_at_idx" ON "sign_in_flows" ("expires_at");
      ALTER TABLE "sign_in_flows" ADD CONSTRAINT "sign_in_flows_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "sign_in_flows" DROP CONSTRAINT "sign_in_flows_organization_id_fkey";
      DROP INDEX "public"."sign_in_flows_expires_at_idx";
      DROP TABLE "sign_in_flows";
    `);
  }
}
