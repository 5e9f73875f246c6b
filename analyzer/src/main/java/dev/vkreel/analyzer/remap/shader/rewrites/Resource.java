package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Dim;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;

/** The kinds of descriptor that a shader variable can stand for, as far as features tell them apart. */
public enum Resource {
    UNIFORM_BUFFER,
    STORAGE_BUFFER,
    /** Samplers too, with or without an image. */
    SAMPLED_IMAGE,
    STORAGE_IMAGE,
    UNIFORM_TEXEL_BUFFER,
    STORAGE_TEXEL_BUFFER,
    INPUT_ATTACHMENT,
    NONE;

    private static final int FOR_STORAGE = 2;

    /** The kind of a value of this type, or of each element of it, in a storage class. */
    static Resource of(SpirvModule module, int storageClass, Type type) {
        Type element = type.withoutArrays();
        return switch (storageClass) {
            case StorageClass.StorageBuffer -> STORAGE_BUFFER;
            case StorageClass.Uniform ->
                module.decorations().has(element.id(), Decoration.BufferBlock) ? STORAGE_BUFFER : UNIFORM_BUFFER;
            case StorageClass.UniformConstant ->
                switch (element) {
                    case Type.SampledImage sampled -> of(sampled.image());
                    case Type.Image image -> of(image);
                    case Type.Opaque opaque when opaque.opcode() == Op.TypeSampler -> SAMPLED_IMAGE;
                    default -> NONE;
                };
            default -> NONE;
        };
    }

    static Resource of(SpirvModule module, Variable variable) {
        return of(module, variable.storageClass(), variable.type());
    }

    private static Resource of(Type.Image image) {
        return switch (image.dim()) {
            case Dim.SubpassData -> INPUT_ATTACHMENT;
            case Dim.Buffer -> image.sampled() == FOR_STORAGE ? STORAGE_TEXEL_BUFFER : UNIFORM_TEXEL_BUFFER;
            default -> image.sampled() == FOR_STORAGE ? STORAGE_IMAGE : SAMPLED_IMAGE;
        };
    }

    boolean isStorage() {
        return this == STORAGE_BUFFER || this == STORAGE_IMAGE || this == STORAGE_TEXEL_BUFFER;
    }
}
