import type { MigrationInterface, QueryRunner } from 'typeorm';
import { addIndexes, type OnlineIndex, removeIndexes } from './online-indexes.js';

const IN_A_WORKSPACE = 'WHERE workspace_id IS NOT NULL';

const INDEXES: OnlineIndex[] = [
  {
    table: 'roles',
    name: 'roles_workspace_id_idx',
    definition: `(workspace_id) ${IN_A_WORKSPACE}`,
  },
  {
    table: 'roles',
    name: 'roles_listed_idx',
    definition: '(application_id, name) WHERE workspace_id IS NULL',
  },
  {
    table: 'teams',
    name: 'teams_workspace_id_idx',
    definition: `(workspace_id) ${IN_A_WORKSPACE}`,
  },
  {
    table: 'team_roles',
    name: 'team_roles_scope_idx',
    definition: '(scope) WHERE scope IS NOT NULL',
  },
  {
    table: 'invitations',
    name: 'invitations_workspace_id_email_idx',
    definition: `(workspace_id, email) ${IN_A_WORKSPACE}`,
  },
  {
    table: 'invitations',
    name: 'invitations_organization_id_email_idx',
    definition: `(organization_id, email) ${IN_A_WORKSPACE}`,
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_workspace_id_position_idx',
    definition: `(workspace_id, position) ${IN_A_WORKSPACE}`,
  },
];

export class Workspaces1798567000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE workspaces (
        id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
        organization_id uuid NOT NULL REFERENCES organizations ON DELETE CASCADE,
        name text NOT NULL,
        slug text NOT NULL,
        scope text NOT NULL,
        logo_url text,
        metadata jsonb,
        status text NOT NULL DEFAULT 'active',
        members_count integer NOT NULL DEFAULT 0,
        created_at timestamptz NOT NULL DEFAULT now(),
        updated_at timestamptz NOT NULL DEFAULT now(),
        UNIQUE (organization_id, slug),
        UNIQUE (organization_id, scope)
      );
      CREATE INDEX ON workspaces (organization_id, name, id);

      CREATE TABLE workspace_members (
        workspace_id uuid NOT NULL REFERENCES workspaces ON DELETE CASCADE,
        user_id uuid NOT NULL REFERENCES users ON DELETE CASCADE,
        source text NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (workspace_id, user_id)
      );
      CREATE INDEX ON workspace_members (user_id);
      CREATE INDEX ON workspace_members (workspace_id, created_at, user_id);

      ALTER TABLE roles ADD workspace_id uuid REFERENCES workspaces ON DELETE CASCADE;
      ALTER TABLE teams
        ALTER application_id DROP NOT NULL,
        ADD organization_id uuid REFERENCES organizations ON DELETE CASCADE,
        ADD workspace_id uuid REFERENCES workspaces ON DELETE CASCADE,
        ADD CONSTRAINT teams_owner_check CHECK ((application_id IS NULL) <> (organization_id IS NULL));
      CREATE UNIQUE INDEX ON teams (organization_id, name) WHERE organization_id IS NOT NULL;
      ALTER TABLE team_members ALTER application_id DROP NOT NULL;

      ALTER TABLE invitations
        ALTER user_id DROP NOT NULL,
        ADD sent_as text,
        ADD workspace_id uuid REFERENCES workspaces ON DELETE CASCADE;
      ALTER TABLE clients ADD allowed_groups uuid[];
      ALTER TABLE sessions ADD workspace_id uuid;
      ALTER TABLE audit_entries ADD workspace_id uuid, ADD acting_user_id uuid;
    `);
    await addIndexes(runner, INDEXES);
  }

  async down(runner: QueryRunner): Promise<void> {
    await removeIndexes(runner, INDEXES, []);
    await runner.query(`
      DELETE FROM workspaces;
      DELETE FROM teams WHERE application_id IS NULL;
      ALTER TABLE audit_entries DROP workspace_id, DROP acting_user_id;
      ALTER TABLE sessions DROP workspace_id;
      ALTER TABLE clients DROP allowed_groups;
      ALTER TABLE invitations DROP workspace_id, DROP sent_as, ALTER user_id SET NOT NULL;
      ALTER TABLE team_members ALTER application_id SET NOT NULL;
      ALTER TABLE teams DROP workspace_id, DROP organization_id, ALTER application_id SET NOT NULL;
      ALTER TABLE roles DROP workspace_id;
      DROP TABLE workspace_members, workspaces;
    `);
  }
}
