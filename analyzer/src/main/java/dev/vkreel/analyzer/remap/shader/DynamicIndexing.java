package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.rewrites.ConstantIndices;
import dev.vkreel.analyzer.remap.shader.rewrites.Resource;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Capability;
import java.util.List;

/** Picks an element of a descriptor array by a switch over constant indices. */
public final class DynamicIndexing extends ShaderPass {
    private record Kind(String feature, Resource resource, int capability) {}

    private static final List<Kind> KINDS = List.of(
            new Kind(
                    "shaderUniformBufferArrayDynamicIndexing",
                    Resource.UNIFORM_BUFFER,
                    Capability.UniformBufferArrayDynamicIndexing),
            new Kind(
                    "shaderSampledImageArrayDynamicIndexing",
                    Resource.SAMPLED_IMAGE,
                    Capability.SampledImageArrayDynamicIndexing),
            new Kind(
                    "shaderStorageBufferArrayDynamicIndexing",
                    Resource.STORAGE_BUFFER,
                    Capability.StorageBufferArrayDynamicIndexing),
            new Kind(
                    "shaderStorageImageArrayDynamicIndexing",
                    Resource.STORAGE_IMAGE,
                    Capability.StorageImageArrayDynamicIndexing),
            new Kind(
                    "shaderInputAttachmentArrayDynamicIndexing",
                    Resource.INPUT_ATTACHMENT,
                    Capability.InputAttachmentArrayDynamicIndexing),
            new Kind(
                    "shaderUniformTexelBufferArrayDynamicIndexing",
                    Resource.UNIFORM_TEXEL_BUFFER,
                    Capability.UniformTexelBufferArrayDynamicIndexing),
            new Kind(
                    "shaderStorageTexelBufferArrayDynamicIndexing",
                    Resource.STORAGE_TEXEL_BUFFER,
                    Capability.StorageTexelBufferArrayDynamicIndexing));

    public DynamicIndexing(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return Lists.map(KINDS, Kind::feature);
    }

    /** Compilers often leave the capability out, so the code counts too. */
    private List<Kind> missing(SpirvModule module) {
        return KINDS.stream()
                .filter(kind -> !has(kind.feature)
                        && (module.capabilities().contains(kind.capability)
                                || ConstantIndices.areNeeded(module, kind.resource)))
                .toList();
    }

    @Override
    boolean affects(SpirvModule module) {
        return !missing(module).isEmpty();
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        SpirvModule module = shader.module();
        for (Kind kind : missing(module)) {
            exact(kind.feature, "a switch over constant indices picks the descriptor");
            Editor editor = ConstantIndices.in(module, kind.resource).edit();
            editor.removeCapability(kind.capability);
            module = editor.build();
        }
        return module;
    }
}
