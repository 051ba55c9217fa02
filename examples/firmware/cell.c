/* A firmware-style cell on a free-running 16-bit timer that wraps round.
 *
 *   cc -shared -fPIC cell.c -o libcell.so
 *   cc -shared -fPIC -DWRAP_BUG cell.c -o libcell_wrap_bug.so
 */
#include <mepcheck/model/cell_abi.h>

typedef struct {
  uint16_t now;
  uint16_t last_trigger;
} cell_state;

static int has_elapsed(const cell_state* cell, uint32_t ticks) {
#ifdef WRAP_BUG
  /* Just before the timer wraps, the deadline wraps first and seems to have passed. */
  return cell->now >= (uint16_t)(cell->last_trigger + ticks);
#else
  return (uint16_t)(cell->now - cell->last_trigger) >= ticks;
#endif
}

static mep_action trigger_after(cell_state* cell, uint32_t ticks) {
  mep_action action = {0};
  if (has_elapsed(cell, ticks)) {
    cell->last_trigger = cell->now;
    action.triggered = 1;
  }
  return action;
}

static mep_action on_tick(const mep_config* config, void* state) {
  cell_state* cell = state;
  ++cell->now;
  return trigger_after(cell, config->tau2);
}

static mep_action on_signal(const mep_config* config, void* state) { return trigger_after(state, config->tau0); }

static int is_excited(const mep_config* config, const void* state) { return !has_elapsed(state, config->tau0); }

/* Every value of the timer, just after a trigger. Ticks lead from these to every other sound state. One more state
 * stands for a corrupt memory. */
static uint32_t initial_states(const mep_config* config) {
  (void)config;
  return 0x10000 + 1;
}

static void initialise(const mep_config* config, void* state, uint32_t index) {
  cell_state* cell = state;
  (void)config;
  cell->last_trigger = (uint16_t)index;
  cell->now = index < 0x10000 ? cell->last_trigger : 0x8000;
}

const mep_cell* mep_cell_entry(void) {
  static const mep_cell cell = {MEP_CELL_ABI, sizeof(cell_state), initial_states, initialise,
                                on_tick,      on_signal,          is_excited};
  return &cell;
}
