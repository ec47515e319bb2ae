import { statSync } from 'node:fs';
import { InputError } from '../../engine';
import { identityOf } from '../files';
import type { Session } from '../../session/session';

/** A session's cards by their files, so that one which is put in again has what the firmware wrote to it. */
const cardsOf = new WeakMap<Session, Map<string, number>>();

/** Makes an image or a folder known to the board as a card, and returns its number. */
export async function addCard(session: Session, name: string): Promise<number> {
  const { board } = session.machine;
  const cardSlot = board.devices.ofType('sd-card').at(0);
  if (!cardSlot) throw new InputError(`The ${board.name} board has no card slot.`);
  const file = session.files.addInput(name, 'a card');
  const identity = identityOf(file) ?? file;
  const cards = cardsOf.get(session) ?? new Map<string, number>();
  const known = cards.get(identity);
  if (known !== undefined) return known;
  const card = (await import('./card')).openCard(file, name);
  if (statSync(file).isDirectory()) session.files.addInputsIn(name, 'a file on the card');
  const number = cardSlot.add(card);
  cardsOf.set(session, cards.set(identity, number));
  session.attach({
    finish: () => card.close(session.options.discardCardWrites ? new Map() : cardSlot.writtenBlocks(number)),
  });
  return number;
}

export async function attachCard(session: Session, name: string): Promise<void> {
  session.machine.board.apply({ kind: 'card', card: await addCard(session, name) });
}
