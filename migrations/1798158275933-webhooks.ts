import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Webhooks1798158275933 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "webhooks" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "url" text NOT NULL,
        "events" text array NOT NULL,
        "encrypted_secret" text NOT NULL,
        "is_active" boolean NOT NULL DEFAULT true,
        "failure_streak" integer NOT NULL DEFAULT '0',
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "webhooks_application_id_idx" ON "webhooks" ("application_id");
      CREATE TABLE "webhook_deliveries" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "webhook_id" uuid NOT NULL,
        "event" text NOT NULL,
        "data" jsonb NOT NULL,
        "user_id" text,
        "is_pending" boolean NOT NULL DEFAULT true,
        "attempts" integer NOT NULL DEFAULT '0',
        "response_status" integer,
        "response_body" text,
        "duration_ms" integer,
        "error" text,
        "delivered_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "webhook_deliveries_user_id_idx" ON "webhook_deliveries" ("user_id");
      CREATE INDEX "webhook_deliveries_created_at_idx" ON "webhook_deliveries" ("created_at");
      CREATE INDEX "webhook_deliveries_webhook_id_created_at_idx" ON "webhook_deliveries" ("webhook_id", "created_at");
      ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_fkey"
        FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "webhook_deliveries" DROP CONSTRAINT "webhook_deliveries_webhook_id_fkey";
      ALTER TABLE "webhooks" DROP CONSTRAINT "webhooks_application_id_fkey";
      DROP INDEX "public"."webhook_deliveries_webhook_id_created_at_idx";
      DROP INDEX "public"."webhook_deliveries_created_at_idx";
      DROP INDEX "public"."webhook_deliveries_user_id_idx";
      DROP TABLE "webhook_deliveries";
      DROP INDEX "public"."webhooks_application_id_idx";
      DROP TABLE "webhooks";
    `);
  }
}
