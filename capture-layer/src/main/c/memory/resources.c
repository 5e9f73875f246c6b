#include "memory/resources.h"

#include <stdatomic.h>

#include "memory/exchange.h"
#include "tables.h"
#include "transport/messages.h"

static const VkImageAspectFlags all_aspects[] = {VK_IMAGE_ASPECT_COLOR_BIT,   VK_IMAGE_ASPECT_DEPTH_BIT,
                                                 VK_IMAGE_ASPECT_STENCIL_BIT, VK_IMAGE_ASPECT_PLANE_0_BIT,
                                                 VK_IMAGE_ASPECT_PLANE_1_BIT, VK_IMAGE_ASPECT_PLANE_2_BIT};

const struct format_aspect *find_format_aspect(VkFormat format, VkImageAspectFlags aspect) {
    for (const struct format_aspect *row = format_aspects; row < format_aspects + format_aspect_count; row++)
        if (row->format == format && row->aspect == aspect) return row;
    return NULL;
}

uint32_t layer_count(const struct resource *image, const VkImageSubresourceLayers *layers) {
    return layers->layerCount == VK_REMAINING_ARRAY_LAYERS ? image->layers - layers->baseArrayLayer
                                                           : layers->layerCount;
}

struct texels copied_texels(const struct resource *image, const VkImageSubresourceLayers *layers, VkExtent3D extent,
                            uint32_t row_length, uint32_t image_height) {
    const struct format_aspect *format = find_format_aspect(image->format, layers->aspectMask);
    if (!format) return (struct texels){0};
    uint64_t row_pitch = divide_up(larger(row_length, extent.width), format->block_extent[0]) * format->block_bytes;
    return (struct texels){
        .row_bytes = divide_up(extent.width, format->block_extent[0]) * format->block_bytes,
        .row_pitch = row_pitch,
        .rows = divide_up(extent.height, format->block_extent[1]),
        .slice_pitch = divide_up(larger(image_height, extent.height), format->block_extent[1]) * row_pitch,
        .slices = divide_up(extent.depth, format->block_extent[2]) * layer_count(image, layers),
    };
}

static void release(void *value) {
    struct resource *resource = value;
    if (!resource) return;
    struct memory *memory = resource->memory;
    if (memory) {
        DISCARD(memory->resources, resource);
        if (resource->among_results) DISCARD(memory->results, resource);
        /* The program may yet map the memory, to read what the GPU left there. */
        if (!memory->mapped) range_set_add(&memory->unseen, in_memory(resource, resource->writable));
        /* A replay has other bytes here, so a later write of the same bytes must not count as no write. */
        bool rendered = resource->type == VK_OBJECT_TYPE_IMAGE && !is_empty(resource->writable);
        if (memory->mapped && (rendered || resource->unstable))
            range_set_add(&memory->opaque, intersection(place_of(resource), all_of(memory)));
        if (!is_empty(resource->writable)) {
            range_set_remove(&memory->gpu_writable, in_memory(resource, resource->writable));
            EACH(other, memory->results)
                if (overlap(place_of(*other), place_of(resource)))
                    range_set_add(&memory->gpu_writable, in_memory(*other, (*other)->writable));
        }
    }
    free(resource->pictures.items);
    free(resource);
}

void remove_resource(struct map *resources, uint64_t handle) { release(map_remove(resources, handle)); }

void forget_resources(struct dispatch *d) {
    map_clear(&d->buffers, release);
    map_clear(&d->images, release);
}

static struct resource *add_resource(struct map *resources, VkObjectType type, uint64_t handle) {
    static _Atomic uint64_t serials;
    struct resource *resource = NEW(struct resource);
    *resource = (struct resource){.handle = handle, .type = type, .serial = ++serials};
    release(map_put(resources, handle, resource));
    return resource;
}

static struct writer *begin_layout(struct dispatch *d, const struct resource *resource,
                                   const VkMemoryRequirements *requirements) {
    struct writer *w = begin_message(MESSAGE_LAYOUT);
    put_number(w, d->handle);
    put_number(w, resource->type);
    put_number(w, resource->handle);
    put_VkMemoryRequirements(w, requirements);
    return w;
}

void after_vkCreateBuffer(struct dispatch *d, const vkCreateBuffer_call *call) {
    if (call->result != VK_SUCCESS) return;
    VkMemoryRequirements requirements;
    NEXT(d, vkGetBufferMemoryRequirements)(d->handle, *call->pBuffer, &requirements);
    LOCK(d);
    struct resource *buffer = add_resource(&d->buffers, VK_OBJECT_TYPE_BUFFER, *call->pBuffer);
    buffer->size = call->pCreateInfo->size;
    publish(begin_layout(d, buffer, &requirements));
}

/* For an image whose planes are bound one by one, those of the first. */
static VkMemoryRequirements image_requirements(struct dispatch *d, VkImage image, const VkImageCreateInfo *info) {
    VkMemoryRequirements2 answer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    if (info->flags & VK_IMAGE_CREATE_DISJOINT_BIT) {
        bool modifier = info->tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
        VkImagePlaneMemoryRequirementsInfo plane = {VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, NULL,
                                                    modifier ? VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT
                                                             : VK_IMAGE_ASPECT_PLANE_0_BIT};
        VkImageMemoryRequirementsInfo2 question = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, &plane, image};
        NEXT(d, vkGetImageMemoryRequirements2)(d->handle, &question, &answer);
    } else {
        NEXT(d, vkGetImageMemoryRequirements)(d->handle, image, &answer.memoryRequirements);
    }
    return answer.memoryRequirements;
}

static void put_subresource(struct writer *w, struct dispatch *d, struct resource *image, const VkImageCreateInfo *info,
                            const struct format_aspect *format, VkImageSubresource which) {
    VkSubresourceLayout layout;
    NEXT(d, vkGetImageSubresourceLayout)(d->handle, image->handle, &which, &layout);
    put_VkImageSubresource(w, &which);
    put_VkSubresourceLayout(w, &layout);
    if ((which.aspectMask & (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)) ||
        (info->flags & VK_IMAGE_CREATE_DISJOINT_BIT))
        return;
    VkExtent3D extent = {(uint32_t)larger(1, info->extent.width / format->plane_divisor[0] >> which.mipLevel),
                         (uint32_t)larger(1, info->extent.height / format->plane_divisor[1] >> which.mipLevel),
                         (uint32_t)larger(1, info->extent.depth >> which.mipLevel)};
    struct texels picture = copied_texels(image, &(VkImageSubresourceLayers){which.aspectMask, 0, 0, 1}, extent, 0, 0);
    picture.offset = layout.offset;
    picture.row_pitch = layout.rowPitch;
    picture.slice_pitch = layout.depthPitch;
    APPEND(image->pictures, picture);
}

void after_vkCreateImage(struct dispatch *d, const vkCreateImage_call *call) {
    const VkImageUsageFlags read_only =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    const VkImageCreateInfo *info = call->pCreateInfo;
    if (call->result != VK_SUCCESS) return;
    VkMemoryRequirements requirements = image_requirements(d, *call->pImage, info);
    LOCK(d);
    struct resource *image = add_resource(&d->images, VK_OBJECT_TYPE_IMAGE, *call->pImage);
    image->size = requirements.size;
    image->format = info->format;
    image->layers = info->arrayLayers;
    image->opaque = info->tiling == VK_IMAGE_TILING_OPTIMAL;
    if (!image->opaque && (info->usage & ~read_only)) image->writable = (struct range){0, image->size};
    struct writer *w = begin_layout(d, image, &requirements);
    for (size_t i = 0; info->tiling == VK_IMAGE_TILING_LINEAR && i < sizeof all_aspects / sizeof *all_aspects; i++) {
        const struct format_aspect *format = find_format_aspect(info->format, all_aspects[i]);
        for (uint32_t level = 0; format && level < info->mipLevels; level++)
            for (uint32_t layer = 0; layer < info->arrayLayers; layer++)
                put_subresource(w, d, image, info, format, (VkImageSubresource){all_aspects[i], level, layer});
    }
    publish(w);
}

void add_swapchain_image(struct dispatch *d, VkImage handle, VkFormat format, uint32_t layers) {
    struct resource *image = add_resource(&d->images, VK_OBJECT_TYPE_IMAGE, handle);
    image->format = format;
    image->layers = layers;
    image->opaque = true;
}

void before_vkDestroyBuffer(struct dispatch *d, const vkDestroyBuffer_call *call) {
    LOCK(d);
    remove_resource(&d->buffers, call->buffer);
}

void before_vkDestroyImage(struct dispatch *d, const vkDestroyImage_call *call) {
    LOCK(d);
    remove_resource(&d->images, call->image);
}

void list_among_results(struct resource *resource) {
    if (!resource->among_results) APPEND(resource->memory->results, resource);
    resource->among_results = true;
}

void let_gpu_write(struct resource *resource, struct range range) {
    resource->writable = hull(resource->writable, range);
    if (!resource->memory || is_empty(resource->writable)) return;
    expect_gpu_writes(resource->memory);
    range_set_add(&resource->memory->gpu_writable, in_memory(resource, resource->writable));
    list_among_results(resource);
}

static bool is_occupied(const struct memory *memory, struct range range) {
    EACH(other, memory->resources)
        if (overlap(place_of(*other), range)) return true;
    return false;
}

/* What a dead opaque image left behind is undefined, and differs between drivers. The new resource must not see it. */
static void clean_place(struct dispatch *d, struct memory *memory, struct range place) {
    for (struct range part; !is_empty(part = range_set_first(&memory->opaque, place)); place.start = part.end) {
        if (is_occupied(memory, part)) continue;
        range_set_remove(&memory->opaque, part);
        resend(d, memory, part);
    }
}

/* Where an opaque image shares bytes with what the host can use, the baseline must follow the image's writes too. */
static void follow_aliases(struct resource *resource) {
    EACH(entry, resource->memory->resources) {
        struct resource *other = *entry, *image = resource->opaque ? resource : other;
        struct range shared = intersection(place_of(resource), place_of(other));
        if (other->opaque != resource->opaque && !is_empty(shared))
            let_gpu_write(image, (struct range){shared.start - image->offset, shared.end - image->offset});
    }
}

static void bind(struct dispatch *d, struct map *resources, uint64_t handle, VkDeviceMemory to, VkDeviceSize offset) {
    LOCK(d);
    struct resource *resource = map_get(resources, handle);
    struct memory *memory = map_get(&d->memories, to);
    if (!resource || !memory) return;
    if (resource->type == VK_OBJECT_TYPE_IMAGE) expect_gpu_writes(memory);
    if (resource->memory) {
        /* A later plane of a disjoint image. */
        if (!is_empty(resource->writable)) let_anyone_write(memory, (struct range){offset, memory->size});
        return;
    }
    resource->memory = memory;
    resource->offset = offset;
    struct range place = intersection(place_of(resource), all_of(memory));
    if (resource->opaque) range_set_add(&memory->opaque, place);
    else clean_place(d, memory, place);
    if (!is_empty(range_set_first(&memory->opaque, place))) follow_aliases(resource);
    APPEND(memory->resources, resource);
    let_gpu_write(resource, resource->writable);
}

void after_vkBindBufferMemory(struct dispatch *d, const vkBindBufferMemory_call *call) {
    if (call->result == VK_SUCCESS) bind(d, &d->buffers, call->buffer, call->memory, call->memoryOffset);
}

void after_vkBindImageMemory(struct dispatch *d, const vkBindImageMemory_call *call) {
    if (call->result == VK_SUCCESS) bind(d, &d->images, call->image, call->memory, call->memoryOffset);
}

void after_vkBindBufferMemory2(struct dispatch *d, const vkBindBufferMemory2_call *call) {
    const VkBindBufferMemoryInfo *infos = call->pBindInfos;
    for (uint32_t i = 0; call->result == VK_SUCCESS && i < call->bindInfoCount; i++)
        bind(d, &d->buffers, infos[i].buffer, infos[i].memory, infos[i].memoryOffset);
}

void after_vkBindImageMemory2(struct dispatch *d, const vkBindImageMemory2_call *call) {
    const VkBindImageMemoryInfo *infos = call->pBindInfos;
    for (uint32_t i = 0; call->result == VK_SUCCESS && i < call->bindInfoCount; i++)
        bind(d, &d->images, infos[i].image, infos[i].memory, infos[i].memoryOffset);
}
