import fs from 'node:fs';
import path from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { syncDirectory, syncTree } from './durable-fs.js';

/** The major version inside the pinned PGlite. PostgreSQL opens no other major's files. */
const POSTGRES_MAJOR = '19';

/** Returns the path of a cluster that this PGlite can open. The caller holds the directory lock. */
export async function prepareCluster(dataDir: string): Promise<string> {
  const clusterDir = path.join(dataDir, 'postgres');
  if (!fs.existsSync(clusterDir) || fs.readdirSync(clusterDir).length === 0) {
    await createCluster(clusterDir);
  }
  checkVersion(clusterDir);
  return clusterDir;
}

/** Builds the cluster aside and renames it, so that a crash leaves a whole cluster or none. */
async function createCluster(clusterDir: string): Promise<void> {
  const draftDir = `${clusterDir}.init`;
  fs.rmSync(draftDir, { recursive: true, force: true });
  fs.mkdirSync(draftDir, { mode: 0o700 });

  const draft = await PGlite.create(draftDir);
  // Nothing could ever vacuum the templates, and they would hold back transaction ID freezing.
  for (const template of ['template0', 'template1']) {
    await draft.exec(`ALTER DATABASE ${template} IS_TEMPLATE false`);
    await draft.exec(`DROP DATABASE ${template}`);
  }
  await draft.close();

  syncTree(draftDir);
  if (fs.existsSync(clusterDir)) fs.rmdirSync(clusterDir);
  fs.renameSync(draftDir, clusterDir);
  syncDirectory(path.dirname(clusterDir));
}

function checkVersion(clusterDir: string): void {
  const versionFile = path.join(clusterDir, 'PG_VERSION');
  // PGlite would initialise a new cluster on top of whatever is there.
  if (!fs.existsSync(versionFile)) {
    throw new Error(
      `${clusterDir} holds files but no PG_VERSION, so it is not a whole cluster. ` +
        'Restore it from a backup, or move it away to start empty.',
    );
  }
  const major = fs.readFileSync(versionFile, 'utf8').trim();
  if (major !== POSTGRES_MAJOR) {
    throw new Error(
      `${clusterDir} was written by PostgreSQL ${major}, and this release of Doorwell embeds ` +
        `PostgreSQL ${POSTGRES_MAJOR}. Open it with the release that created it.`,
    );
  }
}
