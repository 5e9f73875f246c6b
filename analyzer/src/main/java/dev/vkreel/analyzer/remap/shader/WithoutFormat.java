package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.rewrites.ImageFormats;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.ImageFormat;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateBufferView;
import dev.vkreel.vulkan.call.CreateImageView;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.VkWriteDescriptorSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Declares, for each storage image that has no format, the one that is bound at the draw or dispatch. */
public final class WithoutFormat extends ShaderPass {
    private static final String READ = "shaderStorageImageReadWithoutFormat";
    private static final String WRITE = "shaderStorageImageWriteWithoutFormat";
    static final String EXTENDED = "shaderStorageImageExtendedFormats";

    /** The formats that need no capability. */
    static final Set<Integer> BASIC = Set.of(
            ImageFormat.Rgba32f,
            ImageFormat.Rgba16f,
            ImageFormat.R32f,
            ImageFormat.Rgba8,
            ImageFormat.Rgba8Snorm,
            ImageFormat.Rgba32i,
            ImageFormat.Rgba16i,
            ImageFormat.Rgba8i,
            ImageFormat.R32i,
            ImageFormat.Rgba32ui,
            ImageFormat.Rgba16ui,
            ImageFormat.Rgba8ui,
            ImageFormat.R32ui);

    private final DescriptorSets sets = new DescriptorSets(this);

    /** The slots of a pipeline's images that have no format. */
    private record Undeclared(List<Slot> slots) {}

    public WithoutFormat(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(READ, WRITE);
    }

    @Override
    public List<String> needs() {
        return List.of(EXTENDED);
    }

    private List<String> missing(SpirvModule module) {
        return removes().stream()
                .filter(feature -> !has(feature) && module.capabilities().contains(capability(feature)))
                .toList();
    }

    private static int capability(String feature) {
        return feature.equals(READ)
                ? Capability.StorageImageReadWithoutFormat
                : Capability.StorageImageWriteWithoutFormat;
    }

    @Override
    boolean affects(SpirvModule module) {
        return !missing(module).isEmpty();
    }

    @Override
    protected void other(Call call) {
        sets.follow(call);
        emit(call);
    }

    @Override
    Object variantKey(Draw draw) {
        return Lists.map(
                draw.pipeline().fact(Undeclared.class, Undeclared.class, this::undeclared).slots,
                slot -> formats(draw, slot));
    }

    private Undeclared undeclared(Pipeline pipeline) {
        return new Undeclared(pipeline.shaders().stream()
                .filter(shader -> claimsModule(shader.code()))
                .map(shader -> settled(shader).module())
                .flatMap(module -> ImageFormats.undeclared(module).stream().map(variable -> Slot.of(module, variable)))
                .toList());
    }

    private Set<Integer> formats(Draw draw, Slot slot) {
        if (slot.bound(sets, draw)
                .filter(bound ->
                        (bound.contents().info().flags() & VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT)
                                != 0)
                .isPresent()) {
            throw new Unfit("its storage images may be replaced after they are bound");
        }
        return slot.descriptors(sets, draw)
                .flatMap(descriptor -> format(this, descriptor))
                .collect(Collectors.toSet());
    }

    /** Nothing for a null descriptor, or one whose view is gone. */
    static Stream<Integer> format(Pass pass, VkWriteDescriptorSet descriptor) {
        TrackedObject view = pass.objects()
                .find(
                        descriptor.pImageInfo().isEmpty()
                                ? descriptor.pTexelBufferView().get(0)
                                : descriptor.pImageInfo().getFirst().imageView());
        return switch (view == null ? null : view.createdBy()) {
            case CreateImageView create -> Stream.of(create.pCreateInfo().format());
            case CreateBufferView create -> Stream.of(create.pCreateInfo().format());
            case null, default -> Stream.empty();
        };
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        SpirvModule module = shader.module();
        missing(module)
                .forEach(feature -> exact(feature, "each storage image declares the format that is bound to it"));
        Map<Integer, Integer> formats = new HashMap<>();
        ImageFormats.undeclared(module)
                .forEach(variable -> formats.put(variable.id(), imageFormat(formats(draw, Slot.of(module, variable)))));
        Editor editor = ImageFormats.declare(module, formats).edit();
        removes().forEach(feature -> editor.removeCapability(capability(feature)));
        if (!BASIC.containsAll(formats.values())) {
            if (!has(EXTENDED)) {
                throw new Unfit("declaring the bound format needs " + EXTENDED);
            }
            editor.capability(Capability.StorageImageExtendedFormats);
        }
        return editor.build();
    }

    private static int imageFormat(Set<Integer> bound) {
        if (bound.size() != 1) {
            throw new Unfit(
                    bound.isEmpty()
                            ? "the format of a storage image is not known"
                            : "an array of storage images holds several formats");
        }
        Format format = Format.of(bound.iterator().next());
        return IntStream.rangeClosed(ImageFormat.Rgba32f, ImageFormat.R8ui)
                .filter(candidate -> ImageFormat.name(candidate).equals(format.spirvFormat()))
                .findFirst()
                .orElseThrow(() -> new Unfit("SPIR-V has no name for the bound format, " + format));
    }
}
