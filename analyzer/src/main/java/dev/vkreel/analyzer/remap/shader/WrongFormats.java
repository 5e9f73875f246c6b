package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.rewrites.ImageFormats;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.ImageFormat;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Mends storage images that declare another format than the one bound, as FFmpeg's filters do. The result is undefined:
 * some drivers go by the view, which the program must have meant, and others by the shader.
 */
public final class WrongFormats extends PipelinePass {
    private static final String SUBJECT = "storageImageFormat";
    private static final long STORAGE =
            VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT;

    private final DescriptorSets sets = new DescriptorSets(this);

    private record Image(int stage, int variable, Slot slot, int format) {}

    private record Declared(List<Image> images) {}

    public WrongFormats(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(SUBJECT);
    }

    @Override
    public List<String> needs() {
        return List.of(WithoutFormat.EXTENDED);
    }

    @Override
    public boolean mayHelp(Needs device) {
        boolean sameDriver = device.description() != null
                && target().name().startsWith(device.description().name());
        return !sameDriver && device.formats().keySet().stream().anyMatch(use -> (use.feature() & STORAGE) != 0);
    }

    @Override
    protected void other(Call call) {
        sets.follow(call);
        emit(call);
    }

    @Override
    protected void dispatch(Draw dispatch) {
        draw(dispatch);
    }

    @Override
    protected void draw(Draw draw) {
        List<Image> mended =
                draw.pipeline().fact(Declared.class, Declared.class, WrongFormats::declared).images.stream()
                        .flatMap(image -> mended(draw, image))
                        .toList();
        if (!mended.isEmpty())
            exact(
                    SUBJECT,
                    "storage images that declared another format than the bound one, which is undefined, declare the bound one");
        draw.emit(
                mended.isEmpty()
                        ? draw.pipeline()
                        : draw.pipeline()
                                .variant(
                                        mended, pipeline -> pipeline.withShaders(shader -> redeclare(shader, mended))));
    }

    private static Declared declared(Pipeline pipeline) {
        List<Image> images = new ArrayList<>();
        for (Shader shader : pipeline.shaders()) {
            for (Variable variable : shader.module().usedVariables(shader.entry())) {
                if (variable.type().withoutArrays() instanceof Type.Image image
                        && image.sampled() == 2
                        && image.format() != ImageFormat.Unknown)
                    images.add(new Image(
                            shader.stage(), variable.id(), Slot.of(shader.module(), variable), image.format()));
            }
        }
        return new Declared(images);
    }

    /** Only where the bound views agree, and hold the same kind of number as the shader expects. */
    private Stream<Image> mended(Draw draw, Image image) {
        List<String> bound = image.slot
                .descriptors(sets, draw)
                .flatMap(descriptor -> WithoutFormat.format(this, descriptor))
                .distinct()
                .map(format -> String.valueOf(Format.of(format).spirvFormat()))
                .toList();
        return IntStream.rangeClosed(ImageFormat.Rgba32f, ImageFormat.R8ui)
                .filter(format -> format != image.format
                        && bound.equals(List.of(ImageFormat.name(format)))
                        && kind(format).equals(kind(image.format)))
                .filter(format -> WithoutFormat.BASIC.contains(format) || has(WithoutFormat.EXTENDED))
                .mapToObj(format -> new Image(image.stage, image.variable, image.slot, format));
    }

    private static String kind(int imageFormat) {
        String name = ImageFormat.name(imageFormat);
        return name.endsWith("ui") ? "unsigned" : name.endsWith("i") ? "signed" : "float";
    }

    private static Shader redeclare(Shader shader, List<Image> mended) {
        Map<Integer, Integer> formats = mended.stream()
                .filter(image -> image.stage == shader.stage())
                .collect(Collectors.toMap(Image::variable, Image::format));
        if (formats.isEmpty()) return shader;
        Shader settled = ShaderPass.settled(shader);
        Editor editor = ImageFormats.redeclare(settled.module(), formats).edit();
        if (!WithoutFormat.BASIC.containsAll(formats.values()))
            editor.capability(Capability.StorageImageExtendedFormats);
        return settled.with(editor.build());
    }
}
