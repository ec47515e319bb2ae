/* The parts of the EK-LM3S8962 board that most programs need: clock, LED, buttons and serial port. */
#pragma once

#include "lm3s8962.h"

#define CLOCK_HZ 50000000u

/* Runs the chip at CLOCK_HZ. Call it first: the other functions count on that speed. */
void clock_init(void);
/* Makes SysTick_Handler run this many times a second, 3 or more. */
void systick_init(uint32_t hertz);

void led_init(void);
void led_set(bool lit);

enum button { BUTTON_UP = 1, BUTTON_DOWN = 2, BUTTON_LEFT = 4, BUTTON_RIGHT = 8, BUTTON_SELECT = 16 };
void buttons_init(void);
/* A bit for each button that is held. */
uint32_t buttons_read(void);

/* UART0, with 8 data bits, no parity and 1 stop bit. */
void uart_init(uint32_t baud);
/* These wait whenever the transmit FIFO is full. */
void uart_print(const char *text);
void uart_print_number(uint32_t number);

/* Writes a number in decimal at the end of `buffer`, and returns where it starts. */
enum { NUMBER_SIZE = 11 };
const char *format_number(char buffer[NUMBER_SIZE], uint32_t number);
