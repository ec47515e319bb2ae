import { execFileSync } from 'node:child_process';
import os from 'node:os';
import { againstQemu } from './against-qemu';
import { debugInformation } from './debug-information';
import { debuggerDelays, debuggerSpeed } from './debugger';
import { hostCost } from './host-cost';
import { PAIRS } from './tools';
import { vendorExamples } from './vendor-examples';

const GROUPS = {
  qemu: againstQemu,
  host: hostCost,
  vendor: vendorExamples,
  debugger: debuggerDelays,
  'debugger-speed': debuggerSpeed,
  'debug-information': debugInformation,
};

async function main(names) {
  const unknown = names.find((name) => !(name in GROUPS));
  if (unknown) throw new Error(`There is no group "${unknown}". Choose from: ${Object.keys(GROUPS).join(', ')}.`);
  const [peer] = execFileSync('qemu-system-arm', ['--version'], { encoding: 'utf8' }).split('\n');
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores; Node ${process.version}; ${peer}`);
  console.log(`Medians of ${PAIRS} runs; load average ${os.loadavg()[0].toFixed(1)} at the start.`);
  for (const name of names.length > 0 ? names : Object.keys(GROUPS)) {
    console.log(`\n${name}`);
    await GROUPS[name]();
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
