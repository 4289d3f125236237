import { Body, Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, bare, type Caller, CurrentCaller, Route } from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { userNotFound } from '../../users/index.js';
import { attributeNotFound, limitReached } from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import { AttributesView, SetAttributesInput } from './attributes.dto.js';
import { Attributes } from './attributes.js';

const MANAGE = allow.permission('attributes:manage', { operator: 'user:update' });

@ApiTags('Attributes')
@Controller(`${TENANT_API}/users/:userId/attributes`)
export class AttributesController {
  constructor(private readonly attributes: Attributes) {}

  @Get()
  @Route({
    summary: "Read a user's attributes",
    access: allow.permission('attributes:read', { operator: 'user:read' }),
    returns: bare(AttributesView),
  })
  async read(
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
  ): Promise<AttributesView> {
    return { data: await this.attributes.get(tenant, subject) };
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
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
    @Body() { attributes }: SetAttributesInput,
  ): Promise<AttributesView> {
    return { data: await this.attributes.merge(caller, tenant, subject, attributes) };
  }

  @Delete(':key')
  @Route({ summary: 'Delete an attribute', access: MANAGE, errors: [attributeNotFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
    @Param('key') key: string,
  ): Promise<void> {
    return this.attributes.delete(caller, tenant, subject, key);
  }
}
