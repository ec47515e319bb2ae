/* The registers that the loader uses, by the data sheet's names. */
#pragma once

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define BIT(n) (1u << (n))

/* System control. The bits of SRCRn are those of RCGCn. */
#define SRCR1          REGISTER(0x400FE044)
#define SRCR2          REGISTER(0x400FE048)
#define RCC            REGISTER(0x400FE060)
#define RCC_MOSCDIS    BIT(0)
#define RCC_OSCSRC     (3u << 4)
#define RCGC1          REGISTER(0x400FE104)
#define RCGC1_UART0    BIT(0)
#define RCGC1_SSI0     BIT(4)
#define RCGC2          REGISTER(0x400FE108)
#define RCGC2_GPIOA    BIT(0)

/* The flash controller */
#define FMA            REGISTER(0x400FD000)
#define FMD            REGISTER(0x400FD004)
#define FMC            REGISTER(0x400FD008)
#define FMC_WRKEY      0xA4420000u
#define FMC_WRITE      BIT(0)
#define FMC_ERASE      BIT(1)
#define FCRIS          REGISTER(0x400FD00C)
#define FCIM           REGISTER(0x400FD010)
#define FCMISC         REGISTER(0x400FD014)
#define FLASH_REFUSED  BIT(0)
#define FLASH_DONE     BIT(1)

/* GPIO port A */
#define GPIORIS        REGISTER(0x40004414)
#define GPIOIM         REGISTER(0x40004410)
#define GPIOICR        REGISTER(0x4000441C)
#define GPIOAFSEL      REGISTER(0x40004420)
#define GPIOPUR        REGISTER(0x40004510)
#define GPIODEN        REGISTER(0x4000451C)
#define PIN_RX         BIT(0)
#define PIN_FSS        BIT(3)
#define PINS_UART      0x03u
#define PINS_SSI       0x3Cu

/* UART0 */
#define UARTDR         REGISTER(0x4000C000)
#define UARTFR         REGISTER(0x4000C018)
#define UARTFR_BUSY    BIT(3)
#define UARTFR_RXFE    BIT(4)
#define UARTFR_TXFF    BIT(5)
#define UARTIBRD       REGISTER(0x4000C024)
#define UARTFBRD       REGISTER(0x4000C028)
#define UARTLCRH       REGISTER(0x4000C02C)
#define UARTLCRH_8N1   (3u << 5)
#define UARTCTL        REGISTER(0x4000C030)
#define UARTCTL_UARTEN BIT(0)
#define UARTIM         REGISTER(0x4000C038)
#define UARTIM_RXIM    BIT(4)

/* SSI0 */
#define SSICR0         REGISTER(0x40008000)
#define SSICR0_8_BITS  7u
#define SSICR0_SPO     BIT(6)
#define SSICR0_SPH     BIT(7)
#define SSICR1         REGISTER(0x40008004)
#define SSICR1_SSE     BIT(1)
#define SSICR1_MS      BIT(2)
#define SSIDR          REGISTER(0x40008008)
#define SSISR          REGISTER(0x4000800C)
#define SSISR_TNF      BIT(1)
#define SSISR_RNE      BIT(2)
#define SSISR_BSY      BIT(4)
#define SSICPSR        REGISTER(0x40008010)
#define SSIIM          REGISTER(0x40008014)
#define SSIICR         REGISTER(0x40008020)
#define SSI_TIMEOUT    BIT(1)
#define SSI_HALF_FULL  BIT(2)

/* The core */
#define STCTRL         REGISTER(0xE000E010)
#define STCTRL_ENABLE  BIT(0)
#define STCTRL_CLK_SRC BIT(2)
#define STRELOAD       REGISTER(0xE000E014)
#define STCURRENT      REGISTER(0xE000E018)
#define SYSTICK_MAX    0xFFFFFFu
#define EN0            REGISTER(0xE000E100)
#define DIS0           REGISTER(0xE000E180)
#define UNPEND0        REGISTER(0xE000E280)
#define IRQ_GPIOA      BIT(0)
#define IRQ_UART0      BIT(5)
#define IRQ_SSI0       BIT(7)
#define IRQ_FLASH      BIT(29)
#define ALL_IRQS       0xFFFFFFFFu
#define APINT          REGISTER(0xE000ED0C)
#define APINT_RESET    0x05FA0004u

/*
 * The loader takes no interrupt, since its vector table may be erased at any time. One that is enabled and pending
 * still ends a sleep.
 */
#define MASK_INTERRUPTS()   __asm__ volatile("cpsid i")
#define UNMASK_INTERRUPTS() __asm__ volatile("cpsie i")
#define SLEEP()             do { UNPEND0 = ALL_IRQS; __asm__ volatile("wfi"); } while (0)
