import { Body, Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { bare } from '../../../platform/index.js';
import { attributeNotFound, limitReached } from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import { AttributesView, SetAttributesInput } from './attributes.dto.js';
import { AttributesService } from './attributes.service.js';

const MANAGE = allow.permission('attributes:manage', { operator: 'user:update' });

@ApiTags('Attributes')
@Controller(`${TENANT_API}/users/:userId/attributes`)
export class AttributesController {
  constructor(private readonly attributes: AttributesService) {}

  @Get()
  @Route({
    summary: "Read a user's attributes",
    access: allow.permission('attributes:read', { operator: 'user:read' }),
    returns: bare(AttributesView),
  })
  async read(
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
  ): Promise<AttributesView> {
    return { data: await this.attributes.get(appContext, subject) };
  }

  @Put()
  @Route({
    summary: 'Set attributes, and keep the others',
    access: MANAGE,
    returns: bare(AttributesView),
    errors: [userNotFound, limitReached],
  })
  async merge(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Body() { attributes }: SetAttributesInput,
  ): Promise<AttributesView> {
    return { data: await this.attributes.merge(caller, appContext, subject, attributes) };
  }

  @Delete(':key')
  @Route({ summary: 'Delete an attribute', access: MANAGE, errors: [attributeNotFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Param('key') key: string,
  ): Promise<void> {
    return this.attributes.delete(caller, appContext, subject, key);
  }
}
