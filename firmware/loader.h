/* The serial flash loader: appendix A of the LM3S8962 data sheet. Start reading at loader_commands.c. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether a packet arrived whole. It says nothing about whether its command worked. */
enum answer { ACK = 0xCC, NAK = 0x33 };

enum command { PING = 0x20, DOWNLOAD, RUN, GET_STATUS, SEND_DATA, RESET };

enum status { SUCCESS = 0x40, UNKNOWN_COMMAND, INVALID_COMMAND, INVALID_ADDRESS, FLASH_FAILURE };

enum { FLASH_SIZE = 256 * 1024, PAGE_SIZE = 1024 };

/* It is too far from flash for a BL instruction. */
__attribute__((long_call, noreturn)) void loader_main(void);

/* Waits for the host. The port that it uses first is the only one until the next reset. */
void port_open(void);
uint8_t port_receive(void);
void port_send(uint8_t byte);
/* Call after the last byte of an answer, unless the port is closed next. */
void port_end_answer(void);
/* Lets the last byte leave, and puts all that port_open touched back as a reset leaves it. */
void port_close(void);

/* Gives the cycles in 16 bits of the host's 0x55 0x55, or 0 if a byte arrives on SSI0 first. */
uint32_t measure_sync_pattern(void);

/* These give false for a page that is protected. */
bool flash_erase(uint32_t address, uint32_t size);
bool flash_program(uint32_t address, const uint8_t *bytes, uint32_t count);
