/**
 * Counts the places that tenants hold. One tenant alone may take them all, and another still gets
 * an equal share on top, so nobody is refused for what others hold.
 */
export class FairShares {
  taken = 0;
  private readonly held = new Map<string, number>();

  constructor(private readonly places: number) {}

  hasRoomFor(tenant: string): boolean {
    if (this.taken < this.places) return true;
    const tenants = this.held.size + (this.held.has(tenant) ? 0 : 1);
    return (this.held.get(tenant) ?? 0) < Math.floor(this.places / tenants);
  }

  /** Holds a place while `work` runs. */
  async hold<T>(tenant: string, work: () => Promise<T>): Promise<T> {
    this.count(tenant, 1);
    try {
      return await work();
    } finally {
      this.count(tenant, -1);
    }
  }

  private count(tenant: string, change: number): void {
    const held = (this.held.get(tenant) ?? 0) + change;
    if (held > 0) this.held.set(tenant, held);
    else this.held.delete(tenant);
    this.taken += change;
  }
}
