import type { MigrationInterface } from 'typeorm';

/** Does nothing: `growth-indexes` builds its index without stopping writes. Backups still name it. */
export class CountedSignIns1798563100000 implements MigrationInterface {
  async up(): Promise<void> {}

  async down(): Promise<void> {}
}
