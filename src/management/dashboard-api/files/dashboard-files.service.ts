import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';

export interface Asset {
  contentType: string;
  plain: Buffer;
  gzipped: Buffer;
}

const CONTENT_TYPES = new Map([
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
]);

/** No separator, so a name cannot leave the folder. */
const ASSET_NAME = /^[\w.-]{1,200}$/;

function pagePath(): string {
  return createRequire(import.meta.url).resolve('#dashboard');
}

async function readAsset(name: string): Promise<Asset | undefined> {
  const contentType = CONTENT_TYPES.get(path.extname(name));
  if (!contentType || !ASSET_NAME.test(name)) return undefined;
  try {
    const plain = await readFile(path.join(path.dirname(pagePath()), 'assets', name));
    return { contentType, plain, gzipped: await promisify(gzip)(plain, { level: 9 }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** What Vite built. An asset's name holds a hash of its content, so it is compressed only once. */
@Injectable()
export class DashboardFilesService {
  private readonly assets = new LRUCache<string, Asset>({ max: 500, fetchMethod: readAsset });

  /** Read each time, so that a rebuild shows without a restart. */
  page(): Promise<Buffer> {
    return readFile(pagePath());
  }

  asset(name: string): Promise<Asset | undefined> {
    return this.assets.fetch(name);
  }
}
