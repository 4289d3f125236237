import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Data,
  data,
  negotiateLocale,
  OPERATOR_API,
  Route,
  Text,
} from '../platform/index.js';
import { signInPage } from '../sign-in/views/index.js';
import { BrandingInput, brandingOf, CurrentOrganization, Organization } from '../tenancy/index.js';

class PagePreviewView {
  @Text() html!: string;
}

const NOWHERE = '#';

@ApiTags('Operator: organizations')
@Controller(`${OPERATOR_API}/organizations/:orgId/branding`)
export class BrandingPreviewController {
  @Post('preview')
  @Route({
    summary: 'Draw the sign-in page with branding that is not saved yet',
    access: allow.operator('org:read', 'organization'),
    readOnly: true,
    returns: data(PagePreviewView),
  })
  preview(
    @CurrentOrganization() organization: Organization,
    @Body() branding: BrandingInput,
  ): Data<PagePreviewView> {
    const { loginMethods, registrationEnabled, defaultLocale } = organization;
    const draft = Object.assign(new Organization(), organization, { branding });
    const { html } = signInPage(
      { branding: brandingOf(draft), locale: negotiateLocale([defaultLocale]) },
      {
        form: { action: NOWHERE },
        methods: {
          password: loginMethods.includes('password') ? { forgotUrl: NOWHERE } : undefined,
          magicLink: loginMethods.includes('magic_link'),
          passkey: loginMethods.includes('passkey')
            ? { action: NOWHERE, optionsUrl: NOWHERE }
            : undefined,
        },
        signUpUrl: registrationEnabled ? NOWHERE : undefined,
      },
    );
    return { data: { html } };
  }
}
