#define _POSIX_C_SOURCE 200809L
#include "include/way.h"

#include <pthread.h>
#include <time.h>

#define NAP_NS 500000
#define LONGEST_SLEEP_NS 20000000

uint64_t inkd_way_holder;
int64_t inkd_way_until;

static _Thread_local int64_t going_until;

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static int64_t taken_until(void) { return __atomic_load_n(&inkd_way_until, __ATOMIC_ACQUIRE); }

static bool is_holder(void)
{
    return __atomic_load_n(&inkd_way_holder, __ATOMIC_RELAXED) == (uint64_t)pthread_self();
}

bool inkd_has_way(void) { return is_holder() && now_ns() < taken_until(); }

void inkd_give_way(void)
{
    const int64_t start = now_ns();
    if (start >= taken_until() || start < going_until || is_holder())
        return;
    int64_t now = start;
    for (; now < taken_until() && now < start + LONGEST_SLEEP_NS; now = now_ns())
        nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    going_until = now + (now - start);
}
