import { Injectable } from '@nestjs/common';
import { Secrets } from '../../platform/index.js';
import { assertDoorOpen, challengeExpired, type Door } from '../../sign-in/index.js';
import { type Attempt, Attempts, type Purpose } from '../attempts.js';
import { ActiveConnections } from '../connections/active-connections.js';
import { ConnectionUrls } from '../connections/connection-urls.js';
import type { Connection } from '../connections/connection.entity.js';
import type { Arrival } from '../identities/account-matching.js';
import { asUpstreamFailure, type CodeFlow, type Trip } from '../protocols/code-flow.js';
import { GitHubFlow } from '../protocols/github-flow.js';
import { OidcFlow } from '../protocols/oidc-flow.js';
import { SamlSignIn } from '../saml/saml-sign-in.js';

/** Takes a browser to a provider and back, whatever the protocol. */
@Injectable()
export class UpstreamTrips {
  private readonly flows: Record<'oidc' | 'github', CodeFlow>;

  constructor(
    private readonly connections: ActiveConnections,
    private readonly urls: ConnectionUrls,
    private readonly attempts: Attempts,
    private readonly secrets: Secrets,
    private readonly saml: SamlSignIn,
    oidc: OidcFlow,
    github: GitHubFlow,
  ) {
    this.flows = { oidc, github };
  }

  /** @returns the provider's address to send the browser to */
  async depart(
    door: Door,
    connectionId: string,
    { loginHint, ...purpose }: Purpose & { loginHint?: string },
  ): Promise<string> {
    assertDoorOpen(door, 'upstream');
    const connection = await this.connections.get(door.organization, connectionId);
    const state = await this.attempts.open(door, connection, purpose);
    // Whoever is signed in already was sent here to prove themselves again.
    const afresh = door.previousSession !== undefined;
    const { type } = connection;
    if (type === 'saml') return this.saml.requestUrl(door, connection, state, afresh);

    const trip = this.tripOf(door, connection, state);
    return this.attempts.audited(door, connection, async () => {
      try {
        return await this.flows[type].authorizationUrl(trip, { loginHint, afresh });
      } catch (error) {
        return asUpstreamFailure(error);
      }
    });
  }

  /** Spends the attempt, learns who came back, and does the caller's `work` with them. */
  async arrive<T>(
    door: Door,
    attempt: Attempt,
    query: URLSearchParams,
    work: (arrival: Arrival) => Promise<T>,
  ): Promise<T> {
    if (!(await this.attempts.spend(attempt))) throw challengeExpired({ reason: 'spent attempt' });
    // Or one could sign in at the provider, and have a victim's browser finish (RFC 9700 §4.7).
    if (attempt.context.browser !== door.state?.browser)
      throw challengeExpired({ reason: 'the attempt began in another browser' });

    const connection = await this.connections.get(door.organization, attempt.details.connectionId);
    const { type } = connection;
    // A SAML request's ID is no answer, though it is the same kind of token as a `state`.
    if (type === 'saml' && attempt.purpose !== 'upstream_answer')
      throw challengeExpired({ reason: 'the request has not been answered' });

    return this.attempts.audited(door, connection, async () => {
      const profile =
        type === 'saml'
          ? this.attempts.profileIn(attempt)
          : await this.flows[type]
              .redeem(this.tripOf(door, connection, query.get('state') ?? ''), query)
              .catch(asUpstreamFailure);
      return work({ door, connection, profile });
    });
  }

  /** The trip's secrets follow from its state and our key, so none is stored. */
  private tripOf({ organization }: Door, connection: Connection, state: string): Trip {
    return {
      connection,
      state,
      redirectUri: this.urls.of(organization, connection).callback,
      nonce: this.secrets.keyedHash('upstream-nonce', state),
      codeVerifier: this.secrets.keyedHash('upstream-verifier', state),
    };
  }
}
