import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../../core/routing/index.js';
import {
  applicationNotFound,
  invalidTransition,
  OPERATOR_API,
  organizationNotFound,
} from '../../../core/tenancy/index.js';
import {
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  toPage,
} from '../../../platform/index.js';
import { ClientView, clientView, CreatedClientView } from '../client-view.dto.js';
import { clientNotFound } from '../clients.service.js';
import { ClientSearchService } from './client-search.service.js';
import {
  ClientListQuery,
  OperatorClientBrandingInput,
  OperatorCreateClientInput,
  OperatorUpdateClientInput,
} from './operator-client.dto.js';
import { OperatorClientsService } from './operator-clients.service.js';

const READ = allow.operator('client:read', 'some');
const CHANGE = {
  access: allow.operator('client:update', 'some'),
  returns: data(ClientView),
  errors: [clientNotFound, resourceProtected],
};
const MOVE = { ...CHANGE, errors: [...CHANGE.errors, invalidTransition] };

@ApiTags('Operator: OIDC clients')
@Controller(`${OPERATOR_API}/clients`)
export class OperatorClientsController {
  constructor(
    private readonly directory: ClientSearchService,
    private readonly clients: OperatorClientsService,
  ) {}

  @Post()
  @Route({
    summary: "Create a client, which offers an application to an organization's users",
    access: allow.operator('client:create', 'some'),
    status: 201,
    returns: data(CreatedClientView),
    errors: [applicationNotFound, organizationNotFound, resourceProtected],
  })
  async create(
    @CurrentCaller() caller: OperatorCaller,
    @Body() input: OperatorCreateClientInput,
  ): Promise<Data<CreatedClientView>> {
    const { party, secret } = await this.clients.create(caller, input);
    return { data: { ...clientView(party), client_secret: secret } };
  }

  @Get()
  @Route({ summary: 'List clients', access: READ, returns: pageOf(ClientView) })
  async list(
    @CurrentCaller() { rights }: OperatorCaller,
    @Query() query: ClientListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ClientView>> {
    return toPage(await this.directory.list(rights, query), url, clientView);
  }

  @Get(':id')
  @Route({
    summary: 'Read a client',
    access: READ,
    returns: data(ClientView),
    errors: [clientNotFound],
  })
  async read(
    @CurrentCaller() { rights }: OperatorCaller,
    @Param('id') id: string,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.directory.get(rights, id)) };
  }

  @Put(':id')
  @Route({ ...CHANGE, summary: 'Update a client' })
  async update(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
    @Body() input: OperatorUpdateClientInput,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.clients.update(caller, id, input)) };
  }

  @Put(':id/branding')
  @Route({ ...CHANGE, summary: "Set a client's branding" })
  async brand(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
    @Body() input: OperatorClientBrandingInput,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.clients.brand(caller, id, input)) };
  }

  @Post(':id/deactivate')
  @Route({ ...MOVE, summary: 'Switch off a client and its tokens' })
  async deactivate(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.clients.move(caller, id, 'deactivate')) };
  }

  @Post(':id/activate')
  @Route({ ...MOVE, summary: 'Switch an inactive client on again' })
  async activate(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.clients.move(caller, id, 'activate')) };
  }

  @Post(':id/revoke')
  @Route({
    ...MOVE,
    summary: 'End a client for good, with its secrets and tokens',
    access: allow.operator('client:revoke', 'some'),
  })
  async revoke(
    @CurrentCaller() caller: OperatorCaller,
    @Param('id') id: string,
  ): Promise<Data<ClientView>> {
    return { data: clientView(await this.clients.move(caller, id, 'revoke')) };
  }
}
