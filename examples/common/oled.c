/* A driver for the SSD1329 display controller, which listens on SSI0. */
#include "oled.h"

#include "font.h"
#include "lm3s8962.h"

#define SSI_PINS   (BIT(2) | BIT(3) | BIT(5)) /* PA2 clock, PA3 select, PA5 data */
#define DATA_PIN   BIT(6)                     /* PA6: high for pixels, low for commands */
#define SUPPLY_PIN BIT(7)                     /* PA7 turns on the panel's 15 V */

enum {
    SET_COLUMNS = 0x15,
    SET_ROWS = 0x75,
    SET_CONTRAST = 0x81,
    SET_LAYOUT = 0xA0,
    SET_LAST_ROW = 0xA8,
    DISPLAY_ON = 0xAF,
    LAYOUT_UPRIGHT = 0x52, /* Left to right and top to bottom, as this panel is wired. */
};

static void send(uint8_t byte)
{
    while (!(SSI0_SR_R & SSI_SR_TX_NOT_FULL)) {
    }
    SSI0_DR_R = byte;
}

/* The controller looks at the pin as each byte ends, so the bytes in the FIFO must go out first. */
static void set_data_pin(bool high)
{
    while (SSI0_SR_R & SSI_SR_BUSY) {
    }
    GPIO_PORTA_PINS(DATA_PIN) = high ? DATA_PIN : 0;
}

static void send_commands(const uint8_t *bytes, int count)
{
    set_data_pin(false);
    for (int i = 0; i < count; i++) {
        send(bytes[i]);
    }
    set_data_pin(true);
}

/* The pixels that are sent next fill this rectangle, row by row. */
static void set_window(int x, int y, int width, int height)
{
    const uint8_t commands[] = {SET_COLUMNS, x / 2, (x + width) / 2 - 1, SET_ROWS, y, y + height - 1};
    send_commands(commands, sizeof commands);
}

void oled_init(void)
{
    SYSCTL_RCGC1_R |= RCGC1_SSI0;
    SYSCTL_RCGC2_R |= RCGC2_GPIOA;
    GPIO_PORTA_AFSEL_R |= SSI_PINS;
    GPIO_PORTA_DIR_R |= DATA_PIN | SUPPLY_PIN;
    GPIO_PORTA_DEN_R |= SSI_PINS | DATA_PIN | SUPPLY_PIN;

    SSI0_CPSR_R = 14; /* 50 MHz / 14 = 3.6 MHz */
    SSI0_CR0_R = SSI_CR0_SPI_MODE_3 | SSI_CR0_8_BITS;
    SSI0_CR1_R = SSI_CR1_ENABLE;

    static const uint8_t setup[] = {SET_LAST_ROW, OLED_HEIGHT - 1, SET_LAYOUT, LAYOUT_UPRIGHT, SET_CONTRAST, 0xC0};
    static const uint8_t turn_on[] = {DISPLAY_ON};
    send_commands(setup, sizeof setup);
    oled_fill(0, 0, OLED_WIDTH, OLED_HEIGHT, BLACK);
    GPIO_PORTA_PINS(SUPPLY_PIN) = SUPPLY_PIN;
    send_commands(turn_on, sizeof turn_on);
}

void oled_fill(int x, int y, int width, int height, uint8_t grey)
{
    set_window(x, y, width, height);
    for (int i = 0; i < width / 2 * height; i++) {
        send(grey << 4 | grey);
    }
}

void oled_print(int x, int y, const char *text, uint8_t grey)
{
    /* A dot of the font becomes 2 by 2 pixels: one byte in each of two rows. */
    for (; *text != '\0'; text++, x += 2 * (FONT_WIDTH + 1)) {
        set_window(x, y, 2 * FONT_WIDTH, 2 * FONT_HEIGHT);
        for (int row = 0; row < 2 * FONT_HEIGHT; row++) {
            for (int column = 0; column < FONT_WIDTH; column++) {
                send(font_has_dot(*text, column, row / 2) ? grey << 4 | grey : BLACK);
            }
        }
    }
}
