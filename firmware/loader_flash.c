/* Erasing and programming, through the flash controller. */
#include "loader.h"
#include "loader_registers.h"

static bool operate(uint32_t operation, uint32_t address)
{
    FCMISC = FLASH_REFUSED | FLASH_DONE;
    FCIM = FLASH_DONE;
    FMA = address;
    FMC = FMC_WRKEY | operation;
    while (FMC & operation) {
        SLEEP();
    }
    FCIM = 0;
    return !(FCRIS & FLASH_REFUSED);
}

/* Every page that the range touches is erased whole. */
bool flash_erase(uint32_t address, uint32_t size)
{
    uint32_t end = address + size;
    while (address < end) {
        uint32_t page = address - address % PAGE_SIZE;
        if (!operate(FMC_ERASE, page)) {
            return false;
        }
        address = page + PAGE_SIZE;
    }
    return true;
}

/* Flash takes whole words, and a 1 changes nothing. So the bytes of a word that are not given are left as ones. */
bool flash_program(uint32_t address, const uint8_t *bytes, uint32_t count)
{
    const uint8_t *end = bytes + count;
    while (bytes < end) {
        uint32_t word_address = address - address % 4;
        union {
            uint32_t whole;
            uint8_t bytes[4];
        } word = { 0xFFFFFFFF };
        do {
            word.bytes[address++ % 4] = *bytes++;
        } while (bytes < end && address % 4 != 0);
        FMD = word.whole;
        if (!operate(FMC_WRITE, word_address)) {
            return false;
        }
    }
    return true;
}
