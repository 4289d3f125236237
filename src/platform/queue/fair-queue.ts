interface Line {
  running: number;
  waiting: (() => void)[];
}

/**
 * Runs a few pieces of work at once. Each tenant has a line of its own, and a free slot goes to the
 * one with the least running, in turn. So a tenant waits behind its own work, not another's backlog.
 */
export class FairQueue {
  running = 0;
  /** Whoever was served last is at the end. */
  private readonly lines = new Map<string, Line>();

  constructor(
    private readonly slots: number,
    private readonly slotsPerTenant: () => number = () => slots,
  ) {}

  async run<T>(tenant: string, work: () => Promise<T>): Promise<T> {
    const line = this.lines.get(tenant) ?? { running: 0, waiting: [] };
    this.lines.set(tenant, line);
    await new Promise<void>((start) => {
      line.waiting.push(start);
      this.startNext();
    });
    try {
      return await work();
    } finally {
      this.running--;
      line.running--;
      this.lines.delete(tenant);
      if (line.running + line.waiting.length > 0) this.lines.set(tenant, line);
      this.startNext();
    }
  }

  private startNext(): void {
    for (let line; this.running < this.slots && (line = this.nextLine());) {
      this.running++;
      line.running++;
      line.waiting.shift()?.();
    }
  }

  private nextLine(): Line | undefined {
    const most = this.slotsPerTenant();
    let next: Line | undefined;
    for (const line of this.lines.values()) {
      if (line.waiting.length > 0 && line.running < (next?.running ?? most)) next = line;
    }
    return next;
  }
}
