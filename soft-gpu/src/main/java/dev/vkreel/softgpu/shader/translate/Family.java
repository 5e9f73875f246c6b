package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.spirv.Instruction;
import org.jspecify.annotations.Nullable;

/** Translates some of the instructions that do not change the flow of control. */
interface Family {
    /** The result, {@link Value#NONE}, or null if the instruction belongs to another family. */
    @Nullable
    Value translate(Instruction at);
}
