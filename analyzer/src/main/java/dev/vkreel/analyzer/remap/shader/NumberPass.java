package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.numbers.NumberType;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A pass that changes the types of numbers. It checks what no single module shows: buffer sizes, and that stages agree. */
abstract class NumberPass extends ShaderPass {
    private final DescriptorSets sets = new DescriptorSets(this);

    /** The buffers of a pipeline that hold 8- or 16-bit numbers, and may come to be read as words. */
    private record NarrowBuffers(List<Slot> slots) {}

    NumberPass(Context context) {
        super(context);
    }

    /** Whether a stage that the target could take must change all the same, to match its neighbours. */
    boolean follows(SpirvModule module) {
        return false;
    }

    @Override
    protected final void other(Call call) {
        sets.follow(call);
        emit(call);
    }

    @Override
    final Object variantKey(Draw draw) {
        return endsWithinWord(draw);
    }

    @Override
    final Pipeline rewrite(Draw draw) {
        if (endsWithinWord(draw)) {
            approximate(lacking(), "the last bytes of a buffer whose size is no multiple of 4 may be out of reach");
        }
        Pipeline before = draw.pipeline();
        Pipeline after = before.withShaders(
                shader -> claimsModule(shader.code()) || follows(shader.module()) ? rewritten(shader, draw) : shader);
        for (NumberType number : NumberType.values()) {
            long stages = stagesPassing(after, number);
            if (stages > 0 && stages < stagesPassing(before, number)) {
                throw new Unfit("its stages would no longer agree on the " + number + " that pass between them");
            }
        }
        return after;
    }

    private static long stagesPassing(Pipeline pipeline, NumberType number) {
        return pipeline.shaders().stream()
                .filter(shader -> number.passesStages(shader.module()))
                .count();
    }

    private boolean endsWithinWord(Draw draw) {
        return draw.pipeline().fact(NarrowBuffers.class, NarrowBuffers.class, this::narrowBuffers).slots.stream()
                .flatMap(slot -> slot.descriptors(sets, draw))
                .flatMap(descriptor -> descriptor.pBufferInfo().stream())
                .anyMatch(info -> bytes(info) % Integer.BYTES != 0);
    }

    private NarrowBuffers narrowBuffers(Pipeline pipeline) {
        List<Slot> slots = new ArrayList<>();
        for (Shader shader : pipeline.shaders()) {
            SpirvModule module = shader.module();
            module.usedVariables(shader.entry()).stream()
                    .filter(variable ->
                            claimsModule(shader.code()) && module.decorations().has(variable.id(), Decoration.Binding))
                    .filter(variable -> Stream.of(NumberType.INT8, NumberType.INT16, NumberType.FLOAT16)
                            .anyMatch(number -> number.isIn(variable.type())))
                    .forEach(variable -> slots.add(Slot.of(module, variable)));
        }
        return new NarrowBuffers(slots);
    }

    private long bytes(VkDescriptorBufferInfo info) {
        TrackedObject buffer = objects().find(info.buffer());
        if (info.range() != VK_WHOLE_SIZE) {
            return info.range();
        }
        return buffer != null && buffer.createdBy() instanceof CreateBuffer create
                ? create.pCreateInfo().size() - info.offset()
                : 0;
    }
}
