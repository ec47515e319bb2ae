import { statSync } from 'node:fs';
import { InputError } from '../engine/input-error';
import { identityOf } from './run-files';
import type { Simulation } from './simulation';

/** A simulation's cards by their files, so that one which is put in again has what the firmware wrote to it. */
const cardsOf = new WeakMap<Simulation, Map<string, number>>();

/** Makes an image or a folder known to the board as a card, and returns its number. */
export async function addCard(simulation: Simulation, name: string): Promise<number> {
  const { board } = simulation.machine;
  const { cardSlot } = board;
  if (!cardSlot) throw new InputError(`The ${board.name} board has no card slot.`);
  const file = simulation.files.addInput(name, 'a card');
  const identity = identityOf(file) ?? file;
  const cards = cardsOf.get(simulation) ?? new Map<string, number>();
  const known = cards.get(identity);
  if (known !== undefined) return known;
  const card = (await import('./card')).openCard(file, name);
  if (statSync(file).isDirectory()) simulation.files.addInputsIn(name, 'a file on the card');
  const number = cardSlot.add(card);
  cardsOf.set(simulation, cards.set(identity, number));
  simulation.attach({
    finish: () => card.close(simulation.options.discardCardWrites ? new Map() : cardSlot.writtenBlocks(number)),
  });
  return number;
}

export async function attachCard(simulation: Simulation, name: string): Promise<undefined> {
  simulation.machine.board.apply({ kind: 'card', card: await addCard(simulation, name) });
  return undefined;
}
