import { LAYOUT, SRAM_BASE } from '../memory-map';
import { ENTRIES_AT, slotAt } from '../linear-memory';
import { ENTRY_POINT_SHIFT, FUEL_PER_CYCLE, FUEL_SHIFT, INDEX_MASK, Mailbox, SIGNATURES } from './convention';
import type { ModulePlan } from './module';
import { Code, I32, I64, Op } from './wasm';

/** As branch targets, with the Thumb bit. */
const [FLASH_START, SRAM_START] = [1, SRAM_BASE | 1];
const FLASH_HALFWORDS = LAYOUT.flash.length / 2;
const SRAM_HALFWORDS = LAYOUT.sram.length / 2;
const INSTRUCTIONS_MASK = FUEL_PER_CYCLE - 1;

/**
 * The loop that runs one region after another: until the target is the one to return at, or has no translation, or a
 * region stops. A region calls it for a call that has no link, or whose link stops short of the return.
 */
export function dispatcherPlan(): ModulePlan {
  const [FUEL, TARGET, RETURN_AT, INDEX] = [0, 1, 2, 3];
  const code = new Code();
  // The rotation sends a target without its Thumb bit beyond any memory.
  const pushHalfwordsFrom = (firstTarget: number): Code =>
    code.getLocal(TARGET).constant(firstTarget).op(Op.sub).constant(1).op(Op.ror).op(Op.localTee, INDEX);

  const done = code.open(Op.block);
  const again = code.open(Op.loop);
  pushHalfwordsFrom(FLASH_START).constant(FLASH_HALFWORDS).op(Op.geUnsigned).openUnlikely();
  pushHalfwordsFrom(SRAM_START).constant(SRAM_HALFWORDS).op(Op.geUnsigned).branch(done, Op.brIf);
  code.getLocal(INDEX).constant(FLASH_HALFWORDS).op(Op.add).setLocal(INDEX).close();
  code.getLocal(INDEX).constant(2).op(Op.shl).access(Op.load, ENTRIES_AT).op(Op.localTee, INDEX);
  code.op(Op.eqz).branch(done, Op.brIf);
  code.getLocal(FUEL).getLocal(INDEX).constant(ENTRY_POINT_SHIFT).op(Op.shr);
  code.getLocal(INDEX).constant(INDEX_MASK).op(Op.and);
  code.op(Op.callIndirect, 1).byte(0).setLocal(FUEL);
  code.constant(0).access(Op.load, slotAt(Mailbox.Target)).op(Op.localTee, TARGET);
  code.getLocal(RETURN_AT).op(Op.ne).branch(again, Op.brIf);
  code.close();
  code.close();
  code.constant(0).getLocal(TARGET).access(Op.store, slotAt(Mailbox.Target));
  code.getLocal(FUEL);
  const signatures = [SIGNATURES.dispatch, SIGNATURES.region];
  return { code, signatures, locals: [[1, I32]], importedFunctions: [], importsTable: true };
}

/** A region that does nothing. */
export function emptyRegionPlan(): ModulePlan {
  return { code: new Code().getLocal(0), signatures: [SIGNATURES.region], locals: [], importedFunctions: [] };
}

/**
 * The trampoline from JavaScript, which would otherwise have to pass 64 bits of fuel as a BigInt. With
 * `handlesExceptions`, it calls `ExceptionWriter`'s function, and so runs on past exception entries and returns.
 */
export function trampolinePlan(handlesExceptions: boolean): ModulePlan {
  const [TARGET, CYCLES, FUEL] = [0, 1, 2];
  const code = new Code();
  code.getLocal(CYCLES).op(Op.extendSigned).constant64(FUEL_SHIFT).op(Op.shl64).setLocal(FUEL);
  const again = code.open(Op.loop);
  code.getLocal(FUEL).getLocal(TARGET).constant(0).op(Op.call, 0);
  if (handlesExceptions) code.constant(0).op(Op.call, 1);
  code.setLocal(FUEL);
  if (handlesExceptions)
    code.constant(0).access(Op.load, slotAt(Mailbox.Resume)).op(Op.localTee, TARGET).branch(again, Op.brIf);
  code.close();
  code.constant(0).getLocal(FUEL);
  code.op(Op.wrap).constant(INSTRUCTIONS_MASK).op(Op.and).access(Op.store, slotAt(Mailbox.Instructions));
  code.getLocal(FUEL).constant64(FUEL_SHIFT).op(Op.sar64).op(Op.wrap);
  const signatures = [SIGNATURES.enter, SIGNATURES.dispatch, SIGNATURES.region];
  const importedFunctions = handlesExceptions ? ['dispatch', 'exceptions'] : ['dispatch'];
  return { code, signatures, locals: [[1, I64]], importedFunctions };
}
