/* Right of way: while one thread matches a pen-up, the others leave it the cores and the interpreter. */
#ifndef INKD_WAY_H
#define INKD_WAY_H

#include <stdbool.h>
#include <stdint.h>

/* Who has it, by pthread_self, and until which nanosecond of CLOCK_MONOTONIC. They are variables
 * because Python can set those without letting go of its lock. */
extern uint64_t inkd_way_holder;
extern int64_t inkd_way_until;

bool inkd_has_way(void);

/* Sleeps while another thread has the way. A thread then goes on for as long as it slept, so a pen
 * that never pauses halves its speed at worst. Long loops should call this every 100 us or so. */
void inkd_give_way(void);

#endif
