package dev.vkreel.analyzer.deep;

import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.device.Sighting;
import java.util.List;

/**
 * What Vulkan says about a kind of sighting.
 *
 * @param feature the feature that allows it; empty if none does
 * @param stronger features that allow it too, and are in use if they are enabled
 * @param vuid without its {@code VUID-}; one that starts with a hyphen belongs to the command
 * @param required false if it works without the feature, though not everywhere alike
 */
record Meaning(String feature, List<String> stronger, String vuid, boolean required) {
    static Meaning of(Sighting.Kind kind) {
        return switch (kind) {
            case OUTSIDE_UNIFORM_BUFFER -> buffer("-uniformBuffers-06935");
            case OUTSIDE_STORAGE_BUFFER -> buffer("-storageBuffers-06936");
            case OUTSIDE_UNIFORM_TEXEL_BUFFER, OUTSIDE_STORAGE_TEXEL_BUFFER -> buffer("");
            case OUTSIDE_VERTEX_BUFFER ->
                new Meaning(
                        "robustBufferAccess",
                        List.of("robustBufferAccess2", "vertexAttributeRobustness"),
                        "-None-02721",
                        true);
            case OUTSIDE_INDEX_BUFFER ->
                new Meaning("robustBufferAccess2", List.of(), "-robustBufferAccess2-08798", true);
            case OUTSIDE_IMAGE -> new Meaning("robustImageAccess", List.of("robustImageAccess2"), "", false);
            case STRAY_ADDRESS -> new Meaning("", List.of(), "", true);
            case VARYING_UNIFORM_BUFFER -> indexing("UniformBuffer", 10134);
            case VARYING_SAMPLED_IMAGE -> indexing("SampledImage", 10135);
            case VARYING_STORAGE_BUFFER -> indexing("StorageBuffer", 10136);
            case VARYING_STORAGE_IMAGE -> indexing("StorageImage", 10137);
            case VARYING_INPUT_ATTACHMENT -> indexing("InputAttachment", 10138);
            case VARYING_UNIFORM_TEXEL_BUFFER -> indexing("UniformTexelBuffer", 10139);
            case VARYING_STORAGE_TEXEL_BUFFER -> indexing("StorageTexelBuffer", 10140);
            case LARGE_POINT -> new Meaning("largePoints", List.of(), "", false);
            case FIRST_INSTANCE ->
                new Meaning("drawIndirectFirstInstance", List.of(), "VkDrawIndirectCommand-firstInstance-00501", true);
            case LARGE_INDEX -> new Meaning("fullDrawIndexUint32", List.of(), "", true);
            case INDEPENDENT_BLEND -> new Meaning("independentBlend", List.of(), "", false);
        };
    }

    private static Meaning buffer(String vuid) {
        return new Meaning("robustBufferAccess", List.of("robustBufferAccess2"), vuid, true);
    }

    private static Meaning indexing(String descriptor, int number) {
        String capability = descriptor + "ArrayNonUniformIndexing";
        return new Meaning("shader" + capability, List.of(), "RuntimeSpirv-" + capability + "-" + number, true);
    }

    /** Whether the shader is at fault even with the feature, because it lacks the capability. */
    boolean needsCapability() {
        return feature.endsWith("NonUniformIndexing");
    }

    String vuidAt(Command command) {
        if (vuid.startsWith("VkDrawIndirect") && command.name().contains("Indexed"))
            return "VUID-VkDrawIndexedIndirectCommand-firstInstance-00554";
        // Vulkan states the rule on index buffers only for draws whose range is in the call.
        if (vuid.isEmpty() || (vuid.endsWith("08798") && command.name().contains("Indirect"))) return "";
        return "VUID-" + (vuid.startsWith("-") ? command.canonical().name() : "") + vuid;
    }
}
