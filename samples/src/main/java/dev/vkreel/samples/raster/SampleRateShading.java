package dev.vkreel.samples.raster;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** A shader whose brightness is the distance from the pixel's centre, and so is dark unless it runs for each sample. */
public final class SampleRateShading implements Sample {
    private static final String OFF_CENTRE = Glsl.PAINT + """
            #if FEATURE
            #define PLACE gl_SamplePosition
            #else
            #define PLACE vec2(0.5)
            #endif
            void main() { result = vec4(hue(uv.y) * (0.2 + 2 * abs(PLACE.x - 0.5)), 1); }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("sampleRateShading");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.multisampled(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.FULL_SCREEN, OFF_CENTRE)
                .multisample(
                        state -> state.sampleShadingEnable(gpu.usesFeature()).minSampleShading(1))
                .create();
        return pass.frame((commands, frame) -> pipeline.draw(commands, 3));
    }
}
