import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A key that protects stored secrets, itself encrypted by `MASTER_KEY`. */
@Entity('data_keys')
export class DataKey {
  @PrimaryColumn('text')
  purpose!: 'encryption' | 'hashing';

  @Column('text')
  wrapped!: string;
}
