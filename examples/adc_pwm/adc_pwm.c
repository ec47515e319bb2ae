/*
 * A dimmer: the voltage on ADC0, from 0 to 3 V, sets the brightness of the status LED.
 *
 * A timer starts each conversion, the ADC's interrupt takes the result, and the PWM block makes the pulses.
 * Things to try: type `>set ADC0 2V` in the Debug Console while it runs.
 */
#include "board.h"

#define LED_PIN BIT(0) /* PF0, which is also PWM0 */

enum {
    SAMPLES_PER_SECOND = 100,
    FULL_SCALE = 1023,
    FULL_SCALE_MILLIVOLTS = 3000,
    PWM_PERIOD = CLOCK_HZ / 1000, /* in cycles, for 1 kHz */
    NOISE = 2,                    /* Changes this small are not worth reporting. */
};

volatile int sample;

/* The counter runs down from LOAD to 0, and the pin is high from the compare value on. */
static void set_brightness(int level)
{
    PWM_0_CMPA_R = level * (PWM_PERIOD - 2) / FULL_SCALE;
}

static void pwm_init(void)
{
    SYSCTL_RCGC0_R |= RCGC0_PWM;
    SYSCTL_RCGC2_R |= RCGC2_GPIOF;
    GPIO_PORTF_AFSEL_R |= LED_PIN;
    GPIO_PORTF_DEN_R |= LED_PIN;

    PWM_0_LOAD_R = PWM_PERIOD - 1;
    PWM_0_GENA_R = PWM_GEN_LOW_AT_LOAD | PWM_GEN_HIGH_AT_CMPA;
    set_brightness(0);
    PWM_0_CTL_R = PWM_CTL_ENABLE;
    PWM_ENABLE_R = BIT(0);
}

static void adc_init(void)
{
    SYSCTL_RCGC0_R |= RCGC0_ADC;
    SYSCTL_RCGC1_R |= RCGC1_TIMER0;

    /* Sequencer 3 takes one sample, here of input 0. */
    ADC0_EMUX_R = ADC_EMUX_3_BY_TIMER;
    ADC0_SSMUX3_R = 0;
    ADC0_SSCTL3_R = ADC_SSCTL_LAST | ADC_SSCTL_INTERRUPT;
    ADC0_IM_R = ADC_SEQUENCER_3;
    ADC0_ACTSS_R = ADC_SEQUENCER_3;
    NVIC_EN0_R = BIT(IRQ_ADC3);

    TIMER0_CFG_R = TIMER_CFG_32_BITS;
    TIMER0_TAMR_R = TIMER_TAMR_PERIODIC;
    TIMER0_TAILR_R = CLOCK_HZ / SAMPLES_PER_SECOND - 1;
    TIMER0_CTL_R = TIMER_CTL_ENABLE | TIMER_CTL_TRIGGER_ADC;
}

void ADC3_Handler(void)
{
    ADC0_ISC_R = ADC_SEQUENCER_3;
    sample = ADC0_SSFIFO3_R;
    set_brightness(sample);
}

int main(void)
{
    clock_init();
    uart_init(115200);
    pwm_init();
    adc_init();
    uart_print("Put 0 to 3 V on ADC0.\r\n");

    int reported = 0;
    for (;;) {
        WAIT_FOR_INTERRUPT();
        int latest = sample;
        if (latest > reported + NOISE || latest < reported - NOISE) {
            uart_print_number(latest * FULL_SCALE_MILLIVOLTS / FULL_SCALE);
            uart_print(" mV\r\n");
            reported = latest;
        }
    }
}
