/* A tabulated cell that misbehaves in the way that CONDUCT names, once its timer reads 2. */
#include <mepcheck/model/cell_abi.h>
#include <stdlib.h>

/* NOLINTBEGIN(misc-redundant-expression): each build compares a macro with its own value. */
enum { CRASH, HANG, EXIT, HIDDEN_STATE, FIFTH_SIGNAL };

typedef struct {
  uint8_t timer, rejected;
} cell_state;

static volatile uint32_t hidden;

static mep_action pulse(cell_state* cell) {
  const mep_action action = {1, 1, 0};
  cell->timer = cell->rejected = 0;
  return action;
}

static mep_action on_tick(const mep_config* config, void* state) {
  cell_state* cell = state;
  const mep_action nothing = {0, 0, 0};
  return ++cell->timer >= config->tau2 ? pulse(cell) : nothing;
}

static mep_action on_signal(const mep_config* config, void* state) {
  cell_state* cell = state;
  const mep_action nothing = {0, 0, 0};
  if (CONDUCT == CRASH && cell->timer == 2) abort();
  if (CONDUCT == EXIT && cell->timer == 2) _Exit(0);
  while (CONDUCT == HANG && cell->timer == 2 && hidden == 0) {
  }
  if (CONDUCT == HIDDEN_STATE && ++hidden == 1000000) return pulse(cell);
  if (CONDUCT == FIFTH_SIGNAL && ++cell->rejected == 5) return pulse(cell);
  return cell->timer >= config->tau0 ? pulse(cell) : nothing;
}

static int is_excited(const mep_config* config, const void* state) {
  return ((const cell_state*)state)->timer < config->tau0;
}
static uint32_t initial_states(const mep_config* config) { return config->tau2; }

static void initialise(const mep_config* config, void* state, uint32_t index) {
  (void)config;
  ((cell_state*)state)->timer = (uint8_t)index;
}

const mep_cell* mep_cell_entry(void) {
  static const mep_cell cell = {MEP_CELL_ABI, sizeof(cell_state), initial_states, initialise,
                                on_tick,      on_signal,          is_excited};
  return &cell;
}
/* NOLINTEND(misc-redundant-expression) */
