// Whether a tenant pays for itself: a deployment of a million users, beside a tenth of it.
import { rm } from 'node:fs/promises';
import { fill } from './growth/fill.js';
import { compareLoads, compareSizes, timeLists } from './growth/measure.js';
import { bigTenant, smallTenant } from './growth/requests.js';
import { withCleanup } from './support/cleanup.js';
import { Deployment } from './support/deployment.js';
import { describeMachine } from './support/machine.js';
import { Targets } from './support/targets.js';

async function filled(defer, share) {
  const deployment = await Deployment.start(defer);
  const { big, small } = await fill(deployment, share);
  return { deployment, big, small: await smallTenant(deployment, small) };
}

console.log(describeMachine());
const targets = new Targets();
await withCleanup(async (defer) => {
  const [tenth, whole] = [await filled(defer, 0.1), await filled(defer, 1)];
  const compare = (requestsOf) =>
    compareSizes(
      targets,
      ...[tenth, whole].map(({ deployment, small }) => ({
        port: deployment.port,
        requests: requestsOf(small),
      })),
    );
  // First, while both servers are equally warm.
  await compare(({ everyday, reports }) => ({ ...everyday, ...reports }));
  const { deployment, small } = whole;
  const { lists, loads } = await bigTenant(deployment, whole.big);
  await timeLists(targets, deployment.port, lists);
  await compareLoads(targets, deployment.port, small.everyday, loads);
  // Without SMTP, mail is written to files, which a purge would search.
  for (const { deployment } of [tenth, whole])
    await rm(`${deployment.env.DATA_DIR}/mail`, { recursive: true });
  await compare(({ purge }) => ({ purge }));
});
if (!targets.print()) process.exitCode = 1;
