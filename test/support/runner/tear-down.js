import fs from 'node:fs';

export default function tearDown() {
  fs.rmSync(process.env.TEST_RUN_DIR, { recursive: true, force: true });
}
