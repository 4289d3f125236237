import { Body, Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  CurrentCaller,
  type Data,
  data,
  type OperatorCaller,
  Route,
} from '../platform/index.js';
import { CurrentTenant, OPERATOR_API, Tenant } from '../tenancy/index.js';
import { userNotFound } from '../users/index.js';
import { claimNotFound } from './claim-rules.js';
import { ClaimValueInput, ClaimValueView, claimValueView } from './claim.dto.js';
import { OperatorClaimValues } from './operator-claim-values.js';

const ONE_VALUE = ':claimId/users/:userId';
const errors = [claimNotFound, userNotFound];
const READ = { access: allow.operator('user:read', 'application'), errors };
const WRITE = { access: allow.operator('user:update', 'application'), errors };

@ApiTags('Operator: custom claims')
@Controller(`${OPERATOR_API}/applications/:appId/claims`)
export class ClaimValuesController {
  constructor(private readonly values: OperatorClaimValues) {}

  @Get('users/:userId')
  @Route({ ...READ, summary: "List a user's claim values", returns: data([ClaimValueView]) })
  async list(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentTenant() tenant: Tenant,
    @Param('userId') userId: string,
  ): Promise<Data<ClaimValueView[]>> {
    return { data: (await this.values.list(caller, tenant, userId)).map(claimValueView) };
  }

  @Get(ONE_VALUE)
  @Route({ ...READ, summary: "Read a user's claim value", returns: data(ClaimValueView) })
  async read(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentTenant() tenant: Tenant,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
  ): Promise<Data<ClaimValueView>> {
    return { data: claimValueView(await this.values.get(caller, tenant, { claimId, userId })) };
  }

  @Put(ONE_VALUE)
  @Route({ ...WRITE, summary: "Set a user's claim value", returns: data(ClaimValueView) })
  async set(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentTenant() tenant: Tenant,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
    @Body() { value }: ClaimValueInput,
  ): Promise<Data<ClaimValueView>> {
    const held = await this.values.set(caller, tenant, { claimId, userId }, value);
    return { data: claimValueView(held) };
  }

  @Delete(ONE_VALUE)
  @Route({ ...WRITE, summary: "Remove a user's claim value" })
  remove(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentTenant() tenant: Tenant,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
  ): Promise<void> {
    return this.values.remove(caller, tenant, { claimId, userId });
  }
}
