import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  MessageView,
  notFound,
  Route,
} from '../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../tenancy/index.js';
import {
  CreateWebhookInput,
  DeliveryView,
  deliveryView,
  UpdateWebhookInput,
  WebhookView,
  webhookView,
  WebhookWithSecretView,
  webhookWithSecretView,
} from './webhook.dto.js';
import { tooManyWebhooks, Webhooks } from './webhooks.js';

const READ = allow.permission('webhooks:manage', { operator: 'app:read' });
const WRITE = allow.permission('webhooks:manage', { operator: 'app:update' });

@ApiTags('Webhooks')
@Controller(`${TENANT_API}/webhooks`)
export class WebhooksController {
  constructor(private readonly webhooks: Webhooks) {}

  @Get()
  @Route({ summary: 'List webhooks', access: READ, returns: data([WebhookView]) })
  async list(@CurrentTenant() tenant: Tenant): Promise<Data<WebhookView[]>> {
    return { data: (await this.webhooks.list(tenant)).map(webhookView) };
  }

  @Post()
  @Route({
    summary: 'Create a webhook',
    access: WRITE,
    status: 201,
    returns: data(WebhookWithSecretView),
    errors: [tooManyWebhooks],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreateWebhookInput,
  ): Promise<Data<WebhookWithSecretView>> {
    return { data: webhookWithSecretView(await this.webhooks.create(caller, tenant, input)) };
  }

  @Get(':webhookId')
  @Route({
    summary: 'Read a webhook',
    access: READ,
    returns: data(WebhookView),
    errors: [notFound],
  })
  async read(
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
  ): Promise<Data<WebhookView>> {
    return { data: webhookView(await this.webhooks.get(tenant, id)) };
  }

  @Put(':webhookId')
  @Route({
    summary: 'Change a webhook, or switch it on or off',
    access: WRITE,
    returns: data(WebhookView),
    errors: [notFound],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
    @Body() input: UpdateWebhookInput,
  ): Promise<Data<WebhookView>> {
    return { data: webhookView(await this.webhooks.update(caller, tenant, id, input)) };
  }

  @Delete(':webhookId')
  @Route({ summary: 'Delete a webhook and its deliveries', access: WRITE, errors: [notFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
  ): Promise<void> {
    return this.webhooks.delete(caller, tenant, id);
  }

  @Post(':webhookId/rotate-secret')
  @Route({
    summary: "Replace a webhook's secret",
    access: WRITE,
    returns: data(WebhookWithSecretView),
    errors: [notFound],
  })
  async rotateSecret(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
  ): Promise<Data<WebhookWithSecretView>> {
    return { data: webhookWithSecretView(await this.webhooks.rotateSecret(caller, tenant, id)) };
  }

  @Get(':webhookId/deliveries')
  @Route({
    summary: 'List the latest 50 deliveries',
    access: READ,
    returns: data([DeliveryView]),
    errors: [notFound],
  })
  async deliveries(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
  ): Promise<Data<DeliveryView[]>> {
    return { data: (await this.webhooks.deliveries(caller, tenant, id)).map(deliveryView) };
  }

  @Post(':webhookId/deliveries/:deliveryId/retry')
  @Route({
    summary: 'Send a delivery once more',
    access: WRITE,
    status: 202,
    returns: data(MessageView),
    errors: [notFound],
    limit: { name: 'webhook_retry', limit: 300, window_seconds: 60 },
  })
  async retry(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('webhookId') id: string,
    @Param('deliveryId') deliveryId: string,
  ): Promise<Data<MessageView>> {
    await this.webhooks.redeliver(caller, tenant, id, deliveryId);
    return { data: { message: 'The delivery is queued.' } };
  }
}
