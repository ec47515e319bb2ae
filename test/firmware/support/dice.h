/* Random numbers whose state a test sets, and a sum of all that the firmware has seen. Both outlive a reset. */
#pragma once
#include "test.h"

#define DICE REG(0x20007000)
#define SEEN REG(0x20007004)

static inline u32 below(u32 limit) {
  DICE = DICE * 1664525 + 1013904223;
  return (DICE >> 16) * limit >> 16;
}

static inline void see(u32 value) { SEEN = SEEN * 31 + value; }
