package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.vulkan.struct.*;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a shader's variable is bound, and how many of the descriptors there it can reach. */
record Slot(int set, int binding, int count) {
    static Slot of(SpirvModule module, Variable variable) {
        Decorations decorations = module.decorations();
        return new Slot(
                decorations.value(variable.id(), Decoration.DescriptorSet).orElse(0),
                decorations.value(variable.id(), Decoration.Binding).orElse(0),
                variable.type() instanceof Type.Array array
                        ? array.length()
                        : variable.type() instanceof Type.RuntimeArray ? Integer.MAX_VALUE : 1);
    }

    /** The set that is bound here at a draw, if any. */
    Optional<DescriptorSets.Bound> bound(DescriptorSets sets, Draw draw) {
        return Optional.ofNullable(
                sets.bound(draw.commandBuffer(), draw.pipeline().bindPoint()).get(set));
    }

    Stream<VkWriteDescriptorSet> descriptors(DescriptorSets sets, Draw draw) {
        return bound(sets, draw).stream()
                .flatMap(bound -> bound.contents().descriptors().stream())
                .filter(descriptor -> descriptor.dstBinding() == binding && descriptor.dstArrayElement() < count);
    }
}
