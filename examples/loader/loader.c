/*
 * An application for the serial loader to download. It is linked at 0x800, behind the loader, and loader.lm3s sends it.
 *
 * Things to try: put a breakpoint in main, and one in send_data of the loader's loader_commands.c.
 */
#include "board.h"

#define NVIC_VTABLE_R REGISTER(0xE000ED08)

/* startup.c defines it. */
extern const uint32_t vector_table[];

volatile uint32_t ticks;

void SysTick_Handler(void)
{
    ticks++;
    led_set(ticks % 2 == 1);
}

int main(void)
{
    /* RUN only jumps here. Until this line, an interrupt would go through the loader's vectors at address 0. */
    NVIC_VTABLE_R = (uint32_t)vector_table;

    clock_init();
    led_init();
    uart_init(115200);
    systick_init(4);
    uart_print("Downloaded, and running at 0x800.\r\n");

    for (;;) {
        WAIT_FOR_INTERRUPT();
    }
}
