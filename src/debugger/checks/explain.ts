import type { Chip } from '../../chip/chip';
import type { Blockers } from '../../cpu/exceptions/exception-states';
import { LR, SP } from '../../cpu/register-file';
import { EXC_RETURN, IPSR_MASK, isExceptionReturn } from '../../cpu/exceptions/frame';
import { FAULT_CAUSES, type Fault, type FaultCause } from '../../cpu/exceptions/faults';
import { BUS_FAULT, HARD_FAULT, MEM_MANAGE, NMI, USAGE_FAULT } from '../../cpu/exceptions/numbers';
import { isExecutableByDefault } from '../../cpu/system/mpu';
import { hex } from '../../engine';
import { callBefore, describeCode, instructionAt, type Program } from '../program';
import { describeAccess, explainBusError, explainRefusedAccess, mpuReason, strayStack } from './access';
import { describeAddress } from './addresses';

const KINDS: Readonly<Record<number, { title: string; enable: string } | undefined>> = {
  [MEM_MANAGE]: { title: 'Memory management fault', enable: 'MEM' },
  [BUS_FAULT]: { title: 'Bus fault', enable: 'BUS' },
  [USAGE_FAULT]: { title: 'Usage fault', enable: 'USAGE' },
};
const ERASED = 0xffffffff;

/** A bad jump faults only where it lands; LR tells where it may have come from. */
function origin({ machine, symbols }: Program, { registers }: Fault): string {
  const call = callBefore(machine, (registers[LR] & ~1) >>> 0);
  return call ? ` The last call was made in ${describeCode(symbols, call.address)}.` : '';
}

/** Explains a fault whose address came straight from the vector table. */
function badVector({ machine }: Program, { pc, registers }: Fault): string | undefined {
  const exception = registers[16] & IPSR_MASK;
  const entry = exception === 0 && registers[LR] === ERASED ? 1 : exception;
  const vector = machine.cpu.debugPort.peekWord(machine.cpu.scb.regs.VTABLE.value + 4 * entry);
  if (entry === 0 || vector === undefined || !isExceptionReturn(registers[LR]) || (vector & ~1) >>> 0 !== pc)
    return undefined;
  return `the ${machine.chip.exceptionName(entry)} vector is ${hex(vector)}, which is not the address of Thumb code. Put a handler in entry ${entry} of the vector table.`;
}

function explainFetch(program: Program, fault: Fault): string {
  const address = fault.address ?? fault.pc;
  const jump = `jump to ${describeAddress(program, address)}`;
  const isMpus = fault.cause === 'IERR' && program.machine.cpu.mpu.enabled && isExecutableByDefault(address);
  if (isMpus) return `${describeAccess(program, fault)}. ${mpuReason(program, fault)}${origin(program, fault)}`;
  const why = fault.cause === 'IERR' ? 'where code can never run' : 'where there is no memory';
  const advice = 'A function pointer or a return address on the stack is wrong.';
  return badVector(program, fault) ?? `${jump}, ${why}. ${advice}${origin(program, fault)}`;
}

function explainState(program: Program, fault: Fault): string {
  const what =
    fault.pc === 0
      ? 'jump to address 0. This looks like a call through a null function pointer.'
      : `jump to ${describeAddress(program, fault.pc)} with bit 0 clear. The Cortex-M3 runs only Thumb code, so a function pointer or return address must be odd.`;
  return badVector(program, fault) ?? what + origin(program, fault);
}

function explainUndefined(program: Program, fault: Fault): string {
  const { machine, symbols } = program;
  const [low, high] = machine.cpu.debugPort.peek(fault.pc, 2);
  if (low === 0xff && high === 0xff)
    return `the CPU ran into erased flash at ${hex(fault.pc)}.${origin(program, fault)}`;
  if (instructionAt(machine, fault.pc)?.mnemonic.startsWith('udf')) {
    return `a UDF instruction at ${hex(fault.pc)}. Compilers put one for __builtin_trap() and after undefined behaviour, such as the use of a null pointer.`;
  }
  const isData = symbols.mappingAt(fault.pc)?.kind === 'data' || symbols.symbolAt(fault.pc)?.kind === 'object';
  if (fault.cause === 'NOCP' && !isData) {
    return `floating-point or coprocessor instruction at ${hex(fault.pc)}. The Cortex-M3 has neither: build with -mcpu=cortex-m3 -mfloat-abi=soft.`;
  }
  const advice = isData
    ? `This is data, not code.${origin(program, fault)}`
    : 'Was it built for another core? Use -mcpu=cortex-m3 -mthumb.';
  return `undefined instruction at ${hex(fault.pc)}. ${advice}`;
}

function explainReturn(_program: Program, { address = 0 }: Fault): string {
  return Object.values(EXC_RETURN).includes(address | 0)
    ? `exception return with ${hex(address)}, which does not fit the stacked xPSR or the exceptions that are active. The handler has unbalanced or overwritten its stack.`
    : `exception return with ${hex(address)}, which is no EXC_RETURN value. The handler has overwritten LR or its copy on the stack.`;
}

function explainAlignment(program: Program, fault: Fault): string {
  const mnemonic = instructionAt(program.machine, fault.pc)?.mnemonic.replace(/\.w$/, '') ?? '';
  const why = /^(ldm|stm|push|pop|(ldr|str)(d|ex))/.test(mnemonic)
    ? `${mnemonic.toUpperCase()} needs an address that is a multiple of ${fault.size}. Look for a cast pointer or a packed struct.`
    : 'UNALIGNED in CFGCTRL traps it.';
  return `unaligned ${describeAccess(program, fault)}. ${why}`;
}

/** NMI and HardFault have fixed, negative priorities. */
const formatPriority = (priority: number): string => (priority < 0 ? `${priority}` : hex(priority, 2));

/** Why an exception could not be taken, as the end of a sentence: "SVCall (priority 0x00) is held off by PRIMASK." */
function explainBlockers(chip: Chip, blockers: Blockers): string {
  const { exception, priority, faultmask, primask, basepri, active, prigroup } = blockers;
  const names = [
    faultmask ? 'FAULTMASK' : [],
    primask ? 'PRIMASK' : [],
    basepri === undefined ? [] : `BASEPRI ${hex(basepri, 2)}`,
    active
      ? `the active ${chip.exceptionName(active.exception)} handler (priority ${formatPriority(active.priority)})`
      : [],
  ].flat();
  const reason = `${chip.exceptionName(exception)} (priority ${hex(priority, 2)}) is held off by ${names.join(' and by ')}.`;
  // A less urgent priority can block only through priority grouping.
  const weakest = Math.max(basepri ?? 0, active?.priority ?? 0);
  if (weakest <= priority) return reason;
  return `${reason} With PRIGROUP ${prigroup}, ${hex(priority, 2)} and ${hex(weakest, 2)} are the same group priority.`;
}

function explainBreakpoint({ machine }: Program, { pc, blockers }: Fault): string {
  const isMonitored = blockers && machine.cpu.coreDebug.regs.DEMCR.MON_EN;
  const why = isMonitored
    ? explainBlockers(machine.chip, blockers)
    : 'the debug monitor is not enabled (MON_EN in DEMCR).';
  return `BKPT instruction at ${hex(pc)} with no debugger attached, while ${why}`;
}

const stacking = ({ address = 0 }: Fault): string =>
  `registers could not be stacked at ${hex(address)} on exception entry.`;
const unstacking = ({ address = 0 }: Fault): string =>
  `registers could not be unstacked from ${hex(address)} on exception return.`;

const SENTENCES: Record<FaultCause, (program: Program, fault: Fault) => string> = {
  IERR: explainFetch,
  DERR: explainRefusedAccess,
  MSTKE: (program, fault) => `${stacking(fault)} ${mpuReason(program, fault)} The stack may have overflowed.`,
  MUSTKE: (program, fault) => `${unstacking(fault)} ${mpuReason(program, fault)}`,
  IBUS: explainFetch,
  PRECISE: explainBusError,
  BSTKE: (program, fault) => `${stacking(fault)} ${strayStack(program, fault.registers[SP])}`,
  BUSTKE: (_, fault) => `${unstacking(fault)} The handler has left a stack pointer outside SRAM.`,
  UNDEF: explainUndefined,
  INVSTAT: explainState,
  INVPC: explainReturn,
  NOCP: explainUndefined,
  UNALIGN: explainAlignment,
  DIV0: () => 'division by zero, which DIV0 in CFGCTRL traps.',
  VECT: (_, { address = 0 }) =>
    `the vector at ${hex(address)} could not be read. VTABLE must point into flash or SRAM.`,
  DBG: explainBreakpoint,
  SVC: ({ machine }, { blockers }) =>
    blockers ? `SVC while ${explainBlockers(machine.chip, blockers)}` : 'SVC that could not be taken.',
};

export const faultTitle = ({ cause }: Fault): string => KINDS[FAULT_CAUSES[cause]]?.title ?? 'Hard fault';

/** Such as "Bus fault: read of GPIOF.GPIODATA while its clock is off. Set bit 5 of RCGC2." */
export const explainFault = (program: Program, fault: Fault): string =>
  `${faultTitle(fault)}: ${SENTENCES[fault.cause](program, fault)}`;

/** Adds why it became a hard fault or a lockup. Call it soon: it reads the MPU and the code as they are now. */
export function describeFault(program: Program, fault: Fault): string {
  if (fault.locksUp) return explainLockup(program);
  const kind = KINDS[FAULT_CAUSES[fault.cause]];
  if (!kind || !fault.escalated) return explainFault(program, fault);
  const why = fault.blockers
    ? explainBlockers(program.machine.chip, fault.blockers)
    : `its own handler is not enabled (${kind.enable} in SYSHNDCTRL).`;
  return `${explainFault(program, fault)}\nIt escalates to a hard fault, because ${why}`;
}

/** Explains the first fault, then the one that locked the CPU up. */
function explainLockup(program: Program): string {
  const { first, last } = program.machine.cpu.faults;
  if (!first || !last) return 'Lockup: the CPU has stopped.';
  const tell = (fault: Fault): string =>
    `in ${describeCode(program.symbols, fault.pc)}: ${explainFault(program, fault)}`;
  if (first !== last) {
    return `Lockup: a fault could not be handled. The first fault was ${tell(first)}\nThe fault that stopped the CPU was ${tell(last)}`;
  }
  const exception = last.registers[16] & IPSR_MASK;
  const state =
    exception === NMI || exception === HARD_FAULT
      ? `in the ${program.machine.chip.exceptionName(exception)} handler`
      : last.cause === 'VECT'
        ? 'on the way into a handler'
        : 'with FAULTMASK set';
  return `Lockup: a fault ${state} cannot be handled. It was ${tell(last)}`;
}
