import { GuardedPasswordInput } from '../../../authentication/sign-in/index.js';
import { Flag, Id, Nested, Text, TextList } from '../../../platform/index.js';

const CLIENT_ID = { min: 1, max: 255 };

export class SsoLoginQuery {
  @Text(CLIENT_ID) client_id!: string;
  @Text({ optional: true, max: 2048, description: "Must equal the client's `redirect_url`." })
  redirect_uri?: string;
}

export class SsoLoginInput extends GuardedPasswordInput {
  @Text(CLIENT_ID) client_id!: string;
  @Text({ optional: true, nullable: true, max: 255, description: 'Checked if it is sent.' })
  client_secret?: string | null;
  @Text({ optional: true, nullable: true, max: 64, description: "A second factor's code." })
  code?: string | null;
}

export class SsoVerifyQuery {
  @Text({ ...CLIENT_ID, optional: true, description: "Refuses any other client's token." })
  client_id?: string;
}

class SsoUserView {
  @Id() id!: string;
  @Text({ nullable: true }) name!: string | null;
  @Text() email!: string;
}

class SsoProfileView extends SsoUserView {
  @Text({ nullable: true }) avatar!: string | null;
  @TextList() roles!: string[];
}

export class SsoLoginView {
  @Text() token!: string;
  @Nested(SsoProfileView) user!: SsoProfileView;
}

export class SsoVerifiedView {
  @Nested(SsoUserView) user!: SsoUserView;
  @Text() client_id!: string;
  @Flag() verified!: true;
}
