import fs from 'node:fs/promises';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import {
  notFound,
  type PageQuery,
  pageWindow,
  Settings,
  type Slice,
} from '../../platform/index.js';
import type { MailFileContentView } from './mail.dto.js';

/** The time and the message's id. Nothing else is ever opened, so no name leads out of the folder. */
const FILE_NAME = /^\d{4}-\d\d-\d\dT\d{6}\.\d{3}Z-[0-9a-f-]{36}\.eml$/;

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}

/** `DATA_DIR/mail`, where mail goes when there is no SMTP server. */
@Injectable()
export class MailFilesService {
  readonly directory: string;

  constructor(private readonly settings: Settings) {
    this.directory = path.join(settings.dataDir, 'mail');
  }

  /** @returns the file's name */
  async write(id: string, source: Parameters<typeof fs.writeFile>[1]): Promise<string> {
    const name = `${new Date().toISOString().replaceAll(':', '')}-${id}.eml`;
    const draft = path.join(this.directory, `.${id}`);
    await fs.mkdir(this.directory, { recursive: true, mode: 0o700 });
    // Renamed into place, so that whoever watches the directory never reads half a mail.
    await fs.writeFile(draft, source, { mode: 0o600 });
    await fs.rename(draft, path.join(this.directory, name));
    return name;
  }

  async list(query: PageQuery): Promise<Slice<MailFileContentView>> {
    this.assertReadable();
    const entries = (await fs.readdir(this.directory).catch(ignoreMissing)) ?? [];
    const names = entries.filter((name) => FILE_NAME.test(name));
    const window = pageWindow(query);
    const page = names
      .sort()
      .reverse()
      .slice(window.skip, window.skip + window.take);
    const mails = await Promise.all(page.map((name) => this.parse(name)));
    return { items: mails.filter((mail) => mail !== undefined), total: names.length, window };
  }

  async read(name: string): Promise<MailFileContentView> {
    this.assertReadable();
    const mail = FILE_NAME.test(name) && (await this.parse(name));
    if (!mail) throw notFound({ message: 'There is no such mail file.' });
    return mail;
  }

  private assertReadable(): void {
    if (this.settings.production || this.settings.smtpUrl)
      throw notFound({ message: 'Mail goes to an SMTP server, so there are no files to read.' });
  }

  private async parse(name: string): Promise<MailFileContentView | undefined> {
    const source = await fs.readFile(path.join(this.directory, name)).catch(ignoreMissing);
    if (!source) return undefined;
    const { default: PostalMime } = await import('postal-mime');
    const { to, subject = null, text = null, html = null } = await PostalMime.parse(source);
    const created_at = new Date(name.replace(/T(\d\d)(\d\d)(.*?Z).*/, 'T$1:$2:$3'));
    return { name, to: to?.[0]?.address ?? null, subject, created_at, text, html };
  }
}
