import { isIP, type Socket } from 'node:net';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import { Settings } from '../config/index.js';
import { Logger } from '../telemetry/index.js';
import { headerOf } from './request.js';

/** An address as a proxy writes it, less its port, brackets, zone and IPv4 mapping. */
export function parseAddress(text: string): string | undefined {
  const bare = text
    .trim()
    .replace(/^\[(.+)\](:\d+)?$/, '$1')
    .replace(/^([\d.]+):\d+$/, '$1')
    .replace(/%.*$/, '');
  const version = isIP(bare);
  if (version === 4) return bare;
  return version === 6 && ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : undefined;
}

/** What a per-address limit counts. One IPv6 subscriber has a whole /64 to choose from. */
export function networkOf(address: string): string {
  if (!address.includes(':')) return address;
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`).toString()}/64`;
}

@Injectable()
export class ClientAddressesService {
  private readonly peers = new WeakMap<Socket, string>();
  private warned = false;

  constructor(
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  /** Reads `X-Forwarded-For` from the right, believing only what our own proxies added. */
  of(request: FastifyRequest): string {
    let address = this.peerOf(request.socket);
    const forwarded = headerOf(request, 'x-forwarded-for');
    if (!forwarded) return address;

    if (!this.isProxy(address) && !this.warned) {
      this.warned = true;
      this.logger.warn(
        { peer: address },
        'X-Forwarded-For is ignored, because this peer is not in TRUST_PROXY',
      );
    }
    for (const hop of forwarded.split(',').reverse()) {
      const reported = this.isProxy(address) && parseAddress(hop);
      if (!reported) break;
      address = reported;
    }
    return address;
  }

  private peerOf(socket: Socket): string {
    let peer = this.peers.get(socket);
    if (!peer)
      this.peers.set(socket, (peer = parseAddress(socket.remoteAddress ?? '') ?? '0.0.0.0'));
    return peer;
  }

  private isProxy(text: string): boolean {
    const address = ipaddr.parse(text);
    return this.settings.trustedProxies.some(
      (range) => range[0].kind() === address.kind() && address.match(range),
    );
  }
}
