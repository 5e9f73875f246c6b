package dev.vkreel.samples.scenes;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;

/** A striped knot turns above a tiled floor: vertex and index buffers, two textures, a uniform buffer, a depth test. */
public final class Textured implements Sample {
    private static final int RINGS = 160;
    private static final int SIDES = 16;
    private static final String SCENE = """
            layout(binding = 0) uniform Scene { vec2 spin; };
            layout(binding = 1) uniform sampler2D skin;
            const vec3 EYE = vec3(0, 3.6, 7.5), SUN = vec3(-0.48, 0.8, 0.36);
            const vec3 FORWARD = vec3(0, -0.28, -0.96), UP = vec3(0, 0.96, -0.28);
            vec4 project(vec3 world) {
                vec3 v = world - EYE;
                float distance = dot(v, FORWARD);
                return vec4(v.x * 1.5, -dot(v, UP) * 2.4, (distance - 1) * 1.02, distance);
            }
            vec3 turn(vec3 v) { return vec3(spin.x * v.x + spin.y * v.z, v.y, spin.x * v.z - spin.y * v.x); }
            """;
    private static final String KNOT_VERTEX = SCENE + """
            layout(location = 0) in vec3 position;
            layout(location = 1) in vec3 outward;
            layout(location = 2) in vec2 coordinate;
            layout(location = 0) out vec3 world;
            layout(location = 1) out vec3 normal;
            layout(location = 2) out vec2 uv;
            void main() {
                world = turn(position) + vec3(0, 1.75, 0);
                normal = turn(outward);
                uv = coordinate;
                gl_Position = project(world);
            }
            """;
    private static final String KNOT_FRAGMENT = SCENE + """
            layout(location = 0) in vec3 world;
            layout(location = 1) in vec3 normal;
            layout(location = 2) in vec2 uv;
            layout(location = 0) out vec4 result;
            void main() {
                vec3 n = normalize(normal), view = normalize(EYE - world);
                float shine = pow(max(dot(n, normalize(SUN + view)), 0), 40), rim = 1 - abs(dot(n, view));
                vec3 lit = texture(skin, uv).rgb * (0.4 + 0.1 * n.y + 0.65 * max(dot(n, SUN), 0));
                result = vec4(lit + 0.5 * shine + vec3(0.1, 0.2, 0.35) * rim * rim * rim, 1);
            }
            """;
    private static final String FLOOR_VERTEX = SCENE + """
            layout(location = 0) out vec2 ground;
            void main() {
                ground = corner(gl_VertexIndex) * vec2(16, 9) - vec2(0, 4);
                gl_Position = project(vec3(ground.x, 0, ground.y));
            }
            """;
    private static final String FLOOR_FRAGMENT = SCENE + """
            layout(location = 0) in vec2 ground;
            layout(location = 0) out vec4 result;
            void main() {
                vec3 tile = texture(skin, vec2(ground.x + ground.y, ground.x - ground.y) * 0.25).rgb;
                float shadow = 0.45 + 0.55 * smoothstep(0.3, 2.0, length((ground - vec2(0.4, -0.1)) * vec2(0.8, 1.2)));
                result = vec4(mix(tile * shadow, vec3(16, 20, 32) / 255, smoothstep(1, 9, length(ground))), 1);
            }
            """;

    @Override
    public Size size() {
        return new Size(640, 400);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer scene = Buffer.create(gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, 16);
        Buffer vertices = Buffer.ofFloats(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, Knot.vertices(RINGS, SIDES));
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, Knot.indices(RINGS, SIDES));
        long sampler = Samplers.linear(gpu);
        Pass pass = Pass.withDepth(gpu);
        Pipeline knot = pass.pipeline(KNOT_VERTEX, KNOT_FRAGMENT)
                .input(VK_VERTEX_INPUT_RATE_VERTEX, 3, 3, 2)
                .create(
                        Binding.uniform(gpu, scene),
                        Binding.sampled(sampler, Image.texture(gpu, 64, Textured::stripes)));
        Pipeline floor = pass.pipeline(FLOOR_VERTEX, FLOOR_FRAGMENT)
                .create(Binding.uniform(gpu, scene), Binding.sampled(sampler, Image.texture(gpu, 64, Textured::tiles)));
        return pass.frame((commands, frame) -> {
            double angle = 0.35 + frame * 0.03;
            scene.bytes().putFloat(0, (float) StrictMath.cos(angle)).putFloat(4, (float) StrictMath.sin(angle));
            knot.bind(commands);
            vertices.bindVertices(commands, 0);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(commands, RINGS * SIDES * 6, 1, 0, 0, 0);
            floor.draw(commands, 6);
        });
    }

    private static int stripes(int x, int y) {
        double band = softSquareWave(x + y, 2);
        return Image.rgb(1, 0.38 + 0.5 * band, 0.16 + 0.56 * band);
    }

    private static int tiles(int x, int y) {
        double across = softSquareWave(x, 6);
        double down = softSquareWave(y, 6);
        double light = across * down + (1 - across) * (1 - down);
        return Image.rgb(0.12 + 0.24 * light, 0.3 + 0.3 * light, 0.42 + 0.28 * light);
    }

    /** Between 0 and 1, with a period of 64. Hard edges would show where drivers filter differently. */
    private static double softSquareWave(int position, double steepness) {
        return Math.clamp(0.5 + steepness * StrictMath.sin(position * Math.TAU / 64), 0, 1);
    }
}
