package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;

/** Creates each pipeline whole, from the parts of its libraries. */
public final class PipelineLibraries extends PipelinePass {
    private static final String FEATURE = "graphicsPipelineLibrary";

    private final DescriptorSets sets = new DescriptorSets(this);
    private final Owned<Long> emptyLayouts = new Owned<>(this, device -> {
        long id = newId();
        own(
                device,
                new CreateDescriptorSetLayout(device, VkDescriptorSetLayoutCreateInfo.ZERO, id, VK_SUCCESS),
                new DestroyDescriptorSetLayout(device, id));
        return id;
    });

    public PipelineLibraries(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE, "VK_EXT_graphics_pipeline_library", "VK_KHR_pipeline_library");
    }

    /** The feature also lets any pipeline hold its shaders' code, so all are made anew. */
    @Override
    protected boolean claims(Pipeline pipeline) {
        exact(FEATURE, "each pipeline is created whole");
        return true;
    }

    @Override
    protected void other(Call call) {
        if (call instanceof CreatePipelineLayout create) {
            VkPipelineLayoutCreateInfo info = create.pCreateInfo();
            emit(create.withPCreateInfo(info.withFlags(
                            info.flags() & ~VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT)
                    .withPSetLayouts(Longs.wrap(info.pSetLayouts().stream()
                            .map(set -> set == 0 ? emptyLayouts.of(create.device()) : set)
                            .toArray()))));
        } else if (call instanceof CmdBindDescriptorSets bind
                && bind.pDescriptorSets().contains(0)) {
            sets.follow(bind)
                    .forEach(set -> emit(bind.withFirstSet(set.number())
                            .withPDescriptorSets(Longs.of(set.set()))
                            .withPDynamicOffsets(set.dynamicOffsets())));
        } else {
            emit(call);
        }
    }
}
