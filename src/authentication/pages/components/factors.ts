import { encode } from 'uqr';
import { type Html, html } from '../../../platform/index.js';
import { withTexts } from '../texts.js';

export const FACTOR_ICONS = { totp: 'phone', email: 'mail' } as const;

export interface TotpSecret {
  provisioningUri: string;
  /** Base32. */
  secret: string;
}

/** What the largest QR code holds at level M (ISO/IEC 18004). Past it the key must be typed. */
const MAX_QR_BYTES = 2331;

export function totpSecret({ provisioningUri, secret }: TotpSecret): Html {
  return withTexts(
    (t) => html`
      <div class="totp">
        ${
          Buffer.byteLength(provisioningUri) <= MAX_QR_BYTES &&
          qrCode(provisioningUri, t('totp.qrCode'))
        }
        <p class="note">${t('totp.typeInstead')}</p>
        <code class="secret">${secret.replace(/(.{4})(?=.)/g, '$1 ')}</code>
        <a class="touch-only" href=${provisioningUri}>${t('totp.openApp')}</a>
      </div>
    `,
  );
}

/** Inline, so that it needs no image source in the CSP; black on white in both themes. */
function qrCode(text: string, label: string): Html {
  const { data, size } = encode(text, { ecc: 'M', border: 4 });
  const modules = data.flatMap((row, y) => row.map((on, x) => (on ? `M${x} ${y}h1v1h-1z` : '')));
  return html`
    <svg class="qr" role="img" aria-label=${label} viewBox="0 0 ${size} ${size}">
      <rect width=${size} height=${size} fill="#fff" />
      <path d=${modules.join('')} fill="#000" />
    </svg>
  `;
}

export function backupCodeList(codes: readonly string[]): Html {
  const file = `data:text/plain;charset=utf-8,${encodeURIComponent(`${codes.join('\n')}\n`)}`;
  return withTexts(
    (t) => html`
      <ul class="backup-codes">
        ${codes.map((code) => html`<li><code>${code}</code></li>`)}
      </ul>
      <a class="button button-secondary" href=${file} download="backup-codes.txt">
        ${t('backupCodes.download')}
      </a>
    `,
  );
}
