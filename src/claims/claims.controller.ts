import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  Route,
} from '../platform/index.js';
import { CurrentTenant, OPERATOR_API, Tenant } from '../tenancy/index.js';
import { ClaimDefinitions } from './claim-definitions.js';
import { claimNotFound } from './claim-rules.js';
import { ClaimView, claimView, CreateClaimInput, UpdateClaimInput } from './claim.dto.js';

const READ = allow.operator('app:read', 'application');
const WRITE = allow.operator('app:update', 'application');

@ApiTags('Operator: custom claims')
@Controller(`${OPERATOR_API}/applications/:appId/claims`)
export class ClaimsController {
  constructor(private readonly definitions: ClaimDefinitions) {}

  @Post()
  @Route({
    summary: 'Define a claim',
    access: WRITE,
    status: 201,
    returns: data(ClaimView),
    errors: [alreadyExists],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreateClaimInput,
  ): Promise<Data<ClaimView>> {
    return { data: claimView(await this.definitions.create(caller, tenant, input)) };
  }

  @Get()
  @Route({ summary: 'List claims by name', access: READ, returns: data([ClaimView]) })
  async list(@CurrentTenant() { application }: Tenant): Promise<Data<ClaimView[]>> {
    return { data: (await this.definitions.list(application.id)).map(claimView) };
  }

  @Get(':claimId')
  @Route({
    summary: 'Read a claim',
    access: READ,
    returns: data(ClaimView),
    errors: [claimNotFound],
  })
  async read(
    @CurrentTenant() { application }: Tenant,
    @Param('claimId') id: string,
  ): Promise<Data<ClaimView>> {
    return { data: claimView(await this.definitions.get(application.id, id)) };
  }

  @Put(':claimId')
  @Route({
    summary: 'Change where a claim appears, or its description',
    access: WRITE,
    returns: data(ClaimView),
    errors: [claimNotFound],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('claimId') id: string,
    @Body() input: UpdateClaimInput,
  ): Promise<Data<ClaimView>> {
    return { data: claimView(await this.definitions.update(caller, tenant, id, input)) };
  }

  @Delete(':claimId')
  @Route({ summary: 'Delete a claim with its values', access: WRITE, errors: [claimNotFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('claimId') id: string,
  ): Promise<void> {
    return this.definitions.delete(caller, tenant, id);
  }
}
