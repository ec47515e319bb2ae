/* Sits in silence at 192.168.1.50. It answers ARP, and echoes TCP on any port in upper case, keeping no state. */
#include "test.h"

#define MAC(offset) REG(0x40048000 + (offset))
enum { RIS = 0x00, IM = 0x04, RCTL = 0x08, TCTL = 0x0C, DATA = 0x10, IA0 = 0x14, IA1 = 0x18, NP = 0x34, TR = 0x38 };
enum { IP = 14, TCP = 34, FIN = 1, SYN = 2, RST = 4, ACK = 16, WINDOW = 1000 };
#define ADDRESS 0xC0A80132u

/* The FIFOs put two bytes of length before a frame. */
static u32 words[400];
static u8 *const frame = (u8 *)words + 2;
static volatile u32 echoed;

static u32 get(u32 at, u32 size) {
  u32 value = 0;
  while (size--) value = value << 8 | frame[at++];
  return value;
}

static void put(u32 at, u32 size, u32 value) {
  for (; size--; value >>= 8) frame[at + size] = value;
}

static void swap(u32 a, u32 b, u32 size) {
  u32 first = get(a, size);
  put(a, size, get(b, size));
  put(b, size, first);
}

static void put_own_mac(u32 at) {
  put(at, 2, 0x0211);
  put(at + 2, 4, 0x22334455);
}

static void answer(u32 length) {
  for (u32 i = 0; i < 6; i++) frame[i] = frame[6 + i];
  put_own_mac(6);
  words[0] = (words[0] & 0xFFFF0000) | (length - 14);
  for (u32 i = 0; 4 * i < length + 2; i++) MAC(DATA) = words[i];
  MAC(TR) = 1;
  while (MAC(TR)) {}
}

static void answer_arp(void) {
  put(20, 2, 2);
  for (u32 i = 0; i < 10; i++) frame[32 + i] = frame[22 + i];
  put_own_mac(22);
  put(28, 4, ADDRESS);
  answer(42);
}

static void answer_tcp(void) {
  u32 end = IP + get(IP + 2, 2), start = TCP + (frame[TCP + 12] >> 4) * 4, flags = frame[TCP + 13];
  if (flags & RST || (start == end && !(flags & (SYN | FIN)))) return;
  for (u32 i = start; i < end; i++) frame[i] -= frame[i] >= 'a' && frame[i] <= 'z' ? 32 : 0;
  echoed += end - start;
  swap(IP + 12, IP + 16, 4);
  swap(TCP, TCP + 2, 2);
  /* Both ways carry as many bytes, so both can use the same numbers. */
  put(TCP + 8, 4, get(TCP + 4, 4) + end - start + !!(flags & (SYN | FIN)));
  frame[TCP + 13] |= ACK;
  put(TCP + 14, 4, WINDOW << 16);
  u32 sum = 6 + end - TCP;
  frame[end] = 0;
  for (u32 i = IP + 12; i < end; i += 2) sum += get(i, 2);
  while (sum >> 16) sum = (sum & 0xFFFF) + (sum >> 16);
  put(TCP + 16, 2, ~sum);
  answer(end);
}

void ethernet_handler(void) {
  MAC(RIS) = 1;
  while (MAC(NP)) {
    words[0] = MAC(DATA);
    for (u32 i = 1; 4 * i < (words[0] & 0xFFFF); i++) words[i] = MAC(DATA);
    if (get(12, 2) == 0x0806 && get(20, 2) == 1 && get(38, 4) == ADDRESS) answer_arp();
    else if (get(12, 2) == 0x0800 && frame[IP + 9] == 6 && get(IP + 16, 4) == ADDRESS) answer_tcp();
  }
}

int main(void) {
  RCGC2 = 5u << 28;
  (void)RCGC2;
  MAC(IM) = 1;
  MAC(IA0) = 0x33221102;
  MAC(IA1) = 0x5544;
  MAC(TCTL) = 0x17;
  MAC(RCTL) = 0x09;
  enable_irq(42);
  for (;;) wait_for_interrupt();
}
