import assert from 'node:assert/strict';
import { Machine } from '../../src/machine/machine';
import { BlockCatalogue } from '../../src/debugger/registers/register-catalogue';
import { Readings } from '../../src/extension/peripherals/readings';
import { TreeState } from '../../src/sidebar/tree-state';
import { peripheralItems } from '../../src/sidebar/peripherals';

describe('the rows of the Peripherals view', () => {
  const catalogue = new BlockCatalogue(new Machine().chip);
  const { blocks } = catalogue;

  /** With every register of the chip at one value. */
  function items(value: number, pinned: string[] = []) {
    const states = catalogue.states().map((state) => ({ ...state, values: state.values.map(() => value) }));
    return peripheralItems({ blocks, reading: new Readings().add(states, undefined), pinned, watched: {} });
  }

  const outlineOf = (roots) => Object.assign(new TreeState(), { roots });

  it('stay open and selected from one reading to the next, and all show the new one', () => {
    const tree = outlineOf(items(0));
    tree.reveal('TIMER0.GPTMTAR');
    tree.roots = items(0x12345678, ['TIMER0.GPTMTAR.TARL']);
    const shown = tree.lines.filter(({ item }) => item.name.startsWith('TIMER0.GPTMTAR'));
    assert.deepEqual(
      shown.map(({ item }) => `${item.look().label} = ${item.look().value}`),
      ['TIMER0.GPTMTAR.TARL = 0x5678', 'GPTMTAR = 0x12345678', 'TARH = 0x1234', 'TARL = 0x5678'],
    );
    assert.equal(tree.selected?.item.id, 'TIMER0.GPTMTAR');
  });

  it('are walked as a tree is, by arrows and by typing', () => {
    const tree = outlineOf(items(0));
    const steps: [() => void, string][] = [
      [() => tree.move(1), 'SYSCTL'],
      [() => tree.move(-1), 'SYSCTL'],
      [() => [...'uart1'].forEach((letter, time) => tree.type(letter, time)), 'UART1'],
      [() => tree.inward(), 'UART1'],
      [() => tree.inward(), 'UART1.UARTDR'],
      [() => tree.outward(), 'UART1'],
      [() => tree.move(1), 'UART1.UARTDR'],
      [() => tree.collapseAll(), 'UART1'],
      [() => tree.move(Infinity), 'WDT'],
      [() => tree.type('s', 5000), 'SYSCTL'],
    ];
    for (const [step, name] of steps) {
      step();
      assert.equal(tree.selected?.item.name, name, String(step));
    }
  });
});
