import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../../core/routing/index.js';
import { invalidTransition, OPERATOR_API, resourceInUse } from '../../../core/tenancy/index.js';
import { type Data, data } from '../../../platform/index.js';
import { clientNotFound } from '../clients.service.js';
import { ClientSearchService } from './client-search.service.js';
import {
  ClientSecretView,
  CreatedSecretView,
  CreateSecretInput,
  secretView,
} from './operator-client.dto.js';
import { OperatorClientsService, secretNotFound } from './operator-clients.service.js';

@ApiTags('Operator: OIDC clients')
@Controller(`${OPERATOR_API}/clients/:id/secrets`)
export class ClientSecretsController {
  constructor(
    private readonly directory: ClientSearchService,
    private readonly clients: OperatorClientsService,
  ) {}

  @Post()
  @Route({
    summary: "Add a secret; the client's others stay valid",
    access: allow.operator('client:update', 'some'),
    status: 201,
    returns: data(CreatedSecretView),
    errors: [clientNotFound, invalidTransition, resourceInUse],
  })
  async create(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
    @Body() input: CreateSecretInput,
  ): Promise<Data<CreatedSecretView>> {
    const { secret, value } = await this.clients.addSecret(caller, id, input);
    return { data: { ...secretView(secret), client_secret: value } };
  }

  @Get()
  @Route({
    summary: "List a client's secrets, without their values",
    access: allow.operator('client:read', 'some'),
    returns: data([ClientSecretView]),
    errors: [clientNotFound],
  })
  async list(
    @CurrentCaller() { rights }: OperatorCaller,
    @Param('id') id: string,
  ): Promise<Data<ClientSecretView[]>> {
    return { data: (await this.directory.secretsOf(rights, id)).map(secretView) };
  }

  @Post(':secretId/revoke')
  @Route({
    summary: 'Revoke a secret',
    access: allow.operator('client:revoke', 'some'),
    errors: [clientNotFound, secretNotFound],
  })
  revoke(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
    @Param('secretId') secretId: string,
  ): Promise<void> {
    return this.clients.revokeSecret(caller, id, secretId);
  }
}
