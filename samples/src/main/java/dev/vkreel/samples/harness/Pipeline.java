package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import org.lwjgl.vulkan.*;

/** A pipeline and its layout. */
public record Pipeline(long handle, int bindPoint, Layout layout) {
    public static Pipeline compute(Gpu gpu, String shader, Binding... bindings) {
        Layout layout = Layout.of(gpu, bindings);
        var info = VkComputePipelineCreateInfo.calloc(1, gpu.stack())
                .sType$Default()
                .layout(layout.handle());
        Glsl.stage(gpu, info.stage(), VK_SHADER_STAGE_COMPUTE_BIT, shader);
        long handle = gpu.create(
                (device, infos, allocator, out) ->
                        vkCreateComputePipelines(device, VK_NULL_HANDLE, infos, allocator, out),
                info,
                VK10::vkDestroyPipeline);
        return new Pipeline(handle, VK_PIPELINE_BIND_POINT_COMPUTE, layout);
    }

    public static Pipeline graphics(Gpu gpu, VkGraphicsPipelineCreateInfo.Buffer info, Layout layout) {
        long handle = gpu.create(
                (device, infos, allocator, out) ->
                        vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, infos, allocator, out),
                info,
                VK10::vkDestroyPipeline);
        return new Pipeline(handle, VK_PIPELINE_BIND_POINT_GRAPHICS, layout);
    }

    /** Binds the pipeline and its descriptor set, and pushes the constants. */
    public void bind(VkCommandBuffer commands, float... constants) {
        vkCmdBindPipeline(commands, bindPoint, handle);
        if (layout.set() != VK_NULL_HANDLE) {
            vkCmdBindDescriptorSets(commands, bindPoint, layout.handle(), 0, new long[] {layout.set()}, null);
        }
        if (constants.length > 0) {
            push(commands, constants);
        }
    }

    public void push(VkCommandBuffer commands, float... constants) {
        vkCmdPushConstants(commands, layout.handle(), VK_SHADER_STAGE_ALL, 0, constants);
    }

    /** A frame that runs so many workgroups, with the frame number as its constant. */
    public Sample.Frame dispatch(int across, int down) {
        return (commands, frame) -> {
            bind(commands, frame);
            vkCmdDispatch(commands, across, down, 1);
        };
    }

    /** Binds, and draws one instance of so many vertices. */
    public void draw(VkCommandBuffer commands, int vertices, float... constants) {
        bind(commands, constants);
        vkCmdDraw(commands, vertices, 1, 0, 0);
    }
}
