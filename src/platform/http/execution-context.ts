import type { ArgumentsHost } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

export const requestOf = (host: ArgumentsHost): FastifyRequest => host.getArgByIndex(0);
export const replyOf = (host: ArgumentsHost): FastifyReply => host.getArgByIndex(1);
