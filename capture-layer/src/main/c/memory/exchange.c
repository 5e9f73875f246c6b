#include "memory/exchange.h"

#include <string.h>

#include "memory/pages.h"
#include "transport/messages.h"

enum {
    BLOCK = 4096,            /* One way of sending is chosen for each. */
    BRIDGED_GAP = 32,        /* Fewer unchanged bytes than this cost less than a new record. */
    MESSAGE_BYTES = 1 << 20, /* Bounds every buffer from here to a replay. */
    WORTH_WATCHING = 1 << 20,
    PAGES_PER_SCATTERED_RUN = 64,
    WORD = sizeof(uint32_t),
};

static const uint8_t zeros[16 * BLOCK];

static VkMappedMemoryRange whole_mapping(const struct memory *memory) {
    return (VkMappedMemoryRange){VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, NULL, memory->handle, 0, VK_WHOLE_SIZE};
}

void flush_driver(struct dispatch *d, const struct memory *memory) {
    VkMappedMemoryRange all = whole_mapping(memory);
    if (!memory->coherent) NEXT(d, vkFlushMappedMemoryRanges)(d->handle, 1, &all);
}

void invalidate_driver(struct dispatch *d, const struct memory *memory) {
    VkMappedMemoryRange all = whole_mapping(memory);
    if (!memory->coherent) NEXT(d, vkInvalidateMappedMemoryRanges)(d->handle, 1, &all);
}

static inline uint64_t load64(const uint8_t *at) {
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline bool differ32(const uint8_t *a, const uint8_t *b) {
    return (load64(a) ^ load64(b)) | (load64(a + 8) ^ load64(b + 8)) | (load64(a + 16) ^ load64(b + 16)) |
           (load64(a + 24) ^ load64(b + 24));
}

static uint64_t first_difference(const uint8_t *a, const uint8_t *b, uint64_t at, uint64_t end) {
    while (at + 32 <= end && !differ32(a + at, b + at)) at += 32;
    while (at + 8 <= end && load64(a + at) == load64(b + at)) at += 8;
    while (at < end && a[at] == b[at]) at++;
    return at;
}

static bool differs(const uint8_t *a, const uint8_t *b, struct range range) {
    return !is_empty(range) && memcmp(a + range.start, b + range.start, range.end - range.start) != 0;
}

static struct range block_at(uint64_t start, uint64_t limit) {
    return (struct range){start, smaller(limit, (start / BLOCK + 1) * BLOCK)};
}

static bool touches(const range_set *set, struct range range) { return !is_empty(range_set_first(set, range)); }

/* From the host to the driver and the trace. */

struct sending {
    struct dispatch *d;
    struct memory *memory;
    struct range open; /* Of the baseline: taken, and not yet in the message. */
    struct writer *message;
    bool sent;
};

static void close_range(struct sending *s, bool last) {
    const uint8_t *baseline = s->memory->baseline;
    while (!is_empty(s->open)) {
        uint64_t size = smaller(s->open.end - s->open.start, baseline ? MESSAGE_BYTES : sizeof zeros);
        if (!s->message) {
            s->message = begin_message(MESSAGE_MEMORY_WRITE);
            put_number(s->message, s->d->handle);
            put_number(s->message, s->memory->handle);
        }
        put_number(s->message, s->open.start);
        put_bytes(s->message, baseline ? baseline + s->open.start : zeros, size);
        s->open.start += size;
        s->sent = true;
        if (s->message->at - s->message->start >= MESSAGE_BYTES / 4) {
            publish(s->message);
            s->message = NULL;
        }
    }
    if (last && s->message) publish(s->message);
    if (last && s->sent) flush_driver(s->d, s->memory);
}

static bool may_change_now(const struct sending *s, struct range range) {
    return s->d->pending.count > 0 && touches(&s->memory->gpu_writable, range);
}

/* Whether unchanged bytes between two host writes may be stored with them, as if the host had written those too. */
static bool may_bridge(const struct sending *s, struct range gap) {
    if (is_empty(gap)) return true;
    if (gap.end - gap.start >= BRIDGED_GAP || touches(&s->memory->gpu_written, gap) || touches(&s->memory->opaque, gap))
        return false;
    bool holds_whole_word = divide_up(gap.start, WORD) < gap.end / WORD;
    return !holds_whole_word || !may_change_now(s, gap);
}

static void copy_to_driver(const struct memory *memory, struct range range) {
    if (memory->baseline != memory->driver)
        memcpy(memory->driver + range.start, memory->baseline + range.start, range.end - range.start);
}

/* Another thread may be writing, so the program's copy is read once: the driver and the trace get the same bytes. */
static void take(struct sending *s, struct range range) {
    struct memory *memory = s->memory;
    memcpy(memory->baseline + range.start, memory->program + range.start, range.end - range.start);
    copy_to_driver(memory, range);
    if (is_empty(s->open) || range.start < s->open.end || !may_bridge(s, (struct range){s->open.end, range.start})) {
        close_range(s, false);
        s->open.start = range.start;
    }
    s->open.end = range.end;
}

static void send_block(struct sending *s, struct range block) {
    const struct memory *memory = s->memory;
    const uint8_t *program = memory->program, *baseline = memory->baseline;
    /* Over an opaque image, what lay there before differs between drivers, so equal bytes prove nothing. */
    struct range opaque = range_set_first(&memory->opaque, block);
    if (differs(program, baseline, opaque)) take(s, opaque);
    bool shared = !is_empty(opaque) || touches(&memory->gpu_written, block) || may_change_now(s, block);
    for (uint64_t at = block.start; (at = first_difference(program, baseline, at, block.end)) < block.end;) {
        uint64_t end = at + 1;
        if (shared) {
            while (end < block.end && program[end] != baseline[end]) end++;
        } else {
            while (end + 32 <= block.end && differ32(program + end, baseline + end)) end += 32;
            while (differs(program, baseline, range_within(block.end, end, BRIDGED_GAP)))
                end = smaller(end + BRIDGED_GAP, block.end);
            while (end > at + 1 && program[end - 1] == baseline[end - 1]) end--;
        }
        take(s, (struct range){at, end});
        at = end;
    }
}

/* A fresh page that is read and then written takes two faults, and the second one interrupts the other cores. */
static void prepare_baseline(const struct memory *memory, struct range block) {
    if (memcmp(memory->program + block.start, zeros, block.end - block.start) != 0)
        __atomic_fetch_or((volatile uint8_t *)memory->baseline + block.start, 0, __ATOMIC_RELAXED);
}

static void send_range(struct sending *s, struct range range) {
    for (struct range block; !is_empty(block = block_at(range.start, range.end)); range.start = block.end) {
        if (s->memory->program_is_watched) prepare_baseline(s->memory, block);
        if (differs(s->memory->program, s->memory->baseline, block)) send_block(s, block);
    }
}

static void note_runs(struct memory *memory, uint64_t runs) {
    uint64_t scattered = memory->size / page_size() / PAGES_PER_SCATTERED_RUN;
    if (memory->runs_written < scattered && memory->runs_written + runs >= scattered)
        pages_even_out(memory->program, memory->size);
    memory->runs_written += runs;
}

void send_host_writes(struct dispatch *d, struct memory *memory) {
    range_set suspects = {0};
    struct range pages = {0, divide_up(memory->size, page_size()) * page_size()};
    if (memory->program_is_watched) memory->program_is_watched = pages_written(memory->program, pages, &suspects);
    note_runs(memory, suspects.count);
    if (memory->imported) range_set_add(&suspects, all_of(memory));
    else if (!memory->program_is_watched) pages_touched(memory->program, memory->size, &suspects);
    struct sending sending = {.d = d, .memory = memory};
    EACH(suspect, suspects) send_range(&sending, intersection(*suspect, all_of(memory)));
    close_range(&sending, true);
    free(suspects.items);
}

void send_all_host_writes(struct dispatch *d) {
    EACH(memory, d->mapped) send_host_writes(d, *memory);
}

void send_flushed(struct dispatch *d, struct memory *memory, struct range range) {
    if (range.end - range.start >= WORTH_WATCHING &&
        (memory->program_is_watched || range.end - range.start == memory->size)) {
        send_host_writes(d, memory);
    } else {
        struct sending sending = {.d = d, .memory = memory};
        send_range(&sending, range);
        close_range(&sending, true);
    }
}

void resend(struct dispatch *d, struct memory *memory, struct range range) {
    if (memory->baseline) copy_to_driver(memory, range);
    else memset(memory->driver + range.start, 0, range.end - range.start);
    close_range(&(struct sending){.d = d, .memory = memory, .open = range}, true);
}

/* From the driver to the host. */

/* All ones in each byte that is not zero. */
static inline uint64_t nonzero_bytes(uint64_t word) {
    const uint64_t low_bits = 0x7f7f7f7f7f7f7f7f;
    return (((((word & low_bits) + low_bits) | word) & ~low_bits) >> 7) * 0xff;
}

/* A byte that the host has written since stays the host's, and another thread's write beside it is not lost. */
static inline void fetch_word(uint64_t *program, uint64_t *baseline, uint64_t now) {
    uint64_t old = *baseline, changed = nonzero_bytes(old ^ now), host = __atomic_load_n(program, __ATOMIC_RELAXED);
    if (!changed) return;
    *baseline = now;
    if (changed == UINT64_MAX && host == old) {
        __atomic_store_n(program, now, __ATOMIC_RELAXED);
        return;
    }
    uint64_t taken;
    do taken = changed & ~nonzero_bytes(host ^ old);
    while (!__atomic_compare_exchange_n(program, &host, (host & ~taken) | (now & taken), true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED));
}

static struct range fetch_block(struct memory *memory, struct range block) {
    /* A GPU's memory can be slow to read, and may be changing. */
    uint8_t now[BLOCK], *program = memory->program + block.start, *baseline = memory->baseline + block.start;
    uint64_t end = block.end - block.start;
    memcpy(now, memory->driver + block.start, end);
    if (memcmp(now, baseline, end) == 0) return (struct range){0, 0};
    uint64_t first = first_difference(now, baseline, 0, end);
    while (now[end - 1] == baseline[end - 1]) end--;
    for (uint64_t at = first; at < end;) {
        if ((uintptr_t)(program + at) % 8 == 0 && at + 8 <= end) {
            fetch_word((uint64_t *)(program + at), (uint64_t *)(baseline + at), load64(now + at));
            at += 8;
        } else {
            if (now[at] != baseline[at] && program[at] == baseline[at]) program[at] = now[at];
            baseline[at] = now[at];
            at++;
        }
    }
    return (struct range){block.start + first, block.start + end};
}

static struct range fetch_range(struct memory *memory, struct range range) {
    struct range changed = {0};
    for (struct range block; !is_empty(block = block_at(range.start, range.end)); range.start = block.end) {
        struct range found = fetch_block(memory, block);
        range_set_add(&memory->gpu_written, found);
        changed = hull(changed, found);
    }
    return changed;
}

/* A CPU driver writes through the page tables, so the kernel can tell which pages of a large buffer to look at. */
static bool narrow_down(struct dispatch *d, struct memory *memory) {
    if (d->is_cpu && !memory->driver_watch_tried) {
        memory->driver_watch_tried = true;
        uint64_t page = page_size(), first = -(uintptr_t)memory->driver % page,
                 size = (memory->size - first) / page * page;
        if (pages_watch(memory->driver + first, size)) memory->driver_watched = (struct range){first, first + size};
        range_set_add(&memory->driver_changed, all_of(memory));
    }
    struct range watched = memory->driver_watched;
    if (is_empty(watched) || !pages_written(memory->driver, watched, &memory->driver_changed)) return false;
    range_set_add(&memory->driver_changed, (struct range){0, watched.start});
    range_set_add(&memory->driver_changed, (struct range){watched.end, memory->size});
    return true;
}

struct range fetch_gpu_writes(struct dispatch *d, struct memory *memory, struct range range) {
    struct range changed = {0};
    range = intersection(range, all_of(memory));
    if (is_empty(range)) return changed;
    invalidate_driver(d, memory);
    if (range.end - range.start < WORTH_WATCHING || memory->shared || !narrow_down(d, memory))
        return fetch_range(memory, range);
    for (struct range part, rest = range; !is_empty(part = range_set_first(&memory->driver_changed, rest));
         rest.start = part.end)
        changed = hull(changed, fetch_range(memory, part));
    range_set_remove(&memory->driver_changed, range);
    return changed;
}
