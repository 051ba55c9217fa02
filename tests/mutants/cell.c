/* A faithful cell with one bug switched on by MUTANT. The build makes one library for each line of the list. */
#include <mepcheck/model/cell_abi.h>

enum mutant {
  MUTANT_NONE,
  MUTANT_NO_RESET_ON_ACCEPT,
  MUTANT_RESET_ON_REJECT,
  MUTANT_ACCEPTS_WHILE_EXCITED,
  MUTANT_SWAPPED_THRESHOLDS,
  MUTANT_NO_RECOVERY_OUT_OF_RANGE,
  MUTANT_SKIPS_FIRST_NEIGHBOUR,
  MUTANT_SKIPS_SECOND_NEIGHBOUR,
  MUTANT_NO_RESET_ON_TIMEOUT,
  MUTANT_SILENT_TIMEOUT,
  MUTANT_DOES_NOT_FORWARD,
  MUTANT_NEVER_ACCEPTS,
  MUTANT_NEVER_TIMES_OUT,
  MUTANT_RESTORED_EARLY,
  MUTANT_RESTORED_LATE,
  MUTANT_TIMES_OUT_EARLY,
  MUTANT_TIMES_OUT_LATE,
  MUTANT_SIGNALS_WHEN_RESTORED,
  MUTANT_LATCHES_A_REJECTED_SIGNAL,
  MUTANT_ACCEPTS_AT_THE_NEXT_TICK,
  MUTANT_PRESCALER_NOT_RESET,
  MUTANT_SIGNED_TIMER,
};

typedef struct {
  uint8_t timer;
  uint8_t latched;
} cell_state;

static int is(enum mutant bug) { return bug == MUTANT; }

static int elapsed(const cell_state* cell) { return is(MUTANT_SIGNED_TIMER) ? (int8_t)cell->timer : cell->timer; }

static int restored_at(const mep_config* config) {
  return (int)(is(MUTANT_SWAPPED_THRESHOLDS) ? config->tau2 : config->tau0) - is(MUTANT_RESTORED_EARLY) +
         is(MUTANT_RESTORED_LATE);
}

static int times_out_at(const mep_config* config) {
  return (int)(is(MUTANT_SWAPPED_THRESHOLDS) ? config->tau0 : config->tau2) - is(MUTANT_TIMES_OUT_EARLY) +
         is(MUTANT_TIMES_OUT_LATE);
}

static int is_excited(const mep_config* config, const void* state) { return elapsed(state) < restored_at(config); }

static mep_action trigger(cell_state* cell, int resets, int sends) {
  const mep_action action = {(uint8_t)sends, resets && !is(MUTANT_PRESCALER_NOT_RESET),
                             (uint32_t)(is(MUTANT_SKIPS_FIRST_NEIGHBOUR) + 2 * is(MUTANT_SKIPS_SECOND_NEIGHBOUR))};
  if (resets) cell->timer = 0;
  cell->latched = 0;
  return action;
}

static mep_action on_tick(const mep_config* config, void* state) {
  cell_state* cell = state;
  if (cell->timer < UINT8_MAX || elapsed(cell) < 0) ++cell->timer;
  const int due = is(MUTANT_NO_RECOVERY_OUT_OF_RANGE) ? elapsed(cell) == times_out_at(config)
                                                      : elapsed(cell) >= times_out_at(config);
  if (due && !is(MUTANT_NEVER_TIMES_OUT))
    return trigger(cell, !is(MUTANT_NO_RESET_ON_TIMEOUT), !is(MUTANT_SILENT_TIMEOUT));
  if (cell->latched && !is_excited(config, cell)) return trigger(cell, 1, 1);
  return trigger(&(cell_state){0}, 0, is(MUTANT_SIGNALS_WHEN_RESTORED) && elapsed(cell) == restored_at(config));
}

static mep_action on_signal(const mep_config* config, void* state) {
  cell_state* cell = state;
  const mep_action nothing = {0};
  if (is_excited(config, cell) && !is(MUTANT_ACCEPTS_WHILE_EXCITED)) {
    cell->latched |= is(MUTANT_LATCHES_A_REJECTED_SIGNAL);
    return is(MUTANT_RESET_ON_REJECT) ? trigger(cell, 1, 0) : nothing;
  }
  cell->latched |= is(MUTANT_ACCEPTS_AT_THE_NEXT_TICK);
  if (is(MUTANT_NEVER_ACCEPTS) || is(MUTANT_ACCEPTS_AT_THE_NEXT_TICK)) return nothing;
  return trigger(cell, !is(MUTANT_NO_RESET_ON_ACCEPT), !is(MUTANT_DOES_NOT_FORWARD));
}

/* Every valid timer, and one that is corrupt. */
static uint32_t initial_states(const mep_config* config) { return config->tau2 + 1; }

static void initialise(const mep_config* config, void* state, uint32_t index) {
  ((cell_state*)state)->timer = index < config->tau2 ? (uint8_t)index : 240;
}

const mep_cell* mep_cell_entry(void) {
  static const mep_cell cell = {MEP_CELL_ABI, sizeof(cell_state), initial_states, initialise,
                                on_tick,      on_signal,          is_excited};
  return &cell;
}
