import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Reference } from '../../../platform/index.js';

export type AttributeMap = Record<string, unknown>;

/** What an application knows of a subject, for its policies. The subject cannot edit it. */
@Entity('subject_attributes')
export class SubjectAttributes {
  @PrimaryColumn('text') subject!: string;
  @Reference('applications', { primary: true }) applicationId!: string;
  @Column('jsonb') attributes!: AttributeMap;
}
