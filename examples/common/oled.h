/* The board's display. A grey level goes from BLACK to WHITE, and (0, 0) is the top left corner. */
#pragma once

#include <stdint.h>

enum { OLED_WIDTH = 128, OLED_HEIGHT = 96, BLACK = 0, WHITE = 15 };

/* Turns the display on, all black. */
void oled_init(void);
/* The controller stores two pixels in a byte, so `x` and `width` must be even. */
void oled_fill(int x, int y, int width, int height, uint8_t grey);
/* Each character takes 8 by 10 pixels, and the text must fit on the line. */
void oled_print(int x, int y, const char *text, uint8_t grey);
