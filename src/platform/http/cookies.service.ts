import { Injectable } from '@nestjs/common';
import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/index.js';

interface CookieOptions {
  path?: string;
  /** Absent: it ends with the browser. */
  expires?: Date;
  httpOnly?: boolean;
}

/** Host-only, SameSite=Lax cookies, which are Secure whenever their origin is https. */
@Injectable()
export class CookiesService {
  constructor(private readonly settings: Settings) {}

  read(request: FastifyRequest, name: string): string | undefined {
    const header = request.headers.cookie;
    return (header && parseCookie(header)[name]) || undefined;
  }

  set(reply: FastifyReply, name: string, value: string, options: CookieOptions = {}): void {
    const secure = this.settings.listenerOf(reply.request).https;
    const attributes = { path: '/', httpOnly: true, ...options, secure };
    reply.header('set-cookie', stringifySetCookie({ name, value, sameSite: 'lax', ...attributes }));
  }

  clear(reply: FastifyReply, name: string, path: string = '/'): void {
    this.set(reply, name, '', { path, expires: new Date(0) });
  }
}
