package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** Patterns that come from the width of a number type: from its precision, or from where it wraps. */
public record Arithmetic(Needs needs, String shader) implements Sample {
    private static final String TYPES = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n";

    public static Arithmetic int64() {
        return new Arithmetic(Needs.enabledFeatures("shaderInt64"), """
                #if !FEATURE
                #define uint64_t uint
                #endif
                void main() {
                    uvec2 at = uvec2(gl_FragCoord.xy) / 8;
                    uint64_t product = uint64_t(at.x * 0x7654321u + 99) * uint64_t(at.y * 0x6543217u + 77);
                    uint64_t high = (product >> 20 >> 20) + product / uint64_t(0x40000001u);
                    result = vec4(unpackUnorm4x8(uint(high)).rgb, 1);
                }
                """);
    }

    public static Arithmetic int16() {
        return new Arithmetic(Needs.features2("shaderInt16"), wrapping("int16_t", 700, 32768));
    }

    public static Arithmetic int8() {
        return new Arithmetic(
                Needs.vulkan(VK_API_VERSION_1_2).and(VkPhysicalDeviceVulkan12Features.class, "shaderInt8"),
                wrapping("int8_t", 3, 128));
    }

    private static String wrapping(String type, int factor, int limit) {
        return """
                #if FEATURE
                #define NARROW TYPE
                #else
                #define NARROW int
                #endif
                void main() {
                    NARROW x = NARROW(gl_FragCoord.x / 2), y = NARROW(gl_FragCoord.y / 2);
                    NARROW product = x * NARROW(FACTOR), sum = (x + y) * NARROW(FACTOR);
                    result = vec4(vec3(product, sum >> 1, product < sum ? y : x) / vec3(LIMIT, LIMIT, 128) * 0.5 + 0.5, 1);
                }
                """.replace("TYPE", type)
                .replace("FACTOR", Integer.toString(factor))
                .replace("LIMIT", Integer.toString(limit));
    }

    public static Arithmetic float64() {
        return new Arithmetic(Needs.enabledFeatures("shaderFloat64"), """
                #if !FEATURE
                #define double float
                #endif
                void main() {
                    // Beside 2^22, a float has room for halves only.
                    double large = double(4194304 + frame);
                    precise double x = large + double(uv.x), y = large + double(uv.y);
                    precise double red = x - large, green = y - large;
                    result = vec4(red, green, 0.5, 1);
                }
                """);
    }

    public static Arithmetic float16() {
        return new Arithmetic(
                Needs.vulkan(VK_API_VERSION_1_2).and(VkPhysicalDeviceShaderFloat16Int8Features.class, "shaderFloat16"),
                """
                #if !FEATURE
                #define f16vec2 vec2
                #endif
                void main() {
                    // Beside 256, a half has room for quarters only.
                    f16vec2 large = f16vec2(256 + frame);
                    precise f16vec2 sum = large + f16vec2(uv);
                    result = vec4(vec2(sum) - vec2(large), 0.5, 1);
                }
                """);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        return Pass.paint(gpu, TYPES + shader);
    }
}
