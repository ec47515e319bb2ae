/* The registers of the LM3S8962 that the examples use. The data sheet has the rest. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* `volatile` tells the compiler that each read and write must really happen. */
#define REGISTER(address) (*(volatile uint32_t *)(address))
#define BIT(n) (1u << (n))

/* System control. A peripheral faults when it is touched before its bit in an RCGC register is set. */
#define SYSCTL_RIS_R               REGISTER(0x400FE050)
#define RIS_PLL_LOCKED             BIT(6)
#define SYSCTL_RCC_R               REGISTER(0x400FE060)
#define RCC_XTAL_8MHZ              (0xEu << 6)
#define RCC_BYPASS                 BIT(11)
#define RCC_USESYSDIV              BIT(22)
#define RCC_DIVIDE_BY(n)           (((n) - 1u) << 23)
#define RCC_OSCSRC_INTERNAL        (1u << 4)
#define SYSCTL_RCGC0_R             REGISTER(0x400FE100)
#define RCGC0_ADC                  BIT(16)
#define RCGC0_PWM                  BIT(20)
#define SYSCTL_RCGC1_R             REGISTER(0x400FE104)
#define RCGC1_UART0                BIT(0)
#define RCGC1_SSI0                 BIT(4)
#define RCGC1_TIMER0               BIT(16)
#define SYSCTL_RCGC2_R             REGISTER(0x400FE108)
#define RCGC2_GPIOA                BIT(0)
#define RCGC2_GPIOE                BIT(4)
#define RCGC2_GPIOF                BIT(5)

/* GPIO. Bits 9:2 of the address choose the pins that an access to the data register touches. */
#define GPIO_PORTA_PINS(pins)      REGISTER(0x40004000 + ((pins) << 2))
#define GPIO_PORTA_DATA_R          REGISTER(0x400043FC)
#define GPIO_PORTA_DIR_R           REGISTER(0x40004400)
#define GPIO_PORTA_AFSEL_R         REGISTER(0x40004420)
#define GPIO_PORTA_PUR_R           REGISTER(0x40004510)
#define GPIO_PORTA_DEN_R           REGISTER(0x4000451C)
#define GPIO_PORTE_PINS(pins)      REGISTER(0x40024000 + ((pins) << 2))
#define GPIO_PORTE_DATA_R          REGISTER(0x400243FC)
#define GPIO_PORTE_DIR_R           REGISTER(0x40024400)
#define GPIO_PORTE_AFSEL_R         REGISTER(0x40024420)
#define GPIO_PORTE_PUR_R           REGISTER(0x40024510)
#define GPIO_PORTE_DEN_R           REGISTER(0x4002451C)
#define GPIO_PORTF_PINS(pins)      REGISTER(0x40025000 + ((pins) << 2))
#define GPIO_PORTF_DATA_R          REGISTER(0x400253FC)
#define GPIO_PORTF_DIR_R           REGISTER(0x40025400)
#define GPIO_PORTF_AFSEL_R         REGISTER(0x40025420)
#define GPIO_PORTF_PUR_R           REGISTER(0x40025510)
#define GPIO_PORTF_DEN_R           REGISTER(0x4002551C)

/* UART0 */
#define UART0_DR_R                 REGISTER(0x4000C000)
#define UART0_FR_R                 REGISTER(0x4000C018)
#define UART_FR_RX_EMPTY           BIT(4)
#define UART_FR_TX_FULL            BIT(5)
#define UART0_IBRD_R               REGISTER(0x4000C024)
#define UART0_FBRD_R               REGISTER(0x4000C028)
#define UART0_LCRH_R               REGISTER(0x4000C02C)
#define UART_LCRH_FIFOS            BIT(4)
#define UART_LCRH_8_BITS           (3u << 5)
#define UART0_CTL_R                REGISTER(0x4000C030)
#define UART_CTL_ENABLE            BIT(0)
#define UART_CTL_TRANSMIT          BIT(8)
#define UART_CTL_RECEIVE           BIT(9)
#define UART0_IM_R                 REGISTER(0x4000C038)
#define UART0_ICR_R                REGISTER(0x4000C044)
#define UART_INT_RX                BIT(4)
#define UART_INT_TX                BIT(5)
#define UART_INT_RX_TIMEOUT        BIT(6)

/* SSI0 */
#define SSI0_CR0_R                 REGISTER(0x40008000)
#define SSI_CR0_8_BITS             7u
#define SSI_CR0_SPI_MODE_3         (3u << 6)
#define SSI0_CR1_R                 REGISTER(0x40008004)
#define SSI_CR1_ENABLE             BIT(1)
#define SSI0_DR_R                  REGISTER(0x40008008)
#define SSI0_SR_R                  REGISTER(0x4000800C)
#define SSI_SR_TX_NOT_FULL         BIT(1)
#define SSI_SR_BUSY                BIT(4)
#define SSI0_CPSR_R                REGISTER(0x40008010)

/* Timer 0 */
#define TIMER0_CFG_R               REGISTER(0x40030000)
#define TIMER_CFG_32_BITS          0u
#define TIMER0_TAMR_R              REGISTER(0x40030004)
#define TIMER_TAMR_PERIODIC        2u
#define TIMER0_CTL_R               REGISTER(0x4003000C)
#define TIMER_CTL_ENABLE           BIT(0)
#define TIMER_CTL_TRIGGER_ADC      BIT(5)
#define TIMER0_TAILR_R             REGISTER(0x40030028)

/* The ADC, and its sample sequencer 3 */
#define ADC0_ACTSS_R               REGISTER(0x40038000)
#define ADC0_IM_R                  REGISTER(0x40038008)
#define ADC0_ISC_R                 REGISTER(0x4003800C)
#define ADC_SEQUENCER_3            BIT(3)
#define ADC0_EMUX_R                REGISTER(0x40038014)
#define ADC_EMUX_3_BY_TIMER        (5u << 12)
#define ADC0_SSMUX3_R              REGISTER(0x400380A0)
#define ADC0_SSCTL3_R              REGISTER(0x400380A4)
#define ADC_SSCTL_LAST             BIT(1)
#define ADC_SSCTL_INTERRUPT        BIT(2)
#define ADC0_SSFIFO3_R             REGISTER(0x400380A8)

/* PWM generator 0 */
#define PWM_ENABLE_R               REGISTER(0x40028008)
#define PWM_0_CTL_R                REGISTER(0x40028040)
#define PWM_CTL_ENABLE             BIT(0)
#define PWM_0_LOAD_R               REGISTER(0x40028050)
#define PWM_0_CMPA_R               REGISTER(0x40028058)
#define PWM_0_GENA_R               REGISTER(0x40028060)
#define PWM_GEN_LOW_AT_LOAD        (2u << 2)
#define PWM_GEN_HIGH_AT_CMPA       (3u << 6)

/* The core's SysTick timer and interrupt controller */
#define NVIC_ST_CTRL_R             REGISTER(0xE000E010)
#define ST_CTRL_ENABLE             BIT(0)
#define ST_CTRL_INTERRUPT          BIT(1)
#define ST_CTRL_SYSTEM_CLOCK       BIT(2)
#define NVIC_ST_RELOAD_R           REGISTER(0xE000E014)
#define NVIC_ST_CURRENT_R          REGISTER(0xE000E018)
#define NVIC_EN0_R                 REGISTER(0xE000E100)
#define NVIC_PEND0_R               REGISTER(0xE000E200)

enum { IRQ_UART0 = 5, IRQ_ADC3 = 17, IRQ_COUNT = 44 };

/* Sleeps until an interrupt is pending, even while interrupts are disabled. */
#define WAIT_FOR_INTERRUPT() __asm__ volatile("wfi" ::: "memory")
#define DISABLE_INTERRUPTS() __asm__ volatile("cpsid i" ::: "memory")
#define ENABLE_INTERRUPTS()  __asm__ volatile("cpsie i" ::: "memory")
