#include "memory/sharing.h"

#include "memory/exchange.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST(struct dispatch *) devices;
static bool has_imported;

void share_memories_of(struct dispatch *d, bool imports) {
    pthread_mutex_lock(&lock);
    DISCARD(devices, d);
    APPEND(devices, d);
    if (imports) __atomic_store_n(&has_imported, true, __ATOMIC_RELEASE);
    pthread_mutex_unlock(&lock);
}

void stop_sharing(struct dispatch *d) {
    pthread_mutex_lock(&lock);
    DISCARD(devices, d);
    pthread_mutex_unlock(&lock);
}

static void exchange(struct dispatch *d) {
    LOCK(d);
    EACH(memory, d->mapped) {
        if (!(*memory)->shared) continue;
        send_host_writes(d, *memory);
        fetch_gpu_writes(d, *memory, all_of(*memory));
    }
}

void exchange_shared(void) {
    if (!__atomic_load_n(&has_imported, __ATOMIC_ACQUIRE)) return;
    pthread_mutex_lock(&lock);
    EACH(device, devices) exchange(*device);
    pthread_mutex_unlock(&lock);
}
