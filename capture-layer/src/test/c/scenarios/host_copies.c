/* VK_EXT_host_image_copy, which only SwiftShader has. */
#include "gpu.h"

/* Debian 12's headers are older than the extension. */
enum { FEATURES_TYPE = 1000270000, TO_IMAGE_TYPE = 1000270002, TO_MEMORY_TYPE = 1000270003 };
enum { DOWNLOAD_TYPE = 1000270004, UPLOAD_TYPE = 1000270005, TRANSITION_TYPE = 1000270006, HOST_USAGE = 0x400000 };

struct features {
    int type;
    void *next;
    VkBool32 enabled;
};

struct region {
    int type;
    const void *next;
    void *texels;
    uint32_t row_length, image_height;
    VkImageSubresourceLayers layers;
    VkOffset3D offset;
    VkExtent3D extent;
};

struct host_copy {
    int type;
    const void *next;
    VkFlags flags;
    VkImage image;
    VkImageLayout layout;
    uint32_t count;
    const struct region *regions;
};

struct transition {
    int type;
    const void *next;
    VkImage image;
    VkImageLayout from, to;
    VkImageSubresourceRange range;
};

static void host_copy(const char *command, int type, VkImage image, uint32_t count, const struct region *regions) {
    VkResult (*run)(VkDevice, const struct host_copy *) = (void *)vkGetDeviceProcAddr(gpu.device, command);
    OK(run(gpu.device, &(struct host_copy){type, NULL, 0, image, VK_IMAGE_LAYOUT_GENERAL, count, regions}));
}

/* Texel (x, y) is 0xff00YYXX. Two parts of them come back, one in rows with junk between. */
SCENARIO(copies_images_on_the_host) {
    open_device("VK_EXT_host_image_copy", &(struct features){FEATURES_TYPE, NULL, true});
    VkImage image = unbound_image(SIDE, VK_IMAGE_TILING_OPTIMAL, HOST_USAGE);
    OK(vkBindImageMemory(gpu.device, image, allocate(size_of(image)), 0));
    VkResult (*transition)(VkDevice, uint32_t, const struct transition *) =
        (void *)vkGetDeviceProcAddr(gpu.device, "vkTransitionImageLayoutEXT");
    VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    OK(transition(gpu.device, 1,
                  &(struct transition){TRANSITION_TYPE, NULL, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                                       all}));

    static uint32_t whole[SIDE][SIDE], wide[3][7], narrow[2];
    for (uint32_t i = 0; i < SIDE * SIDE; i++) whole[i / SIDE][i % SIDE] = 0xff000000 | i / SIDE << 8 | i % SIDE;
    VkImageSubresourceLayers colour = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    host_copy("vkCopyMemoryToImageEXT", UPLOAD_TYPE, image, 1,
              &(struct region){TO_IMAGE_TYPE, NULL, whole, 0, 0, colour, {0, 0, 0}, {SIDE, SIDE, 1}});

    memset(wide, 0x55, sizeof wide);
    struct region parts[] = {{TO_MEMORY_TYPE, NULL, wide, 7, 0, colour, {4, 5, 0}, {2, 3, 1}},
                             {TO_MEMORY_TYPE, NULL, narrow, 0, 0, colour, {9, 1, 0}, {1, 2, 1}}};
    host_copy("vkCopyImageToMemoryEXT", DOWNLOAD_TYPE, image, 2, parts);
    EXPECT(wide[2][1] == 0xff000705 && wide[1][2] == 0x55555555 && narrow[1] == 0xff000209);
    close_gpu();
}
