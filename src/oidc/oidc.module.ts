import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../authorization/index.js';
import { ClaimsModule } from '../claims/index.js';
import { ClientsModule } from '../clients/index.js';
import { EventsModule } from '../events/index.js';
import { PagesModule } from '../pages/index.js';
import { SessionsModule } from '../sessions/index.js';
import { HostedSignInModule, SignInModule } from '../sign-in/index.js';
import { SigningKeysModule } from '../signing-keys/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { AuthorizationCodes } from './authorize/authorization-codes.js';
import { AuthorizeController } from './authorize/authorize.controller.js';
import { BearerAuthorization } from './authorize/bearer-authorization.js';
import { BrowserAuthorization } from './authorize/browser-authorization.js';
import { Continuations } from './authorize/continuations.js';
import { Interaction } from './authorize/interaction.js';
import { PushedRequests } from './authorize/pushed-requests.js';
import { RequestReader } from './authorize/request-reader.js';
import { Responder } from './authorize/responder.js';
import { ClientAssertions } from './client-authentication/client-assertions.js';
import { ClientAuthenticator } from './client-authentication/client-authenticator.js';
import { ConsentsController } from './consent/consents.controller.js';
import { Consents } from './consent/consents.js';
import { DeviceApproval } from './device/device-approval.js';
import { DeviceCodes } from './device/device-codes.js';
import { DeviceController } from './device/device.controller.js';
import { DiscoveryController } from './discovery/discovery.controller.js';
import { OperatorMetadataController } from './discovery/operator-metadata.controller.js';
import { BackChannelLogout } from './logout/back-channel-logout.js';
import { LogoutController } from './logout/logout.controller.js';
import { Logout } from './logout/logout.js';
import { ClientDoor } from './protocol/client-door.js';
import { Issuers } from './protocol/issuers.js';
import { PreflightController } from './protocol/preflight.controller.js';
import { RegistrationController } from './registration/registration.controller.js';
import { SelfRegistration } from './registration/self-registration.js';
import { CodeGrant } from './token/code-grant.js';
import { DeviceGrant } from './token/device-grant.js';
import { RefreshGrant } from './token/refresh-grant.js';
import { TokenEndpoint } from './token/token-endpoint.js';
import { TokenController } from './token/token.controller.js';
import { UserTokens } from './token/user-tokens.js';
import { IdTokens } from './tokens/id-tokens.js';
import { IssuedTokensController } from './tokens/issued-tokens.controller.js';
import { IssuedTokens } from './tokens/issued-tokens.js';
import { OAuthAccessTokens } from './tokens/oauth-access-tokens.js';
import { RevokedClients } from './tokens/revoked-clients.js';
import { SessionBearers } from './tokens/session-bearers.js';
import { RoleClaims } from './tokens/user-claims.js';
import { UserInfoController } from './tokens/userinfo.controller.js';
import { UserInfo } from './tokens/userinfo.js';

@Module({
  imports: [
    AuthorizationModule,
    ClaimsModule,
    ClientsModule,
    EventsModule,
    PagesModule,
    SessionsModule,
    HostedSignInModule,
    SignInModule,
    SigningKeysModule,
    TenancyModule,
    UsersModule,
  ],
  controllers: [
    AuthorizeController,
    ConsentsController,
    DeviceController,
    DiscoveryController,
    IssuedTokensController,
    LogoutController,
    OperatorMetadataController,
    PreflightController,
    RegistrationController,
    TokenController,
    UserInfoController,
  ],
  providers: [
    AuthorizationCodes,
    BackChannelLogout,
    BearerAuthorization,
    BrowserAuthorization,
    ClientAssertions,
    ClientAuthenticator,
    ClientDoor,
    CodeGrant,
    Consents,
    Continuations,
    DeviceApproval,
    DeviceCodes,
    DeviceGrant,
    IdTokens,
    Interaction,
    IssuedTokens,
    Issuers,
    Logout,
    OAuthAccessTokens,
    PushedRequests,
    RefreshGrant,
    RequestReader,
    Responder,
    RevokedClients,
    RoleClaims,
    SelfRegistration,
    SessionBearers,
    TokenEndpoint,
    UserInfo,
    UserTokens,
  ],
  exports: [Consents, OAuthAccessTokens],
})
export class OidcModule {}
