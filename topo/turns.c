#include "topo/turns.h"

#include <errno.h>
#include <semaphore.h>
#include <stddef.h>

enum {
    TURNS_PER_CPU = 4, /* since some wait for files */
    SPINS = 1 << 15    /* before sleeping: about as long as it takes to be woken */
};

/* It lives on the stack of its thread. */
typedef struct Sleeper {
    struct Sleeper *next;
    int awaited;
    sem_t woken;
} Sleeper;

void turns_init(Turns *turns, int threads, int cpus)
{
    *turns = (Turns){.unused = cpus * TURNS_PER_CPU, .spins = threads <= cpus ? SPINS : 0};
    pthread_mutex_init(&turns->lock, NULL);
}

void turns_destroy(Turns *turns)
{
    pthread_mutex_destroy(&turns->lock);
}

static void enqueue(Sleepers *queue, Sleeper *sleeper)
{
    sleeper->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = sleeper;
    queue->last = sleeper;
}

static Sleeper *dequeue(Sleepers *queue)
{
    Sleeper *sleeper = queue->first;
    if (sleeper)
        queue->first = sleeper->next;
    return sleeper;
}

/* Those who get a turn are woken only afterwards, or they would run into the lock. */
static void hand_out_and_unlock(Turns *turns)
{
    Sleepers chosen = {0};
    for (; turns->unused > 0 && turns->ready.first; turns->unused--)
        enqueue(&chosen, dequeue(&turns->ready));
    pthread_mutex_unlock(&turns->lock);
    for (Sleeper *sleeper; (sleeper = dequeue(&chosen));)
        sem_post(&sleeper->woken);
}

static void unlock_and_sleep(Turns *turns, Sleepers *queue, int awaited)
{
    Sleeper own = {.awaited = awaited};
    sem_init(&own.woken, 0, 0);
    enqueue(queue, &own);
    hand_out_and_unlock(turns);
    while (sem_wait(&own.woken) != 0 && errno == EINTR)
        continue;
    sem_destroy(&own.woken);
} /* NOLINT(clang-analyzer-core.StackAddressEscape): whoever woke it took it off the queue */

void turns_take(Turns *turns)
{
    pthread_mutex_lock(&turns->lock);
    unlock_and_sleep(turns, &turns->ready, 0);
}

void turns_give_back(Turns *turns)
{
    pthread_mutex_lock(&turns->lock);
    turns->unused++;
    hand_out_and_unlock(turns);
}

void turns_wait_until(Turns *turns, Watched *number, int value)
{
    for (int spin = 0; spin <= turns->spins; spin++)
        if (atomic_load_explicit(&number->value, memory_order_acquire) == value)
            return;
    pthread_mutex_lock(&turns->lock);
    if (atomic_load(&number->value) == value) {
        pthread_mutex_unlock(&turns->lock);
        return;
    }
    turns->unused++;
    unlock_and_sleep(turns, &number->sleepers, value);
}

void turns_set(Turns *turns, Watched *number, int value)
{
    pthread_mutex_lock(&turns->lock);
    atomic_store(&number->value, value);
    Sleepers all = number->sleepers;
    number->sleepers = (Sleepers){0};
    for (Sleeper *sleeper; (sleeper = dequeue(&all));)
        enqueue(sleeper->awaited == value ? &turns->ready : &number->sleepers, sleeper);
    hand_out_and_unlock(turns);
}
