package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.numbers.NumberType;
import dev.vkreel.analyzer.remap.shader.numbers.Numbers;
import dev.vkreel.spirv.SpirvModule;
import java.util.List;

/** Computes with 32-bit numbers in place of narrower or wider ones. */
public final class NumberWidth extends NumberPass {
    private final String feature;
    private final NumberType number;

    private NumberWidth(Context context, String feature, NumberType number) {
        super(context);
        this.feature = feature;
        this.number = number;
    }

    public static NumberWidth int8(Context context) {
        return new NumberWidth(context, "shaderInt8", NumberType.INT8);
    }

    public static NumberWidth int16(Context context) {
        return new NumberWidth(context, "shaderInt16", NumberType.INT16);
    }

    public static NumberWidth int64(Context context) {
        return new NumberWidth(context, "shaderInt64", NumberType.INT64);
    }

    public static NumberWidth float16(Context context) {
        return new NumberWidth(context, "shaderFloat16", NumberType.FLOAT16);
    }

    public static NumberWidth float64(Context context) {
        return new NumberWidth(context, "shaderFloat64", NumberType.FLOAT64);
    }

    @Override
    public List<String> removes() {
        return List.of(feature);
    }

    @Override
    boolean affects(SpirvModule module) {
        return module.capabilities().contains(number.capability());
    }

    @Override
    boolean follows(SpirvModule module) {
        return number.passesStages(module);
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        SpirvModule module = shader.module();
        if (!number.isComputed(module)) {
            exact(feature, "a capability that no code needs is removed");
        } else {
            switch (number) {
                case INT8, INT16 -> exact(feature, number + " are held in 32 bits, masked or sign-extended");
                case INT64 -> exact(feature, number + " are held in pairs of words");
                case FLOAT16 ->
                    approximate(
                            feature,
                            number + " are computed with 32 bits, and rounded only where they are stored in buffers");
                case FLOAT64 -> approximate(feature, number + " have the precision and range of 32 bits");
            }
        }
        return Numbers.without(module, number);
    }
}
