package dev.vkreel.analyzer.remap.descriptor;

import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.Stores;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** By set number and binding, the descriptors that a pipeline statically uses, and whether it may write each. */
record Uses(Map<Integer, Map<Integer, Boolean>> sets) {
    static Uses of(Pipeline pipeline) {
        return pipeline.fact(Uses.class, Uses.class, Uses::find);
    }

    private static Uses find(Pipeline pipeline) {
        Map<Integer, Map<Integer, Boolean>> sets = new TreeMap<>();
        for (Shader shader : pipeline.shaders()) {
            Set<Integer> written = Stores.written(shader);
            Decorations decorations = shader.module().decorations();
            for (Variable variable : shader.module().usedVariables(shader.entry())) {
                decorations
                        .value(variable.id(), Decoration.DescriptorSet)
                        .ifPresent(set -> sets.computeIfAbsent(set, _ -> new HashMap<>())
                                .merge(
                                        decorations
                                                .value(variable.id(), Decoration.Binding)
                                                .orElse(0),
                                        written.contains(variable.id()) || written.contains(0),
                                        Boolean::logicalOr));
            }
        }
        return new Uses(sets);
    }
}
