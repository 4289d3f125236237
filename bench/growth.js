// Whether a tenant pays for itself: a deployment of a million users, beside a tenth of it.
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

function sideOf({ deployment: { port }, small: { everyday, reports, purge } }) {
  return { port, requests: { ...everyday, ...reports, purge } };
}

console.log(describeMachine());
const targets = new Targets();
await withCleanup(async (defer) => {
  const [tenth, whole] = [await filled(defer, 0.1), await filled(defer, 1)];
  const { deployment, small } = whole;
  const { lists, loads } = await bigTenant(deployment, whole.big);
  await timeLists(targets, deployment.port, lists);
  await compareLoads(targets, deployment.port, small.everyday, loads);
  await compareSizes(targets, sideOf(tenth), sideOf(whole));
});
if (!targets.print()) process.exitCode = 1;
