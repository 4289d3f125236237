// Each organization that signs needs two RSA keys, and finding their primes takes longer than most
// tests do. So test files share real keys that are kept on disk, and no file gets one twice.
import crypto from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { promisify } from 'node:util';

const DIRECTORY = new URL('../../node_modules/.cache/rsa-keys/', import.meta.url);

const original = crypto.generateKeyPair;
const generate = promisify(original);
const takenByFile = new Map();

async function nextKeyPair(options) {
  const { testPath } = expect.getState();
  const index = takenByFile.get(testPath) ?? 0;
  takenByFile.set(testPath, index + 1);

  const file = new URL(`${Object.entries(options).flat().join('-')}-${index}.json`, DIRECTORY);
  if (!fs.existsSync(file)) {
    const { privateKey } = await generate('rsa', options);
    const draft = new URL(crypto.randomUUID(), DIRECTORY);
    fs.mkdirSync(DIRECTORY, { recursive: true });
    fs.writeFileSync(draft, JSON.stringify(privateKey.export({ format: 'jwk' })));
    fs.renameSync(draft, file);
  }
  const key = JSON.parse(await fs.promises.readFile(file, 'utf8'));
  const privateKey = crypto.createPrivateKey({ key, format: 'jwk' });
  return { privateKey, publicKey: crypto.createPublicKey(privateKey) };
}

crypto.generateKeyPair = Object.assign((...args) => original(...args), {
  [promisify.custom]: (type, options) =>
    type === 'rsa' ? nextKeyPair(options) : generate(type, options),
});
syncBuiltinESMExports();
