package dev.vkreel.samples;

import dev.vkreel.samples.commands.DynamicRendering;
import dev.vkreel.samples.commands.DynamicState;
import dev.vkreel.samples.commands.DynamicVertexInput;
import dev.vkreel.samples.commands.ImagelessFramebuffer;
import dev.vkreel.samples.commands.PipelineLibrary;
import dev.vkreel.samples.commands.Queries;
import dev.vkreel.samples.commands.SeparateDepthStencilLayouts;
import dev.vkreel.samples.commands.StorageOffsets;
import dev.vkreel.samples.commands.Synchronization2;
import dev.vkreel.samples.commands.TimelineSemaphore;
import dev.vkreel.samples.commands.Tints;
import dev.vkreel.samples.draws.Author;
import dev.vkreel.samples.draws.ByteIndices;
import dev.vkreel.samples.draws.DirectMultiDraw;
import dev.vkreel.samples.draws.DrawIndex;
import dev.vkreel.samples.draws.DrawParameters;
import dev.vkreel.samples.draws.FirstInstance;
import dev.vkreel.samples.draws.FullDrawIndex;
import dev.vkreel.samples.draws.IndirectCount;
import dev.vkreel.samples.draws.MultiDraw;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.images.Anisotropy;
import dev.vkreel.samples.images.Compressed;
import dev.vkreel.samples.images.CubeArray;
import dev.vkreel.samples.images.GatherExtended;
import dev.vkreel.samples.images.MirrorClampToEdge;
import dev.vkreel.samples.images.StorageImage;
import dev.vkreel.samples.loads.Calls;
import dev.vkreel.samples.loads.Compute;
import dev.vkreel.samples.loads.Fill;
import dev.vkreel.samples.loads.Geometry;
import dev.vkreel.samples.loads.Streaming;
import dev.vkreel.samples.raster.AlphaToOne;
import dev.vkreel.samples.raster.DepthBiasClamp;
import dev.vkreel.samples.raster.DepthBounds;
import dev.vkreel.samples.raster.DepthClamp;
import dev.vkreel.samples.raster.DepthFormat;
import dev.vkreel.samples.raster.DualSrcBlend;
import dev.vkreel.samples.raster.FillModeNonSolid;
import dev.vkreel.samples.raster.IndependentBlend;
import dev.vkreel.samples.raster.LargePoints;
import dev.vkreel.samples.raster.LogicOp;
import dev.vkreel.samples.raster.MultiViewport;
import dev.vkreel.samples.raster.OneWideLine;
import dev.vkreel.samples.raster.SampleRateShading;
import dev.vkreel.samples.raster.VariableMultisampleRate;
import dev.vkreel.samples.raster.WideLines;
import dev.vkreel.samples.scenes.AllFeatures;
import dev.vkreel.samples.scenes.Textured;
import dev.vkreel.samples.shaders.Arithmetic;
import dev.vkreel.samples.shaders.Distances;
import dev.vkreel.samples.shaders.DynamicIndexing;
import dev.vkreel.samples.shaders.GeometryShader;
import dev.vkreel.samples.shaders.RobustBufferAccess;
import dev.vkreel.samples.shaders.Stores;
import dev.vkreel.samples.shaders.Tessellation;
import dev.vkreel.samples.shaders.UnwrittenStorage;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Every sample, by name. */
public final class Catalog {
    private static final Map<String, Sample> SAMPLES = new LinkedHashMap<>();

    static {
        SAMPLES.put("textured", new Textured());
        SAMPLES.put("all-features", new AllFeatures());

        SAMPLES.put("robust-buffer-access", new RobustBufferAccess());
        SAMPLES.put("full-draw-index-uint32", new FullDrawIndex());
        SAMPLES.put("image-cube-array", new CubeArray());
        SAMPLES.put("independent-blend", new IndependentBlend());
        SAMPLES.put("geometry-shader", GeometryShader.squares());
        SAMPLES.put("tessellation-shader", new Tessellation());
        SAMPLES.put("sample-rate-shading", new SampleRateShading());
        SAMPLES.put("dual-src-blend", new DualSrcBlend());
        SAMPLES.put("logic-op", LogicOp.bitwise());
        SAMPLES.put("logic-op-trivial", LogicOp.trivial());
        SAMPLES.put("multi-draw", new MultiDraw());
        SAMPLES.put("draw-index", new DrawIndex(Author.HOST));
        SAMPLES.put("draw-index-gpu", new DrawIndex(Author.GPU));
        SAMPLES.put("draw-indirect-first-instance", new FirstInstance(Author.HOST));
        SAMPLES.put("draw-indirect-first-instance-gpu", new FirstInstance(Author.GPU));
        SAMPLES.put("depth-clamp", new DepthClamp());
        SAMPLES.put("depth-bias-clamp", new DepthBiasClamp());
        SAMPLES.put("fill-mode-non-solid", new FillModeNonSolid());
        SAMPLES.put("depth-bounds", new DepthBounds());
        SAMPLES.put("wide-lines", new WideLines());
        SAMPLES.put("one-wide-line", new OneWideLine());
        SAMPLES.put("large-points", new LargePoints());
        SAMPLES.put("alpha-to-one", new AlphaToOne());
        SAMPLES.put("multi-viewport", new MultiViewport());
        SAMPLES.put("sampler-anisotropy", new Anisotropy());
        SAMPLES.put("texture-compression-etc2", Compressed.etc2());
        SAMPLES.put("texture-compression-astc-ldr", Compressed.astc());
        SAMPLES.put("texture-compression-bc", Compressed.bc());
        SAMPLES.put("occlusion-query-precise", Queries.precise(false));
        SAMPLES.put("occlusion-query-precise-gpu", Queries.precise(true));
        SAMPLES.put("pipeline-statistics-query", Queries.statistics(false));
        SAMPLES.put("pipeline-statistics-query-gpu", Queries.statistics(true));
        SAMPLES.put("vertex-pipeline-stores-and-atomics", Stores.VERTEX);
        SAMPLES.put("fragment-stores-and-atomics", Stores.FRAGMENT);
        SAMPLES.put("unwritten-storage", new UnwrittenStorage());
        SAMPLES.put("shader-tessellation-and-geometry-point-size", GeometryShader.pointSize());
        SAMPLES.put("shader-image-gather-extended", new GatherExtended());
        SAMPLES.put("shader-storage-image-extended-formats", StorageImage.extendedFormats());
        SAMPLES.put("shader-storage-image-multisample", StorageImage.multisample());
        SAMPLES.put("shader-storage-image-write-without-format", StorageImage.withoutFormat());
        SAMPLES.put("shader-uniform-buffer-array-dynamic-indexing", DynamicIndexing.UNIFORM_BUFFER);
        SAMPLES.put("shader-sampled-image-array-dynamic-indexing", DynamicIndexing.SAMPLED_IMAGE);
        SAMPLES.put("shader-storage-buffer-array-dynamic-indexing", DynamicIndexing.STORAGE_BUFFER);
        SAMPLES.put("shader-storage-image-array-dynamic-indexing", DynamicIndexing.STORAGE_IMAGE);
        SAMPLES.put("shader-clip-distance", Distances.clip());
        SAMPLES.put("shader-cull-distance", Distances.cull());
        SAMPLES.put("shader-float64", Arithmetic.float64());
        SAMPLES.put("shader-int64", Arithmetic.int64());
        SAMPLES.put("shader-int16", Arithmetic.int16());
        SAMPLES.put("variable-multisample-rate", new VariableMultisampleRate());

        SAMPLES.put("shader-draw-parameters", new DrawParameters());
        SAMPLES.put("shader-int8", Arithmetic.int8());
        SAMPLES.put("shader-float16", Arithmetic.float16());
        SAMPLES.put("draw-indirect-count", new IndirectCount(Author.HOST));
        SAMPLES.put("draw-indirect-count-gpu", new IndirectCount(Author.GPU));
        SAMPLES.put("sampler-mirror-clamp-to-edge", new MirrorClampToEdge());
        SAMPLES.put("host-query-reset", Queries.hostReset());
        SAMPLES.put("imageless-framebuffer", new ImagelessFramebuffer());
        SAMPLES.put("separate-depth-stencil-layouts", new SeparateDepthStencilLayouts());
        SAMPLES.put("timeline-semaphore", new TimelineSemaphore());
        SAMPLES.put("synchronization2", new Synchronization2());
        SAMPLES.put("dynamic-rendering", new DynamicRendering());
        SAMPLES.put("index-type-uint8", new ByteIndices());
        SAMPLES.put("multi-draw-ext", new DirectMultiDraw());
        SAMPLES.put("extended-dynamic-state", DynamicState.FIRST);
        SAMPLES.put("extended-dynamic-state2", DynamicState.SECOND);
        SAMPLES.put("extended-dynamic-state3", DynamicState.THIRD);
        SAMPLES.put("vertex-input-dynamic-state", new DynamicVertexInput());
        SAMPLES.put("push-descriptor", Tints.PUSH_DESCRIPTOR);
        SAMPLES.put("uniform-offsets", Tints.TIGHT_OFFSETS);
        SAMPLES.put("storage-offsets", new StorageOffsets());
        SAMPLES.put("graphics-pipeline-library", new PipelineLibrary());
        SAMPLES.put("depth-d24s8", new DepthFormat());

        SAMPLES.put("calls", new Calls());
        SAMPLES.put("stream", new Streaming());
        SAMPLES.put("fill", new Fill());
        SAMPLES.put("geometry", new Geometry());
        SAMPLES.put("compute", new Compute());
    }

    private Catalog() {}

    public static List<String> names() {
        return List.copyOf(SAMPLES.keySet());
    }

    public static List<String> withoutLoads() {
        return names().stream().filter(name -> !(sample(name) instanceof Load)).toList();
    }

    public static Sample sample(String name) {
        return Objects.requireNonNull(SAMPLES.get(name), name);
    }
}
