/* The board for firmware that is compiled natively, so that a test can hold the lifted code against it. */
#include <mepcheck/firmware.h>

uint32_t board_now, board_alarm;
unsigned board_sends[8];

uint32_t mep_now(void) { return board_now; }
void mep_set_alarm(uint32_t at) { board_alarm = at; }
void mep_send(unsigned port) { ++board_sends[port]; }
void mystery(void) {}
