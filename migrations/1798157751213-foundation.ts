import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Foundation1798157751213 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "data_keys" (
        "purpose" text NOT NULL,
        "wrapped" text NOT NULL,
        CONSTRAINT "data_keys_pkey" PRIMARY KEY ("purpose")
      );
      CREATE TABLE "changes" (
        "number" bigint NOT NULL,
        "stamp" uuid NOT NULL,
        "tags" text array NOT NULL,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "changes_pkey" PRIMARY KEY ("number")
      );
      CREATE TABLE "change_counter" (
        "id" boolean NOT NULL DEFAULT true,
        "number" bigint NOT NULL,
        CONSTRAINT "change_counter_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "api_keys" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "name" text,
        "secret_hash" text NOT NULL,
        "key_prefix" text NOT NULL,
        "permissions" text array NOT NULL,
        "last_used_at" TIMESTAMP WITH TIME ZONE,
        "expires_at" TIMESTAMP WITH TIME ZONE,
        "revoked_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "api_keys_secret_hash_key" UNIQUE ("secret_hash"),
        CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "api_keys_application_id_idx" ON "api_keys" ("application_id");
      CREATE TABLE "applications" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "organization_id" uuid NOT NULL,
        "name" text NOT NULL,
        "slug" text NOT NULL,
        "description" text,
        "status" text NOT NULL DEFAULT 'active',
        "settings" jsonb NOT NULL DEFAULT '{}',
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "applications_slug_key" UNIQUE ("slug"),
        CONSTRAINT "applications_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "applications_organization_id_idx" ON "applications" ("organization_id");
      CREATE TABLE "audit_entries" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "position" BIGSERIAL NOT NULL,
        "type" text NOT NULL,
        "actor_id" uuid,
        "organization_id" uuid,
        "application_id" uuid,
        "user_id" text,
        "role_id" uuid,
        "metadata" jsonb NOT NULL,
        "ip_address" text,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "audit_entries_position_key" UNIQUE ("position"),
        CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "audit_entries_created_at_idx" ON "audit_entries" ("created_at");
      CREATE INDEX "audit_entries_user_id_position_idx" ON "audit_entries" ("user_id", "position");
      CREATE INDEX "audit_entries_organization_id_position_idx" ON "audit_entries" ("organization_id", "position");
      CREATE INDEX "audit_entries_application_id_position_idx" ON "audit_entries" ("application_id", "position");
      CREATE TABLE "outbox" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "topic" text NOT NULL,
        "lane" text NOT NULL,
        "payload" jsonb NOT NULL,
        "user_id" text,
        "attempts" integer NOT NULL DEFAULT '0',
        "due_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        "lease" uuid,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "outbox_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "outbox_lane_idx" ON "outbox" ("lane") WHERE lease IS NOT NULL;
      CREATE INDEX "outbox_lane_due_at_idx" ON "outbox" ("lane", "due_at");
      CREATE TABLE "organizations" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "name" text NOT NULL,
        "slug" text NOT NULL,
        "status" text NOT NULL DEFAULT 'active',
        "signing_alg" text NOT NULL DEFAULT 'RS256',
        "registration_enabled" boolean NOT NULL DEFAULT false,
        "allowed_email_domains" text array NOT NULL DEFAULT '{}',
        "require_email_verification" boolean NOT NULL DEFAULT false,
        "default_locale" text NOT NULL DEFAULT 'en',
        "login_methods" text array NOT NULL,
        "two_factor_policy" text NOT NULL DEFAULT 'optional',
        "branding" jsonb NOT NULL DEFAULT '{}',
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "organizations_slug_key" UNIQUE ("slug"),
        CONSTRAINT "organizations_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "configuration" (
        "key" text NOT NULL,
        "value" jsonb NOT NULL,
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "configuration_pkey" PRIMARY KEY ("key")
      );
      CREATE TABLE "users" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "organization_id" uuid NOT NULL,
        "email" text NOT NULL,
        "email_verified_at" TIMESTAMP WITH TIME ZONE,
        "status" text NOT NULL DEFAULT 'active',
        "self_registered" boolean NOT NULL DEFAULT false,
        "credentials_epoch" integer NOT NULL DEFAULT '0',
        "name" text,
        "given_name" text,
        "family_name" text,
        "nickname" text,
        "phone_number" text,
        "locale" text,
        "picture" text,
        "metadata" jsonb,
        "external_id" text,
        "last_login_at" TIMESTAMP WITH TIME ZONE,
        "deleted_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "users_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "users_organization_id_created_at_idx" ON "users" ("organization_id", "created_at");
      CREATE UNIQUE INDEX "users_organization_id_email_idx" ON "users" ("organization_id", "email") WHERE deleted_at IS NULL;
      CREATE TABLE "role_assignments" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "role_id" uuid NOT NULL,
        "subject" text NOT NULL,
        "scope" text,
        "expires_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "role_assignments_pkey" PRIMARY KEY ("id")
      );
      CREATE UNIQUE INDEX "role_assignments_role_id_subject_idx" ON "role_assignments" ("role_id", "subject") WHERE scope IS NULL;
      CREATE UNIQUE INDEX "role_assignments_role_id_subject_scope_idx" ON "role_assignments" ("role_id", "subject", "scope");
      CREATE INDEX "role_assignments_subject_application_id_idx" ON "role_assignments" ("subject", "application_id");
      CREATE TABLE "permissions" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "name" text NOT NULL,
        "description" text,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "permissions_application_id_name_key" UNIQUE ("application_id", "name"),
        CONSTRAINT "permissions_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "roles" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "name" text NOT NULL,
        "display_name" text NOT NULL,
        "description" text,
        "is_system" boolean NOT NULL DEFAULT false,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "roles_application_id_name_key" UNIQUE ("application_id", "name"),
        CONSTRAINT "roles_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "role_permissions" (
        "role_id" uuid NOT NULL,
        "permission_id" uuid NOT NULL,
        CONSTRAINT "role_permissions_pkey" PRIMARY KEY ("role_id", "permission_id")
      );
      CREATE INDEX "role_permissions_permission_id_idx" ON "role_permissions" ("permission_id");
      CREATE TABLE "signing_keys" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "organization_id" uuid NOT NULL,
        "algorithm" text NOT NULL,
        "status" text NOT NULL,
        "private_key" text NOT NULL,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "retired_at" TIMESTAMP WITH TIME ZONE,
        CONSTRAINT "signing_keys_pkey" PRIMARY KEY ("id")
      );
      CREATE UNIQUE INDEX "signing_keys_organization_id_status_idx" ON "signing_keys" ("organization_id", "status") WHERE status <> 'retired';
      CREATE INDEX "signing_keys_organization_id_idx" ON "signing_keys" ("organization_id");
      CREATE TABLE "sessions" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "kind" text NOT NULL,
        "user_id" uuid NOT NULL,
        "organization_id" uuid NOT NULL,
        "application_id" uuid,
        "cookie_hash" text,
        "method" text NOT NULL,
        "amr" text array NOT NULL,
        "remember_me" boolean NOT NULL,
        "ip_address" text,
        "user_agent" text,
        "authenticated_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        "last_used_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        "revoked_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "sessions_user_id_idx" ON "sessions" ("user_id");
      CREATE INDEX "sessions_organization_id_idx" ON "sessions" ("organization_id");
      CREATE UNIQUE INDEX "sessions_cookie_hash_idx" ON "sessions" ("cookie_hash") WHERE cookie_hash IS NOT NULL;
      CREATE INDEX "sessions_expires_at_idx" ON "sessions" ("expires_at");
      CREATE TABLE "refresh_tokens" (
        "token_hash" text NOT NULL,
        "session_id" uuid NOT NULL,
        "spent_at" TIMESTAMP WITH TIME ZONE,
        CONSTRAINT "refresh_tokens_pkey" PRIMARY KEY ("token_hash")
      );
      CREATE INDEX "refresh_tokens_session_id_idx" ON "refresh_tokens" ("session_id");
      CREATE TABLE "lockouts" (
        "counter" text NOT NULL,
        "failures" integer NOT NULL,
        "locked_until" TIMESTAMP WITH TIME ZONE,
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "lockouts_pkey" PRIMARY KEY ("counter")
      );
      CREATE TABLE "passwords" (
        "user_id" uuid NOT NULL,
        "hash" text NOT NULL,
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "passwords_pkey" PRIMARY KEY ("user_id")
      );
      CREATE TABLE "setup_tokens" (
        "token_hash" text NOT NULL,
        "expires_at" TIMESTAMP WITH TIME ZONE NOT NULL,
        CONSTRAINT "setup_tokens_pkey" PRIMARY KEY ("token_hash")
      );
      ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "applications" ADD CONSTRAINT "applications_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "users" ADD CONSTRAINT "users_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "role_assignments" ADD CONSTRAINT "role_assignments_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "role_assignments" ADD CONSTRAINT "role_assignments_role_id_fkey"
        FOREIGN KEY ("role_id") REFERENCES "roles"("id") ON DELETE CASCADE;
      ALTER TABLE "permissions" ADD CONSTRAINT "permissions_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "roles" ADD CONSTRAINT "roles_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "role_permissions" ADD CONSTRAINT "role_permissions_role_id_fkey"
        FOREIGN KEY ("role_id") REFERENCES "roles"("id") ON DELETE CASCADE;
      ALTER TABLE "role_permissions" ADD CONSTRAINT "role_permissions_permission_id_fkey"
        FOREIGN KEY ("permission_id") REFERENCES "permissions"("id") ON DELETE CASCADE;
      ALTER TABLE "signing_keys" ADD CONSTRAINT "signing_keys_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
      ALTER TABLE "sessions" ADD CONSTRAINT "sessions_organization_id_fkey"
        FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE;
      ALTER TABLE "sessions" ADD CONSTRAINT "sessions_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "refresh_tokens" ADD CONSTRAINT "refresh_tokens_session_id_fkey"
        FOREIGN KEY ("session_id") REFERENCES "sessions"("id") ON DELETE CASCADE;
      ALTER TABLE "passwords" ADD CONSTRAINT "passwords_user_id_fkey"
        FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE;
    `);
    // A reader of the change feed always holds on to a row, so there must be a first one.
    await runner.query(`
      INSERT INTO change_counter (number) VALUES (0);
      INSERT INTO changes (number, stamp, tags) VALUES (0, gen_random_uuid(), '{}');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "passwords" DROP CONSTRAINT "passwords_user_id_fkey";
      ALTER TABLE "refresh_tokens" DROP CONSTRAINT "refresh_tokens_session_id_fkey";
      ALTER TABLE "sessions" DROP CONSTRAINT "sessions_application_id_fkey";
      ALTER TABLE "sessions" DROP CONSTRAINT "sessions_organization_id_fkey";
      ALTER TABLE "sessions" DROP CONSTRAINT "sessions_user_id_fkey";
      ALTER TABLE "signing_keys" DROP CONSTRAINT "signing_keys_organization_id_fkey";
      ALTER TABLE "role_permissions" DROP CONSTRAINT "role_permissions_permission_id_fkey";
      ALTER TABLE "role_permissions" DROP CONSTRAINT "role_permissions_role_id_fkey";
      ALTER TABLE "roles" DROP CONSTRAINT "roles_application_id_fkey";
      ALTER TABLE "permissions" DROP CONSTRAINT "permissions_application_id_fkey";
      ALTER TABLE "role_assignments" DROP CONSTRAINT "role_assignments_role_id_fkey";
      ALTER TABLE "role_assignments" DROP CONSTRAINT "role_assignments_application_id_fkey";
      ALTER TABLE "users" DROP CONSTRAINT "users_organization_id_fkey";
      ALTER TABLE "applications" DROP CONSTRAINT "applications_organization_id_fkey";
      ALTER TABLE "api_keys" DROP CONSTRAINT "api_keys_application_id_fkey";
      DROP TABLE "setup_tokens";
      DROP TABLE "passwords";
      DROP TABLE "lockouts";
      DROP INDEX "public"."refresh_tokens_session_id_idx";
      DROP TABLE "refresh_tokens";
      DROP INDEX "public"."sessions_expires_at_idx";
      DROP INDEX "public"."sessions_cookie_hash_idx";
      DROP INDEX "public"."sessions_organization_id_idx";
      DROP INDEX "public"."sessions_user_id_idx";
      DROP TABLE "sessions";
      DROP INDEX "public"."signing_keys_organization_id_idx";
      DROP INDEX "public"."signing_keys_organization_id_status_idx";
      DROP TABLE "signing_keys";
      DROP INDEX "public"."role_permissions_permission_id_idx";
      DROP TABLE "role_permissions";
      DROP TABLE "roles";
      DROP TABLE "permissions";
      DROP INDEX "public"."role_assignments_subject_application_id_idx";
      DROP INDEX "public"."role_assignments_role_id_subject_scope_idx";
      DROP INDEX "public"."role_assignments_role_id_subject_idx";
      DROP TABLE "role_assignments";
      DROP INDEX "public"."users_organization_id_email_idx";
      DROP INDEX "public"."users_organization_id_created_at_idx";
      DROP TABLE "users";
      DROP TABLE "configuration";
      DROP TABLE "organizations";
      DROP INDEX "public"."outbox_lane_due_at_idx";
      DROP INDEX "public"."outbox_lane_idx";
      DROP TABLE "outbox";
      DROP INDEX "public"."audit_entries_application_id_position_idx";
      DROP INDEX "public"."audit_entries_organization_id_position_idx";
      DROP INDEX "public"."audit_entries_user_id_position_idx";
      DROP INDEX "public"."audit_entries_created_at_idx";
      DROP TABLE "audit_entries";
      DROP INDEX "public"."applications_organization_id_idx";
      DROP TABLE "applications";
      DROP INDEX "public"."api_keys_application_id_idx";
      DROP TABLE "api_keys";
      DROP TABLE "change_counter";
      DROP TABLE "changes";
      DROP TABLE "data_keys";
    `);
  }
}
