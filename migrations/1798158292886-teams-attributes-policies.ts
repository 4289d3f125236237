import type { MigrationInterface, QueryRunner } from 'typeorm';

export class TeamsAttributesPolicies1798158292886 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "policies" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "permission_id" uuid NOT NULL,
        "name" text NOT NULL,
        "description" text,
        "expression" text NOT NULL,
        "expression_type" text NOT NULL DEFAULT 'json',
        "on_missing_attr" text NOT NULL DEFAULT 'deny',
        "is_active" boolean NOT NULL DEFAULT true,
        "priority" integer NOT NULL DEFAULT '0',
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "policies_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "policies_application_id_idx" ON "policies" ("application_id");
      CREATE INDEX "policies_permission_id_idx" ON "policies" ("permission_id");
      CREATE TABLE "policy_revisions" (
        "application_id" uuid NOT NULL,
        "revision" uuid NOT NULL,
        CONSTRAINT "policy_revisions_pkey" PRIMARY KEY ("application_id")
      );
      CREATE TABLE "teams" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "name" text NOT NULL,
        "description" text,
        "scope" text,
        "metadata" jsonb,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "teams_application_id_name_key" UNIQUE ("application_id", "name"),
        CONSTRAINT "teams_pkey" PRIMARY KEY ("id")
      );
      CREATE TABLE "team_members" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "application_id" uuid NOT NULL,
        "team_id" uuid NOT NULL,
        "subject" text NOT NULL,
        "added_by" uuid,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "team_members_team_id_subject_key" UNIQUE ("team_id", "subject"),
        CONSTRAINT "team_members_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "team_members_subject_application_id_idx" ON "team_members" ("subject", "application_id");
      CREATE TABLE "team_roles" (
        "id" uuid NOT NULL DEFAULT gen_random_uuid(),
        "team_id" uuid NOT NULL,
        "role_id" uuid NOT NULL,
        "scope" text,
        "expires_at" TIMESTAMP WITH TIME ZONE,
        "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
        CONSTRAINT "team_roles_pkey" PRIMARY KEY ("id")
      );
      CREATE INDEX "team_roles_role_id_idx" ON "team_roles" ("role_id");
      CREATE UNIQUE INDEX "team_roles_team_id_role_id_idx" ON "team_roles" ("team_id", "role_id") WHERE scope IS NULL;
      CREATE UNIQUE INDEX "team_roles_team_id_role_id_scope_idx" ON "team_roles" ("team_id", "role_id", "scope");
      CREATE TABLE "subject_attributes" (
        "subject" text NOT NULL,
        "application_id" uuid NOT NULL,
        "attributes" jsonb NOT NULL,
        CONSTRAINT "subject_attributes_pkey" PRIMARY KEY ("subject", "application_id")
      );
      CREATE INDEX "role_assignments_application_id_scope_idx" ON "role_assignments" ("application_id", "scope");
      ALTER TABLE "policies" ADD CONSTRAINT "policies_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "policies" ADD CONSTRAINT "policies_permission_id_fkey"
        FOREIGN KEY ("permission_id") REFERENCES "permissions"("id") ON DELETE RESTRICT;
      ALTER TABLE "policy_revisions" ADD CONSTRAINT "policy_revisions_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "teams" ADD CONSTRAINT "teams_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "team_members" ADD CONSTRAINT "team_members_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
      ALTER TABLE "team_members" ADD CONSTRAINT "team_members_team_id_fkey"
        FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE CASCADE;
      ALTER TABLE "team_roles" ADD CONSTRAINT "team_roles_team_id_fkey"
        FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE CASCADE;
      ALTER TABLE "team_roles" ADD CONSTRAINT "team_roles_role_id_fkey"
        FOREIGN KEY ("role_id") REFERENCES "roles"("id") ON DELETE CASCADE;
      ALTER TABLE "subject_attributes" ADD CONSTRAINT "subject_attributes_application_id_fkey"
        FOREIGN KEY ("application_id") REFERENCES "applications"("id") ON DELETE CASCADE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "subject_attributes" DROP CONSTRAINT "subject_attributes_application_id_fkey";
      ALTER TABLE "team_roles" DROP CONSTRAINT "team_roles_role_id_fkey";
      ALTER TABLE "team_roles" DROP CONSTRAINT "team_roles_team_id_fkey";
      ALTER TABLE "team_members" DROP CONSTRAINT "team_members_team_id_fkey";
      ALTER TABLE "team_members" DROP CONSTRAINT "team_members_application_id_fkey";
      ALTER TABLE "teams" DROP CONSTRAINT "teams_application_id_fkey";
      ALTER TABLE "policy_revisions" DROP CONSTRAINT "policy_revisions_application_id_fkey";
      ALTER TABLE "policies" DROP CONSTRAINT "policies_permission_id_fkey";
      ALTER TABLE "policies" DROP CONSTRAINT "policies_application_id_fkey";
      DROP INDEX "public"."role_assignments_application_id_scope_idx";
      DROP TABLE "subject_attributes";
      DROP INDEX "public"."team_roles_team_id_role_id_scope_idx";
      DROP INDEX "public"."team_roles_team_id_role_id_idx";
      DROP INDEX "public"."team_roles_role_id_idx";
      DROP TABLE "team_roles";
      DROP INDEX "public"."team_members_subject_application_id_idx";
      DROP TABLE "team_members";
      DROP TABLE "teams";
      DROP TABLE "policy_revisions";
      DROP INDEX "public"."policies_permission_id_idx";
      DROP INDEX "public"."policies_application_id_idx";
      DROP TABLE "policies";
    `);
  }
}
