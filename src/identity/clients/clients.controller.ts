import {
  Body,
  Controller,
  Delete,
  Get,
  Injectable,
  Param,
  Post,
  Put,
  type Type,
} from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Access, allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../core/tenancy/index.js';
import { type Data, data } from '../../platform/index.js';
import {
  ClientBrandingInput,
  CreateClientInput,
  UpdateClientInput,
  validationError,
} from './client-input.dto.js';
import { ClientView, clientView, CreatedClientView, RotatedSecretView } from './client-view.dto.js';
import { clientNotFound } from './clients.service.js';
import { HomeClientsService } from './home-clients.service.js';

/** The same routes stand under two paths, which differ only in who may call them. */
function clientRoutes(accessFor: (operatorPermissions: string | string[]) => Access): Type<object> {
  const change = { access: accessFor('client:update'), errors: [clientNotFound, validationError] };
  const narrowedBy = {
    required_permission: ['body'],
    allowed_groups: ['body'],
    login_methods: ['body'],
    require_pkce: ['body'],
  };

  @Injectable()
  class ClientRoutes {
    constructor(private readonly clients: HomeClientsService) {}

    @Get()
    @Route({
      summary: 'List OIDC clients',
      access: accessFor('client:read'),
      returns: data([ClientView]),
    })
    async list(@CurrentAppContext() appContext: AppContext): Promise<Data<ClientView[]>> {
      return { data: (await this.clients.list(appContext)).map(clientView) };
    }

    @Post()
    @Route({
      summary: 'Create an OIDC client',
      access: accessFor('client:create'),
      narrowedBy,
      status: 201,
      returns: data(CreatedClientView),
      errors: [validationError],
    })
    async create(
      @CurrentCaller() caller: Caller,
      @CurrentAppContext() appContext: AppContext,
      @Body() input: CreateClientInput,
    ): Promise<Data<CreatedClientView>> {
      const { party, secret } = await this.clients.create(caller, appContext, input);
      return { data: { ...clientView(party), client_secret: secret } };
    }

    @Get(':id')
    @Route({
      summary: 'Read an OIDC client',
      access: accessFor('client:read'),
      returns: data(ClientView),
      errors: [clientNotFound],
    })
    async read(
      @CurrentAppContext() appContext: AppContext,
      @Param('id') id: string,
    ): Promise<Data<ClientView>> {
      return { data: clientView(await this.clients.get(appContext, id)) };
    }

    @Put(':id')
    @Route({ ...change, summary: 'Update an OIDC client', narrowedBy, returns: data(ClientView) })
    async update(
      @CurrentCaller() caller: Caller,
      @CurrentAppContext() appContext: AppContext,
      @Param('id') id: string,
      @Body() input: UpdateClientInput,
    ): Promise<Data<ClientView>> {
      return { data: clientView(await this.clients.update(caller, appContext, id, input)) };
    }

    @Put(':id/branding')
    @Route({ ...change, summary: "Set a client's branding", returns: data(ClientView) })
    async brand(
      @CurrentCaller() caller: Caller,
      @CurrentAppContext() appContext: AppContext,
      @Param('id') id: string,
      @Body() input: ClientBrandingInput,
    ): Promise<Data<ClientView>> {
      return { data: clientView(await this.clients.brand(caller, appContext, id, input)) };
    }

    @Post(':id/rotate-secret')
    @Route({
      ...change,
      summary: "Replace a client's secret; the old one stops working at once",
      access: accessFor(['client:update', 'client:revoke']),
      returns: data(RotatedSecretView),
    })
    async rotateSecret(
      @CurrentCaller() caller: Caller,
      @CurrentAppContext() appContext: AppContext,
      @Param('id') id: string,
    ): Promise<Data<RotatedSecretView>> {
      return { data: { client_secret: await this.clients.rotateSecret(caller, appContext, id) } };
    }

    @Delete(':id')
    @Route({
      summary: 'Delete an OIDC client, with its consents and grants',
      access: accessFor('client:revoke'),
      errors: [clientNotFound],
    })
    delete(
      @CurrentCaller() caller: Caller,
      @CurrentAppContext() appContext: AppContext,
      @Param('id') id: string,
    ): Promise<void> {
      return this.clients.delete(caller, appContext, id);
    }
  }
  return ClientRoutes;
}

@ApiTags('OIDC clients')
@Controller(`${TENANT_API}/oidc/clients`)
export class ClientsController extends clientRoutes((operator) =>
  allow.permission('oidc:manage', { operator }),
) {}

@ApiTags('Operator: OIDC clients')
@Controller('api/dashboard/applications/:appId/oidc-clients')
export class DashboardClientsController extends clientRoutes((permission) =>
  allow.operator(permission, 'application'),
) {}
