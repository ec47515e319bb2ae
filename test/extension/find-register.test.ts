import assert from 'node:assert/strict';
import { Machine } from '../../src/machine/machine';
import { BlockCatalogue } from '../../src/debugger/registers/register-catalogue';
import { buildRows, byName } from '../../src/extension/peripherals/rows';
import { RowSearch } from '../../src/extension/peripherals/search';

describe('Find Register', () => {
  const rows = [...byName(buildRows(new BlockCatalogue(new Machine().chip).blocks)).values()];
  const search = new RowSearch(rows);
  const names = (query: string) => search.find(query).map(({ name }) => name);

  for (const [query, name] of [
    ['timer0 ctl', 'TIMER0.GPTMCTL'],
    ['ctl timer0', 'TIMER0.GPTMCTL'],
    ['timer1 taen', 'TIMER1.GPTMCTL.TAEN'],
    ['uart1', 'UART1'],
    ['rcgc2', 'SYSCTL.RCGC2'],
    ['$UART0.UARTLCRH.WLEN', 'UART0.UARTLCRH.WLEN'],
    ['GPIO_PORTF_DATA_R', 'GPIOF.GPIODATA'],
    ['GPIO_PORTB_BASE', 'GPIOB'],
    ['NVIC_ST_CTRL_R', 'SYSTICK.STCTRL'],
    ['UART_O_FR', 'UART0.UARTFR'],
    ['UART_LCRH_WLEN_8', 'UART0.UARTLCRH.WLEN'],
    ['SYSCTL_RCC_XTAL_M', 'SYSCTL.RCC.XTAL'],
    ['0x4000c02c', 'UART0.UARTLCRH'],
    ['uart1 stop bits', 'UART1.UARTLCRH.STP2'],
  ]) {
    it(`puts ${name} first for "${query}"`, () => assert.equal(names(query)[0], name));
  }

  it('lists each block that a shared macro fits', () => {
    assert.deepEqual(names('UART_FR_TXFE'), ['UART0.UARTFR.TXFE', 'UART1.UARTFR.TXFE']);
  });

  it('lists all for no text, and nothing for an unknown name', () => {
    assert.equal(names('').length, rows.length);
    assert.deepEqual([names('timer9 ctl'), names('GPIO_PORTF_NOSUCH_R')], [[], []]);
  });
});
