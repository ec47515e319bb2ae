/*
 * A small shell on UART0. An interrupt handler moves bytes between the UART and two queues, so main never polls.
 *
 * Things to try: type `help` in the terminal, or break in UART0_Handler and look at `received`.
 */
#include "board.h"

enum { QUEUE_SIZE = 128, LINE_SIZE = 32, DELETE = 0x7F };

/* One side only puts and the other only takes, and each changes its own counter, so no lock is needed. */
struct queue {
    volatile char bytes[QUEUE_SIZE];
    volatile uint32_t put;
    volatile uint32_t taken;
};

struct queue received;
struct queue to_send;
uint32_t lines_read;

static bool is_empty(const struct queue *queue)
{
    return queue->put == queue->taken;
}

static bool is_full(const struct queue *queue)
{
    return queue->put - queue->taken == QUEUE_SIZE;
}

static void put(struct queue *queue, char byte)
{
    queue->bytes[queue->put % QUEUE_SIZE] = byte;
    queue->put++;
}

static char take(struct queue *queue)
{
    char byte = queue->bytes[queue->taken % QUEUE_SIZE];
    queue->taken++;
    return byte;
}

void UART0_Handler(void)
{
    /* Clear first, so that what happens while the handler runs raises the interrupt again. */
    UART0_ICR_R = UART_INT_RX | UART_INT_RX_TIMEOUT | UART_INT_TX;
    while (!(UART0_FR_R & UART_FR_RX_EMPTY)) {
        char byte = UART0_DR_R;
        if (!is_full(&received)) {
            put(&received, byte);
        }
    }
    while (!(UART0_FR_R & UART_FR_TX_FULL) && !is_empty(&to_send)) {
        UART0_DR_R = take(&to_send);
    }
}

static void write_byte(char byte)
{
    while (is_full(&to_send)) {
        WAIT_FOR_INTERRUPT();
    }
    put(&to_send, byte);
    /* The UART interrupts only when its FIFO drains, so an idle one needs this push. */
    NVIC_PEND0_R = BIT(IRQ_UART0);
}

static void write_text(const char *text)
{
    while (*text != '\0') {
        write_byte(*text++);
    }
}

static char read_byte(void)
{
    /* With interrupts on, a byte could arrive between the test and the sleep, and lie there unnoticed. */
    DISABLE_INTERRUPTS();
    while (is_empty(&received)) {
        WAIT_FOR_INTERRUPT();
        ENABLE_INTERRUPTS();
        DISABLE_INTERRUPTS();
    }
    ENABLE_INTERRUPTS();
    return take(&received);
}

static void read_line(char line[LINE_SIZE])
{
    int length = 0;
    for (char byte = read_byte(); byte != '\r' && byte != '\n'; byte = read_byte()) {
        if (byte == '\b' || byte == DELETE) {
            if (length > 0) {
                length--;
                write_text("\b \b");
            }
        } else if (length < LINE_SIZE - 1) {
            line[length++] = byte;
            write_byte(byte);
        }
    }
    line[length] = '\0';
    lines_read++;
    write_text("\r\n");
}

static bool equals(const char *a, const char *b)
{
    while (*a != '\0' && *a == *b) {
        a++;
        b++;
    }
    return *a == *b;
}

static void run_command(const char *line)
{
    char buffer[NUMBER_SIZE];
    if (equals(line, "led on")) {
        led_set(true);
    } else if (equals(line, "led off")) {
        led_set(false);
    } else if (equals(line, "count")) {
        write_text(format_number(buffer, received.put));
        write_text(" bytes received\r\n");
    } else if (!equals(line, "")) {
        write_text("Commands: led on, led off, count, help\r\n");
    }
}

int main(void)
{
    clock_init();
    led_init();
    uart_init(115200);
    /* The receive interrupt waits for a half-full FIFO. The time-out fetches the bytes of a shorter burst. */
    UART0_IM_R = UART_INT_RX | UART_INT_RX_TIMEOUT | UART_INT_TX;
    NVIC_EN0_R = BIT(IRQ_UART0);

    write_text("Type help and press Enter.\r\n");
    for (;;) {
        char line[LINE_SIZE];
        write_text("> ");
        read_line(line);
        run_command(line);
    }
}
