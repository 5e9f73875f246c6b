package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.shader.ir.Workgroup;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Dim;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.device.Sighting;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/** The checks of a watched shader. Helper invocations are not checked, since their inputs lie beyond the primitive. */
final class Probes {
    private static final int GOLDEN_RATIO = 0x9E3779B1;

    /** The slot that tells one round of the enclosing loops from another. */
    final int round;

    private final Context context;
    private final Builder b;
    private final Watcher watcher;
    private final int model;
    private final List<Space> spaces;
    private final Set<Integer> capabilities;

    /** The neighbouring lanes that must choose the same descriptor; 0 for all invocations of a draw. */
    private final int group;

    Probes(Context context, Watcher watcher, Workgroup workgroup, boolean usesSubgroups) {
        this.context = context;
        this.watcher = watcher;
        b = context.builder;
        model = context.entry.model();
        spaces = context.spaces;
        capabilities = context.module.capabilities();
        // Being uniform in a subgroup is enough, but only a shader that knows of subgroups can be so on every device.
        group = usesSubgroups ? Shader.SUBGROUP_SIZE : model == ExecutionModel.GLCompute ? workgroup.lanes() : 0;
        round = context.allocate(1);
        context.slots[round] = b.integer(0);
    }

    /** A round of the loop with this header starts. */
    void nextRound(int header) {
        context.slots[round] = b.mul(b.with(Operation.XOR, b.add(context.slots[round], 1), header), GOLDEN_RATIO);
    }

    /** An access to the bytes that reach this far from a pointer. */
    void memory(Value.Memory pointer, int bytes, boolean writes) {
        String verb = writes ? "writes" : "reads";
        Node address = pointer.address();
        if (address.kind().isWide()) {
            probe(
                    b.integer(-1),
                    context.numbers.low(address),
                    context.numbers.high(address),
                    (mask, low, high, count) -> {
                        for (int i = 0; i < count; i++) {
                            if (mask[i] != 0 && !watcher.isAddressable(join(high[i], low[i]), bytes)) {
                                watcher.saw(
                                        model,
                                        Sighting.Kind.STRAY_ADDRESS,
                                        0,
                                        verb + " at a device address that no buffer holds");
                                return;
                            }
                        }
                    });
            return;
        }
        if (pointer.storageClass() != StorageClass.Uniform && pointer.storageClass() != StorageClass.StorageBuffer)
            return;
        boolean uniform = pointer.layout().readOnly();
        Node handle = pointer.handle();
        choice(
                handle,
                uniform ? Sighting.Kind.VARYING_UNIFORM_BUFFER : Sighting.Kind.VARYING_STORAGE_BUFFER,
                uniform
                        ? Capability.UniformBufferArrayNonUniformIndexing
                        : Capability.StorageBufferArrayNonUniformIndexing);
        Node size = b.call(new Action.Size(), List.of(handle), handle.rate().max(Rate.DRAW), List.of(Kind.INT))
                .getFirst();
        Node outside = b.or(b.less(address, b.integer(0)), b.less(b.add(size, -bytes), address));
        // A null descriptor has no size, and may be accessed anywhere.
        outside(
                b.and(outside, b.isNonZero(size)),
                handle,
                address,
                uniform ? Sighting.Kind.OUTSIDE_UNIFORM_BUFFER : Sighting.Kind.OUTSIDE_STORAGE_BUFFER,
                (place, offset) -> verb + " " + bytes + " bytes at offset " + offset + ", outside the range of the "
                        + (uniform ? "uniform" : "storage") + " buffer at " + place);
    }

    /** An access through the handles of an image and a sampler. */
    void descriptors(Type.Image image, List<Node> handles) {
        boolean storage = image.sampled() == 2;
        for (Node handle : handles.stream().distinct().toList()) {
            if (image.dim() == Dim.SubpassData)
                choice(
                        handle,
                        Sighting.Kind.VARYING_INPUT_ATTACHMENT,
                        Capability.InputAttachmentArrayNonUniformIndexing);
            else if (image.dim() == Dim.Buffer && storage)
                choice(
                        handle,
                        Sighting.Kind.VARYING_STORAGE_TEXEL_BUFFER,
                        Capability.StorageTexelBufferArrayNonUniformIndexing);
            else if (image.dim() == Dim.Buffer)
                choice(
                        handle,
                        Sighting.Kind.VARYING_UNIFORM_TEXEL_BUFFER,
                        Capability.UniformTexelBufferArrayNonUniformIndexing);
            else if (storage)
                choice(handle, Sighting.Kind.VARYING_STORAGE_IMAGE, Capability.StorageImageArrayNonUniformIndexing);
            else choice(handle, Sighting.Kind.VARYING_SAMPLED_IMAGE, Capability.SampledImageArrayNonUniformIndexing);
        }
    }

    /** An access by integer coordinates, each with its bound. The first bound is 0 for a null descriptor. */
    void texel(Type.Image image, Node handle, List<Node> coordinates, List<Node> bounds, boolean writes) {
        Node outside = b.integer(0);
        for (int i = 0; i < coordinates.size(); i++) {
            Node at = coordinates.get(i);
            outside = b.or(outside, b.or(b.less(at, b.integer(0)), b.op(Operation.LE, bounds.get(i), at)));
        }
        outside = b.and(outside, b.isNonZero(bounds.getFirst()));
        String verb = writes ? "writes" : "reads";
        if (image.dim() != Dim.Buffer) {
            outside(
                    outside,
                    handle,
                    b.integer(0),
                    Sighting.Kind.OUTSIDE_IMAGE,
                    (place, _) -> verb + " a texel outside the image at " + place);
            return;
        }
        outside(
                outside,
                handle,
                coordinates.getLast(),
                image.sampled() == 2
                        ? Sighting.Kind.OUTSIDE_STORAGE_TEXEL_BUFFER
                        : Sighting.Kind.OUTSIDE_UNIFORM_TEXEL_BUFFER,
                (place, texel) -> verb + " texel " + texel + ", outside the texel buffer at " + place);
    }

    /** A vertex is given this size. Whether it becomes a point is for the watcher to say. */
    void pointSize(Node size) {
        // Positive floats are ordered as their bits are.
        outside(
                b.less(b.like(size, 1), size),
                b.integer(0),
                b.cast(Operation.BITCAST, Kind.INT, size),
                Sighting.Kind.LARGE_POINT,
                (_, bits) -> "makes a point of size " + Float.intBitsToFloat(bits));
    }

    /** Reports the lane with the largest value among those in which the condition holds. */
    private void outside(
            Node condition, Node handle, Node value, Sighting.Kind kind, BiFunction<String, Integer, String> detail) {
        probe(condition, handle, value, (mask, handles, values, count) -> {
            int worst = -1;
            for (int i = 0; i < count; i++) {
                if (mask[i] != 0 && (worst < 0 || values[i] > values[worst])) worst = i;
            }
            if (worst >= 0) watcher.saw(model, kind, values[worst], detail.apply(place(handles[worst]), values[worst]));
        });
    }

    private void choice(Node handle, Sighting.Kind kind, int capability) {
        if (!handle.isVarying() || capabilities.contains(capability)) return;
        Node occasion = context.slots[round];
        if (group == 0 && capabilities.contains(Capability.MultiView))
            occasion = b.add(b.mul(occasion, GOLDEN_RATIO), context.builtIn(BuiltIn.ViewIndex, 0, Rate.VARYING));
        Object place = new Object();
        probe(b.integer(-1), handle, occasion, (mask, handles, occasions, count) -> {
            int lane = dissenter(place, mask, handles, occasions, count);
            if (lane >= 0)
                watcher.saw(
                        model,
                        kind,
                        0,
                        "indexes the descriptors at " + place(handles[lane])
                                + " by a value that differs between invocations");
        });
    }

    /** A lane that chose another element of an array than the rest of its group did, or -1. */
    private int dissenter(Object place, int[] mask, int[] handles, int[] occasions, int count) {
        int last = -1;
        for (int i = 0; i < count; i++) {
            if (mask[i] == 0) continue;
            int array = handles[i] >>> Space.ELEMENT_BITS;
            if (group != 0) {
                if (last >= 0
                        && last / group == i / group
                        && handles[last] != handles[i]
                        && handles[last] >>> Space.ELEMENT_BITS == array) return i;
            } else if (last < 0 || handles[last] != handles[i] || occasions[last] != occasions[i]) {
                if (!watcher.agrees(place, join(array, occasions[i]), handles[i])) return i;
            }
            last = i;
        }
        return -1;
    }

    private void probe(Node condition, Node first, Node second, Action.Check check) {
        if (condition.is(0)) return;
        List<Node> operands =
                List.of(b.spread(b.and(context.writingLanes(), condition)), b.spread(first), b.spread(second));
        b.call(new Action.Probe(check), operands, Rate.VARYING, List.of());
    }

    private String place(int handle) {
        int index = handle >>> Space.ELEMENT_BITS;
        return index < spaces.size() && spaces.get(index) instanceof Space.Descriptor at
                ? "set " + at.set() + ", binding " + at.binding()
                : "";
    }

    private static long join(int high, int low) {
        return ((long) high << Integer.SIZE) | Integer.toUnsignedLong(low);
    }
}
