import { Column, Entity, PrimaryColumn } from 'typeorm';
import { UpdatedAt } from '../../../platform/index.js';

/** A key that differs from its default. */
@Entity('configuration')
export class ConfigurationEntry {
  @PrimaryColumn('text') key!: string;
  @Column('jsonb') value!: unknown;
  @UpdatedAt() updatedAt!: Date;
}
