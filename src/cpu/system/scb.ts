import { type Engine, fieldMask, fieldValue, hex, Listeners, RegisterBlock } from '../../engine';
import type { ExceptionStates } from '../exceptions/exception-states';
import type { FaultDetail } from '../exceptions/faults';
import * as number from '../exceptions/numbers';
import type { Registers } from '../registers';
import { priorityHooks, SYSTEM_CONTROL_SPACE } from './nvic';
import { SCB_REGISTERS } from './scb-registers';

const VECTKEY = 0x05fa;
const { INTCTRL, APINT, SYSHNDCTRL } = SCB_REGISTERS;

type HandlerBits = readonly (readonly [field: keyof typeof SYSHNDCTRL.fields, exception: number])[];
// prettier-ignore
const ACTIVE_BITS: HandlerBits = [
  ['MEMA', number.MEM_MANAGE], ['BUSA', number.BUS_FAULT], ['USGA', number.USAGE_FAULT], ['SVCA', number.SVCALL],
  ['MON', number.DEBUG_MONITOR], ['PNDSV', number.PENDSV], ['TICK', number.SYSTICK],
];
// prettier-ignore
const PENDING_BITS: HandlerBits =
  [['USAGEP', number.USAGE_FAULT], ['MEMP', number.MEM_MANAGE], ['BUSP', number.BUS_FAULT], ['SVC', number.SVCALL]];
// prettier-ignore
const ENABLE_BITS: HandlerBits = [['MEM', number.MEM_MANAGE], ['BUS', number.BUS_FAULT], ['USAGE', number.USAGE_FAULT]];

export const INTCTRL_ADDRESS = (SYSTEM_CONTROL_SPACE + INTCTRL.offset) | 0;
export const PENDSV_SET = fieldMask(INTCTRL.fields.PENDSV);
const PENDSV_CLEAR = fieldMask(INTCTRL.fields.UNPENDSV);
const SYSTICK_SET = fieldMask(INTCTRL.fields.PENDSTSET);
const SYSTICK_CLEAR = fieldMask(INTCTRL.fields.PENDSTCLR);
const NMI_SET = fieldMask(INTCTRL.fields.NMISET);

/** The system control block: the system exceptions, fault status, and requests for reset. */
export class Scb extends RegisterBlock<typeof SCB_REGISTERS> {
  /** Emitted once the instruction that asked for it is over. */
  readonly onResetRequest = new Listeners<'system' | 'core'>();
  readonly onConfigurationChange = new Listeners();

  constructor(
    engine: Engine,
    private readonly registers: Registers,
    private readonly states: ExceptionStates,
  ) {
    super(engine, { name: 'SCB', about: 'System control block', base: SYSTEM_CONTROL_SPACE }, SCB_REGISTERS);
    const systemReset = engine.scheduler.alarm(() => this.onResetRequest.emit('system'));
    const coreReset = engine.scheduler.alarm(() => this.onResetRequest.emit('core'));
    this.hook({
      INTCTRL: { value: () => this.interruptState(), accept: (written) => this.pendByHand(written) },
      APINT: {
        accept: (written) => this.hasKey(written),
        write: (written) => {
          states.setGrouping(this.regs.APINT.PRIGROUP);
          if (fieldValue(APINT.fields.VECTCLRACT, written)) this.deactivateAll();
          if (fieldValue(APINT.fields.SYSRESREQ, written)) systemReset.afterCycles(0);
          else if (fieldValue(APINT.fields.VECTRESET, written)) coreReset.afterCycles(0);
        },
      },
      CFGCTRL: { write: () => this.onConfigurationChange.emit() },
      SYSPRI1: priorityHooks(states, 4, this.regs.SYSPRI1),
      SYSPRI2: priorityHooks(states, 8, this.regs.SYSPRI2),
      SYSPRI3: priorityHooks(states, 12, this.regs.SYSPRI3),
      SYSHNDCTRL: { value: () => this.handlerState(), write: (written) => this.setHandlerState(written) },
    });
  }

  summary(): string {
    const { VTABLE, FAULTSTAT, HFAULTSTAT } = this.regs;
    return `vectors at ${hex(VTABLE.value)}${FAULTSTAT.value || HFAULTSTAT.value ? ', a fault is recorded' : ''}`;
  }

  reset(): void {
    this.resetRegisters();
    this.onConfigurationChange.emit();
  }

  override write(offset: number, value: number, lanes = -1): void {
    // The bytes of SYSHNDCTRL that are not written must keep the live state, which is not stored here.
    if (offset === SYSHNDCTRL.offset) this.regs.SYSHNDCTRL.value = this.handlerState();
    super.write(offset, value, lanes);
  }

  recordFault({ cause, address = 0 }: FaultDetail, escalated: boolean): void {
    const { FAULTSTAT, HFAULTSTAT, MMADDR, FAULTADDR, DFSR } = this.regs;
    if (cause === 'VECT' || cause === 'DBG') HFAULTSTAT[cause] = 1;
    else if (cause !== 'SVC') FAULTSTAT[cause] = 1;
    if (cause === 'DBG') DFSR.BKPT = 1;
    if (cause === 'DERR') [FAULTSTAT.MMARV, MMADDR.value] = [1, address];
    if (cause === 'PRECISE') [FAULTSTAT.BFARV, FAULTADDR.value] = [1, address];
    if (escalated) HFAULTSTAT.FORCED = 1;
  }

  private interruptState(): number {
    const { states } = this;
    const { fields } = INTCTRL;
    const first = states.firstPending();
    const shown = first && states.groupOf(states.priorities[first]) < states.maskPriority() ? first : 0;
    let interruptPending = false;
    for (let n = number.FIRST_INTERRUPT; n < number.EXCEPTION_COUNT; n++) interruptPending ||= states.isPending(n);
    return (
      this.registers.ipsr |
      (states.activeCount === 1 ? fieldMask(fields.RETBASE) : 0) |
      (shown << fields.VECPEND.lsb) |
      (interruptPending ? fieldMask(fields.ISRPEND) : 0) |
      (states.isPending(number.SYSTICK) ? SYSTICK_SET : 0) |
      (states.isPending(number.PENDSV) ? PENDSV_SET : 0) |
      (states.isPending(number.NMI) ? NMI_SET : 0)
    );
  }

  private pendByHand(written: number): false {
    const { states } = this;
    if (written & (PENDSV_SET | PENDSV_CLEAR)) states.setPending(number.PENDSV, (written & PENDSV_SET) !== 0);
    if (written & (SYSTICK_SET | SYSTICK_CLEAR)) states.setPending(number.SYSTICK, (written & SYSTICK_SET) !== 0);
    if (written & NMI_SET) states.setPending(number.NMI, true);
    return false;
  }

  private hasKey(written: number): boolean {
    if (fieldValue(APINT.fields.VECTKEY, written) === VECTKEY) return true;
    this.warn(
      'APINT.key',
      'This write to SCB.APINT (AIRCR) does nothing, as it lacks the key. Put 0x05FA in bits 31:16.',
    );
    return false;
  }

  private deactivateAll(): void {
    for (let exception = 0; exception < number.EXCEPTION_COUNT; exception++) this.states.setActive(exception, false);
  }

  private handlerState(): number {
    return [
      ...ACTIVE_BITS.filter(([, exception]) => this.states.isActive(exception)),
      ...PENDING_BITS.filter(([, exception]) => this.states.isPending(exception)),
      ...ENABLE_BITS.filter(([, exception]) => this.states.isEnabled(exception)),
    ].reduce((word, [field]) => word | fieldMask(SYSHNDCTRL.fields[field]), 0);
  }

  private setHandlerState(written: number): void {
    const isSet = (field: HandlerBits[number][0]): boolean => fieldValue(SYSHNDCTRL.fields[field], written) === 1;
    for (const [field, exception] of ACTIVE_BITS) this.states.setActive(exception, isSet(field));
    for (const [field, exception] of PENDING_BITS) this.states.setPending(exception, isSet(field));
    for (const [field, exception] of ENABLE_BITS) this.states.setEnabled(exception, isSet(field));
  }
}
