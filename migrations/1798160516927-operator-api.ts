import type { MigrationInterface, QueryRunner } from 'typeorm';

export class OperatorApi1798160516927 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE "retired_slugs" (
        "slug" text NOT NULL,
        CONSTRAINT "retired_slugs_pkey" PRIMARY KEY ("slug")
      );
      ALTER TABLE "permissions" ADD "display_name" text;
      ALTER TABLE "roles" ADD "assignable_by_organizations" boolean NOT NULL DEFAULT false;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "roles" DROP COLUMN "assignable_by_organizations";
      ALTER TABLE "permissions" DROP COLUMN "display_name";
      DROP TABLE "retired_slugs";
    `);
  }
}
