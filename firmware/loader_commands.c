/*
 * Packets, and the six commands.
 *
 * A packet is its size, a checksum, a command and the command's arguments. The size counts all of these, and the
 * checksum is the sum of what follows it. Zeros between packets are padding.
 */
#include "loader.h"
#include "loader_registers.h"

enum { HEADER_SIZE = 2, LARGEST_PACKET = 255 };

struct packet {
    uint8_t size;
    uint8_t checksum;
    enum command command;
    uint8_t arguments[LARGEST_PACKET - HEADER_SIZE - 1];
};

/* How the last command went. GET_STATUS reports it. */
static enum status status = SUCCESS;

/* Where SEND_DATA programs next, and how much of what DOWNLOAD announced is still to come. */
static struct {
    uint32_t address;
    uint32_t bytes_left;
} transfer;

static uint8_t skip_padding(void)
{
    uint8_t byte;
    do {
        byte = port_receive();
    } while (byte == 0);
    return byte;
}

/* A stray byte passes for a size. The host then pads until there is an answer, and both are in step again. */
static bool receive_packet(struct packet *packet)
{
    packet->size = skip_padding();
    if (packet->size < HEADER_SIZE) {
        return false;
    }
    packet->checksum = port_receive();
    packet->command = 0;
    uint8_t *data = (uint8_t *)packet + HEADER_SIZE;
    uint8_t sum = 0;
    for (int i = 0; i < packet->size - HEADER_SIZE; i++) {
        data[i] = port_receive();
        sum += data[i];
    }
    return sum == packet->checksum;
}

static void answer(enum answer verdict)
{
    port_send(verdict);
    port_end_answer();
}

static uint32_t big_endian(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

static enum status download(uint32_t address, uint32_t size)
{
    transfer.bytes_left = 0;
    if (address >= FLASH_SIZE || size > FLASH_SIZE - address) {
        return INVALID_ADDRESS;
    }
    if (!flash_erase(address, size)) {
        return FLASH_FAILURE;
    }
    transfer.address = address;
    transfer.bytes_left = size;
    return SUCCESS;
}

static enum status send_data(const uint8_t *bytes, uint32_t count)
{
    if (count > transfer.bytes_left) {
        return INVALID_ADDRESS;
    }
    if (!flash_program(transfer.address, bytes, count)) {
        return FLASH_FAILURE;
    }
    transfer.address += count;
    transfer.bytes_left -= count;
    return SUCCESS;
}

static void get_status(void)
{
    port_send(ACK);
    port_send(HEADER_SIZE + 1);
    port_send(status); /* The sum of one byte is that byte. */
    port_send(status);
    port_end_answer();
    /* The host answers too. After a NAK it may simply ask again. */
    skip_padding();
}

/* The application gets the loader's stack and the crystal's clock, and must set VTABLE itself. */
static void run(uint32_t address)
{
    void (*application)(void) = (void (*)(void))(address | 1);
    port_send(ACK);
    port_close();
    application();
}

static void reset(void)
{
    port_send(ACK);
    port_close();
    APINT = APINT_RESET;
    for (;;) {
    }
}

static bool has_right_length(enum command command, uint32_t count)
{
    if (command == SEND_DATA) {
        return count > 0;
    }
    return count == (command == DOWNLOAD ? 8 : command == RUN ? 4 : 0);
}

/* The ACK comes when the work is done, so the host cannot run ahead of the flash. */
static void obey(const struct packet *packet)
{
    const uint8_t *arguments = packet->arguments;
    uint32_t count = packet->size - HEADER_SIZE - 1;

    if (packet->command < PING || packet->command > RESET) {
        status = UNKNOWN_COMMAND;
    } else if (!has_right_length(packet->command, count)) {
        status = INVALID_COMMAND;
    } else {
        switch (packet->command) {
        case PING:
            status = SUCCESS;
            break;
        case DOWNLOAD:
            status = download(big_endian(arguments), big_endian(arguments + 4));
            break;
        case SEND_DATA:
            status = send_data(arguments, count);
            break;
        case GET_STATUS:
            get_status();
            return;
        case RUN:
            run(big_endian(arguments));
            /* An application that returns gets the loader back by a reset. */
            APINT = APINT_RESET;
            return;
        case RESET:
            reset();
        }
    }
    answer(ACK);
}

/* The internal oscillator may be 30 % off. The PLL stays off, since it would need the crystal's frequency. */
static void use_crystal(void)
{
    RCC &= ~RCC_MOSCDIS;
    for (volatile int wait = 0; wait < 1000; wait++) {
    }
    RCC &= ~RCC_OSCSRC;
}

void loader_main(void)
{
    struct packet packet;

    use_crystal();
    port_open();
    for (;;) {
        if (receive_packet(&packet)) {
            obey(&packet);
        } else {
            answer(NAK);
        }
    }
}
