package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.analyzer.remap.pipeline.Stores;
import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.rewrites.PrivateBuiltIn;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.SelectionControl;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Carries clip distances to the fragment shader in varyings, four to a location, and discards where one is negative. */
public final class ClipDistance extends ShaderPass {
    private static final int PER_LOCATION = 4;
    private static final String FEATURE = "shaderClipDistance";

    public ClipDistance(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, VK_DYNAMIC_STATE_POLYGON_MODE_EXT);
    }

    @Override
    boolean affects(SpirvModule module) {
        return module.capabilities().contains(Capability.ClipDistance)
                || PrivateBuiltIn.isUsed(module, BuiltIn.ClipDistance);
    }

    /** For the stages before the last, whose distances clip nothing. */
    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        return detach(shader).module();
    }

    private static PrivateBuiltIn.Removal detach(Shader shader) {
        var removal = PrivateBuiltIn.remove(shader.module(), BuiltIn.ClipDistance, Capability.ClipDistance);
        if (removal.input() != null && shader.stage() != VK_SHADER_STAGE_FRAGMENT_BIT) {
            throw new Unfit("it reads the clip distances of an earlier stage");
        }
        return removal;
    }

    @Override
    Pipeline rewrite(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        Shader last = settled(pipeline.lastBeforeRasterizer());
        var producer = detach(last);
        Variable distances = producer.output();
        if (distances == null
                || (pipeline.rasterization().rasterizerDiscardEnable()
                        && !pipeline.dynamicStates().contains(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE))) {
            exact(FEATURE, "clip distances that clip nothing are removed");
            return super.rewrite(draw);
        } else if (last.stage() == VK_SHADER_STAGE_MESH_BIT_EXT) {
            throw new Unfit("a mesh shader writes the clip distances");
        }
        Shader given = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        Shader fragment = given == null
                ? ShaderEdit.empty(VK_SHADER_STAGE_FRAGMENT_BIT, ExecutionMode.OriginUpperLeft)
                : settled(given);
        report(pipeline, fragment);
        var consumer = detach(fragment);
        Discarder discarder = Discarder.addTo(consumer.module());
        var vertices = new ShaderEdit(last.with(producer.module()));
        var fragments = new ShaderEdit(fragment.with(discarder.module));
        int count = distances.type().parts();
        int location = Math.max(vertices.freeLocation(StorageClass.Output), fragments.freeLocation(StorageClass.Input));
        if (location * PER_LOCATION + count
                > Math.min(limits().maxVertexOutputComponents(), limits().maxFragmentInputComponents())) {
            throw blocked("leaves no varying free to carry the clip distances");
        }
        IntUnaryOperator outputs = varyings(vertices, StorageClass.Output, location, count);
        vertices.atEnd(() -> IntStream.range(0, count)
                .forEach(i -> vertices.store(outputs.applyAsInt(i), load(vertices, element(vertices, distances, i)))));
        IntUnaryOperator inputs = varyings(fragments, StorageClass.Input, location, count);
        Variable read = consumer.input();
        if (read != null) {
            fragments.atStart(() -> IntStream.range(
                            0, Math.min(count, read.type().parts()))
                    .forEach(i -> fragments.store(element(fragments, read, i), load(fragments, inputs.applyAsInt(i)))));
        }
        Runnable discard = () -> IntStream.range(0, count)
                .forEach(i -> fragments.op(
                        Op.FunctionCall,
                        fragments.editor().type(Op.TypeVoid),
                        discarder.function,
                        load(fragments, inputs.applyAsInt(i))));
        // Discarding last keeps the neighbours' derivatives, but a clipped fragment must not store anything.
        if (Stores.written(fragment).isEmpty()) {
            fragments.atEnd(discard);
        } else {
            fragments.atStart(discard);
        }
        return super.rewrite(draw).withShader(vertices.build()).withShader(fragments.build());
    }

    private void report(Pipeline pipeline, Shader fragment) {

        if (fragment.entry().has(ExecutionMode.EarlyFragmentTests)) {
            approximate(
                    FEATURE,
                    "clipped fragments are discarded after the early depth and stencil tests, which they still update");
        } else if (pipeline.multisample().rasterizationSamples() > VK_SAMPLE_COUNT_1_BIT) {
            approximate(FEATURE, "whole pixels are discarded, so clipped edges are not multisampled");
        } else if (pipeline.rasterization().polygonMode() != VK_POLYGON_MODE_FILL) {
            approximate(FEATURE, "outlines of polygons lack the edges and corners that clipping adds");
        } else {
            exact(FEATURE, "the fragment shader discards where a distance is negative");
        }
    }

    /** Declares the varyings. The function emits a pointer to one distance. */
    private static IntUnaryOperator varyings(ShaderEdit edit, int storageClass, int location, int count) {
        int[] variables = IntStream.range(0, Math.ceilDiv(count, PER_LOCATION))
                .map(i -> edit.declare(storageClass, edit.vec(PER_LOCATION), Decoration.Location, location + i))
                .toArray();
        return i -> edit.part(
                storageClass,
                edit.real(),
                variables[i / PER_LOCATION],
                edit.editor().intConstant(i % PER_LOCATION));
    }

    private static int element(ShaderEdit edit, Variable distances, int index) {
        return edit.part(
                StorageClass.Private, edit.real(), distances.id(), edit.editor().intConstant(index));
    }

    private static int load(ShaderEdit edit, int pointer) {
        return edit.op(Op.Load, edit.real(), pointer);
    }

    /** A module with a function that discards the fragment if its argument is negative. */
    private record Discarder(SpirvModule module, int function) {
        static Discarder addTo(SpirvModule module) {
            var code = new Code(module);
            int function = code.function(code.declare(Op.TypeVoid, 0), new int[] {code.float32()}, distance -> {
                int clipped = code.editor().newId();
                int kept = code.editor().newId();
                int negative = code.test(Op.FOrdLessThan, distance[0], code.constant(0f));
                code.emit(Op.SelectionMerge, kept, SelectionControl.None);
                code.emit(Op.BranchConditional, negative, clipped, kept);
                code.label(clipped);
                code.emit(Op.Kill);
                code.label(kept);
                code.emit(Op.Return);
            });
            return new Discarder(code.build(), function);
        }
    }
}
