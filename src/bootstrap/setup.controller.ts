import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, type Data, data, Route } from '../platform/index.js';
import { UserView, userView } from '../users/index.js';
import { SetupInput } from './first-operator.dto.js';
import { FirstOperator, invalidSetupToken } from './first-operator.js';

@ApiTags('Operator: session')
@Controller()
export class SetupController {
  constructor(private readonly firstOperator: FirstOperator) {}

  @Post('api/dashboard/setup')
  @Route({
    summary: 'Create the first operator',
    access: allow.anyone,
    status: 201,
    returns: data(UserView),
    errors: [invalidSetupToken],
  })
  async create(
    @CurrentCaller() visitor: Caller,
    @Body() input: SetupInput,
  ): Promise<Data<UserView>> {
    return { data: userView(await this.firstOperator.setUp(visitor, input)) };
  }
}
