import { Name, pattern, Text, WebUrl } from '../../../platform/index.js';

export const HEX_COLOR = pattern(/^#[0-9a-f]{6}$/i, 'a colour such as #1a73e8');

const CLEARABLE = { optional: true, nullable: true };

export class BrandingInput {
  @WebUrl(CLEARABLE) logo_url?: string | null;
  @WebUrl(CLEARABLE) favicon_url?: string | null;
  @Text({ ...CLEARABLE, format: HEX_COLOR, example: '#1a73e8' }) primary_color?: string | null;
  @Text({ ...CLEARABLE, format: HEX_COLOR, example: '#ffffff' }) background?: string | null;
  @Name(CLEARABLE) company_name?: string | null;
}

export const NO_BRANDING: Required<BrandingInput> = {
  logo_url: null,
  favicon_url: null,
  primary_color: null,
  background: null,
  company_name: null,
};
