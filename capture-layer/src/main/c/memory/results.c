#include "memory/results.h"

#include "memory/checksum.h"
#include "memory/exchange.h"
#include "transport/messages.h"

static bool may_change(const struct dispatch *d, const struct memory *memory, struct range place) {
    bool writable = !is_empty(range_set_first(&memory->gpu_writable, place));
    EACH(submission, d->pending) {
        if (writable && (*submission)->has_commands) return true;
        EACH(write, (*submission)->writes)
            if (write->memory == memory->handle && overlap(write->place, place)) return true;
    }
    return false;
}

static uint32_t add_rows(uint32_t checksum, const uint8_t *slice, struct texels texels) {
    for (uint64_t row = 0; row < texels.rows; row++)
        checksum = crc32c(checksum, slice + row * texels.row_pitch, texels.row_bytes);
    return checksum;
}

static void record_rows(struct dispatch *d, const struct resource *resource, struct texels texels) {
    if (resource->offset + texels.offset + texels_size(texels) > resource->memory->size) return;
    if (texels.slice_pitch == texels.rows * texels.row_pitch) {
        texels.rows *= texels.slices;
        texels.slices = 1;
    }
    invalidate_driver(d, resource->memory);
    for (uint64_t slice = 0; slice < texels.slices; slice++) {
        uint64_t offset = texels.offset + slice * texels.slice_pitch;
        uint32_t checksum = add_rows(0, resource->memory->driver + resource->offset + offset, texels);
        struct writer *w = begin_message(MESSAGE_READBACK);
        uint64_t numbers[] = {d->handle,        resource->type,   resource->handle, offset,
                              texels.row_bytes, texels.row_pitch, texels.rows,      checksum};
        for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) put_number(w, numbers[i]);
        publish(w);
    }
}

static struct texels downloaded_texels(struct dispatch *d, VkImage handle, const VkImageToMemoryCopy *region) {
    LOCK(d);
    const struct resource *image = map_get(&d->images, handle);
    if (!image) return (struct texels){0};
    return copied_texels(image, &region->imageSubresource, region->imageExtent, region->memoryRowLength,
                         region->memoryImageHeight);
}

void after_vkCopyImageToMemory(struct dispatch *d, const vkCopyImageToMemory_call *call) {
    const VkCopyImageToMemoryInfo *info = call->pCopyImageToMemoryInfo;
    if (call->result != VK_SUCCESS || info->flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT) return;
    for (uint32_t i = 0; i < info->regionCount; i++) {
        struct texels texels = downloaded_texels(d, info->srcImage, &info->pRegions[i]);
        if (!texels.rows) continue;
        const uint8_t *start = info->pRegions[i].pHostPointer;
        uint32_t checksum = 0;
        for (uint64_t slice = 0; slice < texels.slices; slice++)
            checksum = add_rows(checksum, start + slice * texels.slice_pitch, texels);
        struct writer *w = begin_message(MESSAGE_DOWNLOAD);
        put_number(w, d->handle);
        put_number(w, info->srcImage);
        put_number(w, checksum);
        publish(w);
    }
}

/* The range is in the resource's memory. */
static void note_result(struct resource *resource, struct range place) {
    place = intersection(place, place_of(resource));
    if (is_empty(place) || resource->opaque || resource->unstable) return;
    resource->result =
        hull(resource->result, (struct range){place.start - resource->offset, place.end - resource->offset});
    list_among_results(resource);
}

void fetch_transfers(struct dispatch *d, const struct submission *submission) {
    EACH(write, submission->writes) {
        struct memory *memory = map_get(&d->memories, write->memory);
        if (memory && memory->mapped) fetch_gpu_writes(d, memory, write->place);
        else if (memory) range_set_add(&memory->unseen, write->place);
    }
}

void record_transfers(struct dispatch *d, const struct submission *submission) {
    EACH(write, submission->writes) {
        struct resource *buffer = map_get(&d->buffers, write->buffer);
        if (!buffer || buffer->serial != write->buffer_serial || !buffer->memory) continue;
        if (!write->picture.rows) note_result(buffer, write->place);
        else if (!may_change(d, buffer->memory, write->place)) record_rows(d, buffer, write->picture);
    }
}

static void fetch_writable(struct dispatch *d, struct memory *memory) {
    if (memory->settled == d->submissions) return;
    EACH(entry, memory->results) {
        struct resource *resource = *entry;
        note_result(resource, fetch_gpu_writes(d, memory, in_memory(resource, resource->writable)));
    }
    EACH(range, memory->unowned) fetch_gpu_writes(d, memory, *range);
    if (d->pending.count == 0) memory->settled = d->submissions;
}

void show_results(struct dispatch *d, struct memory *memory) {
    fetch_writable(d, memory);
    EACH(range, memory->unseen) fetch_gpu_writes(d, memory, *range);
    memory->unseen.count = 0;
    size_t kept = 0;
    EACH(entry, memory->results) {
        struct resource *resource = *entry;
        struct range result = resource->result;
        if (!is_empty(result) && !may_change(d, memory, in_memory(resource, result))) {
            uint64_t size = result.end - result.start;
            if (resource->type == VK_OBJECT_TYPE_BUFFER && !resource->unstable)
                record_rows(d, resource, (struct texels){result.start, size, size, 1, size, 1});
            EACH(picture, resource->pictures) record_rows(d, resource, *picture);
            resource->result = (struct range){0};
        }
        resource->among_results = !is_empty(resource->result) || !is_empty(resource->writable);
        if (resource->among_results) memory->results.items[kept++] = resource;
    }
    memory->results.count = kept;
}
