import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  button,
  cardPage,
  checkbox,
  divider,
  emailField,
  form,
  link,
  type Page,
  passwordField,
} from '../pages/index.js';
import { allow, type Data, data, Route, Text } from '../platform/index.js';
import {
  BrandingInput,
  brandingOf,
  CurrentOrganization,
  OPERATOR_API,
  Organization,
} from '../tenancy/index.js';

class PagePreviewView {
  @Text() html!: string;
}

/** The hosted pages' own parts and stylesheet, in a form that leads nowhere. */
function sampleSignInPage(organization: Organization): Page {
  const branding = brandingOf(organization);
  const methods = new Set(organization.loginMethods);
  const hasPassword = methods.has('password');
  const variant = hasPassword ? 'secondary' : 'primary';
  return cardPage(
    { branding, locale: 'en' },
    {
      title: 'Welcome back',
      lead: `Sign in to continue to ${branding.name}.`,
      body: form(
        { action: '#', hidden: {} },
        (hasPassword || methods.has('magic_link')) && emailField({}),
        hasPassword && [
          passwordField('current', { aside: link('Forgot password?', '#') }),
          checkbox('remember_me', 'Keep me signed in'),
          button('Sign in'),
          methods.size > 1 && divider(),
        ],
        methods.has('magic_link') && button('Email me a link', { icon: 'mail', variant }),
        methods.has('passkey') &&
          button('Use a passkey', {
            icon: 'key',
            variant: methods.size > 1 ? 'secondary' : 'primary',
          }),
      ),
    },
  );
}

@ApiTags('Operator: organizations')
@Controller(`${OPERATOR_API}/organizations/:orgId/branding`)
export class BrandingPreviewController {
  @Post('preview')
  @Route({
    summary: 'Draw a sign-in page with branding that is not saved yet',
    access: allow.operator('org:read', 'organization'),
    readOnly: true,
    returns: data(PagePreviewView),
  })
  preview(
    @CurrentOrganization() organization: Organization,
    @Body() branding: BrandingInput,
  ): Data<PagePreviewView> {
    const draft = Object.assign(new Organization(), organization, { branding });
    return { data: { html: sampleSignInPage(draft).html } };
  }
}
