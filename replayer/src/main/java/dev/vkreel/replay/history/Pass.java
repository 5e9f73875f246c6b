package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A render pass instance or a span of dynamic rendering, by whichever command it began.
 *
 * @param subpasses 0 for dynamic rendering
 */
public record Pass(List<Attachment> attachments, VkRect2D area, int subpasses) {
    /** One aspect group of an attachment: its stencil, or all the rest. */
    public record Attachment(ImageShape.Part part, int loadOp, int initialLayout, int finalLayout) {
        public boolean loads() {
            return loadOp != VK_ATTACHMENT_LOAD_OP_CLEAR && loadOp != VK_ATTACHMENT_LOAD_OP_DONT_CARE;
        }
    }

    public static Pass of(Call begin, ObjectTracker objects) {
        return switch (begin) {
            case CmdBeginRenderPass cmd -> of(cmd.pRenderPassBegin(), objects);
            case CmdBeginRenderPass2 cmd -> of(cmd.pRenderPassBegin(), objects);
            case CmdBeginRendering cmd -> of(cmd.pRenderingInfo(), objects);
            default -> throw new IllegalArgumentException(begin.command() + " begins no pass");
        };
    }

    /** Whether nothing of what the attachment's image held before can be seen afterwards. */
    public boolean discards(ImageShape shape) {
        List<Attachment> own = attachments.stream()
                .filter(attachment ->
                        attachment.part().shape().image().id() == shape.image().id())
                .toList();
        VkExtent3D size = shape.info().extent();
        boolean covers = area.offset().equals(VkOffset2D.ZERO)
                && area.extent().width() >= size.width()
                && area.extent().height() >= size.height();
        return shape.info().mipLevels() * shape.info().arrayLayers() * size.depth() == 1
                && own.stream()
                                .mapToInt(
                                        attachment -> attachment.part().range().aspectMask())
                                .reduce(0, (a, b) -> a | b)
                        == shape.barrierAspects()
                && own.stream()
                        .allMatch(attachment -> attachment.initialLayout() == VK_IMAGE_LAYOUT_UNDEFINED
                                || (covers && !attachment.loads()));
    }

    private static Pass of(VkRenderPassBeginInfo begin, ObjectTracker objects) {
        VkRenderPassAttachmentBeginInfo imageless = begin.pNext().find(VkRenderPassAttachmentBeginInfo.class);
        Longs views = imageless != null && !imageless.pAttachments().isEmpty()
                ? imageless.pAttachments()
                : objects.get(begin.framebuffer()).createdBy() instanceof CreateFramebuffer create
                        ? create.pCreateInfo().pAttachments()
                        : Longs.EMPTY;
        VkRenderPassCreateInfo2 info = describe(objects.get(begin.renderPass()));
        List<Attachment> attachments = new ArrayList<>();
        for (int i = 0; i < Math.min(views.size(), info.pAttachments().size()); i++) {
            ImageShape.Part part = ImageShape.Part.ofView(objects.get(views.get(i)));
            VkAttachmentDescription2 description = info.pAttachments().get(i);
            VkAttachmentDescriptionStencilLayout stencil = Objects.requireNonNullElse(
                    description.pNext().find(VkAttachmentDescriptionStencilLayout.class),
                    new VkAttachmentDescriptionStencilLayout(description.initialLayout(), description.finalLayout()));
            add(
                    attachments,
                    part,
                    ~VK_IMAGE_ASPECT_STENCIL_BIT,
                    description.loadOp(),
                    description.initialLayout(),
                    description.finalLayout());
            add(
                    attachments,
                    part,
                    VK_IMAGE_ASPECT_STENCIL_BIT,
                    description.stencilLoadOp(),
                    stencil.stencilInitialLayout(),
                    stencil.stencilFinalLayout());
        }
        return new Pass(attachments, begin.renderArea(), info.pSubpasses().size());
    }

    private static VkRenderPassCreateInfo2 describe(TrackedObject renderPass) {
        return switch (renderPass.createdBy()) {
            case CreateRenderPass2 create -> create.pCreateInfo();
            case CreateRenderPass create ->
                VkRenderPassCreateInfo2.ZERO
                        .withPSubpasses(Collections.nCopies(
                                create.pCreateInfo().pSubpasses().size(), VkSubpassDescription2.ZERO))
                        .withPAttachments(create.pCreateInfo().pAttachments().stream()
                                .map(old -> VkAttachmentDescription2.ZERO
                                        .withLoadOp(old.loadOp())
                                        .withStencilLoadOp(old.stencilLoadOp())
                                        .withInitialLayout(old.initialLayout())
                                        .withFinalLayout(old.finalLayout()))
                                .toList());
            default -> throw new InvalidCall("object " + renderPass.id() + " is used as a render pass and is none");
        };
    }

    private static Pass of(VkRenderingInfo info, ObjectTracker objects) {
        List<Attachment> attachments = new ArrayList<>();
        boolean resumes = (info.flags() & VK_RENDERING_RESUMING_BIT) != 0;
        BiConsumer<@Nullable VkRenderingAttachmentInfo, Integer> add = (attachment, aspect) -> {
            if (attachment == null || attachment.imageView() == VK_NULL_HANDLE) return;
            add(
                    attachments,
                    ImageShape.Part.ofView(objects.get(attachment.imageView())),
                    aspect,
                    resumes ? VK_ATTACHMENT_LOAD_OP_LOAD : attachment.loadOp(),
                    attachment.imageLayout(),
                    attachment.imageLayout());
            if (attachment.resolveMode() != VK_RESOLVE_MODE_NONE && attachment.resolveImageView() != VK_NULL_HANDLE) {
                add(
                        attachments,
                        ImageShape.Part.ofView(objects.get(attachment.resolveImageView())),
                        aspect,
                        VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                        attachment.resolveImageLayout(),
                        attachment.resolveImageLayout());
            }
        };
        info.pColorAttachments().forEach(color -> add.accept(color, VK_IMAGE_ASPECT_COLOR_BIT));
        add.accept(info.pDepthAttachment(), VK_IMAGE_ASPECT_DEPTH_BIT);
        add.accept(info.pStencilAttachment(), VK_IMAGE_ASPECT_STENCIL_BIT);
        return new Pass(attachments, info.renderArea(), 0);
    }

    /** An attachment has all aspects of its format, whatever its view says. */
    private static void add(
            List<Attachment> attachments,
            ImageShape.Part view,
            int aspects,
            int loadOp,
            int initialLayout,
            int finalLayout) {
        int present = view.shape().barrierAspects() & aspects;
        if (present != 0) {
            attachments.add(new Attachment(
                    new ImageShape.Part(view.shape(), view.range().withAspectMask(present)),
                    loadOp,
                    initialLayout,
                    finalLayout));
        }
    }
}
