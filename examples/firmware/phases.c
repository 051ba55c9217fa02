/* A cell with an alarm for the end of each phase. Any value of `phase` but EXCITED counts as restored, so that a
 * corrupt one cannot stop it. */
#include <mepcheck/firmware.h>

enum phase { RESTORED, EXCITED };

static uint32_t length_of[2];
static unsigned port_count;
static enum phase phase;

static void enter(enum phase next) {
  phase = next;
  mep_set_alarm(mep_now() + length_of[next]);
}

static void pulse(void) {
  enter(EXCITED);
  for (unsigned port = 0; port < port_count; ++port) mep_send(port);
}

void mep_init(uint32_t tau0, uint32_t tau2, unsigned ports) {
  length_of[EXCITED] = tau0;
  length_of[RESTORED] = tau2 - tau0;
  port_count = ports;
  enter(RESTORED);
}

void mep_on_alarm(void) {
  if (phase == EXCITED) {
    enter(RESTORED);
  } else {
    pulse();
  }
}

void mep_on_signal(unsigned port) {
  (void)port;
  if (phase != EXCITED) pulse();
}
