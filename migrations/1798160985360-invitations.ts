import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Invitations1798160985360 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "invitations" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "token_hash" text NOT NULL,
        "organization_id" uuid NOT NULL,
        "application_id" uuid,
        "user_id" uuid NOT NULL,
        "email" text NOT NULL,
        "inviter_id" uuid NOT NULL,
        "inviter_name" text,
        "locale" text,
        "offer" jsonb NOT NULL,
        "redirect_url" text,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "invitations_token_hash_key" UNIQUE ("token_hash"),
        CONSTRAINT "invitations_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "invitations_user_id_idx" ON "invitations" ("user_id");
      CREATE INDEX "invitations_inviter_id_idx" ON "invitations" ("inviter_id");
      CREATE INDEX "invitations_expires_at_idx" ON "invitations" ("expires_at");
      CREATE INDEX "invitations_application_id_created_at_idx" ON "invitations" ("application_id", "created_at");
      ALTER TABLE "webhook_deliveries" ADD "is_redacted" boolean NOT NULL DEFAULT false;
      ALTER TABLE "invitations" ADD CONSTRAINT "invitations_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "invitations" ADD CONSTRAINT "invitations_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "invitations" ADD CONSTRAINT "invitations_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "invitations" DROP CONSTRAINT "invitations_user_id_fkey";
      ALTER TABLE "invitations" DROP CONSTRAINT "invitations_application_id_fkey";
      ALTER TABLE "invitations" DROP CONSTRAINT "invitations_organization_id_fkey";
      ALTER TABLE "webhook_deliveries" DROP COLUMN "is_redacted";
      DROP INDEX "public"."invitations_application_id_created_at_idx";
      DROP INDEX "public"."invitations_expires_at_idx";
      DROP INDEX "public"."invitations_inviter_id_idx";
      DROP INDEX "public"."invitations_user_id_idx";
      DROP TABLE "invitations";
    `);
  }
}
