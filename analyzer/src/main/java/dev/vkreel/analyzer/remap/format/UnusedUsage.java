package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateImageView;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.struct.VkWriteDescriptorSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Takes from a colour image the usages that the target lacks for its format and that the trace never makes use of.
 * Translation layers such as Zink ask for every usage that the device offers.
 */
public final class UnusedUsage extends Pass {
    private static final int ATTACHMENT = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
            | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT
            | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT
            | VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    private static final int STORAGE = VK_IMAGE_USAGE_STORAGE_BIT;

    public UnusedUsage(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return ColorFormats.NAMES;
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateImage create
            when dropped(create.pImage()) != 0 -> {
                VkImageCreateInfo info = create.pCreateInfo();
                exact(
                        Format.of(info.format()).toString(),
                        "usages that the target lacks and the trace never makes use of are left off");
                emit(create.withPCreateInfo(info.withUsage(info.usage() & ~dropped(create.pImage()))));
            }
            case CreateImageView create
            when dropped(create.pCreateInfo().image()) != 0 -> {
                VkImageViewCreateInfo info = create.pCreateInfo();
                int dropped = dropped(info.image());
                Chain narrowed = info.pNext()
                        .map(VkImageViewUsageCreateInfo.class, own -> own.withUsage(own.usage() & ~dropped));
                emit(create.withPCreateInfo(info.withPNext(narrowed.filter(
                        struct -> !(struct instanceof VkImageViewUsageCreateInfo own && own.usage() == 0)))));
            }
            default -> emit(call);
        }
    }

    private int dropped(long image) {
        return rehearse(Survey.class, Survey::new).unused.getOrDefault(image, 0);
    }

    private static final class Survey extends Pass {
        /** By image, the usages that the target lacks and that no call so far has made use of. */
        final Map<Long, Integer> unused = new HashMap<>();

        private final Owned<int[]> used = new Owned<>(this, _ -> new int[1]);

        Survey(Context context) {
            super(context);
        }

        @Override
        public List<String> removes() {
            return ColorFormats.NAMES;
        }

        @Override
        protected void rewrite(Call call) {
            for (Call plain : DescriptorSets.plain(this, call)) {
                switch (plain) {
                    case CreateImage create
                    when create.pImage() != 0 ->
                        shownAs(create.pImage(), create.pCreateInfo().format());
                    case CreateImageView create ->
                        shownAs(
                                create.pCreateInfo().image(),
                                create.pCreateInfo().format());
                    case UpdateDescriptorSets update ->
                        update.pDescriptorWrites().forEach(this::described);
                    case CmdPushDescriptorSet push -> push.pDescriptorWrites().forEach(this::described);
                    case CreateFramebuffer _, CmdBeginRendering _, CmdResolveImage _, CmdResolveImage2 _ ->
                        useAllIn(plain, ATTACHMENT);
                    // An imageless framebuffer states the exact usage of its attachments.
                    case CmdBeginRenderPass _, CmdBeginRenderPass2 _ -> useAllIn(plain, ATTACHMENT | STORAGE);
                    case CmdPipelineBarrier barrier ->
                        barrier.pImageMemoryBarriers().forEach(one -> laidOut(one.image(), one.newLayout()));
                    case CmdPipelineBarrier2 barrier ->
                        barrier.pDependencyInfo()
                                .pImageMemoryBarriers()
                                .forEach(one -> laidOut(one.image(), one.newLayout()));
                    case CmdWaitEvents _, CmdWaitEvents2 _ -> useAllIn(plain, ATTACHMENT);
                    default -> {}
                }
            }
        }

        private void shownAs(long image, int format) {
            if (!(object(image).createdBy() instanceof CreateImage create)
                    || !ColorFormats.has(create.pCreateInfo().format())) return;
            VkImageCreateInfo info = create.pCreateInfo();
            long offered = FormatUse.Place.of(info).of(target().format(format));
            int lacking = ((offered & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT) == 0 ? ATTACHMENT : 0)
                    | ((offered & VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT) == 0 ? STORAGE : 0);
            int all = (unused.getOrDefault(image, 0) | lacking) & info.usage() & ~used.of(image)[0];
            if (all != 0 && all != info.usage()) unused.put(image, all);
        }

        private void described(VkWriteDescriptorSet write) {
            int usage = switch (write.descriptorType()) {
                case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE -> STORAGE;
                case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT -> ATTACHMENT;
                default -> 0;
            };
            if (usage != 0) write.pImageInfo().forEach(descriptor -> use(descriptor.imageView(), usage));
        }

        private void laidOut(long image, int layout) {
            if (layout == VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
                    || layout == VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL
                    || layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT) use(image, ATTACHMENT);
        }

        private void useAllIn(Call call, int usage) {
            Handles.forEach(call, (type, _, id) -> {
                if (type == VK_OBJECT_TYPE_IMAGE || type == VK_OBJECT_TYPE_IMAGE_VIEW) use(id, usage);
            });
        }

        private void use(long imageOrView, int usage) {
            TrackedObject object = objects().find(imageOrView);
            if (object == null) return;
            long image = object.createdBy() instanceof CreateImageView view
                    ? view.pCreateInfo().image()
                    : imageOrView;
            used.of(image)[0] |= usage;
            unused.computeIfPresent(image, (_, bits) -> bits & ~usage);
        }
    }
}
