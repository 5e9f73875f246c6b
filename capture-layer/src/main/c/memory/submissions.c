#include "memory/submissions.h"

#include "encoding/writer.h"
#include "memory/exchange.h"
#include "memory/results.h"
#include "memory/sharing.h"

/* Bounds the list for a program that never waits. */
enum { MOST_PENDING = 4096 };

static void release(struct submission *submission) {
    free(submission->waits.items);
    free(submission->signals.items);
    free(submission->writes.items);
    free(submission);
}

void forget_submissions(struct dispatch *d) {
    EACH(submission, d->pending) release(*submission);
    free(d->pending.items);
    map_clear(&d->timeline_semaphores, NULL);
}

/*
 * The program has seen the GPU make progress, so it may read anything that pending work writes. Only with proof, which
 * a replay has too at this point, are results recorded.
 */
static void observe_progress(struct dispatch *d, bool proven) {
    if (d->pending.count == 0) return;
    LIST(struct submission *) done = {0};
    size_t kept = 0;
    EACH(submission, d->pending) {
        fetch_transfers(d, *submission);
        if ((*submission)->complete) APPEND(done, *submission);
        else d->pending.items[kept++] = *submission;
    }
    d->pending.count = kept;
    EACH(submission, done) {
        if (proven) record_transfers(d, *submission);
        release(*submission);
    }
    free(done.items);
    EACH(memory, d->mapped) show_results(d, *memory);
}

/* Submitting. */

/* It may not have run yet, so what it writes is from now on looked at whenever the program sees progress. */
static void stop_following(struct dispatch *d, struct submission *submission) {
    EACH(write, submission->writes) {
        struct memory *memory = map_get(&d->memories, write->memory);
        if (memory) let_anyone_write(memory, write->place);
    }
    submission->complete = true;
}

static struct submission *add_submission(struct dispatch *d, VkQueue queue) {
    if (d->pending.count >= MOST_PENDING) {
        for (size_t i = 0; i < MOST_PENDING / 2; i++) stop_following(d, d->pending.items[i]);
        observe_progress(d, false);
    }
    struct submission *submission = NEW(struct submission);
    submission->queue = queue;
    APPEND(d->pending, submission);
    d->submissions++;
    return submission;
}

static void add_commands(struct dispatch *d, struct submission *submission, VkCommandBuffer commands) {
    size_t first = submission->writes.count;
    submission->has_commands = true;
    append_gpu_writes(d, commands, &submission->writes);
    for (size_t i = first; i < submission->writes.count; i++) {
        struct memory *memory = map_get(&d->memories, submission->writes.items[i].memory);
        if (!memory) continue;
        expect_gpu_writes(memory);
        range_set_add(&memory->gpu_written, submission->writes.items[i].place);
    }
}

static void add_fence(struct dispatch *d, VkQueue queue, VkFence fence) {
    if (fence) add_submission(d, queue)->fence = fence;
}

static struct semaphore_point point(struct dispatch *d, VkSemaphore semaphore, const uint64_t *value) {
    return (struct semaphore_point){semaphore, map_get(&d->timeline_semaphores, semaphore) && value ? *value : 0};
}

void before_vkQueueSubmit(struct dispatch *d, const vkQueueSubmit_call *call) {
    exchange_shared();
    LOCK(d);
    send_all_host_writes(d);
    for (uint32_t batch = 0; batch < call->submitCount; batch++) {
        const VkSubmitInfo *info = &call->pSubmits[batch];
        const VkTimelineSemaphoreSubmitInfo none = {0};
        const VkTimelineSemaphoreSubmitInfo *values =
            find_link(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
        if (!values) values = &none;
        struct submission *submission = add_submission(d, call->queue);
        for (uint32_t i = 0; i < info->waitSemaphoreCount; i++)
            APPEND(submission->waits,
                   point(d, info->pWaitSemaphores[i],
                         i < values->waitSemaphoreValueCount ? values->pWaitSemaphoreValues + i : NULL));
        for (uint32_t i = 0; i < info->signalSemaphoreCount; i++)
            APPEND(submission->signals,
                   point(d, info->pSignalSemaphores[i],
                         i < values->signalSemaphoreValueCount ? values->pSignalSemaphoreValues + i : NULL));
        for (uint32_t i = 0; i < info->commandBufferCount; i++) add_commands(d, submission, info->pCommandBuffers[i]);
    }
    add_fence(d, call->queue, call->fence);
}

void before_vkQueueSubmit2(struct dispatch *d, const vkQueueSubmit2_call *call) {
    exchange_shared();
    LOCK(d);
    send_all_host_writes(d);
    for (uint32_t batch = 0; batch < call->submitCount; batch++) {
        const VkSubmitInfo2 *info = &call->pSubmits[batch];
        const VkSemaphoreSubmitInfo *waits = info->pWaitSemaphoreInfos, *signals = info->pSignalSemaphoreInfos;
        struct submission *submission = add_submission(d, call->queue);
        for (uint32_t i = 0; i < info->waitSemaphoreInfoCount; i++)
            APPEND(submission->waits, point(d, waits[i].semaphore, &waits[i].value));
        for (uint32_t i = 0; i < info->signalSemaphoreInfoCount; i++)
            APPEND(submission->signals, point(d, signals[i].semaphore, &signals[i].value));
        for (uint32_t i = 0; i < info->commandBufferInfoCount; i++)
            add_commands(d, submission, info->pCommandBufferInfos[i].commandBuffer);
    }
    add_fence(d, call->queue, call->fence);
}

/* Writes to a sparse buffer are not traced to their pages: any submission may write what is bound to one. */
void before_vkQueueBindSparse(struct dispatch *d, const vkQueueBindSparse_call *call) {
    exchange_shared();
    LOCK(d);
    send_all_host_writes(d);
    for (uint32_t batch = 0; batch < call->bindInfoCount; batch++) {
        const VkBindSparseInfo *info = &call->pBindInfo[batch];
        for (uint32_t buffer = 0; buffer < info->bufferBindCount; buffer++) {
            for (uint32_t i = 0; i < info->pBufferBinds[buffer].bindCount; i++) {
                const VkSparseMemoryBind *bind = &info->pBufferBinds[buffer].pBinds[i];
                struct memory *memory = map_get(&d->memories, bind->memory);
                if (memory) let_anyone_write(memory, range_within(memory->size, bind->memoryOffset, bind->size));
            }
        }
    }
}

static void release_work(struct dispatch *d) {
    exchange_shared();
    LOCK(d);
    d->reset_event = VK_NULL_HANDLE;
    send_all_host_writes(d);
}

#define HOOK(moment, command, action)                                                                                  \
    void moment##_##command(struct dispatch *d, const command##_call *call) {                                          \
        (void)call;                                                                                                    \
        action;                                                                                                        \
    }

HOOK(before, vkSignalSemaphore, release_work(d))
HOOK(before, vkSetEvent, release_work(d))

/* A host copy reads and writes images at once, as if it were submitted and waited for. */
static void finish_host_copy(struct dispatch *d) {
    LOCK(d);
    d->submissions++;
    EACH(memory, d->mapped) show_results(d, *memory);
}

HOOK(before, vkCopyImageToMemory, release_work(d))
HOOK(before, vkCopyImageToImage, release_work(d))
HOOK(before, vkCopyMemoryToImage, release_work(d))
HOOK(after, vkCopyImageToImage, finish_host_copy(d))
HOOK(after, vkCopyMemoryToImage, finish_host_copy(d))

void after_vkCreateSemaphore(struct dispatch *d, const vkCreateSemaphore_call *call) {
    const VkSemaphoreTypeCreateInfo *type =
        find_link(call->pCreateInfo->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    if (call->result != VK_SUCCESS || !type || type->semaphoreType != VK_SEMAPHORE_TYPE_TIMELINE) return;
    LOCK(d);
    map_put(&d->timeline_semaphores, *call->pSemaphore, d);
}

void before_vkDestroySemaphore(struct dispatch *d, const vkDestroySemaphore_call *call) {
    LOCK(d);
    map_remove(&d->timeline_semaphores, call->semaphore);
    EACH(submission, d->pending)
        EACH(signal, (*submission)->signals)
            if (signal->semaphore == call->semaphore) signal->semaphore = VK_NULL_HANDLE;
}

/* Proving. */

static void prove_signals(struct dispatch *d, struct semaphore_point reached, size_t before);

/* A signal comes after all that its queue was given earlier, and after whatever that waited for. */
static void prove(struct dispatch *d, size_t index) {
    VkQueue queue = d->pending.items[index]->queue;
    for (size_t i = index + 1; i-- > 0;) {
        struct submission *submission = d->pending.items[i];
        if (submission->queue != queue) continue;
        if (submission->complete) return;
        submission->complete = true;
        /* A timeline may be signalled by a later submission; a binary semaphore never is. */
        EACH(wait, submission->waits) prove_signals(d, *wait, wait->value ? d->pending.count : i);
    }
}

static void prove_signals(struct dispatch *d, struct semaphore_point reached, size_t before) {
    for (size_t i = 0; i < before; i++) {
        const struct submission *submission = d->pending.items[i];
        if (submission->complete) continue;
        EACH(signal, submission->signals)
            if (signal->semaphore == reached.semaphore && signal->value <= reached.value) prove(d, i);
    }
}

/* The driver is asked again, since another thread may have reset and submitted the fence after it was seen. */
static bool prove_fences(struct dispatch *d, uint32_t count, const VkFence *fences) {
    bool any = false;
    for (size_t i = 0; i < d->pending.count; i++) {
        for (const VkFence *fence = fences; fence < fences + count; fence++) {
            if (*fence && d->pending.items[i]->fence == *fence &&
                NEXT(d, vkGetFenceStatus)(d->handle, *fence) == VK_SUCCESS) {
                prove(d, i);
                any = true;
            }
        }
    }
    return any;
}

/* A wait for any of several proves nothing: in a replay another one may be first. */
void after_vkWaitForFences(struct dispatch *d, const vkWaitForFences_call *call) {
    if (call->result != VK_SUCCESS) return;
    exchange_shared();
    LOCK(d);
    if (call->waitAll || call->fenceCount == 1) prove_fences(d, call->fenceCount, call->pFences);
    observe_progress(d, true);
}

void after_vkGetFenceStatus(struct dispatch *d, const vkGetFenceStatus_call *call) {
    if (call->result != VK_SUCCESS) return;
    exchange_shared();
    LOCK(d);
    prove_fences(d, 1, &call->fence);
    observe_progress(d, true);
}

/* The program knows by some other way that the fence's work is done. */
static void forget_fences(struct dispatch *d, uint32_t count, const VkFence *fences) {
    LOCK(d);
    if (prove_fences(d, count, fences)) observe_progress(d, false);
    EACH(submission, d->pending)
        for (uint32_t i = 0; i < count; i++)
            if ((*submission)->fence == fences[i]) (*submission)->fence = VK_NULL_HANDLE;
}

HOOK(before, vkResetFences, forget_fences(d, call->fenceCount, call->pFences))
HOOK(before, vkDestroyFence, forget_fences(d, 1, &call->fence))

static void reach_values(struct dispatch *d, uint32_t count, const VkSemaphore *semaphores, const uint64_t *values) {
    exchange_shared();
    LOCK(d);
    for (uint32_t i = 0; i < count; i++)
        prove_signals(d, (struct semaphore_point){semaphores[i], values[i]}, d->pending.count);
    observe_progress(d, true);
}

void after_vkWaitSemaphores(struct dispatch *d, const vkWaitSemaphores_call *call) {
    const VkSemaphoreWaitInfo *info = call->pWaitInfo;
    bool all = !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) || info->semaphoreCount == 1;
    if (call->result == VK_SUCCESS) reach_values(d, all ? info->semaphoreCount : 0, info->pSemaphores, info->pValues);
}

void after_vkGetSemaphoreCounterValue(struct dispatch *d, const vkGetSemaphoreCounterValue_call *call) {
    if (call->result == VK_SUCCESS) reach_values(d, 1, &call->semaphore, call->pValue);
}

/* Of one queue, or with null of all. */
static void become_idle(struct dispatch *d, VkQueue queue) {
    exchange_shared();
    LOCK(d);
    for (size_t i = 0; i < d->pending.count; i++)
        if (!queue || d->pending.items[i]->queue == queue) prove(d, i);
    observe_progress(d, true);
}

HOOK(after, vkQueueWaitIdle, if (call->result == VK_SUCCESS) become_idle(d, call->queue))
HOOK(after, vkDeviceWaitIdle, if (call->result == VK_SUCCESS) become_idle(d, VK_NULL_HANDLE))

static void glimpse(struct dispatch *d, bool progress) {
    if (!progress) return;
    exchange_shared();
    LOCK(d);
    observe_progress(d, false);
}

/* A reset shows progress too, unless it is what the last poll saw with nothing submitted or set since. */
static bool is_news(struct dispatch *d, VkEvent event, VkResult status) {
    LOCK(d);
    bool repeated = status == VK_EVENT_RESET && d->reset_event == event && d->reset_event_seen_at == d->submissions;
    d->reset_event = status == VK_EVENT_RESET ? event : VK_NULL_HANDLE;
    d->reset_event_seen_at = d->submissions;
    return !repeated;
}

HOOK(after, vkGetEventStatus, glimpse(d, is_news(d, call->event, call->result)))
/* Some of several queries may be ready when not all are. */
HOOK(after, vkGetQueryPoolResults, glimpse(d, call->result == VK_SUCCESS || call->queryCount > 1))
HOOK(after, vkWaitForPresentKHR, glimpse(d, call->result >= 0))
HOOK(after, vkWaitForPresent2KHR, glimpse(d, call->result >= 0))
HOOK(after, vkInvalidateMappedMemoryRanges, glimpse(d, true))
