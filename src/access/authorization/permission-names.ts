import { type Format, pattern } from '../../platform/index.js';

export const PERMISSION: Format = pattern(
  /^[a-zA-Z0-9_*-]+:[a-zA-Z0-9_*-]+$/,
  'of the form resource:action, in letters, digits, _, - and *',
);

export const MAX_PERMISSION_LENGTH = 255;

export function halvesOf(permission: string): [resource: string, action: string] {
  const colon = permission.indexOf(':');
  return [permission.slice(0, colon), permission.slice(colon + 1)];
}

/**
 * Every held permission that meets the requested one: each half is equal, or is exactly `*`.
 * So `post*` is no glob, and a requested `*` is met only by a held `*`. A permission of Doorwell's
 * own is met only by name, so that no role gains one through an upgrade.
 */
export function namesCovering(requested: string): string[] {
  const [resource, action] = halvesOf(requested);
  if (resource.startsWith('doorwell-')) return [requested, `${resource}:*`];
  return [requested, `${resource}:*`, `*:${action}`, '*:*'];
}

export function covers(held: readonly string[], requested: string): boolean {
  return held.includes(requested) || namesCovering(requested).some((name) => held.includes(name));
}

/** A key's `*:*` stands for this whole API, and so also for what a later release adds to it. */
export function keyCovers(held: readonly string[], requested: string): boolean {
  return held.includes('*:*') || covers(held, requested);
}

/** Whether some permission falls under both, as `posts:delete` does under `posts:*` and `*:delete`. */
export function overlap(one: string, other: string): boolean {
  const [ours, theirs] = [halvesOf(one), halvesOf(other)];
  return ours.every((half, at) => half === '*' || theirs[at] === '*' || half === theirs[at]);
}
