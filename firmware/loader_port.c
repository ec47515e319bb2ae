/* Bytes to and from the host, over UART0 or SSI0. */
#include "loader.h"
#include "loader_registers.h"

enum { SSI_FIFO_DEPTH = 8 };

static enum { PORT_UART0, PORT_SSI0 } port;

static void start_ssi(void)
{
    SSICR0 = SSICR0_8_BITS | SSICR0_SPO | SSICR0_SPH;
    /* The host makes the clock. This only sets how soon a lone byte ends a sleep. */
    SSICPSR = 2;
    SSIIM = SSI_HALF_FULL | SSI_TIMEOUT;
    SSICR1 = SSICR1_MS;
    SSICR1 = SSICR1_MS | SSICR1_SSE;
    GPIOAFSEL = PINS_SSI;
}

/* The divisor is a 16th of a bit's cycles, with six bits after the point. With no FIFO, each byte ends a sleep. */
static void start_uart(uint32_t cycles_in_16_bits)
{
    uint32_t sixty_fourths = (cycles_in_16_bits + 2) / 4;
    UARTIBRD = sixty_fourths / 64;
    UARTFBRD = sixty_fourths % 64;
    UARTLCRH = UARTLCRH_8N1;
    UARTIM = UARTIM_RXIM;
    UARTCTL |= UARTCTL_UARTEN;
    GPIOAFSEL = PINS_UART;
}

void port_open(void)
{
    RCGC2 = RCGC2_GPIOA;
    RCGC1 = RCGC1_UART0 | RCGC1_SSI0;
    MASK_INTERRUPTS();
    EN0 = IRQ_GPIOA | IRQ_UART0 | IRQ_SSI0 | IRQ_FLASH;
    GPIOPUR = PINS_UART | PIN_FSS;
    GPIODEN = PINS_UART | PINS_SSI;
    start_ssi();

    uint32_t cycles_in_16_bits = measure_sync_pattern();
    DIS0 = IRQ_GPIOA;
    if (cycles_in_16_bits == 0) {
        port = PORT_SSI0;
    } else {
        port = PORT_UART0;
        DIS0 = IRQ_SSI0;
        start_uart(cycles_in_16_bits);
        port_send(ACK);
    }
}

uint8_t port_receive(void)
{
    if (port == PORT_UART0) {
        while (UARTFR & UARTFR_RXFE) {
            SLEEP();
        }
        return UARTDR;
    }
    while (!(SSISR & SSISR_RNE)) {
        SSIICR = SSI_TIMEOUT;
        SSIIM = SSI_HALF_FULL | SSI_TIMEOUT;
        SLEEP();
        SSIIM = 0;
    }
    return SSIDR;
}

/* A slave can send only while the host does, so a host that waits for an answer sends zeros. They are dropped. */
static void queue_on_ssi(uint8_t byte)
{
    while (!(SSISR & SSISR_TNF)) {
        (void)SSIDR;
    }
    SSIDR = byte;
}

void port_send(uint8_t byte)
{
    if (port == PORT_UART0) {
        while (UARTFR & UARTFR_TXFF) {
        }
        UARTDR = byte;
    } else {
        /* Those that came during an erase would leave no room for the next packet. */
        while (byte == ACK && (SSISR & SSISR_RNE)) {
            (void)SSIDR;
        }
        queue_on_ssi(byte);
    }
}

/* An SSI with nothing to send repeats the eighth word back, which must therefore be padding. */
void port_end_answer(void)
{
    for (int i = 0; port == PORT_SSI0 && i < SSI_FIFO_DEPTH; i++) {
        queue_on_ssi(0);
    }
}

void port_close(void)
{
    while ((UARTFR & UARTFR_BUSY) || (SSISR & SSISR_BSY)) {
    }
    STCTRL = 0;
    /* The pins go first: a reset makes the SSI a master, which would drive them against the host. */
    SRCR2 = RCGC2_GPIOA;
    SRCR1 = RCGC1_UART0 | RCGC1_SSI0;
    SRCR1 = 0;
    SRCR2 = 0;
    RCGC1 = 0;
    RCGC2 = 0;
    DIS0 = ALL_IRQS;
    UNPEND0 = ALL_IRQS;
    UNMASK_INTERRUPTS();
}
