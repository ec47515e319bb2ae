#pragma once

#include <stdbool.h>

enum { FONT_WIDTH = 3, FONT_HEIGHT = 5 };

/* Whether a character has ink at a point, counted from its top left corner. */
bool font_has_dot(char character, int x, int y);
