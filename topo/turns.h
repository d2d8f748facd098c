/* Threads that wait for each other, of which only so many run at one time. A thread keeps its turn
 * until it must wait. So however many there are, few have buffers and files open, and each is woken
 * once: when what it waits for has happened, and a turn is free. */
#ifndef TOPO_TURNS_H
#define TOPO_TURNS_H

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    struct Sleeper *first, *last;
} Sleepers;

typedef struct {
    pthread_mutex_t lock;
    int unused, spins;
    Sleepers ready;
} Turns;

/* A number that threads can wait for. */
typedef struct {
    atomic_int value;
    Sleepers sleepers;
} Watched;

void turns_init(Turns *turns, int threads, int cpus);
void turns_destroy(Turns *turns);

void turns_take(Turns *turns);
void turns_give_back(Turns *turns);

/* Both are for a thread that has a turn. The number must keep its value until all who wait for that
 * have seen it. */
void turns_wait_until(Turns *turns, Watched *number, int value);
void turns_set(Turns *turns, Watched *number, int value);

#endif
