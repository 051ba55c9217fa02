/* A cell that remembers when it last triggered, and has one alarm for its timeout. -DWRAP_BUG plants a fault. */
#include <mepcheck/firmware.h>

static struct {
  uint32_t tau0, tau2;
  unsigned ports;
} config;

static uint32_t triggered_at;
static uint32_t signals_rejected; /* a statistic */

static int is_restored(void) {
#ifdef WRAP_BUG
  return mep_now() >= triggered_at + config.tau0; /* the deadline wraps before the counter does */
#else
  return mep_now() - triggered_at >= config.tau0;
#endif
}

static void restart(void) {
  triggered_at = mep_now();
  mep_set_alarm(triggered_at + config.tau2);
}

static void pulse(void) {
  restart();
  for (unsigned port = 0; port < config.ports; ++port) mep_send(port);
}

void mep_init(uint32_t tau0, uint32_t tau2, unsigned ports) {
  config.tau0 = tau0;
  config.tau2 = tau2;
  config.ports = ports;
  restart();
}

void mep_on_alarm(void) { pulse(); }

void mep_on_signal(unsigned port) {
  (void)port;
  if (is_restored()) {
    pulse();
  } else {
    ++signals_rejected;
  }
}
