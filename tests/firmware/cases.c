/* One cell in several styles, with one fault or oddity at a time. STYLE and FAULT choose them. */
#include <mepcheck/firmware.h>

/* NOLINTBEGIN(misc-redundant-expression): each build compares a macro with its own value. */
enum { TIMESTAMP, POLLING, PHASES, COUNT_UP, COUNT_DOWN, COUNT_IN_PHASES, SOFT_CLOCK };
enum {
  NONE,
  STATISTICS,
  SIGNAL_SHORTENS, /* harmless: a phase that a signal starts is a tick shorter */
  ONE_COUNTER_VALUE,
  ONE_SEQUENCE_NUMBER,
  ONE_EARLY_TICK,
  SIGNAL_KEEPS_COUNT,
  HUNDREDTH_REJECTION,
  DEAF_PORT,
  LAST_PORT,
  NEVER_EXCITED,
  LATE_TIMEOUT,
  REJECTION_RESTARTS,
  STUCK_PHASE,
  OVERFLOW,
  OUT_OF_BOUNDS,
  DIVISION,
  SPIN,
  FOREIGN_CALL,
  SENDS_TWICE,
};
#ifndef STYLE
#define STYLE TIMESTAMP
#endif
#ifndef FAULT
#define FAULT NONE
#endif

enum { EXCITED = 1, RESTORED = 2, MAGIC = 0x5eed1234, HISTORY = 8 };

static uint32_t tau0, tau2, mask;
static unsigned ports;
static struct {
  uint32_t stamp, count, clock, sequence, rejections;
  uint8_t phase;
} cell;
static struct {
  uint32_t times[HISTORY];
  uint8_t next;
  uint64_t hash;
  int32_t balance;
} statistics;

void mystery(void);

static int counts(void) { return STYLE != TIMESTAMP && STYLE != PHASES; }

static uint32_t elapsed(void) {
  if (STYLE == COUNT_UP) return cell.count;
  if (STYLE == COUNT_DOWN) return tau2 - cell.count;
  if (STYLE == SOFT_CLOCK) return cell.clock - cell.stamp;
  return (mep_now() - cell.stamp) & mask;
}

static int is_excited(void) {
  if (FAULT == NEVER_EXCITED || (FAULT == ONE_EARLY_TICK && elapsed() == 1234)) return 0;
  if (FAULT == STUCK_PHASE) return cell.phase != RESTORED;
  return STYLE == PHASES || STYLE == COUNT_IN_PHASES ? cell.phase == EXCITED : elapsed() < tau0;
}

static void restart(uint32_t head_start) {
  cell.phase = EXCITED;
  cell.stamp = (STYLE == SOFT_CLOCK ? cell.clock : mep_now()) - head_start;
  if (STYLE == COUNT_UP) cell.count = head_start;
  if (STYLE == COUNT_DOWN) cell.count = tau2 - head_start;
  if (STYLE == COUNT_IN_PHASES) cell.count = tau0 - head_start;
  if (!counts()) mep_set_alarm(cell.stamp + (STYLE == PHASES ? tau0 : tau2));
}

static void keep_statistics(void) {
  if (FAULT == STATISTICS) statistics.times[statistics.next++ % HISTORY] = mep_now();
  if (FAULT == STATISTICS) statistics.hash = statistics.hash * 31 + mep_now();
  if (FAULT == OUT_OF_BOUNDS) statistics.times[statistics.next++ % (HISTORY + 1)] = mep_now();
  if (FAULT == OVERFLOW) ++statistics.balance;
  if (FAULT == DIVISION) statistics.hash = tau2 / elapsed();
}

static void pulse(uint32_t head_start) {
  restart(head_start);
  if (FAULT == ONE_COUNTER_VALUE && mep_now() == MAGIC) return;
  if (FAULT == ONE_SEQUENCE_NUMBER && ++cell.sequence == MAGIC) return;

  for (unsigned port = 0; port < ports - (FAULT == LAST_PORT && ports > 2); ++port) mep_send(port);
  if (FAULT == SENDS_TWICE) mep_send(0);
}

void mep_init(uint32_t excited_ticks, uint32_t timeout_ticks, unsigned port_count) {
#ifdef COUNTER_MASK
  mask = COUNTER_MASK;
#else
  mask = UINT32_MAX;
#endif
  tau0 = excited_ticks;
  tau2 = timeout_ticks + (FAULT == LATE_TIMEOUT);
  ports = port_count;
  restart(0);
  if (counts()) mep_set_alarm(mep_now() + 1);
}

static void end_phase(void) {
  if (cell.phase != EXCITED) {
    if (FAULT != STUCK_PHASE || cell.phase == RESTORED) pulse(0);
    return;
  }
  cell.phase = RESTORED;
  cell.count = tau2 - tau0;
  if (!counts()) mep_set_alarm(mep_now() + tau2 - tau0);
}

void mep_on_alarm(void) {
  keep_statistics();
  if (counts()) mep_set_alarm(mep_now() + 1);
  if (STYLE == SOFT_CLOCK) ++cell.clock;
  if (STYLE == COUNT_UP) ++cell.count;
  if (STYLE == COUNT_DOWN || STYLE == COUNT_IN_PHASES) --cell.count;
  if (STYLE == PHASES || (STYLE == COUNT_IN_PHASES && cell.count == 0)) {
    end_phase();
  } else if (STYLE == TIMESTAMP || (STYLE != COUNT_IN_PHASES && elapsed() >= tau2)) {
    pulse(0);
  }
}

void mep_on_signal(unsigned port) {
  if (FAULT == DEAF_PORT && port == 2) return;
  if (FAULT == FOREIGN_CALL) mystery();
  while (FAULT == SPIN && *(volatile uint32_t*)&cell.stamp == MAGIC) {
  }
  if (!is_excited() || (FAULT == HUNDREDTH_REJECTION && ++cell.rejections == 100)) {
    pulse(FAULT == SIGNAL_KEEPS_COUNT ? elapsed() : FAULT == SIGNAL_SHORTENS);
  } else if (FAULT == REJECTION_RESTARTS) {
    restart(0);
  }
}
/* NOLINTEND(misc-redundant-expression) */
