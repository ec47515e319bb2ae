import type { CoreParts } from '../core-parts';
import { CONTROL, CONTROL_UNPRIVILEGED } from '../register-file';
import { PORT_WINDOW } from '../connections';
import type { DataPort } from '../data-port';
import { PERIPHERAL_BASE, PERIPHERAL_PAGES } from '../memory-map';
import { READ, WRITE } from '../system/mpu';
import { GRANULE_SHIFT, SHADOW_SHIFT, SHADOWS_AT } from '../linear-memory';

/** The bytes of a shadow, as in `PortView`. It is closed while `inUse` is 0. */
export const Shadow = { latch: 0, outputs: 1, inputs: 2, inUse: 3, observed: 4, unsteady: 5 } as const;

/** Shadows open after this many port accesses in a row, since opening and closing cost as much as a few. */
const STREAK = 16;

export interface ShadowParts extends CoreParts {
  readonly data: DataPort;
}

/**
 * Lets translated code bit-bang without leaving WebAssembly. It works on a copy of a port's data, as long as it changes
 * only pins that have no listener. The copy is written back before anything else runs.
 */
export class PortShadows {
  private readonly bytes: Uint8Array;
  /** The addresses of the ports in the present streak of accesses. */
  private readonly ports: number[] = [];
  private readonly permitted = new Map<number, boolean>();
  private streak = 0;

  constructor(
    linearMemory: WebAssembly.Memory,
    private readonly parts: ShadowParts,
  ) {
    this.bytes = new Uint8Array(linearMemory.buffer, SHADOWS_AT, PERIPHERAL_PAGES << SHADOW_SHIFT);
    parts.mpu.onChange.add(() => this.permitted.clear());
  }

  /** Translated code has made an access to a port's data through the runtime. */
  noteAccess(address: number): void {
    const port = address & -PORT_WINDOW;
    if (!this.ports.includes(port)) this.ports.push(port);
    if (++this.streak === STREAK) for (const each of this.ports) this.open(each);
  }

  /** Call before anything but translated code runs. */
  close(): void {
    if (this.streak < STREAK) return;
    for (const port of this.ports) {
      const at = shadowOf(port);
      if (this.bytes[at + Shadow.inUse] === 0) continue;
      this.bytes[at + Shadow.inUse] = 0;
      this.parts.bus.write(port + PORT_WINDOW - 4, 1, this.bytes[at + Shadow.latch]);
    }
    this.endStreak();
  }

  endStreak(): void {
    if (this.streak > 0) this.streak = this.ports.length = 0;
  }

  private open(port: number): void {
    const view = this.parts.data.watchesDevices || !this.isPermitted(port) ? undefined : this.parts.bus.viewPort(port);
    if (!view) return;
    const { bytes } = this;
    const at = shadowOf(port);
    bytes[at + Shadow.latch] = view.latch;
    bytes[at + Shadow.outputs] = view.outputs;
    bytes[at + Shadow.inputs] = view.inputs;
    bytes[at + Shadow.inUse] = view.inUse;
    bytes[at + Shadow.observed] = view.observed;
    bytes[at + Shadow.unsteady] = view.unsteady;
  }

  /** Whether the MPU lets thread mode use the port. Handlers, which translated code may enter, then can too. */
  private isPermitted(port: number): boolean {
    const { mpu, registers } = this.parts;
    if (!mpu.enabled) return true;
    const privileged = (registers.registerFile[CONTROL] & CONTROL_UNPRIVILEGED) === 0;
    const key = port + Number(privileged);
    let permitted = this.permitted.get(key);
    if (permitted !== undefined) return permitted;
    permitted = true;
    for (let at = port; at < port + PORT_WINDOW; at += 1 << GRANULE_SHIFT)
      permitted &&= mpu.permits(at, READ, privileged) && mpu.permits(at, WRITE, privileged);
    this.permitted.set(key, permitted);
    return permitted;
  }
}

const shadowOf = (port: number): number => ((port - PERIPHERAL_BASE) >> 12) << SHADOW_SHIFT;
