/* A cell that counts down on an alarm that comes every tick. */
#include <mepcheck/firmware.h>

static uint32_t timeout_ticks, restored_ticks;
static unsigned port_count;
static uint32_t ticks_left;

static void pulse(void) {
  ticks_left = timeout_ticks;
  for (unsigned port = 0; port < port_count; ++port) mep_send(port);
}

void mep_init(uint32_t tau0, uint32_t tau2, unsigned ports) {
  timeout_ticks = tau2;
  restored_ticks = tau2 - tau0;
  port_count = ports;
  ticks_left = tau2;
  mep_set_alarm(mep_now() + 1);
}

void mep_on_alarm(void) {
  mep_set_alarm(mep_now() + 1);
  /* A count that is out of range is corrupt, and would otherwise take a turn of the counter to run down. */
  if (ticks_left <= 1 || ticks_left > timeout_ticks) {
    pulse();
  } else {
    --ticks_left;
  }
}

void mep_on_signal(unsigned port) {
  (void)port;
  if (ticks_left <= restored_ticks) pulse();
}
