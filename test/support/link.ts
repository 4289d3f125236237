import net from 'node:net';

/** Stands between the nodes and PostgreSQL, so that a test can take the database away or move it. */
export class Link {
  sockets = new Set();
  up = true;

  /** @returns the same URL, through the link */
  async open(url) {
    this.pointAt(url);
    this.server = net.createServer((client) => {
      if (!this.up) return client.destroy();
      const server = net.connect(this.target.port || 5432, this.target.hostname);
      for (const [from, to] of [
        [client, server],
        [server, client],
      ]) {
        this.sockets.add(from.setNoDelay());
        from
          .on('error', () => to.destroy())
          .on('close', () => to.destroy())
          .pipe(to);
      }
    });
    await new Promise((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    return Object.assign(new URL(url), { host: `127.0.0.1:${this.server.address().port}` }).href;
  }

  /** For new connections, as with a change in DNS. */
  pointAt(url) {
    this.target = new URL(url);
  }

  /** The open connections stay open and carry nothing, as when their server has lost power. */
  mute() {
    for (const socket of this.sockets) socket.unpipe().pause();
  }

  hangUp() {
    for (const socket of this.sockets) socket.destroy();
  }

  cut() {
    this.up = false;
    this.hangUp();
  }

  close() {
    this.cut();
    this.server?.close();
  }
}
