package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Draws by dynamic rendering, and reads the attachments back. Choose the attachments first, then draw.
 *
 * <pre>{@code
 * Picture picture = new Scene(gpu).draw(new Pipeline().shader("frag", SOURCE), Vertices.cover(), descriptors).color(0);
 * }</pre>
 */
public final class Scene {
    public static final int SIZE = 128;

    private final Gpu gpu;
    private final List<Cmd> commands = new ArrayList<>();
    private final List<Image> colors = new ArrayList<>();
    private final Map<Integer, Image> targets = new HashMap<>();
    private int layout = VK_IMAGE_LAYOUT_GENERAL;
    private int[] colorFormats = {VK_FORMAT_R8G8B8A8_UNORM};
    private int depthFormat;
    private int width = SIZE;
    private int height = SIZE;
    private int samples = 1;
    private int layers = 1;
    private int viewMask;
    private float clearDepth = 1;
    private Image depthStencil;
    private Gpu.Bound bound;
    private boolean rendered;

    public Scene(Gpu gpu) {
        this.gpu = gpu;
    }

    public Gpu gpu() {
        return gpu;
    }

    public Scene size(int width, int height) {
        this.width = width;
        this.height = height;
        return this;
    }

    public Scene colors(int... formats) {
        colorFormats = formats;
        return this;
    }

    public Scene depth(int format, float clear) {
        depthFormat = format;
        clearDepth = clear;
        return this;
    }

    /** The colours are resolved before they are read. */
    public Scene samples(int samples) {
        this.samples = samples;
        return this;
    }

    public Scene layers(int layers, int viewMask) {
        this.layers = layers;
        this.viewMask = viewMask;
        return this;
    }

    /** The layout that the attachments are said to have. */
    public Scene layout(int layout) {
        this.layout = layout;
        return this;
    }

    /** Makes a colour attachment ahead of the draws, with more usage. */
    public Image target(int location, int usage) {
        return targets.computeIfAbsent(
                location, _ -> image(colorFormats[location], samples, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | usage));
    }

    public VkRect2D area() {
        return new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(width, height));
    }

    public Scene draw(Pipeline pipeline, float[] vertices, Descriptor... descriptors) {
        return bind(pipeline, vertices, descriptors).add(new CmdDraw(0, vertices.length / Vertices.FLOATS, 1, 0, 0));
    }

    public Scene bind(Pipeline pipeline, float[] vertices, Descriptor... descriptors) {
        bound = gpu.descriptors(descriptors);
        Format format = depthFormat == 0 ? null : Format.of(depthFormat);
        var formats = new VkPipelineRenderingCreateInfo(
                viewMask,
                colorFormats.length,
                Ints.of(colorFormats),
                format != null && format.hasDepth() ? depthFormat : 0,
                format != null && format.hasStencil() ? depthFormat : 0);
        var viewport = new VkViewport(0, 0, width, height, 0, 1);
        VkGraphicsPipelineCreateInfo base = VkGraphicsPipelineCreateInfo.ZERO
                .withPNext(Chain.of(formats))
                .withLayout(bound.layout())
                .withPViewportState(
                        new VkPipelineViewportStateCreateInfo(Chain.EMPTY, 0, 1, List.of(viewport), 1, List.of(area())))
                .withPMultisampleState(VkPipelineMultisampleStateCreateInfo.ZERO.withRasterizationSamples(samples))
                .withPColorBlendState(VkPipelineColorBlendStateCreateInfo.ZERO
                        .withAttachmentCount(colorFormats.length)
                        .withPAttachments(Collections.nCopies(colorFormats.length, Pipeline.OPAQUE)));
        return add(
                pipeline.create(gpu, base),
                bound.bind(VK_PIPELINE_BIND_POINT_GRAPHICS),
                new CmdBindVertexBuffers(0, 0, Longs.of(gpu.buffer(vertices).id()), Longs.of(0)));
    }

    public Scene push(float... constants) {
        return add(bound.push(MemorySegment.ofArray(constants)));
    }

    public Scene add(Cmd... more) {
        commands.addAll(List.of(more));
        return this;
    }

    /** What was added, for a test that begins its own render pass. */
    public List<Cmd> commands() {
        return commands;
    }

    public Picture color(int location) {
        render();
        return read(colors.get(location), VK_IMAGE_ASPECT_COLOR_BIT);
    }

    /** The depth or the stencil of a scene with one sample. */
    public Picture aspect(int aspect) {
        render();
        return read(depthStencil, aspect);
    }

    public Picture read(Image image, int aspect) {
        return new Picture(image.format().aspect(aspect), width, gpu.download(image, aspect, 0));
    }

    public static VkClearValue clearValue(float... values) {
        return new VkClearValue(
                Ints.wrap(MemorySegment.ofArray(Arrays.copyOf(values, 4)).toArray(JAVA_INT)));
    }

    public void render() {
        if (rendered) return;
        rendered = true;
        List<VkRenderingAttachmentInfo> attachments = new ArrayList<>();
        for (int format : colorFormats) {
            boolean integer = Format.of(format).isInteger();
            Image image = target(attachments.size(), 0);
            var attachment = attachment(
                    image, integer ? new VkClearValue(Ints.of(1, 0, 1, 1)) : clearValue(0.2f, 0.4f, 0.6f, 0.8f));
            colors.add(samples == 1 ? image : image(format, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT));
            attachments.add(
                    samples == 1
                            ? attachment
                            : attachment
                                    .withResolveImageView(view(colors.getLast()))
                                    .withResolveImageLayout(VK_IMAGE_LAYOUT_GENERAL)
                                    .withResolveMode(
                                            integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT));
        }
        var info = new VkRenderingInfo(Chain.EMPTY, 0, area(), layers, viewMask, attachments, null, null);
        if (depthFormat != 0) {
            depthStencil = image(depthFormat, samples, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
            var attachment =
                    attachment(depthStencil, new VkClearValue(Ints.of(Float.floatToRawIntBits(clearDepth), 1, 0, 0)));
            if (depthStencil.format().hasDepth()) info = info.withPDepthAttachment(attachment);
            if (depthStencil.format().hasStencil()) info = info.withPStencilAttachment(attachment);
        }
        commands.addFirst(CmdBeginRendering.ZERO.withPRenderingInfo(info));
        gpu.run(add(CmdEndRendering.ZERO, Gpu.barrier()).commands.toArray(Cmd[]::new));
    }

    public Image image(int format, int sampleCount, int usage) {
        return gpu.image(Image.info(format, width, height, usage)
                .withSamples(sampleCount)
                .withArrayLayers(layers));
    }

    public long view(Image image) {
        return gpu.view(image.viewInfo(layers == 1 ? VK_IMAGE_VIEW_TYPE_2D : VK_IMAGE_VIEW_TYPE_2D_ARRAY));
    }

    private VkRenderingAttachmentInfo attachment(Image image, VkClearValue clear) {
        return VkRenderingAttachmentInfo.ZERO
                .withImageView(view(image))
                .withImageLayout(layout)
                .withLoadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                .withClearValue(clear);
    }
}
