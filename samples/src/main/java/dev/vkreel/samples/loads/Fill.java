package dev.vkreel.samples.loads;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Samplers;

/** Four blended layers that nearly fill 1280x720, each with two bilinear samples and three specular lights. */
public final class Fill implements Load {
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame; };
            layout(location = 0) out vec2 uv;
            layout(location = 1) out vec3 position;
            void main() {
                vec2 c = corner(gl_VertexIndex);
                uv = c * (1 + 0.25 * gl_InstanceIndex) + 0.2 * direction(frame / 100 + gl_InstanceIndex / 4.0);
                position = vec3(c * (1 - gl_InstanceIndex / 64.0), -1 - 0.2 * gl_InstanceIndex);
                gl_Position = vec4(position.xy, 0, 1);
            }
            """;
    private static final String FRAGMENT = """
            layout(binding = 0) uniform sampler2D albedo;
            layout(binding = 1) uniform sampler2D bumps;
            layout(location = 0) in vec2 uv;
            layout(location = 1) in vec3 position;
            layout(location = 0) out vec4 result;
            const vec3 LIGHTS[3] = {vec3(-1, -1, 1), vec3(1, -0.5, 0.5), vec3(0, 1, 0.8)};
            void main() {
                vec3 base = texture(albedo, uv).rgb, normal = normalize(texture(bumps, uv * 2).rgb * 2 - 1);
                vec3 view = normalize(-position), sum = vec3(0);
                for (int i = 0; i < 3; i++) {
                    vec3 light = normalize(LIGHTS[i] - position);
                    float shine = pow(max(dot(normal, normalize(light + view)), 0), 32);
                    sum += base * 0.35 * max(dot(normal, light), 0) + 0.4 * shine;
                }
                result = vec4(sum, 0.5);
            }
            """;

    @Override
    public int frames(double scale) {
        return (int) Math.ceil(60 * scale);
    }

    @Override
    public Size size() {
        return new Size(1280, 720);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Image albedo = Image.texture(gpu, 256, (x, y) -> Image.rgb(wave(x), wave(y), wave(x + y)));
        Image bumps = Image.texture(gpu, 256, (x, y) -> Image.rgb(0.3 + 0.4 * wave(2 * x), 0.3 + 0.4 * wave(2 * y), 1));
        long sampler = Samplers.linear(gpu);
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, FRAGMENT)
                .blend(0, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)
                .create(Binding.sampled(sampler, albedo), Binding.sampled(sampler, bumps));
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands, frame);
            vkCmdDraw(commands, 6, 4, 0, 0);
        });
    }

    private static double wave(int position) {
        return 0.5 + 0.5 * StrictMath.sin(position * Math.TAU / 256);
    }
}
