import { FLASH_SIZE, SRAM_BASE, SRAM_SIZE } from '../memory-map';
import { CELLS_AT, ENTRIES_AT } from '../workspace';
import { FUEL_PER_CYCLE, FUEL_SHIFT, Mailbox, Signatures } from './convention';
import { Code, I32, I64, Op, type ModulePlan } from './wasm';

const [TARGET, CYCLES, INDEX, FUEL] = [0, 1, 2, 3];

/**
 * The loop that calls one region after another, until one stops or a target has no translation. It returns that
 * target, and leaves what remains of the fuel in the mailbox.
 */
export function writeDispatcher(): Pick<ModulePlan, 'code' | 'locals'> {
  const code = new Code();
  // The rotation sends a target without its Thumb bit beyond any memory.
  const pushHalfwordsFrom = (base: number): Code =>
    code
      .op(Op.localGet, TARGET)
      .constant(base + 1)
      .op(Op.sub)
      .constant(1)
      .op(Op.ror)
      .op(Op.localTee, INDEX);

  code.op(Op.localGet, CYCLES).op(Op.extendSigned).constant64(FUEL_SHIFT).op(Op.shl64).op(Op.localSet, FUEL);
  const done = code.open(Op.block);
  const again = code.open(Op.loop);
  pushHalfwordsFrom(0)
    .constant(FLASH_SIZE / 2)
    .op(Op.geUnsigned)
    .openUnlikely();
  pushHalfwordsFrom(SRAM_BASE)
    .constant(SRAM_SIZE / 2)
    .op(Op.geUnsigned)
    .branch(done, Op.brIf);
  code
    .op(Op.localGet, INDEX)
    .constant(FLASH_SIZE / 2)
    .op(Op.add)
    .op(Op.localSet, INDEX)
    .close();
  code.op(Op.localGet, INDEX).constant(1).op(Op.shl).access(Op.load16, ENTRIES_AT);
  code.op(Op.localTee, INDEX).op(Op.eqz).branch(done, Op.brIf);
  code.op(Op.localGet, FUEL).op(Op.localGet, INDEX).op(Op.callIndirect, Signatures.region).bytes.push(0);
  code.op(Op.localSet, TARGET).op(Op.localSet, FUEL).branch(again);
  code.close();
  code.close();
  code.constant(0).op(Op.localGet, FUEL).constant64(FUEL_SHIFT).op(Op.sar64).op(Op.wrap);
  code.access(Op.store, CELLS_AT + 4 * Mailbox.CyclesLeft);
  code
    .constant(0)
    .op(Op.localGet, FUEL)
    .op(Op.wrap)
    .constant(FUEL_PER_CYCLE - 1)
    .op(Op.and);
  code.access(Op.store, CELLS_AT + 4 * Mailbox.Instructions);
  code.op(Op.localGet, TARGET);
  return {
    code,
    locals: [
      [1, I32],
      [1, I64],
    ],
  };
}
