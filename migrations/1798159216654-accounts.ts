import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Accounts1798159216654 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "backup_codes" (
        "user_id" uuid NOT NULL,
        "code_hash" text NOT NULL,
        CONSTRAINT "backup_codes_pkey" PRIMARY KEY ("user_id", "code_hash")
      );
      CREATE TABLE "factors" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "user_id" uuid NOT NULL,
        "type" text NOT NULL,
        "label" text NOT NULL,
        "secret" text NOT NULL,
        "last_step" integer NOT NULL DEFAULT '0',
        "verified_at" TIMESTAMP WITH TIME ZONE,
        "last_used_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "factors_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "factors_created_at_idx" ON "factors" ("created_at") WHERE verified_at IS NULL;
      CREATE UNIQUE INDEX "factors_user_id_type_idx" ON "factors" ("user_id", "type");
      CREATE TABLE "one_time_tokens" (
        "token_hash" text NOT NULL,
        "purpose" text NOT NULL,
        "surface" text NOT NULL,
        "organization_id" uuid NOT NULL,
        "application_id" uuid,
        "user_id" uuid,
        "email" text,
        "slot" text,
        "details" jsonb NOT NULL,
        "context" jsonb NOT NULL,
        "tries" integer NOT NULL DEFAULT '0',
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "one_time_tokens_slot_key" UNIQUE ("slot"),
        CONSTRAINT "one_time_tokens_pkey" PRIMARY KEY ("token_hash")
      );
      CREATE INDEX "one_time_tokens_user_id_idx" ON "one_time_tokens" ("user_id");
      CREATE INDEX "one_time_tokens_expires_at_idx" ON "one_time_tokens" ("expires_at");
      CREATE INDEX "one_time_tokens_organization_id_email_idx" ON "one_time_tokens" ("organization_id", "email");
      CREATE TABLE "passkeys" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "user_id" uuid NOT NULL,
        "organization_id" uuid NOT NULL,
        "rp_id" text NOT NULL,
        "credential_id" text NOT NULL,
        "public_key" text NOT NULL,
        "sign_count" bigint NOT NULL,
        "name" text,
        "last_used_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "passkeys_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "passkeys_user_id_idx" ON "passkeys" ("user_id");
      CREATE UNIQUE INDEX "passkeys_organization_id_credential_id_idx" ON "passkeys" ("organization_id", "credential_id");
      ALTER TABLE "users" ADD "must_enroll_factor" boolean NOT NULL DEFAULT false;
      ALTER TABLE "backup_codes" ADD CONSTRAINT "backup_codes_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "factors" ADD CONSTRAINT "factors_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "one_time_tokens" ADD CONSTRAINT "one_time_tokens_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "one_time_tokens" ADD CONSTRAINT "one_time_tokens_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "one_time_tokens" ADD CONSTRAINT "one_time_tokens_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "passkeys" ADD CONSTRAINT "passkeys_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "passkeys" ADD CONSTRAINT "passkeys_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "passkeys" DROP CONSTRAINT "passkeys_organization_id_fkey";
      ALTER TABLE "passkeys" DROP CONSTRAINT "passkeys_user_id_fkey";
      ALTER TABLE "one_time_tokens" DROP CONSTRAINT "one_time_tokens_user_id_fkey";
      ALTER TABLE "one_time_tokens" DROP CONSTRAINT "one_time_tokens_application_id_fkey";
      ALTER TABLE "one_time_tokens" DROP CONSTRAINT "one_time_tokens_organization_id_fkey";
      ALTER TABLE "factors" DROP CONSTRAINT "factors_user_id_fkey";
      ALTER TABLE "backup_codes" DROP CONSTRAINT "backup_codes_user_id_fkey";
      ALTER TABLE "users" DROP COLUMN "must_enroll_factor";
      DROP INDEX "public"."passkeys_organization_id_credential_id_idx";
      DROP INDEX "public"."passkeys_user_id_idx";
      DROP TABLE "passkeys";
      DROP INDEX "public"."one_time_tokens_organization_id_email_idx";
      DROP INDEX "public"."one_time_tokens_expires_at_idx";
      DROP INDEX "public"."one_time_tokens_user_id_idx";
      DROP TABLE "one_time_tokens";
      DROP INDEX "public"."factors_user_id_type_idx";
      DROP INDEX "public"."factors_created_at_idx";
      DROP TABLE "factors";
      DROP TABLE "backup_codes";
    `);
  }
}
