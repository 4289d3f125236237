import { Body, Controller, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  invalidTransition,
  TENANT_API,
} from '../../core/tenancy/index.js';
import { type Data, data } from '../../platform/index.js';
import { UsernameInput, UserView, userView } from './user.dto.js';
import { usernameTaken } from './usernames.service.js';
import { userNotFound, UsersService } from './users.service.js';

/** Apart from the profile, which users write, and into which a back end may pass what they typed. */
@ApiTags('Users')
@Controller(`${TENANT_API}/users/:userId/username`)
export class UsernameController {
  constructor(private readonly users: UsersService) {}

  @Put()
  @Route({
    summary: "Set or remove a user's username",
    access: allow.key('accounts:manage', { operator: 'user:update' }),
    returns: data(UserView),
    errors: [userNotFound, usernameTaken, invalidTransition],
  })
  async set(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('userId') userId: string,
    @Body() { username }: UsernameInput,
  ): Promise<Data<UserView>> {
    return { data: userView(await this.users.setUsername(caller, appContext, userId, username)) };
  }
}
