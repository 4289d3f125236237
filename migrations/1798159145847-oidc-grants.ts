import type { MigrationInterface, QueryRunner } from 'typeorm';

export class OidcGrants1798159145847 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "consents" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "user_id" uuid NOT NULL,
        "client_id" uuid NOT NULL,
        "scopes" text array NOT NULL,
        "resources" text array NOT NULL,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "consents_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "consents_client_id_idx" ON "consents" ("client_id");
      CREATE UNIQUE INDEX "consents_user_id_client_id_idx" ON "consents" ("user_id", "client_id");
      CREATE TABLE "authorization_codes" (
        "code_hash" text NOT NULL,
        "grant_id" uuid NOT NULL,
        "redirect_uri" text NOT NULL,
        "code_challenge" text,
        "nonce" text,
        "spent_at" TIMESTAMP WITH TIME ZONE,
        CONSTRAINT "authorization_codes_pkey" PRIMARY KEY ("code_hash")
      );
      CREATE INDEX "authorization_codes_grant_id_idx" ON "authorization_codes" ("grant_id");
      CREATE TABLE "spent_client_assertions" (
        "client_id" uuid NOT NULL,
        "jti_hash" text NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "spent_client_assertions_pkey" PRIMARY KEY ("client_id", "jti_hash")
      );
      CREATE INDEX "spent_client_assertions_expires_at_idx" ON "spent_client_assertions" ("expires_at");
      CREATE TABLE "pushed_requests" (
        "uri_hash" text NOT NULL,
        "client_id" uuid NOT NULL,
        "parameters" text NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "pushed_requests_pkey" PRIMARY KEY ("uri_hash")
      );
      CREATE INDEX "pushed_requests_expires_at_idx" ON "pushed_requests" ("expires_at");
      CREATE TABLE "device_codes" (
        "device_code_hash" text NOT NULL,
        "user_code_hash" text NOT NULL,
        "client_id" uuid NOT NULL,
        "scopes" text array NOT NULL,
        "resources" text array NOT NULL,
        "polled_at" TIMESTAMP WITH TIME ZONE,
        "decided_at" TIMESTAMP WITH TIME ZONE,
        "grant_id" uuid,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "device_codes_user_code_hash_key" UNIQUE ("user_code_hash"),
        CONSTRAINT "device_codes_pkey" PRIMARY KEY ("device_code_hash")
      );
      CREATE INDEX "device_codes_grant_id_idx" ON "device_codes" ("grant_id");
      CREATE INDEX "device_codes_expires_at_idx" ON "device_codes" ("expires_at");
      CREATE TABLE "revoked_access_tokens" (
        "jti" uuid NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "revoked_access_tokens_pkey" PRIMARY KEY ("jti")
      );
      CREATE INDEX "revoked_access_tokens_expires_at_idx" ON "revoked_access_tokens" ("expires_at");
      ALTER TABLE "sessions" ADD "client_id" uuid;
      ALTER TABLE "sessions" ADD "parent_id" uuid;
      ALTER TABLE "sessions" ADD "is_offline" boolean NOT NULL DEFAULT false;
      ALTER TABLE "sessions" ADD "scopes" text array NOT NULL DEFAULT '{}';
      ALTER TABLE "sessions" ADD "resources" text array NOT NULL DEFAULT '{}';
      CREATE INDEX "sessions_client_id_idx" ON "sessions" ("client_id") WHERE client_id IS NOT NULL;
      CREATE INDEX "sessions_parent_id_idx" ON "sessions" ("parent_id") WHERE parent_id IS NOT NULL;
      ALTER TABLE "sessions" ADD CONSTRAINT "sessions_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
      ALTER TABLE "consents" ADD CONSTRAINT "consents_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "consents" ADD CONSTRAINT "consents_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
      ALTER TABLE "authorization_codes" ADD CONSTRAINT "authorization_codes_grant_id_fkey"
        FOREIGN KEY ("grant_id") REFERENCES "sessions"("id") ON DELETE CASCADE;
      ALTER TABLE "spent_client_assertions" ADD CONSTRAINT "spent_client_assertions_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
      ALTER TABLE "pushed_requests" ADD CONSTRAINT "pushed_requests_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
      ALTER TABLE "device_codes" ADD CONSTRAINT "device_codes_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
      ALTER TABLE "device_codes" ADD CONSTRAINT "device_codes_grant_id_fkey"
        FOREIGN KEY ("grant_id") REFERENCES "sessions"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "device_codes" DROP CONSTRAINT "device_codes_grant_id_fkey";
      ALTER TABLE "device_codes" DROP CONSTRAINT "device_codes_client_id_fkey";
      ALTER TABLE "pushed_requests" DROP CONSTRAINT "pushed_requests_client_id_fkey";
      ALTER TABLE "spent_client_assertions" DROP CONSTRAINT "spent_client_assertions_client_id_fkey";
      ALTER TABLE "authorization_codes" DROP CONSTRAINT "authorization_codes_grant_id_fkey";
      ALTER TABLE "consents" DROP CONSTRAINT "consents_client_id_fkey";
      ALTER TABLE "consents" DROP CONSTRAINT "consents_user_id_fkey";
      ALTER TABLE "sessions" DROP CONSTRAINT "sessions_client_id_fkey";
      DROP INDEX "public"."sessions_parent_id_idx";
      DROP INDEX "public"."sessions_client_id_idx";
      ALTER TABLE "sessions" DROP COLUMN "resources";
      ALTER TABLE "sessions" DROP COLUMN "scopes";
      ALTER TABLE "sessions" DROP COLUMN "is_offline";
      ALTER TABLE "sessions" DROP COLUMN "parent_id";
      ALTER TABLE "sessions" DROP COLUMN "client_id";
      DROP INDEX "public"."revoked_access_tokens_expires_at_idx";
      DROP TABLE "revoked_access_tokens";
      DROP INDEX "public"."device_codes_expires_at_idx";
      DROP INDEX "public"."device_codes_grant_id_idx";
      DROP TABLE "device_codes";
      DROP INDEX "public"."pushed_requests_expires_at_idx";
      DROP TABLE "pushed_requests";
      DROP INDEX "public"."spent_client_assertions_expires_at_idx";
      DROP TABLE "spent_client_assertions";
      DROP INDEX "public"."authorization_codes_grant_id_idx";
      DROP TABLE "authorization_codes";
      DROP INDEX "public"."consents_user_id_client_id_idx";
      DROP INDEX "public"."consents_client_id_idx";
      DROP TABLE "consents";
    `);
  }
}
