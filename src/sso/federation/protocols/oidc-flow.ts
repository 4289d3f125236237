import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { ClientAuth, Configuration, CustomFetch } from 'openid-client';
import { OutboundHttp, Secrets } from '../../../platform/index.js';
import type { Connection } from '../connections/connection.entity.js';
import type { CodeFlow, CodeFlowRequest, PromptOptions } from './code-flow.js';
import { profileFromClaims, promptToSignInAfresh, settlesEmail } from './oidc-claims.js';
import type { Profile } from './profile.js';

const DISCOVERY_TTL_MS = 10 * 60_000;

@Injectable()
export class OidcFlow implements CodeFlow {
  private readonly discovered = new LRUCache<string, Configuration, Connection>({
    max: 500,
    ttl: DISCOVERY_TTL_MS,
    ignoreFetchAbort: true,
    fetchMethod: (_key, _stale, { context }) => this.discover(context),
  });

  constructor(
    private readonly outbound: OutboundHttp,
    private readonly secrets: Secrets,
  ) {}

  async authorizationUrl(
    flowRequest: CodeFlowRequest,
    { loginHint, afresh }: PromptOptions,
  ): Promise<string> {
    const client = await import('openid-client');
    const configuration = await this.configurationOf(flowRequest.connection);
    return client.buildAuthorizationUrl(configuration, {
      redirect_uri: flowRequest.redirectUri,
      scope: flowRequest.connection.scopes.join(' '),
      state: flowRequest.state,
      nonce: flowRequest.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(flowRequest.codeVerifier),
      code_challenge_method: 'S256',
      ...(loginHint && { login_hint: loginHint }),
      ...(afresh && { prompt: promptToSignInAfresh(configuration.serverMetadata().issuer) }),
    }).href;
  }

  async redeem(flowRequest: CodeFlowRequest, answer: URLSearchParams): Promise<Profile> {
    const client = await import('openid-client');
    const configuration = await this.configurationOf(flowRequest.connection);
    const tokens = await client.authorizationCodeGrant(
      configuration,
      new URL(`${flowRequest.redirectUri}?${answer.toString()}`),
      {
        expectedState: flowRequest.state,
        expectedNonce: flowRequest.nonce,
        pkceCodeVerifier: flowRequest.codeVerifier,
      },
    );
    const idToken = tokens.claims();
    if (!idToken) throw new Error('the provider gave no ID token');
    const { issuer, userinfo_endpoint } = configuration.serverMetadata();
    const userInfo =
      userinfo_endpoint && !settlesEmail(idToken)
        ? await client.fetchUserInfo(configuration, tokens.access_token, idToken.sub)
        : undefined;
    return profileFromClaims(issuer, idToken, userInfo);
  }

  private configurationOf(connection: Connection): Promise<Configuration> {
    const key = [connection.id, connection.issuer, connection.updatedAt.getTime()].join(' ');
    return this.discovered.forceFetch(key, { context: connection });
  }

  private async discover(connection: Connection): Promise<Configuration> {
    const client = await import('openid-client');
    const { clientId, sealedSecret, secretContext } = connection;
    const secret = sealedSecret && this.secrets.decrypt(sealedSecret, secretContext);
    // In the body where that is offered: providers disagree on how a Basic header is escaped.
    const authenticate: ClientAuth = (server, ...request) => {
      if (!secret) return client.None()(server, ...request);
      const inBody = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
      const method = inBody ? client.ClientSecretPost : client.ClientSecretBasic;
      return method(secret)(server, ...request);
    };
    const issuer = new URL(connection.issuer);
    return client.discovery(issuer, clientId, undefined, authenticate, {
      [client.customFetch]: this.guardedFetch,
      execute: [
        // Checks the ID token's signature, which the library otherwise leaves to TLS.
        client.enableNonRepudiationChecks,
        // The guard lets http through to the hosts of OUTBOUND_ALLOW_HOSTS alone.
        ...(issuer.protocol === 'http:' ? [client.allowInsecureRequests] : []),
      ],
    });
  }

  /** A discovery document can name any address, so each call passes the guard. */
  private readonly guardedFetch: CustomFetch = async (url, { method, headers, body }) => {
    const form = body instanceof URLSearchParams ? body.toString() : undefined;
    const answer = await this.outbound.send({ url, method, headers, body: form });
    if (answer.truncated) throw new Error("the provider's answer is too large");
    return new Response(answer.body || null, {
      status: answer.status,
      headers: { 'content-type': answer.headers['content-type'] ?? '' },
    });
  };
}
