import { Column, Entity, Index, Unique } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn, UpdatedAt } from '../../../platform/index.js';

@Entity('teams')
@Unique(['applicationId', 'name'])
export class Team {
  @IdColumn() id!: string;
  @Reference('applications') applicationId!: string;
  @Column('text') name!: string;
  @Column('text', { nullable: true }) description!: string | null;

  /** Only a label: each of the team's roles has a scope of its own. */
  @Column('text', { nullable: true }) scope!: string | null;

  @Column('jsonb', { nullable: true }) metadata!: object | null;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

@Entity('team_members')
@Unique(['teamId', 'subject'])
@Index(['subject', 'applicationId'])
export class TeamMember {
  @IdColumn() id!: string;
  @Reference('applications') applicationId!: string;
  @Reference('teams') teamId!: string;
  @Column('text') subject!: string;

  /** A user's, an operator's or an API key's id. */
  @Column('uuid', { nullable: true }) addedBy!: string | null;

  @CreatedAt() createdAt!: Date;
}

@Entity('team_roles')
@Index(['teamId', 'roleId', 'scope'], { unique: true })
// Nulls are distinct in the index above, so the global role needs one of its own.
@Index(['teamId', 'roleId'], { unique: true, where: 'scope IS NULL' })
export class TeamRole {
  @IdColumn() id!: string;
  @Reference('teams') teamId!: string;
  @Index() @Reference('roles') roleId!: string;
  @Column('text', { nullable: true }) scope!: string | null;
  @TimeColumn({ nullable: true }) expiresAt!: Date | null;
  @CreatedAt() createdAt!: Date;
}

/** Carried by what is cached for each member, so it stands for the team's roles. */
export const teamTag = (id: string): string => `team:${id}`;
