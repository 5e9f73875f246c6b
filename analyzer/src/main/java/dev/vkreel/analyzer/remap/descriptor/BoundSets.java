package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Fits pipelines into the target's number of descriptor sets. Each gets a layout of only the sets that its shaders use,
 * and those are bound under their new numbers at each draw.
 */
public final class BoundSets extends PipelinePass {
    private static final String LIMIT = "maxBoundDescriptorSets";

    private final DescriptorSets sets = new DescriptorSets(this);

    /** By bind point, the layout and the sets that the output has bound. */
    private final Owned<Map<Integer, List<Object>>> bound = new Owned<>(this, _ -> new HashMap<>());

    public BoundSets(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(LIMIT);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return true;
    }

    @Override
    protected void other(Call call) {
        boolean binds = !sets.follow(call).isEmpty();
        if (binds || call instanceof CmdExecuteCommands)
            bound.of(call.dispatchedOn()).clear();
        if (binds) return;
        switch (call) {
            // What is left of the program's layouts serves only to push constants.
            case CreatePipelineLayout create
            when create.pCreateInfo().pSetLayouts().size() > limits().maxBoundDescriptorSets() -> {
                exact(LIMIT, "the sets that each pipeline uses are numbered without gaps");
                emit(create.withPCreateInfo(create.pCreateInfo().withPSetLayouts(Longs.EMPTY)));
            }
            case CreateDescriptorUpdateTemplate create
            when create.pCreateInfo().templateType() == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS ->
                drop(create.pDescriptorUpdateTemplate());
            default -> emit(call);
        }
    }

    @Override
    protected void dispatch(Draw dispatch) {
        draw(dispatch);
    }

    @Override
    protected void draw(Draw draw) {
        List<Integer> used = List.copyOf(Uses.of(draw.pipeline()).sets().keySet());
        if (used.size() > limits().maxBoundDescriptorSets())
            throw blocked("uses " + used.size() + " descriptor sets at once, and the target binds "
                    + limits().maxBoundDescriptorSets());
        Pipeline compact = draw.pipeline().variant(BoundSets.class, pipeline -> compact(draw, used));
        long commands = draw.commandBuffer();
        List<Object> wanted = new ArrayList<>(List.of(compact.info().layout()));
        List<DescriptorSets.Bound> renumbered = new ArrayList<>();
        for (int number : used) {
            DescriptorSets.Bound set = sets.bound(commands, compact.bindPoint()).get(number);
            if (set != null)
                renumbered.add(new DescriptorSets.Bound(
                        set.bindPoint(),
                        compact.info().layout(),
                        used.indexOf(number),
                        set.set(),
                        set.contents(),
                        set.dynamicOffsets()));
        }
        wanted.addAll(renumbered);
        if (!wanted.equals(bound.of(commands).put(compact.bindPoint(), wanted)))
            renumbered.forEach(
                    set -> sets.bind(commands, set, List.copyOf(set.contents().descriptors()), set.dynamicOffsets()));
        draw.emit(compact);
    }

    private Pipeline compact(Draw draw, List<Integer> used) {
        TrackedObject original = draw.layout();
        VkPipelineLayoutCreateInfo info = ((CreatePipelineLayout) original.createdBy()).pCreateInfo();
        long device = deviceOf(draw.commandBuffer());
        Longs setLayouts = Longs.wrap(used.stream()
                .mapToLong(number -> sets.layoutLike(
                        device,
                        new SetContents(original.madeFrom(info.pSetLayouts().get(number)), Chain.EMPTY).info()))
                .toArray());
        long layout = newId();
        own(
                draw.pipelineId(),
                new CreatePipelineLayout(device, info.withPSetLayouts(setLayouts), layout, VK_SUCCESS),
                new DestroyPipelineLayout(device, layout));
        return draw.pipeline().with(whole -> whole.withLayout(layout)).withShaders(shader -> {
            Editor editor = shader.module().edit();
            editor.rewriteHead(at -> List.of(
                    at.opcode() == Op.Decorate && at.operand(1) == Decoration.DescriptorSet
                            ? at.withOperand(2, Math.max(0, used.indexOf(at.operand(2))))
                            : at));
            return shader.with(editor.build());
        });
    }
}
