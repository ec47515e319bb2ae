import { InputError } from '../engine/input-error';
import type { Simulation } from './simulation';

/** Makes an image or a folder known to the board as a card, and returns its number. */
export async function addCard(simulation: Simulation, name: string): Promise<number> {
  const { board } = simulation.machine;
  const { cardSlot } = board;
  if (!cardSlot) throw new InputError(`The ${board.name} board has no card slot.`);
  const { openCard } = await import('./card');
  const card = await openCard(simulation.resolve(name));
  const number = cardSlot.add(card);
  simulation.attach({ finish: () => card.close(cardSlot.writtenBlocks(number)) });
  return number;
}

export async function attachCard(simulation: Simulation, name: string): Promise<undefined> {
  simulation.machine.board.apply({ kind: 'card', card: await addCard(simulation, name) });
  return undefined;
}
