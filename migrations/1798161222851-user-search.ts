import type { MigrationInterface, QueryRunner } from 'typeorm';

export class UserSearch1798161222851 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "users" ADD "search_text" text NOT NULL DEFAULT '';
      CREATE FUNCTION users_fill_search_text() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN
        NEW.search_text := lower(concat_ws(chr(10), NEW.email, NEW.name, NEW.nickname,
          concat_ws(' ', NEW.given_name, NEW.family_name)));
        RETURN NEW;
      END $$;
      CREATE TRIGGER users_fill_search_text
        BEFORE INSERT OR UPDATE OF "email", "name", "nickname", "given_name", "family_name" ON "users"
        FOR EACH ROW EXECUTE FUNCTION users_fill_search_text();
      DROP INDEX "public"."users_organization_id_created_at_idx";
      CREATE INDEX "users_organization_id_created_at_id_idx" ON "users" ("organization_id", "created_at", "id");
      UPDATE "users" SET "name" = "name";
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX "public"."users_organization_id_created_at_id_idx";
      CREATE INDEX "users_organization_id_created_at_idx" ON "users" ("organization_id", "created_at");
      DROP TRIGGER users_fill_search_text ON "users";
      DROP FUNCTION users_fill_search_text;
      ALTER TABLE "users" DROP COLUMN "search_text";
    `);
  }
}
