import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import { AppContext, CurrentAppContext, OPERATOR_API } from '../../core/tenancy/index.js';
import { alreadyExists, type Data, data } from '../../platform/index.js';
import { ClaimDefinitionsService } from './claim-definitions.service.js';
import { claimNotFound } from './claim-rules.js';
import { ClaimView, claimView, CreateClaimInput, UpdateClaimInput } from './claim.dto.js';

const READ = allow.operator('app:read', 'application');
const WRITE = allow.operator('app:update', 'application');

@ApiTags('Operator: custom claims')
@Controller(`${OPERATOR_API}/applications/:appId/claims`)
export class ClaimsController {
  constructor(private readonly definitions: ClaimDefinitionsService) {}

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
    @CurrentAppContext() appContext: AppContext,
    @Body() input: CreateClaimInput,
  ): Promise<Data<ClaimView>> {
    return { data: claimView(await this.definitions.create(caller, appContext, input)) };
  }

  @Get()
  @Route({ summary: 'List claims by name', access: READ, returns: data([ClaimView]) })
  async list(@CurrentAppContext() { application }: AppContext): Promise<Data<ClaimView[]>> {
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
    @CurrentAppContext() { application }: AppContext,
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
    @CurrentAppContext() appContext: AppContext,
    @Param('claimId') id: string,
    @Body() input: UpdateClaimInput,
  ): Promise<Data<ClaimView>> {
    return { data: claimView(await this.definitions.update(caller, appContext, id, input)) };
  }

  @Delete(':claimId')
  @Route({ summary: 'Delete a claim with its values', access: WRITE, errors: [claimNotFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('claimId') id: string,
  ): Promise<void> {
    return this.definitions.delete(caller, appContext, id);
  }
}
