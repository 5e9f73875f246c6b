/* What the scenarios share. Each scenario checks its own results, and exits with 1 if one is wrong. */
#pragma once
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define VK_USE_PLATFORM_XCB_KHR
#include <vulkan/vulkan.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) EXPECT((call) == VK_SUCCESS)
#define INFO(type, kind, ...) (&(type){.sType = VK_STRUCTURE_TYPE_##kind, __VA_ARGS__})
#define FUNCTION(name) ((PFN_##name)vkGetInstanceProcAddr(gpu.instance, #name))
/* A pointer or handle that crashes whoever uses it. */
#define JUNK ((void *)0xdead0)

#define SCENARIO(name)                                                                                                 \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void add_##name(void) { add_scenario(#name, name); }                           \
    static void name(void)

enum { SIDE = 32, RED = 0xff0000ff, GREEN = 0xff00ff00 };

/* Each thread starts with a copy of its maker's. */
extern _Thread_local struct gpu {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
} gpu;

/* Mapped for as long as it lives. */
struct buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    uint32_t *words;
};

/* A colour image of SIDE by SIDE pixels to draw in. */
struct target {
    VkImage image;
    VkRenderPass pass;
    VkFramebuffer framebuffer;
};

void add_scenario(const char *name, void (*run)(void));
_Noreturn void fail(const char *file, int line, const char *condition);

void open_instance(void);
/* Opens an instance if there is none. The extension and the chain of features may be null. */
void open_device(const char *extension, void *features);
void close_gpu(void);
pthread_t start_thread(void (*run)(void *), void *argument);

VkDeviceMemory allocate(VkDeviceSize size);
uint32_t *map(VkDeviceMemory memory, VkDeviceSize offset);
VkBuffer unbound_buffer(VkDeviceSize size);
struct buffer new_buffer(VkDeviceSize size);
VkImage unbound_image(uint32_t width, VkImageTiling tiling, VkImageUsageFlags usage);
VkDeviceSize size_of(VkImage image);
VkSemaphore new_timeline(void);
VkFence new_fence(void);
VkEvent new_event(void);

VkCommandBuffer begin(void);
void barrier(VkCommandBuffer commands);
void make_general(VkCommandBuffer commands, VkImage image, VkImageLayout from);
void copy(VkCommandBuffer commands, VkBuffer from, VkBuffer to, VkDeviceSize offset, VkDeviceSize size);
void clear_image(VkCommandBuffer commands, VkImage image, float red, float green);
void submit(VkCommandBuffer commands, VkFence fence);
/* Waits for one value of a timeline, and signals the next. The commands may be null. */
void submit_between(VkCommandBuffer commands, VkSemaphore timeline, uint64_t value);
void signal_value(VkSemaphore timeline, uint64_t value);
void await_value(VkSemaphore timeline, uint64_t value);
void finish(VkCommandBuffer commands);
/* What the GPU finds in a buffer, or in an image in the general layout. */
const uint32_t *read_buffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size);
const uint32_t *read_image(VkImage image, uint32_t width);
/* A little work whose result a trace records. */
void copy_a_word(uint32_t word);

/* The shader is the name of a file in the shaders folder. */
VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, const char *shader);
VkDescriptorSetLayout set_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                 const VkDescriptorSetLayoutBinding *bindings);
VkPipelineLayout pipeline_layout(VkDescriptorSetLayout set);
VkDescriptorSet new_set(VkDescriptorSetLayout layout);
VkPipeline compute_pipeline(VkPipelineLayout layout, const char *shader);
/* Has a shader write 3 * index + 1 to every word whose index is a multiple of step. */
void dispatch_numbers(VkCommandBuffer commands, VkBuffer buffer, uint32_t words, uint32_t step);

struct target new_target(void);
void begin_pass(VkCommandBuffer commands, struct target target, VkSubpassContents contents);
/* For a pipeline that paints stripe N, a quarter of the target, green with vertices 6 N to 6 N + 5. */
VkGraphicsPipelineCreateInfo stripes_info(struct target target);
VkPipeline graphics_pipeline(const VkGraphicsPipelineCreateInfo *info);
