import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { eventually } from './client.js';
import { ADMIN } from './stores.js';
import { Visitor } from './visitor.js';

export const BIN = fileURLToPath(new URL('../../dist/src/cli/bin.js', import.meta.url));

const tried = [];
const thisFile = () => expect.getState().testPath;

/** The names of those of the commands that this test file has not run. */
export const untried = (commands) =>
  commands
    .map(({ name }) => name)
    .filter(
      (name) =>
        !tried.some(({ file, line }) => file === thisFile() && `${line} `.startsWith(`${name} `)),
    );

/** Splits at spaces, except between double quotes. */
const wordsOf = (line) =>
  [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, inner]) => inner ?? word);

/** The built `doorwell` command, for someone with a home and a working directory of their own. */
export class Cli {
  constructor(env = {}, home = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-cli-'))) {
    Object.assign(this, { env, home });
    this.credentialsFile = path.join(home, '.doorwell/credentials.json');
  }

  with(env) {
    return new Cli({ ...this.env, ...env }, this.home);
  }

  spawn(command, args) {
    const env = { PATH: process.env.PATH, HOME: this.home, ...this.env };
    const child = spawn(command, args, { env, cwd: this.home });
    const running = { child, stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (running[name] += text));
    running.ended = once(child, 'close').then(([code]) => {
      running.code = code;
      return { code, stdout: running.stdout, stderr: running.stderr };
    });
    running.waitFor = async (pattern) => {
      const match = () => pattern.exec(running.stdout + running.stderr);
      await eventually(() => match() || running.code !== undefined, 90_000);
      if (!match()) throw new Error(`Exited with ${running.code}: ${running.stderr}`);
      return match()[0];
    };
    return running;
  }

  /** @param more arguments that are passed as they are */
  start(line, ...more) {
    tried.push({ file: thisFile(), line });
    return this.spawn(process.execPath, [BIN, ...wordsOf(line), ...more]);
  }

  /** Under a pseudo-terminal, where all output is `stdout`. Node cannot make one by itself. */
  startAtTerminal(line) {
    const command = `"${process.execPath}" "${BIN}" ${line}`;
    const args =
      process.platform === 'darwin'
        ? ['-q', '/dev/null', 'sh', '-c', command]
        : ['-qec', command, '/dev/null'];
    return this.spawn('script', args);
  }

  run(line, ...more) {
    return this.feed('', line, ...more);
  }

  feed(input, line, ...more) {
    const { child, ended } = this.start(line, ...more);
    child.stdin.on('error', () => undefined).end(input);
    return ended;
  }

  /** The standard output of a command that must succeed. */
  async text(line, ...more) {
    const { code, stdout, stderr } = await this.run(line, ...more);
    if (code !== 0) throw new Error(`doorwell ${line} exited with ${code}: ${stderr}`);
    return stdout;
  }

  async json(line, ...more) {
    return JSON.parse(await this.text(`${line} --json`, ...more));
  }

  write(name, content) {
    fs.writeFileSync(path.join(this.home, name), content);
    return name;
  }

  read(name) {
    return fs.readFileSync(path.join(this.home, name), 'utf8');
  }

  /** Signs in on the hosted pages, and pastes the address at which that ends. */
  async login(server, account = ADMIN) {
    const login = this.start(`login --no-browser --server ${server.url}`);
    const page = await new Visitor(server.url).goThrough(
      await login.waitFor(/http\S+(?=\n)/),
      account,
    );
    login.child.stdin.write(`${page.leadsTo}\n`);
    const { code, stderr } = await login.ended;
    if (code !== 0) throw new Error(`The login exited with ${code}: ${stderr}`);
    return this;
  }
}
