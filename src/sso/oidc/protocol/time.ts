export function secondsFromNow(seconds: number): Date {
  return new Date(Date.now() + seconds * 1000);
}

/** A JWT's NumericDate, in whole seconds. */
export function epochSeconds(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}
