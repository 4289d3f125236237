import { whyUnusable } from '../../../authentication/credentials/index.js';
import { invalidField } from '../../../platform/index.js';
import { type FirebaseParameters, firebaseScrypt } from './hashes.js';

/** Reads a project's hash parameters as the console shows them, or as JSON. */
export function readFirebaseConfig(text: string): FirebaseParameters {
  const setting = (name: string, value: string): string => {
    const spellings = `(?:base64_?)?${name.replaceAll('_', '_?')}`;
    const pattern = new RegExp(
      `\\b${spellings}["']?\\s*[:=]\\s*["']?(${value})["']?\\s*(?:[,}]|$)`,
      'im',
    );
    const found = pattern.exec(text.replaceAll('\\/', '/'))?.[1];
    if (found === undefined) throw invalidField('hash_config', `has no valid ${name}`);
    return found;
  };
  const config = {
    signerKey: setting('signer_key', '[\\w+/-]+={0,2}'),
    saltSeparator: setting('salt_separator', '[\\w+/-]*={0,2}'),
    rounds: Number(setting('rounds', '\\d+')),
    memoryCost: Number(setting('mem_cost', '\\d+')),
  };
  const problem = whyUnusable(firebaseScrypt(config.signerKey, '', config));
  if (problem) throw invalidField('hash_config', `describes a hash that ${problem}`);
  return config;
}
