package dev.vkreel.softgpu.texture;

import static dev.vkreel.softgpu.texture.Devices.numbers;
import static dev.vkreel.testing.ImageLab.DEVICE;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.testing.Probe;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every kind of view, sampler state and sampling instruction, on random texels, where any wrong texel shows. */
class SamplerDifferentialTest {
    @RegisterExtension
    static final Devices DEVICES = new Devices();

    /** For 8-bit formats lavapipe rounds weights and each of three blends to 8 bits. */
    private static final double BYTES = 4.0 / 255;

    private static final double FLOATS = 0.002;
    /** The drivers approximate the logarithm differently, within the 4 bits that Vulkan asks for. */
    private static final double DERIVED_LOD = 1.0 / 16;

    private static final int LINEAR = VK_FILTER_LINEAR;
    private static final VkSamplerCreateInfo NEAREST = VkSamplerCreateInfo.ZERO.withMaxLod(VK_LOD_CLAMP_NONE);
    private static final VkSamplerCreateInfo TRILINEAR =
            NEAREST.withMagFilter(LINEAR).withMinFilter(LINEAR).withMipmapMode(VK_SAMPLER_MIPMAP_MODE_LINEAR);

    private final Random random = new Random(1);

    @Test
    @Covers({"imageCubeArray", "samplerMirrorClampToEdge"})
    void filtersAddressModesAndBorders() {
        for (Shape shape : Shape.values()) {
            Probe probe =
                    Probe.fragment("uniform sampler" + shape.glsl, "textureLod(t, " + shape.coordinate + ", b.x)");
            for (int mode = 0; mode < 5; mode++) {
                VkSamplerCreateInfo sampler = anySampler()
                        .withAddressModeU(mode)
                        .withMipLodBias(random.nextInt(-1, 2) / 2f)
                        .withMinLod(random.nextInt(4) == 0 ? 0.75f : 0)
                        .withMaxLod(random.nextInt(4) == 0 ? 1.25f : 9);
                if (mode % 2 == 0) compare(shape, VK_FORMAT_R32G32B32A32_SFLOAT, sampler, probe, FLOATS);
                else
                    compare(
                            shape,
                            mode == 1 ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM,
                            sampler,
                            probe,
                            BYTES);
            }
            compare(shape, VK_FORMAT_R8G8B8A8_UNORM, TRILINEAR, probe, BYTES);
        }
    }

    @Test
    void otherFormatsAreFilteredAfterConversion() {
        Probe probe = Probe.fragment("uniform sampler2D", "textureLod(t, a.xy, b.x)");
        VkSamplerCreateInfo sampler = TRILINEAR.withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
        for (String name : List.of(
                "R8G8B8A8_SRGB",
                "R8_UNORM",
                "R8G8_SNORM",
                "R16G16B16A16_SFLOAT",
                "B10G11R11_UFLOAT_PACK32",
                "A2B10G10R10_UNORM_PACK32",
                "BC7_SRGB_BLOCK",
                "ETC2_R8G8B8_UNORM_BLOCK")) {
            compare(Shape.FLAT, Format.named(name).value(), sampler, probe, BYTES);
        }
    }

    @Test
    void gradientsAndOffsets() {
        for (Shape shape : Shape.values()) {
            String gradients = shape.coordinate + ", " + shape.axes("(0.3 * c)") + ", " + shape.axes("c");
            Probe probe = Probe.fragment(
                    "uniform sampler" + shape.glsl,
                    shape.isCube()
                            ? "textureGrad(t, " + gradients + ")"
                            : "textureGradOffset(t, " + gradients + ", " + shape.axes("ivec3(-3, 2, 1)") + ")");
            VkSamplerCreateInfo sampler = TRILINEAR.withAddressModeV(VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
            // SwiftShader's results differ for an offset with a gradient, and for a cube's gradient.
            compare(shape, VK_FORMAT_R16G16B16A16_UNORM, sampler, probe, FLOATS, DEVICES.only(Driver.LAVAPIPE));
            if (shape == Shape.VOLUME)
                compare(
                        shape,
                        VK_FORMAT_R16G16B16A16_UNORM,
                        sampler,
                        Probe.fragment(probe.declaration(), "textureGrad(t, " + gradients + ")"),
                        DERIVED_LOD);
        }
    }

    @Test
    void implicitLevelOfDetail() {
        for (Shape shape : List.of(Shape.LINE, Shape.FLAT, Shape.VOLUME, Shape.CUBE)) {
            float[] operands = shape.operands(random);
            for (int lane = 0; lane < Shape.LANES; lane++) {
                int quad = (lane & ~3) * Probe.OPERANDS;
                float steps = (lane & 1) + 0.4f * (lane >> 1 & 1);
                // A cube's quad stays well inside one face.
                if (shape.isCube() && lane % 4 == 0)
                    System.arraycopy(
                            new float[] {
                                random.nextFloat(-0.8f, 0),
                                -2,
                                random.nextFloat(-0.8f, 0),
                                0,
                                0,
                                0,
                                0,
                                0,
                                operands[quad + 8] + operands[quad + 9],
                                0,
                                operands[quad + 10]
                            },
                            0,
                            operands,
                            quad,
                            11);
                for (int a = 0; a < 3; a++)
                    operands[lane * Probe.OPERANDS + a] = operands[quad + a] + steps * operands[quad + 8 + a];
            }
            Probe probe = Probe.fragment(
                    "uniform sampler" + shape.glsl,
                    "texture(t, " + shape.coordinate + ")",
                    "texture(t, " + shape.coordinate + ", 0.75)");
            // lavapipe 22.3 answers for one quad in several, and SwiftShader does not clamp the level to the view.
            Probe query = Probe.fragment(
                    probe.declaration(), "vec4(min(textureQueryLod(t, " + shape.coordinate + "), vec2(2, 99)), 0, 0)");
            compare(
                    shape + " query",
                    shape.image(VK_FORMAT_R8_UNORM),
                    shape.viewType,
                    view -> view,
                    TRILINEAR,
                    query,
                    operands,
                    DERIVED_LOD,
                    DEVICES.only(Driver.SWIFTSHADER));
            compare(
                    shape.name(),
                    shape.image(VK_FORMAT_R16G16B16A16_UNORM),
                    shape.viewType,
                    view -> view,
                    TRILINEAR.withMipLodBias(-0.25f),
                    probe,
                    operands,
                    DERIVED_LOD,
                    _ -> true);
        }
    }

    @Test
    void depthComparison() {
        Probe probe = Probe.fragment(
                "uniform sampler2DShadow", "vec4(textureLod(t, vec3(a.xy, b.y), b.x))", "textureGather(t, a.xy, b.y)");
        int[] formats = {VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT, VK_FORMAT_X8_D24_UNORM_PACK32};
        for (int op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; op++) {
            VkSamplerCreateInfo sampler =
                    anySampler().withMagFilter(LINEAR).withCompareEnable(true).withCompareOp(op);
            compare(Shape.FLAT, formats[op % 3], sampler, probe, FLOATS, gatherJudges(sampler));
        }
        // At a corner SwiftShader averages the depths, and lavapipe and the software GPU the outcomes.
        compare(
                Shape.CUBE,
                VK_FORMAT_D32_SFLOAT,
                TRILINEAR.withCompareEnable(true).withCompareOp(VK_COMPARE_OP_LESS),
                Probe.fragment("uniform samplerCubeShadow", "vec4(textureGrad(t, vec4(a.xyz, b.y), vec3(0), vec3(0)))"),
                FLOATS,
                DEVICES.only(Driver.LAVAPIPE));
    }

    @Test
    void gathers() {
        for (int mode = 0; mode < 5; mode++) {
            VkSamplerCreateInfo sampler = NEAREST.withAddressModeU(mode)
                    .withAddressModeV(4 - mode)
                    .withBorderColor(VK_BORDER_COLOR_INT_OPAQUE_WHITE);
            compare(
                    Shape.FLATS,
                    VK_FORMAT_R8G8_UINT,
                    sampler,
                    Probe.fragment(
                            "uniform usampler2DArray",
                            "textureGather(t, a.xyz, 1)",
                            "textureGather(t, a.xyz, 3)",
                            "textureGatherOffset(t, a.xyz, ivec2(2, -1))"),
                    0,
                    gatherJudges(sampler));
        }
        compare(
                Shape.CUBE,
                VK_FORMAT_R32_SFLOAT,
                TRILINEAR,
                Probe.fragment("uniform samplerCube", "textureGather(t, a.xyz)"),
                FLOATS);
        compare(
                "offsets",
                Shape.FLAT.image(VK_FORMAT_R32_SFLOAT),
                VK_IMAGE_VIEW_TYPE_2D,
                view -> view,
                NEAREST,
                Probe.fragment(
                        "uniform sampler2D",
                        "textureGatherOffset(t, a.xy, ivec2(4 * b.xy) / 2)",
                        "textureGatherOffsets(t, a.xy, ivec2[](ivec2(1, 2), ivec2(-3, 0), ivec2(0, 5), ivec2(7, -8)))"),
                Shape.FLAT.operands(random),
                0,
                DEVICES.only(Driver.LAVAPIPE));
    }

    @Test
    void viewsSelectSwizzleAndReinterpret() {
        var info = Shape.FLATS.image(VK_FORMAT_R8G8B8A8_UNORM).withFlags(VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT);
        Probe probe = Probe.fragment(
                "uniform sampler2DArray",
                "textureLod(t, a.xyz, b.x)",
                "vec4(textureSize(t, 1), textureQueryLevels(t))",
                "textureGather(t, a.xyz, 2)");
        for (int format : new int[] {
            VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R16G16_UNORM, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SNORM
        }) {
            var swizzle = new VkComponentMapping(
                    random.nextInt(7), random.nextInt(7), random.nextInt(3, 7), random.nextInt(7));
            compare(
                    "as " + Format.of(format),
                    info,
                    VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                    view -> view.withFormat(format)
                            .withComponents(swizzle)
                            .withSubresourceRange(new VkImageSubresourceRange(VK_IMAGE_ASPECT_COLOR_BIT, 1, 2, 1, 2)),
                    TRILINEAR,
                    probe,
                    Shape.FLATS.operands(random),
                    BYTES,
                    _ -> true);
        }
    }

    @Test
    void fetchesCountFromTheViewsFirstLevelAndLayer() {
        Probe probe = Probe.fragment(
                "uniform sampler2DArray",
                "texelFetchOffset(t, ivec3(lane % 2, lane % 3, lane / 7 % 2), lane / 8 % 2, ivec2(0, 0))",
                "texelFetchOffset(t, ivec3(lane % 3, 4, 1), 0, ivec2(2, -3))");
        // SwiftShader takes the view's first level for a least level as well.
        compare(
                "fetch",
                Shape.FLATS.image(VK_FORMAT_R8G8B8A8_UNORM),
                VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                view -> view.withSubresourceRange(new VkImageSubresourceRange(VK_IMAGE_ASPECT_COLOR_BIT, 1, 2, 1, 2)),
                NEAREST,
                probe,
                Shape.FLATS.operands(random),
                FLOATS,
                DEVICES.only(Driver.LAVAPIPE));
    }

    @Test
    void unnormalizedCoordinates() {
        for (int filter = 0; filter < 2; filter++) {
            var sampler = VkSamplerCreateInfo.ZERO
                    .withMagFilter(filter)
                    .withMinFilter(filter)
                    .withUnnormalizedCoordinates(true)
                    .withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)
                    .withAddressModeV(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
            compare(
                    "filter " + filter,
                    flat(VK_FORMAT_R32_SFLOAT, 16, 8),
                    VK_IMAGE_VIEW_TYPE_2D,
                    view -> view,
                    sampler,
                    Probe.fragment("uniform sampler2D", "textureLod(t, a.xy * vec2(16, 8), 0)"),
                    Shape.FLAT.operands(random),
                    FLOATS,
                    _ -> true);
        }
    }

    @Test
    @Covers({"samplerFilterMinmax", "customBorderColors", "nonSeamlessCubeMap"})
    void extensionsOfSamplers() {
        Probe flat = Probe.fragment("uniform sampler2D", "textureLod(t, a.xy, b.x)");
        for (int mode : new int[] {VK_SAMPLER_REDUCTION_MODE_MIN, VK_SAMPLER_REDUCTION_MODE_MAX}) {
            compare(
                    Shape.FLAT,
                    VK_FORMAT_R32_SFLOAT,
                    TRILINEAR
                            .withMipmapMode(VK_SAMPLER_MIPMAP_MODE_NEAREST)
                            .withPNext(Chain.of(new VkSamplerReductionModeCreateInfo(mode))),
                    flat,
                    0,
                    DEVICES.only(Driver.LAVAPIPE));
        }
        var colour = new VkClearColorValue(Ints.of(
                Float.floatToIntBits(0.2f),
                Float.floatToIntBits(0.4f),
                Float.floatToIntBits(0.6f),
                Float.floatToIntBits(0.8f)));
        compare(
                Shape.FLAT,
                VK_FORMAT_R16G16_UNORM,
                TRILINEAR
                        .withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
                        .withBorderColor(VK_BORDER_COLOR_FLOAT_CUSTOM_EXT)
                        .withPNext(
                                Chain.of(new VkSamplerCustomBorderColorCreateInfoEXT(colour, VK_FORMAT_R16G16_UNORM))),
                flat,
                FLOATS);
        // lavapipe 22.3 clamps a cube with seams to the edge, whatever the address mode.
        compare(
                Shape.CUBE,
                VK_FORMAT_R32_SFLOAT,
                TRILINEAR
                        .withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)
                        .withAddressModeV(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)
                        .withFlags(VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT),
                Probe.fragment("uniform samplerCube", "textureLod(t, a.xyz, b.x)"),
                FLOATS,
                DEVICES.only(Driver.LAVAPIPE));
    }

    @Test
    @Covers("samplerYcbcrConversion")
    void ycbcrConversions() {
        Probe probe = Probe.fragment("uniform sampler2D", "clamp(textureLod(t, fract(a.xy), 0), 0, 1)");
        int edge = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
        for (int model = 0; model <= VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020; model++) {
            var info = flat(
                    model % 2 == 0 ? VK_FORMAT_G8_B8R8_2PLANE_420_UNORM : VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, 16, 8);
            var conversion = VkSamplerYcbcrConversionCreateInfo.ZERO
                    .withFormat(info.format())
                    .withYcbcrModel(model)
                    .withYcbcrRange(model / 3)
                    .withXChromaOffset(VK_CHROMA_LOCATION_MIDPOINT)
                    .withYChromaOffset(VK_CHROMA_LOCATION_MIDPOINT);
            float[] operands = Shape.FLAT.operands(random);
            DEVICES.compare("model " + model, BYTES, DEVICES.only(Driver.SWIFTSHADER), lab -> {
                Chain chain =
                        Chain.of(new VkSamplerYcbcrConversionInfo(lab.create(id -> new CreateSamplerYcbcrConversion(
                                Command.vkCreateSamplerYcbcrConversion, DEVICE, conversion, id, VK_SUCCESS))));
                long view = lab.view(
                        lab.viewOf(lab.image(info, 1), VK_IMAGE_VIEW_TYPE_2D).withPNext(chain));
                return numbers(
                        probe.run(
                                lab,
                                view,
                                lab.sampler(VkSamplerCreateInfo.ZERO
                                        .withPNext(chain)
                                        .withAddressModeU(edge)
                                        .withAddressModeV(edge)
                                        .withAddressModeW(edge)),
                                operands),
                        false);
            });
        }
    }

    @Test
    void storageImageAtomics() {
        var info = Shape.FLATS
                .image(VK_FORMAT_R32_UINT)
                .withMipLevels(1)
                .withUsage(VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
        String texel = "t, ivec3(lane % 11, lane / 11 % 14, lane / 154)";
        String value = "uint(lane) * 0x9E3779B9u";
        String[] steps = List.of("Add", "Min", "Xor", "Max", "And", "Or", "Exchange").stream()
                .map(name -> "uvec4(imageAtomic" + name + "(" + texel + ", " + value + " + " + name.hashCode()
                        + "u * 977u))")
                .toArray(String[]::new);
        Probe atomics = Probe.compute("layout(r32ui) coherent uniform uimage2DArray", steps);
        Probe swap = Probe.compute(
                atomics.declaration(),
                "uvec4(imageAtomicExchange(" + texel + ", 1u))",
                "uvec4(imageAtomicCompSwap(" + texel + ", uint(lane & 1), 9u))",
                "imageLoad(" + texel + ")",
                "ivec4(imageSize(t), 0)");
        for (Probe probe : List.of(atomics, swap)) {
            DEVICES.compare(
                    "atomics",
                    0,
                    lab -> numbers(
                            probe.run(
                                    lab,
                                    lab.view(lab.viewOf(lab.image(info, 1), VK_IMAGE_VIEW_TYPE_2D_ARRAY)),
                                    0,
                                    new float[Shape.LANES * Probe.OPERANDS]),
                            true));
        }
    }

    /** SwiftShader mirrors the coordinate once and not each texel, which reverses the order of a gather. */
    private static Predicate<ImageLab> gatherJudges(VkSamplerCreateInfo sampler) {
        return Ints.of(sampler.addressModeU(), sampler.addressModeV())
                        .contains(VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE)
                ? DEVICES.only(Driver.LAVAPIPE)
                : _ -> true;
    }

    private VkSamplerCreateInfo anySampler() {
        return NEAREST.withMagFilter(random.nextInt(2))
                .withMinFilter(random.nextInt(2))
                .withMipmapMode(random.nextInt(2))
                .withAddressModeU(random.nextInt(5))
                .withAddressModeV(random.nextInt(5))
                .withAddressModeW(random.nextInt(5))
                .withBorderColor(2 * random.nextInt(3));
    }

    private void compare(Shape shape, int format, VkSamplerCreateInfo sampler, Probe probe, double tolerance) {
        compare(shape, format, sampler, probe, tolerance, _ -> true);
    }

    private void compare(
            Shape shape,
            int format,
            VkSamplerCreateInfo sampler,
            Probe probe,
            double tolerance,
            Predicate<ImageLab> judges) {
        String name = "%s %s, filters %d%d%d, address modes %d%d%d"
                .formatted(
                        shape,
                        Format.of(format),
                        sampler.magFilter(),
                        sampler.minFilter(),
                        sampler.mipmapMode(),
                        sampler.addressModeU(),
                        sampler.addressModeV(),
                        sampler.addressModeW());
        compare(
                name,
                shape.image(format),
                shape.viewType,
                view -> view,
                sampler,
                probe,
                shape.operands(random),
                tolerance,
                judges);
    }

    private static void compare(
            String name,
            VkImageCreateInfo info,
            int viewType,
            UnaryOperator<VkImageViewCreateInfo> change,
            VkSamplerCreateInfo sampler,
            Probe probe,
            float[] operands,
            double tolerance,
            Predicate<ImageLab> judges) {
        DEVICES.compare(
                name,
                tolerance,
                judges.and(lab -> lab.supports(info)),
                lab -> numbers(
                        probe.run(
                                lab,
                                lab.view(change.apply(lab.viewOf(lab.image(info, 1), viewType))),
                                lab.sampler(sampler),
                                operands),
                        Format.of(info.format()).isInteger()));
    }
}
