package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.util.List;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A render pass of one subpass that clears its attachments and leaves them in their home layouts. */
public final class Pass {
    private final Gpu gpu;
    private final List<Image> attachments;
    private final int samples;
    private final int colorCount;
    private final long handle;
    private final long framebuffer;

    /** Draws into the picture. */
    public static Pass color(Gpu gpu) {
        return new Pass(gpu, gpu.picture());
    }

    public static Pass withDepth(Gpu gpu) {
        return withDepth(gpu, VK_FORMAT_D32_SFLOAT);
    }

    public static Pass withDepth(Gpu gpu, int format) {
        Image picture = gpu.picture();
        return new Pass(
                gpu,
                picture,
                Image.create(
                        gpu, format, picture.width(), picture.height(), VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT));
    }

    /** Draws with four samples, and resolves into the picture. */
    public static Pass multisampled(Gpu gpu) {
        Image picture = gpu.picture();
        var info = Image.describe(
                        gpu,
                        picture.info().format(),
                        picture.width(),
                        picture.height(),
                        VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)
                .samples(VK_SAMPLE_COUNT_4_BIT);
        return new Pass(gpu, Image.create(gpu, VK_IMAGE_VIEW_TYPE_2D, info), picture);
    }

    /** A frame in which one shader colours the whole picture. It is given {@link Glsl#PAINT}'s declarations. */
    public static Sample.Frame paint(Gpu gpu, String fragmentShader, Binding... bindings) {
        Pass pass = color(gpu);
        Pipeline pipeline =
                pass.pipeline(Glsl.FULL_SCREEN, Glsl.PAINT + fragmentShader).create(bindings);
        return pass.frame((commands, frame) -> pipeline.draw(commands, 3, frame));
    }

    /** Takes colour attachments, then the depth attachment or a single-sampled image to resolve into. */
    public Pass(Gpu gpu, Image... images) {
        this.gpu = gpu;
        attachments = List.of(images);
        samples = first().info().samples();
        colorCount = (int) attachments.stream()
                .filter(image -> !image.isDepth() && image.info().samples() == samples)
                .count();
        handle = createRenderPass();
        var info = VkFramebufferCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .renderPass(handle)
                .pAttachments(gpu.stack()
                        .longs(attachments.stream().mapToLong(Image::view).toArray()))
                .width(first().width())
                .height(first().height())
                .layers(1);
        framebuffer = gpu.create(VK10::vkCreateFramebuffer, info, VK10::vkDestroyFramebuffer);
    }

    /** The image that gives the pass its size. */
    private Image first() {
        return attachments.isEmpty() ? gpu.picture() : attachments.getFirst();
    }

    private long createRenderPass() {
        MemoryStack stack = gpu.stack();
        var descriptions = VkAttachmentDescription.calloc(attachments.size(), stack);
        var colors = VkAttachmentReference.calloc(colorCount, stack);
        var subpass = VkSubpassDescription.calloc(1, stack)
                .colorAttachmentCount(colorCount)
                .pColorAttachments(colors);
        for (int i = 0; i < attachments.size(); i++) {
            Image image = attachments.get(i);
            descriptions
                    .get(i)
                    .format(image.info().format())
                    .samples(image.info().samples())
                    .loadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                    .stencilLoadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                    .finalLayout(image.home());
            if (i < colorCount) {
                colors.get(i).set(i, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
            } else if (image.isDepth()) {
                subpass.pDepthStencilAttachment(
                        VkAttachmentReference.calloc(stack).set(i, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL));
            } else {
                subpass.pResolveAttachments(VkAttachmentReference.calloc(1, stack)
                        .attachment(i)
                        .layout(VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL));
            }
        }
        var info = VkRenderPassCreateInfo.calloc(stack)
                .sType$Default()
                .pAttachments(descriptions)
                .pSubpasses(subpass);
        return gpu.create(VK10::vkCreateRenderPass, info, VK10::vkDestroyRenderPass);
    }

    public long handle() {
        return handle;
    }

    /** Starts a pipeline for this pass, with a depth test if there is a depth attachment. */
    public PipelineBuilder pipeline(String vertexShader, String fragmentShader) {
        boolean depth = attachments.stream().anyMatch(Image::isDepth);
        return new PipelineBuilder(gpu, colorCount, vertexShader, fragmentShader)
                .info(info -> info.renderPass(handle))
                .multisample(state -> state.rasterizationSamples(samples))
                .depthStencil(state -> state.depthTestEnable(depth).depthWriteEnable(depth));
    }

    /** A frame that is this pass alone. */
    public Sample.Frame frame(Sample.Frame draws) {
        return (commands, frame) -> record(commands, () -> draws.record(commands, frame));
    }

    public void record(VkCommandBuffer commands, Runnable draws) {
        vkCmdBeginRenderPass(commands, beginInfo(), VK_SUBPASS_CONTENTS_INLINE);
        draws.run();
        vkCmdEndRenderPass(commands);
    }

    public VkRenderPassBeginInfo beginInfo() {
        var clears = VkClearValue.calloc(attachments.size(), gpu.stack());
        for (int i = 0; i < attachments.size(); i++) {
            if (attachments.get(i).isDepth()) {
                clears.get(i).depthStencil().set(1, 0);
            } else {
                background(clears.get(i));
            }
        }
        Image first = first();
        return VkRenderPassBeginInfo.calloc(gpu.stack())
                .sType$Default()
                .renderPass(handle)
                .framebuffer(framebuffer)
                .renderArea(area -> area.extent().set(first.width(), first.height()))
                .pClearValues(clears);
    }

    /** Sets the colour that passes clear to. */
    public static void background(VkClearValue clear) {
        clear.color().float32().put(new float[] {16 / 255f, 20 / 255f, 32 / 255f, 1});
    }
}
