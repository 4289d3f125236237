// Keeps what a release stored and what it offered in test/released/<commit>. See docs/releases.md.
import { Command } from 'commander';
import '../test/support/runner/register.js';

// It uses the tests' helpers, which are TypeScript, so it loads only once the hooks are in place.
const { keepRelease } = await import('./keep-release/keep.js');

await new Command('keep-release')
  .argument('<commit>', 'the released commit, or its tag')
  .option('--built <directory>', 'a built checkout of that commit, to use in place of a new one')
  .requiredOption('--postgres <url>', 'a PostgreSQL server on which to make a scratch database')
  .action(keepRelease)
  .parseAsync();
