package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The kinds of resource that a shader variable can stand for, as far as features tell them apart. */
enum DescriptorKind {
    UNIFORM_BUFFER("UniformBuffer"),
    STORAGE_BUFFER("StorageBuffer"),
    SAMPLED_IMAGE("SampledImage"),
    STORAGE_IMAGE("StorageImage"),
    INPUT_ATTACHMENT("InputAttachment"),
    UNIFORM_TEXEL_BUFFER("UniformTexelBuffer"),
    STORAGE_TEXEL_BUFFER("StorageTexelBuffer");

    private static final int WITHOUT_SAMPLER = 2;

    /** As it stands in the names of features. */
    final String word;

    DescriptorKind(String word) {
        this.word = word;
    }

    static @Nullable DescriptorKind of(SpirvModule module, Variable variable) {
        Type type = variable.type().withoutArrays();
        return switch (variable.storageClass()) {
            case StorageClass.StorageBuffer -> STORAGE_BUFFER;
            case StorageClass.Uniform ->
                module.decorations().has(type.id(), Decoration.BufferBlock) ? STORAGE_BUFFER : UNIFORM_BUFFER;
            case StorageClass.UniformConstant ->
                switch (type) {
                    case Type.Image image -> of(image);
                    case Type.SampledImage sampled -> of(sampled.image());
                    case Type.Opaque opaque when opaque.opcode() == Op.TypeSampler -> SAMPLED_IMAGE;
                    default -> null;
                };
            default -> null;
        };
    }

    boolean isStorage() {
        return this == STORAGE_BUFFER || this == STORAGE_IMAGE || this == STORAGE_TEXEL_BUFFER;
    }

    boolean isBuffer() {
        return word.endsWith("Buffer");
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static DescriptorKind of(Type.Image image) {
        boolean storage = image.sampled() == WITHOUT_SAMPLER;
        if (image.dim() == Dim.SubpassData) return INPUT_ATTACHMENT;
        if (image.dim() == Dim.Buffer) return storage ? STORAGE_TEXEL_BUFFER : UNIFORM_TEXEL_BUFFER;
        return storage ? STORAGE_IMAGE : SAMPLED_IMAGE;
    }
}
