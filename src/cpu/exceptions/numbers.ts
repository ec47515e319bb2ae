export const NMI = 2;
export const HARD_FAULT = 3;
export const MEM_MANAGE = 4;
export const BUS_FAULT = 5;
export const USAGE_FAULT = 6;
export const SVCALL = 11;
export const DEBUG_MONITOR = 12;
export const PENDSV = 14;
export const SYSTICK = 15;
export const FIRST_INTERRUPT = 16;
export const INTERRUPT_COUNT = 44;
export const EXCEPTION_COUNT = FIRST_INTERRUPT + INTERRUPT_COUNT;

export const CORE_EXCEPTION_NAMES: Readonly<Record<number, string | undefined>> = {
  1: 'Reset',
  [NMI]: 'NMI',
  [HARD_FAULT]: 'HardFault',
  [MEM_MANAGE]: 'MemManage',
  [BUS_FAULT]: 'BusFault',
  [USAGE_FAULT]: 'UsageFault',
  [SVCALL]: 'SVCall',
  [DEBUG_MONITOR]: 'DebugMonitor',
  [PENDSV]: 'PendSV',
  [SYSTICK]: 'SysTick',
};
