import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { type Data, data } from '../../../platform/index.js';
import { CaptchaStatusView } from './captcha.dto.js';

@ApiTags('Sign-in')
@Controller(`${TENANT_API}/captcha`)
export class CaptchaController {
  @Get('status')
  @Route({
    summary: 'Whether login and register need a CAPTCHA, and which',
    access: allow.applicationPublic,
    returns: data(CaptchaStatusView),
  })
  status(@CurrentAppContext() { settings: { captcha } }: AppContext): Data<CaptchaStatusView> {
    if (!captcha) return { data: { enabled: false } };
    return { data: { enabled: true, provider: captcha.provider, site_key: captcha.site_key } };
  }
}
