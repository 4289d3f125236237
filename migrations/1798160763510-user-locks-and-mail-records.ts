import type { MigrationInterface, QueryRunner } from 'typeorm';

export class UserLocksAndMailRecords1798160763510 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "mail_records" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "position" BIGSERIAL NOT NULL,
        "organization_id" uuid,
        "user_id" uuid,
        "recipient" text NOT NULL,
        "kind" text NOT NULL,
        "state" text NOT NULL DEFAULT 'queued',
        "attempts" integer NOT NULL DEFAULT '0',
        "last_error" text,
        "sent_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "mail_records_position_key" UNIQUE ("position"),
        CONSTRAINT "mail_records_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "mail_records_user_id_idx" ON "mail_records" ("user_id");
      CREATE INDEX "mail_records_recipient_idx" ON "mail_records" ("recipient");
      ALTER TABLE "users" ADD "locked_at" TIMESTAMP WITH TIME ZONE;
      ALTER TABLE "users" ADD "locked_reason" text;
      ALTER TABLE "mail_records" ADD CONSTRAINT "mail_records_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "mail_records" DROP CONSTRAINT "mail_records_organization_id_fkey";
      ALTER TABLE "users" DROP COLUMN "locked_reason";
      ALTER TABLE "users" DROP COLUMN "locked_at";
      DROP INDEX "public"."mail_records_recipient_idx";
      DROP INDEX "public"."mail_records_user_id_idx";
      DROP TABLE "mail_records";
    `);
  }
}
