package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a first reading of the trace shows about the images that are to be decoded.
 *
 * @param watched the memory objects and images whose bytes reach a decoder, through any number of copies
 * @param borderAlpha whether some sampler has a border that is not opaque
 */
record Sources(Set<Long> watched, boolean borderAlpha) {
    static Sources of(Trace trace, Function<VkImageCreateInfo, @Nullable Decoding> decodings) {
        Survey survey = new Survey(decodings);
        trace.forEach(survey::accept);
        Set<Long> watched = new HashSet<>();
        for (Deque<Long> next = new ArrayDeque<>(survey.needed); !next.isEmpty(); ) {
            Long holder = next.pop();
            if (watched.add(holder)) next.addAll(survey.copiedFrom.getOrDefault(holder, Set.of()));
        }
        return new Sources(watched, survey.borderAlpha);
    }

    private static final class Survey {
        final ObjectTracker objects = new ObjectTracker();
        final Function<VkImageCreateInfo, @Nullable Decoding> decodings;
        final Map<Long, Set<Long>> copiedFrom = new HashMap<>();
        final Set<Long> needed = new HashSet<>();
        boolean borderAlpha;

        Survey(Function<VkImageCreateInfo, @Nullable Decoding> decodings) {
            this.decodings = decodings;
        }

        void accept(Event event) {
            objects.accept(event);
            if (!(event instanceof Event.Called called)) return;
            switch (called.call() instanceof Cmd cmd ? Copy.plain(cmd) : called.call()) {
                case CmdCopyBuffer copy -> flow(copy.srcBuffer(), copy.dstBuffer());
                case CmdCopyBufferToImage copy -> flow(copy.srcBuffer(), copy.dstImage());
                case CmdCopyImageToBuffer copy -> flow(copy.srcImage(), copy.dstBuffer());
                case CmdCopyImage copy -> flow(copy.srcImage(), copy.dstImage());
                case CreateSampler create -> borderAlpha |= hasBorderAlpha(create.pCreateInfo());
                default -> {}
            }
        }

        private void flow(long source, long target) {
            copiedFrom.computeIfAbsent(holder(target), _ -> new HashSet<>()).add(holder(source));
            if (!Decoding.alike(decoding(source), decoding(target))) needed.add(holder(source));
        }

        private @Nullable Decoding decoding(long resource) {
            TrackedObject object = objects.find(resource);
            return object != null && object.createdBy() instanceof CreateImage create
                    ? decodings.apply(create.pCreateInfo())
                    : null;
        }

        /** Buffers may overlap, so their bytes belong to their memory. */
        private long holder(long resource) {
            TrackedObject object = objects.find(resource);
            TrackedObject.Binding binding =
                    object == null || object.type() != VK_OBJECT_TYPE_BUFFER ? null : object.binding();
            return binding == null ? resource : binding.memory().id();
        }

        private static boolean hasBorderAlpha(VkSamplerCreateInfo sampler) {
            return Ints.of(sampler.addressModeU(), sampler.addressModeV(), sampler.addressModeW())
                            .contains(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
                    && (sampler.borderColor() == VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK
                            || sampler.borderColor() == VK_BORDER_COLOR_FLOAT_CUSTOM_EXT);
        }
    }
}
