/* The rows of the generated tables. */
#pragma once
#include "vulkan.h"

enum level { LEVEL_GLOBAL, LEVEL_INSTANCE, LEVEL_PHYSICAL_DEVICE, LEVEL_DEVICE };

/* One spelling of a command. Sorted by name. */
struct command {
    const char *name;
    uint16_t id, canonical_id;
    enum level level;
    PFN_vkVoidFunction record;
};
extern const struct command commands[];
extern const size_t command_count;

/* Sorted by name. */
struct extension {
    const char *name;
    const char *reason_to_hide;
};
extern const struct extension extensions[];
extern const size_t extension_count;

#define NEVER_CORE UINT16_MAX

/* A struct of features or properties. */
struct description_struct {
    VkStructureType type;
    uint16_t size;
    uint16_t features; /* How many it has; 0 for properties. */
    uint16_t core_since_minor;
    const char *extensions; /* Each of those that have it, followed by a space. */
};
extern const struct description_struct description_structs[];
extern const size_t description_struct_count;

/* A number, or an array of them, in a struct of features or properties. A name may be a path: limits.maxViewports. */
struct member_place {
    const char *name;
    VkStructureType type;
    uint16_t offset, size, count;
    bool is_feature;
};
extern const struct member_place member_places[];
extern const size_t member_place_count;

/* One aspect of a format, as it lies in a buffer. Sorted by format. */
struct format_aspect {
    VkFormat format;
    VkImageAspectFlags aspect;
    uint8_t block_bytes;
    uint8_t block_extent[3];
    uint8_t plane_divisor[2];
};
extern const struct format_aspect format_aspects[];
extern const size_t format_aspect_count;
