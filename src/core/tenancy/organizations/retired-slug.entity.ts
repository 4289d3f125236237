import { Entity, PrimaryColumn } from 'typeorm';

/** A deleted organization's slug. Whoever got it next would be the issuer that its clients trust. */
@Entity('retired_slugs')
export class RetiredSlug {
  @PrimaryColumn('text') slug!: string;
}
