import { Body, Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../core/routing/index.js';
import { AppContext, CurrentAppContext, OPERATOR_API } from '../../core/tenancy/index.js';
import { userNotFound } from '../../identity/users/index.js';
import { type Data, data } from '../../platform/index.js';
import { claimNotFound } from './claim-rules.js';
import { ClaimValueInput, ClaimValueView, claimValueView } from './claim.dto.js';
import { OperatorClaimValuesService } from './operator-claim-values.service.js';

const ONE_VALUE = ':claimId/users/:userId';
const errors = [claimNotFound, userNotFound];
const READ = { access: allow.operator('user:read', 'application'), errors };
const WRITE = { access: allow.operator('user:update', 'application'), errors };

@ApiTags('Operator: custom claims')
@Controller(`${OPERATOR_API}/applications/:appId/claims`)
export class ClaimValuesController {
  constructor(private readonly values: OperatorClaimValuesService) {}

  @Get('users/:userId')
  @Route({ ...READ, summary: "List a user's claim values", returns: data([ClaimValueView]) })
  async list(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentAppContext() appContext: AppContext,
    @Param('userId') userId: string,
  ): Promise<Data<ClaimValueView[]>> {
    return { data: (await this.values.list(caller, appContext, userId)).map(claimValueView) };
  }

  @Get(ONE_VALUE)
  @Route({ ...READ, summary: "Read a user's claim value", returns: data(ClaimValueView) })
  async read(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentAppContext() appContext: AppContext,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
  ): Promise<Data<ClaimValueView>> {
    return { data: claimValueView(await this.values.get(caller, appContext, { claimId, userId })) };
  }

  @Put(ONE_VALUE)
  @Route({ ...WRITE, summary: "Set a user's claim value", returns: data(ClaimValueView) })
  async set(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentAppContext() appContext: AppContext,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
    @Body() { value }: ClaimValueInput,
  ): Promise<Data<ClaimValueView>> {
    const held = await this.values.set(caller, appContext, { claimId, userId }, value);
    return { data: claimValueView(held) };
  }

  @Delete(ONE_VALUE)
  @Route({ ...WRITE, summary: "Remove a user's claim value" })
  remove(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentAppContext() appContext: AppContext,
    @Param('claimId') claimId: string,
    @Param('userId') userId: string,
  ): Promise<void> {
    return this.values.remove(caller, appContext, { claimId, userId });
  }
}
