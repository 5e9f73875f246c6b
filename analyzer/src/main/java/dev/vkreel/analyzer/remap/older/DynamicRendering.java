package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Restarts;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.trace.objects.Recording;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a render pass and a framebuffer for each dynamic rendering, and pipelines for them. */
public final class DynamicRendering extends PipelinePass {
    private final Owned<Map<VkRenderPassCreateInfo2, Long>> renderPasses = new Owned<>(this, _ -> new HashMap<>());

    /** By command buffer, a render pass that is compatible with the rendering in progress. */
    private final Map<Long, Long> compatible = new HashMap<>();

    private final StateCommands state = new StateCommands(this);

    public DynamicRendering(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("dynamicRendering", "VK_KHR_dynamic_rendering");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(
                VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS
                && (pipeline.info().renderPass() == 0
                        || pipeline.info().pNext().has(VkPipelineRenderingCreateInfo.class));
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!claims(pipeline)) {
            draw.emit(pipeline);
            return;
        }
        long renderPass = pipeline.info().renderPass() != 0
                ? pipeline.info().renderPass()
                : compatible.getOrDefault(draw.commandBuffer(), 0L);
        if (pipeline.info().renderPass() == 0
                && pipeline.fact("inputs", Boolean.class, DynamicRendering::readsAttachments))
            throw blocked("reads an input attachment, which its render pass would not have");
        if (renderPass == 0) throw new InvalidCall("it draws outside a render pass");
        draw.emit(pipeline.variant(
                renderPass,
                _ -> withoutAbsentTests(pipeline)
                        .with(info -> info.withPNext(info.pNext().without(VkPipelineRenderingCreateInfo.class))
                                .withRenderPass(renderPass)
                                .withSubpass(info.renderPass() == 0 ? 0 : info.subpass()))));
    }

    private static boolean readsAttachments(Pipeline pipeline) {
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        return fragment != null
                && fragment.module().usedVariables(fragment.entry()).stream()
                        .anyMatch(variable ->
                                fragment.module().decorations().has(variable.id(), Decoration.InputAttachmentIndex));
    }

    /** A rendering may attach one aspect of an image, and skips the tests of the other. A render pass has both. */
    static Pipeline withoutAbsentTests(Pipeline pipeline) {
        if (pipeline.info().renderPass() != 0) return pipeline;
        var formats = Objects.requireNonNullElse(
                pipeline.info().pNext().find(VkPipelineRenderingCreateInfo.class), VkPipelineRenderingCreateInfo.ZERO);
        boolean depth = formats.depthAttachmentFormat() != VK_FORMAT_UNDEFINED;
        boolean stencil = formats.stencilAttachmentFormat() != VK_FORMAT_UNDEFINED;
        return pipeline.withDepthStencil(state -> state.withDepthTestEnable(depth && state.depthTestEnable())
                .withDepthBoundsTestEnable(depth && state.depthBoundsTestEnable())
                .withStencilTestEnable(stencil && state.stencilTestEnable()));
    }

    @Override
    protected void other(Call call) {
        switch (call) {
            case CmdBeginRendering begin -> {
                if (isSecondary(begin.commandBuffer()))
                    throw blocked("is in a secondary command buffer, which cannot begin a render pass")
                            .bySecondary();
                if ((begin.pRenderingInfo().flags() & VK_RENDERING_CONTENTS_INLINE_BIT_KHR) != 0)
                    throw blocked("may hold both its own commands and secondary command buffers")
                            .bySecondary();
                begin(begin.commandBuffer(), begin.pRenderingInfo());
            }
            case CmdEndRendering _, CmdEndRendering2KHR _ -> {
                emit(new CmdEndRenderPass(call.dispatchedOn()));
                Recording recording = object(call.dispatchedOn()).recording();
                CmdBeginRendering begun = recording == null ? null : recording.latest(CmdBeginRendering.class);
                if (begun != null && (begun.pRenderingInfo().flags() & VK_RENDERING_SUSPENDING_BIT) != 0)
                    emit(Scratch.barrier(call.dispatchedOn()));
            }
            case CmdPipelineBarrier _, CmdPipelineBarrier2 _
            when isInRendering(call.dispatchedOn()) ->
                throw blocked("stands inside a rendering, and its render pass would allow no barrier");
            case BeginCommandBuffer begin
            when begin.pBeginInfo().pInheritanceInfo() != null ->
                emit(begin.withPBeginInfo(begin.pBeginInfo()
                        .withPInheritanceInfo(inherit(begin, begin.pBeginInfo().pInheritanceInfo()))));
            default -> emit(call);
        }
        state.follow(call);
    }

    private boolean isInRendering(long commandBuffer) {
        Recording recording = object(commandBuffer).recording();
        return recording != null && recording.pass() instanceof CmdBeginRendering;
    }

    private VkCommandBufferInheritanceInfo inherit(BeginCommandBuffer begin, VkCommandBufferInheritanceInfo info) {
        VkCommandBufferInheritanceRenderingInfo rendering =
                info.pNext().find(VkCommandBufferInheritanceRenderingInfo.class);
        VkCommandBufferInheritanceInfo plain =
                info.withPNext(info.pNext().without(VkCommandBufferInheritanceRenderingInfo.class));
        if (rendering == null
                || info.renderPass() != 0
                || (begin.pBeginInfo().flags() & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) == 0) return plain;
        int depthStencil = rendering.depthAttachmentFormat() != VK_FORMAT_UNDEFINED
                ? rendering.depthAttachmentFormat()
                : rendering.stencilAttachmentFormat();
        Function<Integer, VkAttachmentDescription2> described = format ->
                VkAttachmentDescription2.ZERO.withFormat(format).withSamples(rendering.rasterizationSamples());
        return plain.withSubpass(0)
                .withFramebuffer(0)
                .withRenderPass(enter(
                        begin.commandBuffer(),
                        rendering.viewMask(),
                        rendering.pColorAttachmentFormats().stream()
                                .boxed()
                                .map(described)
                                .toList(),
                        described.apply(depthStencil)));
    }

    private void begin(long commandBuffer, VkRenderingInfo given) {
        exact("dynamicRendering", "a render pass and a framebuffer for each rendering");
        if (!given.pNext().isEmpty())
            throw blocked(
                    "chains " + given.pNext().structs().getFirst().getClass().getSimpleName()
                            + ", which a render pass cannot take");
        VkRenderingInfo info = Restarts.withAttachments(given, attachment -> whole(attachment, given.flags()));
        VkRenderingAttachmentInfo depth = used(info.pDepthAttachment());
        VkRenderingAttachmentInfo stencil = used(info.pStencilAttachment());
        VkRenderingAttachmentInfo either = depth.imageView() != 0 ? depth : stencil;
        Builder builder = new Builder();
        VkSubpassDescription2 subpass = VkSubpassDescription2.ZERO
                .withViewMask(info.viewMask())
                .withPColorAttachments(
                        Lists.map(info.pColorAttachments(), color -> builder.add(color.imageView(), color, used(null))))
                .withPDepthStencilAttachment(builder.add(either.imageView(), depth, stencil));
        if (info.pColorAttachments().stream().anyMatch(color -> resolved(color).imageView() != 0))
            subpass = subpass.withPResolveAttachments(Lists.map(
                    info.pColorAttachments(),
                    color -> builder.add(resolved(color).imageView(), resolved(color), used(null))));
        long resolveView = resolved(depth).imageView() != 0
                ? depth.resolveImageView()
                : resolved(stencil).imageView();
        if (resolveView != 0)
            subpass = subpass.withPNext(Chain.of(modes(depth, stencil, resolveView)
                    .withPDepthStencilResolveAttachment(builder.add(resolveView, resolved(depth), resolved(stencil)))));
        long device = deviceOf(commandBuffer);
        long renderPass = renderPass(device, builder.attachments, subpass);
        enter(
                commandBuffer,
                info.viewMask(),
                Lists.map(info.pColorAttachments(), color -> describe(color.imageView())),
                describe(either.imageView()));
        VkRect2D area = info.renderArea();
        long framebuffer = newId();
        Longs views = Longs.wrap(builder.views.stream()
                .mapToLong(view -> ofOneLevel(commandBuffer, view))
                .toArray());
        own(
                commandBuffer,
                new CreateFramebuffer(
                        device,
                        new VkFramebufferCreateInfo(
                                Chain.EMPTY,
                                0,
                                renderPass,
                                views.size(),
                                views,
                                Math.max(1, area.offset().x() + area.extent().width()),
                                Math.max(1, area.offset().y() + area.extent().height()),
                                info.viewMask() == 0 ? info.layerCount() : 1),
                        framebuffer,
                        VK_SUCCESS),
                new DestroyFramebuffer(device, framebuffer));
        emit(new CmdBeginRenderPass(
                commandBuffer,
                new VkRenderPassBeginInfo(
                        Chain.EMPTY, renderPass, framebuffer, area, builder.clears.size(), builder.clears),
                (info.flags() & VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT) == 0
                        ? VK_SUBPASS_CONTENTS_INLINE
                        : VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS));
        // A multiview render pass begins with nothing bound or set, and a rendering does not.
        if (info.viewMask() != 0 && (info.flags() & VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT) == 0) {
            state.repeat(commandBuffer);
            bindPipelinesAgain(commandBuffer);
        }
    }

    /** A rendering draws to the first level of any view, and a framebuffer takes only views of one. */
    private long ofOneLevel(long commandBuffer, long view) {
        CreateImageView create = creation(view, CreateImageView.class);
        VkImageSubresourceRange range = create.pCreateInfo().subresourceRange();
        int levels = range.levelCount() != VK_REMAINING_MIP_LEVELS
                ? range.levelCount()
                : object(create.pCreateInfo().image()).createdBy() instanceof CreateImage image
                        ? image.pCreateInfo().mipLevels() - range.baseMipLevel()
                        : 1;
        if (levels == 1) return view;
        long id = newId();
        own(
                commandBuffer,
                create.withPView(id)
                        .withPCreateInfo(create.pCreateInfo().withSubresourceRange(range.withLevelCount(1))),
                new DestroyImageView(create.device(), id));
        return id;
    }

    /** A rendering may resolve the one aspect that it attaches. On some devices a render pass must resolve both alike. */
    private VkSubpassDescriptionDepthStencilResolve modes(
            VkRenderingAttachmentInfo depth, VkRenderingAttachmentInfo stencil, long resolveView) {
        var modes = VkSubpassDescriptionDepthStencilResolve.ZERO
                .withDepthResolveMode(depth.resolveMode())
                .withStencilResolveMode(stencil.resolveMode());
        Format format = Format.of(describe(resolveView).format());
        Double independent = target().properties().get("independentResolveNone");
        if (!format.hasDepth()
                || !format.hasStencil()
                || (depth.imageView() != 0 && stencil.imageView() != 0)
                || (independent != null && independent != 0)) return modes;
        int mode = depth.resolveMode() | stencil.resolveMode();
        if (mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT)
            throw blocked("resolves one aspect of an image, and the target's render passes must resolve both alike");
        approximate("dynamicRendering", "depth and stencil are both resolved, where the rendering resolved one");
        return modes.withDepthResolveMode(mode).withStencilResolveMode(mode);
    }

    /** A suspended part must keep what it drew, and a resumed part must find it. */
    private static VkRenderingAttachmentInfo whole(VkRenderingAttachmentInfo attachment, int flags) {
        VkRenderingAttachmentInfo loaded = (flags & VK_RENDERING_RESUMING_BIT) == 0
                ? attachment
                : attachment.withLoadOp(VK_ATTACHMENT_LOAD_OP_LOAD);
        if ((flags & VK_RENDERING_SUSPENDING_BIT) != 0)
            return loaded.withStoreOp(VK_ATTACHMENT_STORE_OP_STORE).withResolveMode(VK_RESOLVE_MODE_NONE);
        return loaded.storeOp() == VK_ATTACHMENT_STORE_OP_NONE
                ? loaded.withStoreOp(VK_ATTACHMENT_STORE_OP_STORE)
                : loaded;
    }

    /** An aspect that the rendering does not name is loaded and stored, which leaves it as it was. */
    private static VkRenderingAttachmentInfo used(@Nullable VkRenderingAttachmentInfo attachment) {
        return attachment == null || attachment.imageView() == 0
                ? VkRenderingAttachmentInfo.ZERO
                        .withLoadOp(VK_ATTACHMENT_LOAD_OP_LOAD)
                        .withStoreOp(VK_ATTACHMENT_STORE_OP_STORE)
                : attachment;
    }

    private static VkRenderingAttachmentInfo resolved(VkRenderingAttachmentInfo attachment) {
        return attachment.imageView() == 0 || attachment.resolveMode() == VK_RESOLVE_MODE_NONE
                ? used(null)
                : used(null)
                        .withImageView(attachment.resolveImageView())
                        .withImageLayout(attachment.resolveImageLayout());
    }

    private VkAttachmentDescription2 describe(long view) {
        if (view == 0) return VkAttachmentDescription2.ZERO;
        VkImageViewCreateInfo info = creation(view, CreateImageView.class).pCreateInfo();
        return VkAttachmentDescription2.ZERO
                .withFormat(info.format())
                .withSamples(
                        object(info.image()).createdBy() instanceof CreateImage image
                                ? image.pCreateInfo().samples()
                                : VK_SAMPLE_COUNT_1_BIT);
    }

    /** Operations, layouts and resolves do not bear on whether render passes of one subpass are compatible. */
    private long enter(
            long commandBuffer,
            int viewMask,
            List<VkAttachmentDescription2> colors,
            VkAttachmentDescription2 depthStencil) {
        List<VkAttachmentDescription2> attachments = new ArrayList<>();
        Function<VkAttachmentDescription2, VkAttachmentReference2> add = attachment -> {
            if (attachment.format() == VK_FORMAT_UNDEFINED)
                return VkAttachmentReference2.ZERO.withAttachment(VK_ATTACHMENT_UNUSED);
            attachments.add(
                    attachment.withInitialLayout(VK_IMAGE_LAYOUT_GENERAL).withFinalLayout(VK_IMAGE_LAYOUT_GENERAL));
            return VkAttachmentReference2.ZERO
                    .withAttachment(attachments.size() - 1)
                    .withLayout(VK_IMAGE_LAYOUT_GENERAL);
        };
        VkSubpassDescription2 subpass = VkSubpassDescription2.ZERO
                .withViewMask(viewMask)
                .withPColorAttachments(Lists.map(colors, add))
                .withPDepthStencilAttachment(add.apply(depthStencil));
        long renderPass = renderPass(deviceOf(commandBuffer), attachments, subpass);
        if (compatible.put(commandBuffer, renderPass) == null)
            atEndOf(commandBuffer, () -> compatible.remove(commandBuffer));
        return renderPass;
    }

    private long renderPass(long device, List<VkAttachmentDescription2> attachments, VkSubpassDescription2 subpass) {
        return renderPasses
                .of(device)
                .computeIfAbsent(
                        VkRenderPassCreateInfo2.ZERO
                                .withPAttachments(attachments)
                                .withPSubpasses(List.of(subpass)),
                        info -> {
                            long id = newId();
                            boolean extension = enables(device, "VK_KHR_create_renderpass2");
                            own(
                                    device,
                                    Records.firstChained(info) == null
                                            ? new CreateRenderPass(
                                                    device, SecondCommands.renderPass(info), id, VK_SUCCESS)
                                            : new CreateRenderPass2(
                                                    extension
                                                            ? Command.vkCreateRenderPass2KHR
                                                            : Command.vkCreateRenderPass2,
                                                    device,
                                                    info,
                                                    id,
                                                    VK_SUCCESS),
                                    new DestroyRenderPass(device, id));
                            return id;
                        });
    }

    /** Collects the attachments of one rendering. */
    private final class Builder {
        final List<VkAttachmentDescription2> attachments = new ArrayList<>();
        final List<Long> views = new ArrayList<>();
        final List<VkClearValue> clears = new ArrayList<>();

        VkAttachmentReference2 add(long view, VkRenderingAttachmentInfo main, VkRenderingAttachmentInfo stencil) {
            if (view == 0) return VkAttachmentReference2.ZERO.withAttachment(VK_ATTACHMENT_UNUSED);
            int layout = main.imageView() != 0 ? main.imageLayout() : stencil.imageLayout();
            int stencilLayout = stencil.imageView() != 0 ? stencil.imageLayout() : layout;
            boolean both = Format.of(describe(view).format()).hasDepth()
                    && Format.of(describe(view).format()).hasStencil();
            if (both && (main.imageView() == 0 || stencil.imageView() == 0) && isOfOneAspect(layout))
                throw blocked(
                                "renders to one aspect of an image in a layout of that aspect, and does not say the layout of the other")
                        .unlessWithout("separateDepthStencilLayouts");
            boolean separate = both && (layout != stencilLayout || isOfOneAspect(layout));
            attachments.add(describe(view)
                    .withLoadOp(main.loadOp())
                    .withStoreOp(main.storeOp())
                    .withStencilLoadOp(stencil.loadOp())
                    .withStencilStoreOp(stencil.storeOp())
                    .withInitialLayout(layout)
                    .withFinalLayout(layout)
                    .withPNext(
                            separate
                                    ? Chain.of(new VkAttachmentDescriptionStencilLayout(stencilLayout, stencilLayout))
                                    : Chain.EMPTY));
            views.add(view);
            clears.add(
                    stencil.imageView() == 0
                            ? main.clearValue()
                            : new VkClearValue(Ints.of(
                                    main.clearValue().words().get(0),
                                    stencil.clearValue().words().get(1),
                                    0,
                                    0)));
            return new VkAttachmentReference2(
                    separate ? Chain.of(new VkAttachmentReferenceStencilLayout(stencilLayout)) : Chain.EMPTY,
                    views.size() - 1,
                    layout,
                    0);
        }

        private static boolean isOfOneAspect(int layout) {
            return layout >= VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL
                    && layout <= VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL;
        }
    }
}
