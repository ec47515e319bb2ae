import { BusSlave } from './bus-slave';
import type { I2cCore } from './core';

/** From the first bit of a byte on SDA to the release of SCL. A guess. */
const SETUP_CYCLES = 4;

/** The slave of the I2C block. It stretches the clock until firmware has read or written I2CSDR. */
export class Slave {
  private readonly line: BusSlave;
  private readonly release = this.core.clock.alarm(() => this.line.releaseClock());
  private readonly state = { active: false, awaitsFirstByte: false };

  constructor(private readonly core: I2cCore) {
    const { context, name, wires, regs } = core;
    context.state.add(`${name}.slave`, this.state);
    this.line = new BusSlave(context.state, `${name}.slave.line`, wires, {
      addressed: (address) => this.addressed(address),
      received: (byte) => this.received(byte),
      requested: () => {
        regs.I2CSCSR.TREQ = 1;
        this.interrupt();
        return undefined;
      },
      needsTime: () => regs.I2CSCSR.RREQ === 1,
    });
  }

  get enabled(): boolean {
    return this.state.active && this.core.regs.I2CMCR.SFE === 1;
  }

  /** I2CSCSR.DA. */
  setActive(active: boolean): void {
    this.state.active = active;
    if (!active) this.leaveBus();
  }

  dataRead(): void {
    const { I2CSCSR } = this.core.regs;
    if (!I2CSCSR.RREQ) return;
    I2CSCSR.RREQ = I2CSCSR.FBR = 0;
    this.line.releaseClock();
  }

  dataWritten(): void {
    const { I2CSCSR, I2CSDR } = this.core.regs;
    if (!I2CSCSR.TREQ) return;
    I2CSCSR.TREQ = 0;
    this.release.afterCycles(SETUP_CYCLES);
    this.line.supply(I2CSDR.DATA);
  }

  leaveBus(): void {
    this.core.regs.I2CSCSR.value = 0;
    this.release.cancel();
    this.line.abort();
  }

  private addressed(address: number): boolean {
    this.state.awaitsFirstByte = true;
    return this.enabled && address === this.core.regs.I2CSOAR.OAR;
  }

  private received(byte: number): true {
    const { I2CSCSR, I2CSDR } = this.core.regs;
    I2CSDR.DATA = byte;
    I2CSCSR.RREQ = 1;
    I2CSCSR.FBR = Number(this.state.awaitsFirstByte);
    this.state.awaitsFirstByte = false;
    this.interrupt();
    return true;
  }

  private interrupt(): void {
    this.core.regs.I2CSRIS.DATARIS = 1;
    this.core.updateInterrupt();
  }
}
