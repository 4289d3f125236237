import type { MigrationInterface, QueryRunner } from 'typeorm';

export class LauncherTokens1798161250106 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "launcher_tokens" (
        "token_hash" text NOT NULL,
        "sso_client_id" uuid NOT NULL,
        "user_id" uuid NOT NULL,
        "session_id" uuid NOT NULL,
        "secret_hash" text NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "launcher_tokens_pkey" PRIMARY KEY ("token_hash")
      );
      CREATE INDEX "launcher_tokens_sso_client_id_idx" ON "launcher_tokens" ("sso_client_id");
      CREATE INDEX "launcher_tokens_user_id_idx" ON "launcher_tokens" ("user_id");
      CREATE INDEX "launcher_tokens_session_id_idx" ON "launcher_tokens" ("session_id");
      CREATE INDEX "launcher_tokens_expires_at_idx" ON "launcher_tokens" ("expires_at");
      CREATE TABLE "launcher_pending_codes" (
        "user_id" uuid NOT NULL,
        "sso_client_id" uuid NOT NULL,
        "sealed_challenge" text NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "launcher_pending_codes_pkey" PRIMARY KEY ("user_id", "sso_client_id")
      );
      CREATE INDEX "launcher_pending_codes_expires_at_idx" ON "launcher_pending_codes" ("expires_at");
      ALTER TABLE "launcher_tokens" ADD CONSTRAINT "launcher_tokens_sso_client_id_fkey"
        FOREIGN KEY ("sso_client_id") REFERENCES "sso_clients"("id") ON DELETE CASCADE;
      ALTER TABLE "launcher_tokens" ADD CONSTRAINT "launcher_tokens_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "launcher_tokens" ADD CONSTRAINT "launcher_tokens_session_id_fkey"
        FOREIGN KEY ("session_id") REFERENCES "sessions"("id") ON DELETE CASCADE;
      ALTER TABLE "launcher_pending_codes" ADD CONSTRAINT "launcher_pending_codes_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "launcher_pending_codes" ADD CONSTRAINT "launcher_pending_codes_sso_client_id_fkey"
        FOREIGN KEY ("sso_client_id") REFERENCES "sso_clients"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "launcher_pending_codes" DROP CONSTRAINT "launcher_pending_codes_sso_client_id_fkey";
      ALTER TABLE "launcher_pending_codes" DROP CONSTRAINT "launcher_pending_codes_user_id_fkey";
      ALTER TABLE "launcher_tokens" DROP CONSTRAINT "launcher_tokens_session_id_fkey";
      ALTER TABLE "launcher_tokens" DROP CONSTRAINT "launcher_tokens_user_id_fkey";
      ALTER TABLE "launcher_tokens" DROP CONSTRAINT "launcher_tokens_sso_client_id_fkey";
      DROP INDEX "public"."launcher_pending_codes_expires_at_idx";
      DROP TABLE "launcher_pending_codes";
      DROP INDEX "public"."launcher_tokens_expires_at_idx";
      DROP INDEX "public"."launcher_tokens_session_id_idx";
      DROP INDEX "public"."launcher_tokens_user_id_idx";
      DROP INDEX "public"."launcher_tokens_sso_client_id_idx";
      DROP TABLE "launcher_tokens";
    `);
  }
}
