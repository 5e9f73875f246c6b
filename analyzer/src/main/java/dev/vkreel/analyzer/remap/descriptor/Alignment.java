package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives a draw aligned copies of the buffer ranges that start where the target cannot bind them. The GPU makes the
 * copies before the render pass or dispatch, and afterwards copies back those that a shader may write.
 */
public final class Alignment extends PipelinePass {
    private static final String UNIFORM = "minUniformBufferOffsetAlignment";
    private static final String STORAGE = "minStorageBufferOffsetAlignment";

    private final DescriptorSets sets = new DescriptorSets(this);
    private final Owned<State> states = new Owned<>(this, _ -> new State());

    private static final class State {
        /** The set numbers at which the output has a copy bound in place of the program's set. */
        final Set<List<Integer>> replaced = new HashSet<>();

        final Map<Span, Copy> copies = new HashMap<>();
        final Map<List<Object>, Long> sets = new HashMap<>();
        /** What the render pass uses in place, and whether it may write it. */
        final Map<Span, Boolean> inPlace = new HashMap<>();

        boolean anyWritten;
        Object interlude = this;
    }

    /** Two buffers may lie on the same bytes, so it also has its place in memory. */
    private record Span(Range start, long size, long memory, long place) {
        boolean overlaps(Span other) {
            return memory == other.memory && place < other.place + other.size && other.place < place + size;
        }
    }

    private record Copy(Range room, boolean written) {}

    public Alignment(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(UNIFORM, STORAGE);
    }

    @Override
    protected void other(Call call) {
        List<DescriptorSets.Bound> bound = sets.follow(call);
        bound.forEach(set -> states.of(call.dispatchedOn()).replaced.remove(List.of(set.bindPoint(), set.number())));
        switch (call) {
            case UpdateDescriptorSets update ->
                emit(update.withPDescriptorWrites(Lists.map(update.pDescriptorWrites(), this::roundedDown)));
            case UpdateDescriptorSetWithTemplate update ->
                emit(update.withPData(Lists.map(update.pData(), this::roundedDown)));
            case Cmd cmd when !bound.isEmpty() -> bound.forEach(set -> bindOwn(cmd.commandBuffer(), set));
            default ->
                emit(Buffers.addUsage(
                        Buffers.addUsage(call, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT),
                        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT));
        }
    }

    @Override
    protected void dispatch(Draw dispatch) {
        draw(dispatch);
    }

    @Override
    protected void draw(Draw draw) {
        State state = states.of(draw.commandBuffer());
        if (!state.interlude.equals(draw.interlude())) {
            state.interlude = draw.interlude();
            state.copies.clear();
            state.sets.clear();
            state.inPlace.clear();
            state.anyWritten = false;
        }
        Map<Integer, DescriptorSets.Bound> bound =
                sets.bound(draw.commandBuffer(), draw.pipeline().bindPoint());
        Uses.of(draw.pipeline()).sets().forEach((number, uses) -> {
            if (bound.containsKey(number)) align(draw, state, bound.get(number), uses);
        });
        draw.emit(draw.pipeline());
    }

    private void align(Draw draw, State state, DescriptorSets.Bound bound, Map<Integer, Boolean> uses) {
        List<VkWriteDescriptorSet> descriptors = new ArrayList<>();
        int[] offsets = new int[bound.dynamicOffsets().size()];
        boolean copied = false;
        for (VkWriteDescriptorSet descriptor : bound.contents().descriptors()) {
            Boolean writes = uses.get(descriptor.dstBinding());
            if (!sets.isAlive(descriptor)) continue;
            if (writes != null) useTexels(state, descriptor, writes);
            if (writes == null
                    || descriptor.pBufferInfo().isEmpty()
                    || descriptor.pBufferInfo().getFirst().buffer() == 0) {
                descriptors.add(roundedDown(descriptor));
                continue;
            }
            VkDescriptorBufferInfo info = descriptor.pBufferInfo().getFirst();
            int dynamic = bound.contents().dynamicIndex(descriptor);
            int added = dynamic < 0 ? 0 : bound.dynamicOffsets().get(dynamic);
            Range start = new Range(info.buffer(), info.offset() + Integer.toUnsignedLong(added));
            Span span = span(start, info.range());
            boolean storage = isStorage(descriptor.descriptorType());
            long alignment = alignment(descriptor.descriptorType());
            if (span.size == 0 || (info.offset() % alignment == 0 && added % alignment == 0)) {
                use(state, span, writes && storage, false);
                if (dynamic >= 0) offsets[dynamic] = (int) (added & -alignment);
                descriptors.add(roundedDown(descriptor));
            } else {
                exact(storage ? STORAGE : UNIFORM, "the GPU keeps aligned copies of the ranges");
                Range room = copy(draw, state, span, writes && storage);
                if (dynamic >= 0) offsets[dynamic] = (int) room.offset();
                descriptors.add(descriptor.withPBufferInfo(List.of(
                        new VkDescriptorBufferInfo(room.buffer(), dynamic >= 0 ? 0 : room.offset(), span.size))));
                copied = true;
            }
        }
        long commands = draw.commandBuffer();
        List<Integer> place = List.of(bound.bindPoint(), bound.number());
        if (!copied) {
            if (state.replaced.remove(place)) bindOwn(commands, bound);
            return;
        }
        state.replaced.add(place);
        if (bound.set() == 0) {
            sets.bind(commands, bound, descriptors, Ints.EMPTY);
        } else {
            long set = state.sets.computeIfAbsent(
                    List.of(bound.contents().layout(), descriptors),
                    _ -> sets.copyOf(scratch(), commands, bound.contents(), descriptors));
            emit(new CmdBindDescriptorSets(
                    commands, bound.bindPoint(), bound.layout(), bound.number(), Longs.of(set), Ints.wrap(offsets)));
        }
    }

    private Span span(Range start, long range) {
        long rest = Buffers.remaining(this, start);
        long size = range == VK_WHOLE_SIZE ? rest : Math.min(range, rest);
        TrackedObject.Binding binding = object(start.buffer()).binding();
        return binding == null
                ? new Span(start, size, start.buffer(), start.offset())
                : new Span(start, size, binding.memory().id(), binding.offset() + start.offset());
    }

    private void useTexels(State state, VkWriteDescriptorSet descriptor, boolean writes) {
        for (long view : descriptor.pTexelBufferView().toArray()) {
            if (view == 0) continue;
            VkBufferViewCreateInfo info = creation(view, CreateBufferView.class).pCreateInfo();
            boolean storage = descriptor.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
            if (objects().find(info.buffer()) != null)
                use(state, span(new Range(info.buffer(), info.offset()), info.range()), writes && storage, false);
        }
    }

    private Range copy(Draw draw, State state, Span span, boolean writes) {
        if (writes
                && isSecondary(draw.commandBuffer())
                && draw.pipeline().bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS)
            throw blocked(
                            STORAGE,
                            "writes a misaligned range, whose copy other secondary command buffers would not share")
                    .bySecondary();
        use(state, span, writes, true);
        Copy copy = state.copies.get(span);
        if (copy == null) {
            copy = new Copy(scratch().room(draw.commandBuffer(), span.size), false);
            draw.before(List.of(span.start.copyTo(draw.commandBuffer(), copy.room, span.size)));
        }
        if (writes && !copy.written) draw.after(List.of(copy.room.copyTo(draw.commandBuffer(), span.start, span.size)));
        state.copies.put(span, new Copy(copy.room, writes || copy.written));
        return copy.room;
    }

    /** Two views of the same bytes cannot be kept in step while a shader writes one of them. */
    private void use(State state, Span span, boolean writes, boolean copied) {
        Copy same = state.copies.get(span);
        Boolean before = copied ? (same == null ? null : (Boolean) same.written) : state.inPlace.get(span);
        if (before != null && (before || !writes)) return;
        state.anyWritten |= writes;
        if (!copied) state.inPlace.put(span, writes);
        if (!state.anyWritten) return;
        boolean clash = state.copies.entrySet().stream()
                        .anyMatch(other -> !(copied && other.getKey().equals(span))
                                && other.getKey().overlaps(span)
                                && (writes || other.getValue().written))
                || (copied
                        && state.inPlace.entrySet().stream()
                                .anyMatch(other -> other.getKey().overlaps(span) && (writes || other.getValue())));
        if (clash)
            throw blocked(
                    STORAGE, "writes a misaligned range that overlaps another in use, so no copy can be kept in step");
    }

    /** Binds the program's own set. Where its offsets had to be rounded, a draw that uses them gets a copy. */
    private void bindOwn(long commands, DescriptorSets.Bound bound) {
        if (bound.set() == 0) {
            sets.bind(
                    commands,
                    bound,
                    Lists.map(List.copyOf(bound.contents().descriptors()), this::roundedDown),
                    Ints.EMPTY);
            return;
        }
        int[] offsets = new int[bound.dynamicOffsets().size()];
        for (VkWriteDescriptorSet descriptor : offsets.length == 0
                ? List.<VkWriteDescriptorSet>of()
                : bound.contents().descriptors()) {
            int index = bound.contents().dynamicIndex(descriptor);
            if (index >= 0)
                offsets[index] = (int) (bound.dynamicOffsets().get(index) & -alignment(descriptor.descriptorType()));
        }
        sets.bind(commands, bound, List.of(), Ints.wrap(offsets));
    }

    private VkWriteDescriptorSet roundedDown(VkWriteDescriptorSet write) {
        long alignment = alignment(write.descriptorType());
        return write.withPBufferInfo(Lists.map(
                write.pBufferInfo(),
                info -> info.offset() % alignment == 0 || info.buffer() == 0
                        ? info
                        : new VkDescriptorBufferInfo(
                                info.buffer(),
                                info.offset() & -alignment,
                                info.range() == VK_WHOLE_SIZE && objects().find(info.buffer()) != null
                                        ? Buffers.remaining(this, new Range(info.buffer(), info.offset()))
                                        : info.range())));
    }

    private long alignment(int type) {
        return Math.max(
                1,
                isStorage(type)
                        ? limits().minStorageBufferOffsetAlignment()
                        : limits().minUniformBufferOffsetAlignment());
    }

    private static boolean isStorage(int type) {
        return type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    }
}
