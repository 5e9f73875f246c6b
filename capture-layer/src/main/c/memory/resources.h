/* Buffers and images: their shape, and where they lie in host-visible memory. */
#pragma once
#include "memory/allocations.h"

/* Rows of texels or bytes, from an offset. */
struct texels {
    uint64_t offset, row_bytes, row_pitch, rows, slice_pitch, slices;
};

static inline uint64_t texels_size(struct texels t) {
    return t.rows && t.slices ? (t.slices - 1) * t.slice_pitch + (t.rows - 1) * t.row_pitch + t.row_bytes : 0;
}

struct resource {
    uint64_t handle;
    VkObjectType type;
    /* Tells it from a later one with the same handle. */
    uint64_t serial;
    uint64_t size;
    /* Null unless it is bound to host-visible memory. */
    struct memory *memory;
    uint64_t offset;

    /* The part that any submission may write, and the part with a result that the trace has yet to record. */
    struct range writable, result;
    bool among_results;
    /* It holds what differs from run to run, such as timestamps. */
    bool unstable;

    VkFormat format;
    uint32_t layers;
    bool opaque;
    /* The subresources of a linear colour image. */
    LIST(struct texels) pictures;
};

/* From offsets in the resource to offsets in its memory. */
static inline struct range in_memory(const struct resource *resource, struct range range) {
    return is_empty(range) ? range : (struct range){resource->offset + range.start, resource->offset + range.end};
}

static inline struct range place_of(const struct resource *resource) {
    return in_memory(resource, (struct range){0, resource->size});
}

/* The device's lock must be held for these. */
void let_gpu_write(struct resource *resource, struct range range);
void list_among_results(struct resource *resource);
void add_swapchain_image(struct dispatch *d, VkImage image, VkFormat format, uint32_t layers);
void remove_resource(struct map *resources, uint64_t handle);

uint32_t layer_count(const struct resource *image, const VkImageSubresourceLayers *layers);
/* How a copy lays out a part of an image in a buffer. */
struct texels copied_texels(const struct resource *image, const VkImageSubresourceLayers *layers, VkExtent3D extent,
                            uint32_t row_length, uint32_t image_height);
/* Null for a format that the table does not know, or an aspect that it lacks. */
const struct format_aspect *find_format_aspect(VkFormat format, VkImageAspectFlags aspect);

void forget_resources(struct dispatch *d);
