import type { MigrationInterface, QueryRunner } from 'typeorm';
import { addIndexes, type OnlineIndex, removeIndexes } from './online-indexes.js';

const INDEXES: OnlineIndex[] = [
  {
    table: 'users',
    name: 'users_inactive_idx',
    definition: "(organization_id, id) WHERE status <> 'active' OR deleted_at IS NOT NULL",
  },
  {
    table: 'users',
    name: 'users_listed_idx',
    definition: '(organization_id, status) WHERE deleted_at IS NULL AND purged_at IS NULL',
  },
  { table: 'users', name: 'users_created_at_id_idx', definition: '(created_at, id)' },
  {
    table: 'sessions',
    name: 'sessions_of_organization_idx',
    definition: '(organization_id, created_at, expires_at, revoked_at)',
    replaces: 'sessions_organization_id_idx',
  },
  { table: 'sessions', name: 'sessions_created_at_idx', definition: '(created_at)' },
  { table: 'sessions', name: 'sessions_application_id_idx', definition: '(application_id)' },
  {
    table: 'role_assignments',
    name: 'role_assignments_expiring_idx',
    definition: '(role_id, expires_at) WHERE expires_at IS NOT NULL',
  },
  {
    table: 'role_assignments',
    name: 'role_assignments_listed_idx',
    definition: '(application_id, created_at, expires_at)',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_actor_id_position_idx',
    definition: '(actor_id, position) WHERE actor_id IS NOT NULL',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_type_position_idx',
    definition: '(type, position)',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_role_id_position_idx',
    definition: '(role_id, position) WHERE role_id IS NOT NULL',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_of_client_idx',
    definition: "((metadata ->> 'client_id'), position) WHERE metadata ->> 'client_id' IS NOT NULL",
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_position_created_at_idx',
    definition: '(position, created_at)',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_of_organization_idx',
    definition: '(organization_id, position, created_at, type)',
    replaces: 'audit_entries_organization_id_position_idx',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_of_application_idx',
    definition: '(application_id, position, created_at, type)',
    replaces: 'audit_entries_application_id_position_idx',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_counted_sign_ins_idx',
    definition:
      "(organization_id, created_at, type) WHERE type IN ('user.login', 'user.login_failed') AND metadata -> 'connection_id' IS NULL",
    replaces: 'audit_entries_sign_ins_idx',
  },
];

const REPLACED: OnlineIndex[] = [
  { table: 'sessions', name: 'sessions_organization_id_idx', definition: '(organization_id)' },
  {
    table: 'audit_entries',
    name: 'audit_entries_organization_id_position_idx',
    definition: '(organization_id, position)',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_application_id_position_idx',
    definition: '(application_id, position)',
  },
  {
    table: 'audit_entries',
    name: 'audit_entries_sign_ins_idx',
    definition:
      "(created_at, organization_id, type) WHERE type IN ('user.login', 'user.login_failed')",
  },
];

export class GrowthIndexes1798566000000 implements MigrationInterface {
  up(runner: QueryRunner): Promise<void> {
    return addIndexes(runner, INDEXES);
  }

  down(runner: QueryRunner): Promise<void> {
    return removeIndexes(runner, INDEXES, REPLACED);
  }
}
