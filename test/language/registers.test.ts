import assert from 'node:assert/strict';
import { BlockCatalogue } from '../../src/debugger/registers/register-catalogue';
import { Machine } from '../../src/machine/machine';
import { hoveredExpression } from '../../src/extension/language/hovered-expression';
import { registers, sourceHover } from '../../src/language/registers/hover';
import { mayNameRegister } from '../../src/language/registers/macro-names';
import { marked, unescaped } from './support';

function nameOf(word, line) {
  const { kind, block, register, field } = registers().inSource(word, line) ?? {};
  return [kind ?? block?.name, register?.name, field?.name].filter(Boolean).join('.');
}

async function hover(line, live = null) {
  const { script, position } = marked(line);
  return (
    await sourceHover({ text: script.lines[0], character: position.character }, async () => live)
  )?.markdown.replaceAll('&nbsp;', '');
}

describe('registers in C', () => {
  it('knows them by address and by macro', () => {
    for (const [word, name] of Object.entries({
      '0x40025000': 'GPIOF.GPIODATA',
      '0x400fe108UL': 'SYSCTL.RCGC2',
      "0x4000'C018u": 'UART0.UARTFR',
      '0xE000E405': 'NVIC.PRI1',
      '0x400FC034': 'HIB.HIBDATA[1]',
      '0x43FC2114': 'SYSCTL.RCGC2.GPIOF',
      GPIO_PORTF_DATA_R: 'GPIOF.GPIODATA',
      GPIO_PORTF_BASE: 'GPIOF',
      SYSCTL_RCGC2_R: 'SYSCTL.RCGC2',
      NVIC_ST_CTRL_R: 'SYSTICK.STCTRL',
      UART1_FR_R: 'UART1.UARTFR',
      TIMER2_TAILR_R: 'TIMER2.GPTMTAILR',
      PWM0_CTL_R: 'PWM.PWMCTL',
      PWM_0_CTL_R: 'PWM.PWM0CTL',
      FLASH_USECRL_R: 'SYSCTL.USECRL',
      UART_O_FR: 'UART.UARTFR',
      UART_FR_TXFE: 'UART.UARTFR.TXFE',
      SYSCTL_RCC_XTAL_8MHZ: 'SYSCTL.RCC.XTAL',
      SYSCTL_RCC2_SYSDIV2_M: 'SYSCTL.RCC2.SYSDIV2',
      NVIC_ST_CTRL_CLK_SRC: 'SYSTICK.STCTRL.CLK_SRC',
    })) {
      assert.equal(nameOf(word), name, word);
      assert.ok(mayNameRegister(word), word);
    }
  });

  it('takes nothing else for one', () => {
    const words = ['0x20000000', '0x40025528', '0x140025000', 'UART2_FR_R', 'FLASH_BASE', 'UART_FR_NONE', 'GPIO_PIN_0'];
    for (const word of [...words, 'GPIO_PORTF_DATA_X_R', 'constructor']) assert.equal(nameOf(word), '', word);
    for (const word of ['MAX_SIZE', '0x1234', 'uart_init']) assert.ok(!mayNameRegister(word), word);
  });

  it('takes the block of a shared macro from the rest of the line', () => {
    assert.equal(nameOf('UART_FR_TXFF', 'while (UART1_FR_R & UART_FR_TXFF)'), 'UART1.UARTFR.TXFF');
    assert.equal(nameOf('GPIO_O_DIR', 'HWREG(GPIO_PORTB_BASE + GPIO_O_DIR)'), 'GPIOB.GPIODIR');
  });

  it('shows fields with their reset values', async () => {
    const text = unescaped(await hover('x = UART0_‸FR_R;'));
    assert.match(text, /^\*\*UART0.UARTFR\*\* · `0x4000C018` · read-only/);
    assert.match(text, /Reset: `0x00000090`/);
    assert.match(text, /\| 7 \| \*\*TXFE\*\* \| `1` \|/);
    assert.match(unescaped(await hover('REG(0x4002‸5010)')), /reaches the bits 0x04/);
  });

  it('shows live values, and keeps what comes from a session as text', async () => {
    const machine = new Machine();
    machine.powerOn();
    machine.writeMemory(0x400fe108, Uint8Array.of(0x20, 0, 0, 0));
    const blocks = new BlockCatalogue(machine.chip).states().map((state) => ({ ...state, summary: '<img src=x>' }));
    const live = { session: '[a](command:b)\n# c', blocks };
    const text = await hover('SYSCTL_RC‸GC2_R', live);
    assert.match(text, /\| 5 \| \*\*GPIOF\*\* \| `1` \|/);
    assert.ok(text.includes('Now in \\[a\\]\\(command\\:b\\) \\# c: `0x00000020`'), text);
    assert.ok(text.includes('\\<img src\\=x\\>'), text);
    assert.match(await hover('GPIO_PORTA_‸DIR_R', live), /GPIOA has no clock.*bit 0 of RCGC2/);
    assert.doesNotMatch(await hover('UART_FR_‸TXFE', live), /Now/);
  });

  it('leaves any other word to the debugger, with what it is a member of', () => {
    const line = 'x = a-b + queue->items[i + 1].size * 2;';
    const at = (word) => {
      const { start, end } = hoveredExpression(line, {
        start: line.indexOf(word),
        end: line.indexOf(word) + word.length,
      });
      return line.slice(start, end);
    };
    assert.deepEqual(['b', 'items', 'size'].map(at), ['b', 'queue->items', 'queue->items[i + 1].size']);
  });
});
