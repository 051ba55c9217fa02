/* No cell at all: it stirs the counter through much of C, and shows the result in its alarm and its signals. */
#include <mepcheck/firmware.h>
#include <stdbool.h>
#include <string.h>

typedef uint32_t (*mixer)(uint32_t);

struct sample {
  int8_t small;
  uint16_t middle;
  int64_t large;
  unsigned low : 3, high : 11;
  bool flag;
};

static struct sample samples[4];
static union {
  uint32_t word;
  uint8_t bytes[4];
} seen;
static uint64_t total;
static unsigned port_count;

static uint32_t rotate(uint32_t x) { return x << 7 | x >> 25; }
static uint32_t fold(uint32_t x) { return (uint32_t)((int32_t)x >> 9) ^ (uint32_t)(int16_t)x; }
static uint32_t divide(uint32_t x) {
  return (uint32_t)((int32_t)x / 37 + (int32_t)x % -11) + x / (1 + (x & 15)) + x % 1000;
}
static const mixer mixers[] = {rotate, fold, divide};

static struct sample sample_of(uint32_t x) {
  struct sample made = {(int8_t)x, (uint16_t)(x >> 5), (int64_t)(int32_t)x * 100003,
                        x & 7,     (x >> 3) & 2047,    x > 0x7fffffff};
  return made;
}

static uint32_t weigh(const struct sample* one) {
  switch (one->low) {
    case 0:
      return (uint32_t)(one->small * one->middle);
    case 1:
    case 5:
      return (uint32_t)(one->large >> 13);
    case 2:
      if (one->flag && one->small < -3) return one->high;
      return (uint32_t)__builtin_popcount(one->middle);
    default:
      return one->small <= 0 || one->large >= 5 ? ~(uint32_t)one->high : (uint32_t)(one->large % 7);
  }
}

static void stir(uint32_t x) {
  static uint8_t calls;
  samples[calls++ % 4] = sample_of(mixers[x % 3](x));
  for (const struct sample* one = samples; one != samples + 4; ++one) total = total * 33 + weigh(one);
  seen.word += (uint32_t)(total >> (x & 31));
  uint8_t copy[4];
  memcpy(copy, seen.bytes, sizeof copy);
  int bit = 0;
  while (bit < 8 && (copy[x & 3] >> bit & 1) != 0) ++bit;
  if (x % 29 == 0) memset(samples, 0, sizeof samples);
  mep_set_alarm(seen.word + (uint32_t)bit);
  for (unsigned port = 0; port < port_count; ++port) {
    if ((copy[1] >> port & 1) != 0) mep_send(port);
  }
}

void mep_init(uint32_t tau0, uint32_t tau2, unsigned ports) {
  port_count = ports;
  seen.word = tau0 ^ tau2 ^ mep_now();
}

void mep_on_alarm(void) { stir(mep_now()); }
void mep_on_signal(unsigned port) { stir(mep_now() * 2654435761U + port); }
