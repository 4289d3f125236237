import type { MigrationInterface, QueryRunner } from 'typeorm';

/** @param names the columns that are searched as they are, a line each */
function searchTrigger(names: string[]): string {
  return `
    CREATE OR REPLACE FUNCTION users_fill_search_text() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      NEW.search_text := lower(concat_ws(chr(10), ${names.map((name) => `NEW.${name}`).join(', ')},
        concat_ws(' ', NEW.given_name, NEW.family_name)));
      RETURN NEW;
    END $$;
    DROP TRIGGER users_fill_search_text ON "users";
    CREATE TRIGGER users_fill_search_text
      BEFORE INSERT OR UPDATE OF ${names.join(', ')}, given_name, family_name ON "users"
      FOR EACH ROW EXECUTE FUNCTION users_fill_search_text();`;
}

/** Reads and rewrites no row of `users`, however many there are. */
export class Usernames1798567100000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE "organizations" ADD "username_sign_in" boolean NOT NULL DEFAULT false;
      ALTER TABLE "users" ADD "username" text;
      CREATE TABLE "usernames" (
        "user_id" uuid NOT NULL,
        "organization_id" uuid NOT NULL,
        "key" text NOT NULL,
        CONSTRAINT "usernames_user_id_pkey" PRIMARY KEY ("user_id"),
        CONSTRAINT "usernames_user_id_fkey" FOREIGN KEY ("user_id")
          REFERENCES "users" ("id") ON DELETE CASCADE,
        CONSTRAINT "usernames_organization_id_fkey" FOREIGN KEY ("organization_id")
          REFERENCES "organizations" ("id") ON DELETE CASCADE
      );
      CREATE UNIQUE INDEX "usernames_organization_id_key_idx" ON "usernames" ("organization_id", "key");
      ${searchTrigger(['email', 'username', 'name', 'nickname'])}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ${searchTrigger(['email', 'name', 'nickname'])}
      DROP TABLE "usernames";
      ALTER TABLE "users" DROP COLUMN "username";
      ALTER TABLE "organizations" DROP COLUMN "username_sign_in";
    `);
  }
}
