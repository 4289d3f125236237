import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CustomClaims1798159761665 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "claim_definitions" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "name" text NOT NULL,
        "type" text NOT NULL,
        "description" text,
        "in_id_token" boolean NOT NULL DEFAULT false,
        "in_access_token" boolean NOT NULL DEFAULT true,
        "in_userinfo" boolean NOT NULL DEFAULT true,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "claim_definitions_application_id_name_key" UNIQUE ("application_id", "name"),
        CONSTRAINT "claim_definitions_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "claim_values" (
        "user_id" uuid NOT NULL,
        "claim_id" uuid NOT NULL,
        "value" jsonb NOT NULL,
        CONSTRAINT "claim_values_pkey" PRIMARY KEY ("user_id", "claim_id")
      );
      CREATE INDEX "claim_values_claim_id_idx" ON "claim_values" ("claim_id");
      ALTER TABLE "claim_definitions" ADD CONSTRAINT "claim_definitions_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "claim_values" ADD CONSTRAINT "claim_values_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "claim_values" ADD CONSTRAINT "claim_values_claim_id_fkey"
        FOREIGN KEY ("claim_id") REFERENCES "claim_definitions"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "claim_values" DROP CONSTRAINT "claim_values_claim_id_fkey";
      ALTER TABLE "claim_values" DROP CONSTRAINT "claim_values_user_id_fkey";
      ALTER TABLE "claim_definitions" DROP CONSTRAINT "claim_definitions_application_id_fkey";
      DROP INDEX "public"."claim_values_claim_id_idx";
      DROP TABLE "claim_values";
      DROP TABLE "claim_definitions";
    `);
  }
}
