import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Clients1798158494941 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "clients" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "public_id" text NOT NULL,
        "application_id" uuid NOT NULL,
        "organization_id" uuid NOT NULL,
        "name" text NOT NULL,
        "description" text,
        "logo_url" text,
        "status" text NOT NULL DEFAULT 'active',
        "type" text NOT NULL,
        "auth_method" text NOT NULL,
        "jwks" jsonb,
        "redirect_uris" text array NOT NULL,
        "origins" text array NOT NULL,
        "post_logout_redirect_uris" text array NOT NULL,
        "backchannel_logout_uri" text,
        "initiate_login_uri" text,
        "grant_types" text array NOT NULL,
        "allowed_scopes" text array NOT NULL,
        "machine_scopes" text array NOT NULL,
        "allowed_resources" text array NOT NULL,
        "require_pkce" boolean NOT NULL,
        "required_permission" text,
        "skip_consent" boolean NOT NULL,
        "claims_in_id_token" boolean NOT NULL,
        "login_methods" text array,
        "branding" jsonb NOT NULL DEFAULT '{}',
        "self_registered" boolean NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "clients_public_id_key" UNIQUE ("public_id"),
        CONSTRAINT "clients_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "clients_application_id_idx" ON "clients" ("application_id");
      CREATE INDEX "clients_organization_id_idx" ON "clients" ("organization_id");
      CREATE INDEX "clients_expires_at_idx" ON "clients" ("expires_at") WHERE expires_at IS NOT NULL;
      CREATE TABLE "client_secrets" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "client_id" uuid NOT NULL,
        "secret_hash" text NOT NULL,
        "label" text,
        "expires_at" TIMESTAMP WITH TIME ZONE,
        "revoked_at" TIMESTAMP WITH TIME ZONE,
        "last_used_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "client_secrets_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "client_secrets_client_id_idx" ON "client_secrets" ("client_id");
      ALTER TABLE "organizations" ADD "dynamic_registration_application_id" uuid;
      ALTER TABLE "organizations" ADD CONSTRAINT "organizations_dynamic_registration_application_id_fkey"
        FOREIGN KEY ("dynamic_registration_application_id") REFERENCES "applications"("id") ON DELETE SET NULL;
      ALTER TABLE "clients" ADD CONSTRAINT "clients_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "clients" ADD CONSTRAINT "clients_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "client_secrets" ADD CONSTRAINT "client_secrets_client_id_fkey"
        FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "client_secrets" DROP CONSTRAINT "client_secrets_client_id_fkey";
      ALTER TABLE "clients" DROP CONSTRAINT "clients_organization_id_fkey";
      ALTER TABLE "clients" DROP CONSTRAINT "clients_application_id_fkey";
      ALTER TABLE "organizations" DROP CONSTRAINT "organizations_dynamic_registration_application_id_fkey";
      ALTER TABLE "organizations" DROP COLUMN "dynamic_registration_application_id";
      DROP INDEX "public"."client_secrets_client_id_idx";
      DROP TABLE "client_secrets";
      DROP INDEX "public"."clients_expires_at_idx";
      DROP INDEX "public"."clients_organization_id_idx";
      DROP INDEX "public"."clients_application_id_idx";
      DROP TABLE "clients";
    `);
  }
}
