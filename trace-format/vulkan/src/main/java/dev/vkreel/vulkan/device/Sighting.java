package dev.vkreel.vulkan.device;

import dev.vkreel.vulkan.value.Bytes;

/**
 * Something that only running a draw or dispatch shows.
 *
 * @param call the number of the call that recorded the command
 * @param submission the number of the call during which it ran
 * @param stage the {@code VkShaderStageFlagBits} of the shader
 * @param shader the code of the shader that did it; for what fixed function does, that of the nearest stage
 * @param value the largest offset, index or the like that was seen; for a point, the bits of its size
 * @param detail what happened, as a clause. If the kind is {@link Kind#byShader}, it lacks its subject.
 */
public record Sighting(
        Kind kind, long call, long submission, long pipeline, int stage, Bytes shader, long value, String detail) {
    /** What was seen. */
    public enum Kind {
        OUTSIDE_UNIFORM_BUFFER,
        OUTSIDE_STORAGE_BUFFER,
        OUTSIDE_UNIFORM_TEXEL_BUFFER,
        OUTSIDE_STORAGE_TEXEL_BUFFER,
        OUTSIDE_IMAGE,
        /** A device address that no buffer holds. */
        STRAY_ADDRESS,
        VARYING_UNIFORM_BUFFER,
        VARYING_STORAGE_BUFFER,
        VARYING_SAMPLED_IMAGE,
        VARYING_STORAGE_IMAGE,
        VARYING_INPUT_ATTACHMENT,
        VARYING_UNIFORM_TEXEL_BUFFER,
        VARYING_STORAGE_TEXEL_BUFFER,
        LARGE_POINT,
        OUTSIDE_VERTEX_BUFFER,
        OUTSIDE_INDEX_BUFFER,
        FIRST_INSTANCE,
        LARGE_INDEX,
        INDEPENDENT_BLEND;

        /** Whether a shader does it, and not fixed function. */
        public boolean byShader() {
            return compareTo(OUTSIDE_VERTEX_BUFFER) < 0;
        }
    }
}
