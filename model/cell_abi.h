/* The C interface for a cell that is built as a shared library and passed to `mepcheck --cell`.
 *
 * A cell is a pure function of its state: it keeps nothing in globals, and reads no clock but `on_tick`. */
#ifndef MEPCHECK_CELL_ABI_H
#define MEPCHECK_CELL_ABI_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this header is C. */
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MEP_CELL_ABI 1

/* The thresholds, in ticks of the cell's timer. */
typedef struct mep_config {
  uint32_t tau0;
  uint32_t tau2;
  uint32_t dmin; /* rounded down */
} mep_config;

/* What a handler did. All zeros means nothing that the network can see. */
typedef struct mep_action {
  uint8_t triggered;       /* the cell signalled its neighbours */
  uint8_t restarted_timer; /* the prescaler was reset, so that the next tick is a whole tick away */
  uint32_t skipped_ports;  /* bit k: the k-th neighbour was left out; bit 31 stands for all from 31 on */
} mep_action;

typedef struct mep_cell {
  uint32_t abi;        /* MEP_CELL_ABI */
  uint32_t state_size; /* in bytes; the state starts zeroed, and equal bytes mean equal states */
  /* The states that a cell may wake up in, corrupt ones included. Those that they lead to are added for you. */
  uint32_t (*initial_states)(const mep_config* config);
  void (*initialise)(const mep_config* config, void* state, uint32_t index);
  mep_action (*on_tick)(const mep_config* config, void* state);
  mep_action (*on_signal)(const mep_config* config, void* state);
  int (*is_excited)(const mep_config* config, const void* state);
} mep_cell;

/* The one symbol that the library exports. */
const mep_cell* mep_cell_entry(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif
