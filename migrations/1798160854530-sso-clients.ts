import type { MigrationInterface, QueryRunner } from 'typeorm';

export class SsoClients1798160854530 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "sso_client_icons" (
        "name" text NOT NULL,
        "sso_client_id" uuid NOT NULL,
        "media_type" text NOT NULL,
        "bytes" bytea NOT NULL,
        CONSTRAINT "sso_client_icons_pkey" PRIMARY KEY ("name")
      );
      CREATE UNIQUE INDEX "sso_client_icons_sso_client_id_idx" ON "sso_client_icons" ("sso_client_id");
      CREATE TABLE "sso_clients" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "public_id" text NOT NULL,
        "application_id" uuid NOT NULL,
        "organization_id" uuid NOT NULL,
        "name" text NOT NULL,
        "description" text,
        "redirect_url" text NOT NULL,
        "is_sso" boolean NOT NULL,
        "is_active" boolean NOT NULL,
        "required_permission" text,
        "icon_name" text,
        "sealed_secret" text NOT NULL,
        "sealed_old_secret" text,
        "grace_ends_at" TIMESTAMP WITH TIME ZONE,
        "last_used_at" TIMESTAMP WITH TIME ZONE,
        "deleted_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "sso_clients_public_id_key" UNIQUE ("public_id"),
        CONSTRAINT "sso_clients_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "sso_clients_application_id_idx" ON "sso_clients" ("application_id");
      CREATE INDEX "sso_clients_organization_id_idx" ON "sso_clients" ("organization_id");
      ALTER TABLE "sso_client_icons" ADD CONSTRAINT "sso_client_icons_sso_client_id_fkey"
        FOREIGN KEY ("sso_client_id") REFERENCES "sso_clients"("id") ON DELETE CASCADE;
      ALTER TABLE "sso_clients" ADD CONSTRAINT "sso_clients_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "sso_clients" ADD CONSTRAINT "sso_clients_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "sso_clients" DROP CONSTRAINT "sso_clients_organization_id_fkey";
      ALTER TABLE "sso_clients" DROP CONSTRAINT "sso_clients_application_id_fkey";
      ALTER TABLE "sso_client_icons" DROP CONSTRAINT "sso_client_icons_sso_client_id_fkey";
      DROP INDEX "public"."sso_clients_organization_id_idx";
      DROP INDEX "public"."sso_clients_application_id_idx";
      DROP TABLE "sso_clients";
      DROP INDEX "public"."sso_client_icons_sso_client_id_idx";
      DROP TABLE "sso_client_icons";
    `);
  }
}
