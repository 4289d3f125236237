import { Injectable } from '@nestjs/common';
import type { Organization } from '../../core/tenancy/index.js';
import { loginMethodsOf, type SignInContext } from './sign-in-context.js';

/** An identity provider, as far as a page needs to know it. */
export interface Upstream {
  id: string;
  name: string;
  domains: readonly string[];
  /** Where a form that leads to it is redirected, which the page's policy has to allow. */
  providerUrl: string;
}

type Source = (organization: Organization) => Promise<readonly Upstream[]>;

/** The whole domain must match: a subdomain is often someone else's to run. */
export function isAtDomain(email: string | null | undefined, domains: readonly string[]): boolean {
  return domains.some((domain) => email?.endsWith(`@${domain}`));
}

/** The first that has the address's domain. */
export function upstreamFor<T extends Upstream>(
  upstreams: readonly T[],
  email: string | null | undefined,
): T | undefined {
  return upstreams.find(({ domains }) => isAtDomain(email, domains));
}

/** How the hosted pages learn of the providers, which a module above them keeps. */
@Injectable()
export class UpstreamsService {
  private source?: Source;

  provide(source: Source): void {
    this.source = source;
  }

  async at(
    context: Pick<SignInContext, 'organization' | 'loginMethods'>,
  ): Promise<readonly Upstream[]> {
    return this.source && loginMethodsOf(context).includes('upstream')
      ? this.source(context.organization)
      : [];
  }
}
