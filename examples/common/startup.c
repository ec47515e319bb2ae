/* What runs before main: the vector table, and setting up the variables. */
#include "lm3s8962.h"

/* link.ld defines these. Only their addresses mean anything. */
extern uint32_t data_start[], data_end[], data_in_flash[], bss_start[], bss_end[], stack_top[];

int main(void);

void Reset_Handler(void)
{
    const uint32_t *from = data_in_flash;
    for (uint32_t *to = data_start; to < data_end; to++) {
        *to = *from++;
    }
    for (uint32_t *to = bss_start; to < bss_end; to++) {
        *to = 0;
    }
    main();
    for (;;) {
    }
}

/* An exception that nobody handles ends here, where a debugger can find it. */
void Default_Handler(void)
{
    for (;;) {
    }
}

/* A program takes an exception by defining a function with one of these names. */
#define UNLESS_DEFINED __attribute__((weak, alias("Default_Handler")))
void NMI_Handler(void) UNLESS_DEFINED;
void HardFault_Handler(void) UNLESS_DEFINED;
void SysTick_Handler(void) UNLESS_DEFINED;
void UART0_Handler(void) UNLESS_DEFINED;
void ADC3_Handler(void) UNLESS_DEFINED;

/* To use another interrupt, declare its handler above and put it in entry 16 + its number. */
__attribute__((section(".vectors"), used))
const struct {
    uint32_t *initial_stack;
    void (*handlers[15 + IRQ_COUNT])(void);
} vector_table = {
    .initial_stack = stack_top,
    .handlers = {
#define ENTRY(exception) [(exception) - 1]
        ENTRY(1) = Reset_Handler,
        ENTRY(2) = NMI_Handler,
        ENTRY(3) = HardFault_Handler,
        ENTRY(15) = SysTick_Handler,
        ENTRY(16 + IRQ_UART0) = UART0_Handler,
        ENTRY(16 + IRQ_ADC3) = ADC3_Handler,
    },
};
