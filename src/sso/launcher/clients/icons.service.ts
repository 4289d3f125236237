import { Injectable } from '@nestjs/common';
import {
  Database,
  invalidField,
  notFound,
  randomAlphanumeric,
  type Transaction,
} from '../../../platform/index.js';
import { Icon } from './icon.entity.js';

const hex = (digits: string): Buffer => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** What a file of each format opens with, and the marker that ends its image. */
const FORMATS = [
  {
    extension: 'png',
    mediaType: 'image/png',
    opening: hex('89504e470d0a1a0a 0000000d49484452'), // the signature, then the IHDR chunk
    closing: hex('0000000049454e44ae426082'), // the IEND chunk
  },
  { extension: 'jpg', mediaType: 'image/jpeg', opening: hex('ffd8ff'), closing: hex('ffd9') },
];

@Injectable()
export class IconsService {
  constructor(private readonly database: Database) {}

  async get(name: string): Promise<Icon> {
    const icon = await this.database.manager.findOneBy(Icon, { name });
    if (!icon) throw notFound({ message: 'There is no such icon.' });
    return icon;
  }

  /**
   * Only the bytes count: the name and type that a file was uploaded with are never read.
   * @param bytes null removes the client's icon
   * @returns the name that it is served under
   */
  async replace(
    tx: Transaction,
    ssoClientId: string,
    bytes: Buffer | null,
  ): Promise<string | null> {
    await tx.manager.delete(Icon, { ssoClientId });
    if (!bytes) return null;

    const format = FORMATS.find(
      ({ opening, closing }) =>
        bytes.subarray(0, opening.length).equals(opening) && bytes.includes(closing),
    );
    if (!format) throw invalidField('icon', 'must be a PNG or JPEG image');
    const name = `${randomAlphanumeric(32)}.${format.extension}`;
    await tx.insert(Icon, { name, ssoClientId, mediaType: format.mediaType, bytes });
    return name;
  }
}
