/*
 * A sketch pad on the display. The arrow buttons move the pen, and select wipes the pad.
 *
 * Things to try: draw something, pause, and change `pen.x` in the Variables view.
 */
#include "board.h"
#include "oled.h"

enum {
    POLLS_PER_SECOND = 25, /* Slow enough for a button to stop bouncing between two looks. */
    DOT = 4,
    PAD_TOP = 16,
    PAD_BOTTOM = 80,
    TRAIL_GREY = 6,
};

struct point {
    int x;
    int y;
};

struct point pen;
uint32_t steps;

/* SysTick is only here to wake main. */
void SysTick_Handler(void)
{
}

static void show_steps(void)
{
    char buffer[NUMBER_SIZE];
    oled_print(48, PAD_BOTTOM + 5, format_number(buffer, steps), WHITE);
}

static void wipe_pad(void)
{
    pen = (struct point){OLED_WIDTH / 2, (PAD_TOP + PAD_BOTTOM) / 2};
    steps = 0;

    oled_fill(0, PAD_TOP, OLED_WIDTH, OLED_HEIGHT - PAD_TOP, BLACK);
    oled_fill(0, PAD_BOTTOM + 1, OLED_WIDTH, 1, TRAIL_GREY);
    oled_fill(pen.x, pen.y, DOT, DOT, WHITE);
    oled_print(0, PAD_BOTTOM + 5, "steps", TRAIL_GREY);
    show_steps();
}

static void move_pen(int dx, int dy)
{
    struct point next = {pen.x + dx, pen.y + dy};
    if (next.x < 0 || next.x >= OLED_WIDTH || next.y < PAD_TOP || next.y >= PAD_BOTTOM) {
        return;
    }
    oled_fill(pen.x, pen.y, DOT, DOT, TRAIL_GREY);
    oled_fill(next.x, next.y, DOT, DOT, WHITE);
    pen = next;
    steps++;
    show_steps();
}

static void draw_title(void)
{
    oled_print(24, 0, "Sketch pad", WHITE);
    /* A rule that shows all 16 grey levels. */
    for (int grey = BLACK; grey <= WHITE; grey++) {
        oled_fill(8 * grey, PAD_TOP - 4, 8, 2, grey);
    }
}

int main(void)
{
    clock_init();
    led_init();
    buttons_init();
    oled_init();
    draw_title();
    wipe_pad();
    systick_init(POLLS_PER_SECOND);

    uint32_t held_before = 0;
    for (;;) {
        WAIT_FOR_INTERRUPT();
        uint32_t held = buttons_read();
        uint32_t just_pressed = held & ~held_before;
        held_before = held;

        led_set(held != 0);
        if (just_pressed & BUTTON_SELECT) {
            wipe_pad();
        }
        if (held & BUTTON_UP) {
            move_pen(0, -DOT);
        }
        if (held & BUTTON_DOWN) {
            move_pen(0, DOT);
        }
        if (held & BUTTON_LEFT) {
            move_pen(-DOT, 0);
        }
        if (held & BUTTON_RIGHT) {
            move_pen(DOT, 0);
        }
    }
}
