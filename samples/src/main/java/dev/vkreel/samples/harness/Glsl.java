package dev.vkreel.samples.harness;

import static org.lwjgl.util.shaderc.Shaderc.*;
import static org.lwjgl.vulkan.VK13.*;

import java.util.Objects;
import org.lwjgl.vulkan.*;

/** Compiles GLSL, and holds the shaders that many samples share. */
public final class Glsl {
    /** Three vertices cover the picture. */
    public static final String FULL_SCREEN = """
            layout(location = 0) out vec2 uv;
            void main() {
                uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2;
                gl_Position = vec4(uv * 2 - 1, 0, 1);
            }
            """;

    /** The interface of a fragment shader that follows {@link #FULL_SCREEN}. */
    public static final String PAINT = """
            layout(push_constant) uniform Push { float frame; };
            layout(location = 0) in vec2 uv;
            layout(location = 0) out vec4 result;
            """;

    /** Six vertices make a band across the picture. It takes its middle, its depths left and right, and the hue. */
    public static final String RAMP = """
            layout(push_constant) uniform Push { float middle, left, right, tint; };
            layout(location = 0) out vec4 color;
            void main() {
                vec2 c = corner(gl_VertexIndex);
                color = vec4(hue(tint + 0.1 * c.x), 1);
                gl_Position = vec4(c.x, middle + 0.375 * c.y, c.x < 0 ? left : right, 1);
            }
            """;

    /** Six vertices make a square. It takes the centre, half the side, and the hue. */
    public static final String SQUARE = """
            layout(push_constant) uniform Push { vec2 centre; float radius, tint; };
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(tint + 0.05 * corner(gl_VertexIndex).x), 1);
                gl_Position = vec4(centre + radius * corner(gl_VertexIndex), 0.5, 1);
            }
            """;

    /** Writes the interpolated colour. */
    public static final String COLOR = """
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 result;
            void main() { result = color; }
            """;

    /** Every shader may call these. */
    private static final String FUNCTIONS = """
            #define TURN 6.2831853
            vec3 hue(float h) { return clamp(abs(fract(h + vec3(0, 2, 1) / 3) * 6 - 3) - 1, 0.1, 1); }
            vec2 direction(float turns) { return vec2(cos(turns * TURN), sin(turns * TURN)); }
            vec2 corner(int vertex) { return vec2((0x32 >> vertex % 6) & 1, (0x2c >> vertex % 6) & 1) * 2 - 1; }
            vec2 cell(int index, int columns) { return (vec2(index % columns, index / columns) + 0.5) * 2 / columns - 1; }
            """;

    /** It lives as long as the process, because glslang builds its tables again for each new compiler. */
    private static final long COMPILER = shaderc_compiler_initialize();

    private Glsl() {}

    static void stage(Gpu gpu, VkPipelineShaderStageCreateInfo info, int stage, String source) {
        String text = "#version 460\n#define FEATURE " + (gpu.usesFeature() ? 1 : 0) + "\n" + FUNCTIONS + "#line 1\n"
                + source;
        long options = shaderc_compile_options_initialize();
        shaderc_compile_options_set_target_env(options, shaderc_target_env_vulkan, gpu.apiVersion());
        long result = shaderc_compile_into_spv(COMPILER, text, kind(stage), "shader", "main", options);
        try {
            if (shaderc_result_get_compilation_status(result) != shaderc_compilation_status_success) {
                throw new IllegalArgumentException(shaderc_result_get_error_message(result));
            }
            var module = VkShaderModuleCreateInfo.calloc(gpu.stack())
                    .sType$Default()
                    .pCode(Objects.requireNonNull(shaderc_result_get_bytes(result)));
            info.sType$Default()
                    .stage(stage)
                    .pName(gpu.stack().UTF8("main"))
                    .module(gpu.create(VK10::vkCreateShaderModule, module, VK10::vkDestroyShaderModule));
        } finally {
            shaderc_result_release(result);
            shaderc_compile_options_release(options);
        }
    }

    private static int kind(int stage) {
        return switch (stage) {
            case VK_SHADER_STAGE_VERTEX_BIT -> shaderc_vertex_shader;
            case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT -> shaderc_tess_control_shader;
            case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT -> shaderc_tess_evaluation_shader;
            case VK_SHADER_STAGE_GEOMETRY_BIT -> shaderc_geometry_shader;
            case VK_SHADER_STAGE_FRAGMENT_BIT -> shaderc_fragment_shader;
            case VK_SHADER_STAGE_COMPUTE_BIT -> shaderc_compute_shader;
            default -> throw new IllegalArgumentException("unknown shader stage " + stage);
        };
    }
}
