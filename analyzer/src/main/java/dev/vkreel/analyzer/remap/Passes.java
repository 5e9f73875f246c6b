package dev.vkreel.analyzer.remap;

import dev.vkreel.analyzer.remap.blend.AlphaToOne;
import dev.vkreel.analyzer.remap.blend.ColorWriteEnable;
import dev.vkreel.analyzer.remap.blend.DualSource;
import dev.vkreel.analyzer.remap.blend.IndependentBlend;
import dev.vkreel.analyzer.remap.blend.LogicOp;
import dev.vkreel.analyzer.remap.descriptor.Alignment;
import dev.vkreel.analyzer.remap.descriptor.BoundSets;
import dev.vkreel.analyzer.remap.descriptor.NullDescriptors;
import dev.vkreel.analyzer.remap.descriptor.PushDescriptors;
import dev.vkreel.analyzer.remap.draw.ByteIndices;
import dev.vkreel.analyzer.remap.draw.Divisors;
import dev.vkreel.analyzer.remap.draw.DrawParameters;
import dev.vkreel.analyzer.remap.draw.FirstInstance;
import dev.vkreel.analyzer.remap.draw.IndirectCount;
import dev.vkreel.analyzer.remap.draw.MultiDraw;
import dev.vkreel.analyzer.remap.draw.MultiDrawIndirect;
import dev.vkreel.analyzer.remap.format.CompressedFormats;
import dev.vkreel.analyzer.remap.format.DepthFormats;
import dev.vkreel.analyzer.remap.format.LinearImages;
import dev.vkreel.analyzer.remap.format.UnusedUsage;
import dev.vkreel.analyzer.remap.older.DynamicRendering;
import dev.vkreel.analyzer.remap.older.DynamicState;
import dev.vkreel.analyzer.remap.older.FeedbackLoops;
import dev.vkreel.analyzer.remap.older.HostImageCopies;
import dev.vkreel.analyzer.remap.older.ImagelessFramebuffers;
import dev.vkreel.analyzer.remap.older.PipelineLibraries;
import dev.vkreel.analyzer.remap.older.SecondCommands;
import dev.vkreel.analyzer.remap.older.SeparateLayouts;
import dev.vkreel.analyzer.remap.older.ShaderObjects;
import dev.vkreel.analyzer.remap.older.SpirvVersion;
import dev.vkreel.analyzer.remap.older.Synchronization2;
import dev.vkreel.analyzer.remap.older.TimelineSemaphores;
import dev.vkreel.analyzer.remap.older.UnusedAttachments;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.query.HostQueryReset;
import dev.vkreel.analyzer.remap.query.InheritedQueries;
import dev.vkreel.analyzer.remap.query.PipelineStatistics;
import dev.vkreel.analyzer.remap.query.PreciseOcclusion;
import dev.vkreel.analyzer.remap.raster.DepthBiasClamp;
import dev.vkreel.analyzer.remap.raster.DepthBounds;
import dev.vkreel.analyzer.remap.raster.DepthClamp;
import dev.vkreel.analyzer.remap.raster.FillMode;
import dev.vkreel.analyzer.remap.raster.LargePoints;
import dev.vkreel.analyzer.remap.raster.MultiViewport;
import dev.vkreel.analyzer.remap.raster.SampleRateShading;
import dev.vkreel.analyzer.remap.raster.VariableMultisampleRate;
import dev.vkreel.analyzer.remap.raster.WideLines;
import dev.vkreel.analyzer.remap.resource.Anisotropy;
import dev.vkreel.analyzer.remap.resource.MirrorClamp;
import dev.vkreel.analyzer.remap.resource.NonSeamlessCubes;
import dev.vkreel.analyzer.remap.resource.Sparse;
import dev.vkreel.analyzer.remap.shader.ClipDistance;
import dev.vkreel.analyzer.remap.shader.CullDistance;
import dev.vkreel.analyzer.remap.shader.DynamicIndexing;
import dev.vkreel.analyzer.remap.shader.GatherExtended;
import dev.vkreel.analyzer.remap.shader.NarrowStorage;
import dev.vkreel.analyzer.remap.shader.NumberWidth;
import dev.vkreel.analyzer.remap.shader.StagePointSize;
import dev.vkreel.analyzer.remap.shader.StoresAndAtomics;
import dev.vkreel.analyzer.remap.shader.WithoutFormat;
import dev.vkreel.analyzer.remap.shader.WorkgroupSize;
import dev.vkreel.analyzer.remap.shader.WrongFormats;
import java.util.List;
import java.util.function.Function;

/** Every pass, in the order in which they run. A pass stands before those that remove what it needs. */
final class Passes {
    static final List<Function<Context, Pass>> ALL = List.of(
            // What the other passes do not look into.
            ShaderObjects::new,
            DynamicState::afterShaderObjects,
            HostImageCopies::new,
            UnusedAttachments::new,

            // Resources and queries.
            Sparse::new,
            Anisotropy::new,
            MirrorClamp::new,
            NonSeamlessCubes::new,
            FeedbackLoops::new,
            InheritedQueries::new,
            PipelineStatistics::new,
            PreciseOcclusion::new,
            HostQueryReset::new,

            // Formats.
            UnusedUsage::new,
            LinearImages::new,
            CompressedFormats::new,
            DepthFormats::new,

            // Draws.
            FirstInstance::new,
            Divisors::new,
            IndirectCount::new,
            MultiDrawIndirect::new,
            MultiDraw::new,
            DrawParameters::new,
            ByteIndices::new,

            // States.
            FillMode::new,
            WideLines::new,
            LargePoints::new,
            DepthBiasClamp::new,
            DepthBounds::new,
            DepthClamp::new,
            SampleRateShading::new,
            MultiViewport::new,
            ColorWriteEnable::new,
            AlphaToOne::new,
            LogicOp::new,
            DualSource::new,
            IndependentBlend::new,
            VariableMultisampleRate::new,

            // Shaders.
            ClipDistance::new,
            CullDistance::new,
            StagePointSize::new,
            GatherExtended::new,
            WithoutFormat::new,
            WrongFormats::new,
            StoresAndAtomics::inVertexPipeline,
            StoresAndAtomics::inFragments,
            NumberWidth::int8,
            NumberWidth::int16,
            NumberWidth::float16,
            NumberWidth::int64,
            NumberWidth::float64,
            NarrowStorage::of8Bits,
            NarrowStorage::of16Bits,
            DynamicIndexing::new,
            WorkgroupSize::new,

            // Older calls.
            PipelineLibraries::new,
            DynamicState::new,
            NullDescriptors::new,
            PushDescriptors::new,
            BoundSets::new,
            Alignment::new,
            SeparateLayouts::new,
            DynamicRendering::new,
            ImagelessFramebuffers::new,
            TimelineSemaphores::new,
            Synchronization2::new,
            SecondCommands::new,
            SpirvVersion::new);

    private Passes() {}
}
