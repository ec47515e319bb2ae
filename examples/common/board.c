#include "board.h"

#define LED_PIN    BIT(0)                              /* PF0 */
#define SELECT_PIN BIT(1)                              /* PF1 */
#define ARROW_PINS (BIT(0) | BIT(1) | BIT(2) | BIT(3)) /* PE0 to PE3 */
#define UART_PINS  (BIT(0) | BIT(1))                   /* PA0 and PA1 */

void clock_init(void)
{
    /* Start the 8 MHz crystal and the PLL, but stay on the internal oscillator until the crystal is steady. */
    SYSCTL_RCC_R = RCC_XTAL_8MHZ | RCC_BYPASS | RCC_OSCSRC_INTERNAL;
    for (volatile int wait = 0; wait < 1000; wait++) {
    }
    SYSCTL_RCC_R &= ~RCC_OSCSRC_INTERNAL;
    while (!(SYSCTL_RIS_R & RIS_PLL_LOCKED)) {
    }
    /* The PLL gives 200 MHz, so set the divider before switching over. */
    SYSCTL_RCC_R |= RCC_USESYSDIV | RCC_DIVIDE_BY(4);
    SYSCTL_RCC_R &= ~RCC_BYPASS;
}

void systick_init(uint32_t hertz)
{
    NVIC_ST_RELOAD_R = CLOCK_HZ / hertz - 1;
    NVIC_ST_CURRENT_R = 0;
    NVIC_ST_CTRL_R = ST_CTRL_ENABLE | ST_CTRL_INTERRUPT | ST_CTRL_SYSTEM_CLOCK;
}

void led_init(void)
{
    SYSCTL_RCGC2_R |= RCGC2_GPIOF;
    GPIO_PORTF_DIR_R |= LED_PIN;
    GPIO_PORTF_DEN_R |= LED_PIN;
}

void led_set(bool lit)
{
    GPIO_PORTF_PINS(LED_PIN) = lit ? LED_PIN : 0;
}

void buttons_init(void)
{
    /* A button shorts its pin to ground. The pull-up keeps the pin high for the rest of the time. */
    SYSCTL_RCGC2_R |= RCGC2_GPIOE | RCGC2_GPIOF;
    GPIO_PORTE_PUR_R |= ARROW_PINS;
    GPIO_PORTE_DEN_R |= ARROW_PINS;
    GPIO_PORTF_PUR_R |= SELECT_PIN;
    GPIO_PORTF_DEN_R |= SELECT_PIN;
}

uint32_t buttons_read(void)
{
    uint32_t held = ~GPIO_PORTE_PINS(ARROW_PINS) & ARROW_PINS;
    if (GPIO_PORTF_PINS(SELECT_PIN) == 0) {
        held |= BUTTON_SELECT;
    }
    return held;
}

void uart_init(uint32_t baud)
{
    SYSCTL_RCGC1_R |= RCGC1_UART0;
    SYSCTL_RCGC2_R |= RCGC2_GPIOA;
    GPIO_PORTA_AFSEL_R |= UART_PINS;
    GPIO_PORTA_DEN_R |= UART_PINS;

    /* A bit lasts 16 times the divisor, which has six bits after the point. Writing LCRH makes it count. */
    uint32_t sixty_fourths = (4 * CLOCK_HZ + baud / 2) / baud;
    UART0_IBRD_R = sixty_fourths / 64;
    UART0_FBRD_R = sixty_fourths % 64;
    UART0_LCRH_R = UART_LCRH_8_BITS | UART_LCRH_FIFOS;
    UART0_CTL_R = UART_CTL_ENABLE | UART_CTL_TRANSMIT | UART_CTL_RECEIVE;
}

void uart_print(const char *text)
{
    for (; *text != '\0'; text++) {
        while (UART0_FR_R & UART_FR_TX_FULL) {
        }
        UART0_DR_R = *text;
    }
}

void uart_print_number(uint32_t number)
{
    char buffer[NUMBER_SIZE];
    uart_print(format_number(buffer, number));
}

const char *format_number(char buffer[NUMBER_SIZE], uint32_t number)
{
    char *start = &buffer[NUMBER_SIZE - 1];
    *start = '\0';
    do {
        *--start = '0' + number % 10;
        number /= 10;
    } while (number != 0);
    return start;
}
