package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The program's pipelines. A variant may be made long after its original, so the layout and render pass of each are
 * kept for as long as it lives.
 */
final class Pipelines {
    private final PipelinePass pass;
    private final Map<Long, Source> sources = new HashMap<>();
    private final Map<Long, Integer> holders = new HashMap<>();
    private final Map<Long, Call> putOff = new HashMap<>();

    /** One of the program's pipelines. */
    record Source(TrackedObject object, Pipeline pipeline, Attachments attachments) {}

    Pipelines(PipelinePass pass) {
        this.pass = pass;
    }

    Source get(long id) {
        Source source = sources.get(id);
        if (source == null) throw new InvalidCall("pipeline " + id + " does not exist");
        return source;
    }

    void create(CreateGraphicsPipelines call) {
        List<Integer> kept = keep(call.pPipelines());
        boolean orphans = call.pCreateInfos().stream().anyMatch(info -> pass.isDropped(info.basePipelineHandle()));
        if (kept.size() == call.pCreateInfos().size() && !orphans) pass.other(call);
        else if (!kept.isEmpty())
            pass.other(call.withResult(VK_SUCCESS)
                    .withPPipelines(ids(call.pPipelines(), kept))
                    .withPCreateInfos(Lists.map(kept, i -> {
                        VkGraphicsPipelineCreateInfo info = call.pCreateInfos().get(i);
                        return info.withFlags(info.flags() & ~VK_PIPELINE_CREATE_DERIVATIVE_BIT)
                                .withBasePipelineHandle(0)
                                .withBasePipelineIndex(-1);
                    })));
    }

    void create(CreateComputePipelines call) {
        List<Integer> kept = keep(call.pPipelines());
        boolean orphans = call.pCreateInfos().stream().anyMatch(info -> pass.isDropped(info.basePipelineHandle()));
        if (kept.size() == call.pCreateInfos().size() && !orphans) pass.other(call);
        else if (!kept.isEmpty())
            pass.other(call.withResult(VK_SUCCESS)
                    .withPPipelines(ids(call.pPipelines(), kept))
                    .withPCreateInfos(Lists.map(kept, i -> {
                        VkComputePipelineCreateInfo info = call.pCreateInfos().get(i);
                        return info.withFlags(info.flags() & ~VK_PIPELINE_CREATE_DERIVATIVE_BIT)
                                .withBasePipelineHandle(0)
                                .withBasePipelineIndex(-1);
                    })));
    }

    /** Destroys a layout or a render pass, now or after the last pipeline that was made with it. */
    void destroy(Call call) {
        long id = call.destroyed().get(0);
        if (holders.containsKey(id)) putOff.put(id, call);
        else pass.other(call);
    }

    private static Longs ids(Longs all, List<Integer> kept) {
        return Longs.wrap(kept.stream().mapToLong(all::get).toArray());
    }

    /** Takes in new pipelines, and returns the positions of those that the output creates as the program did. */
    private List<Integer> keep(Longs ids) {
        List<Integer> kept = new ArrayList<>();
        for (int i = 0; i < ids.size(); i++) {
            long id = ids.get(i);
            if (id == 0) continue;
            TrackedObject object = pass.object(id);
            Pipeline pipeline = Linker.link(pass, object);
            sources.put(id, new Source(object, pipeline, attachments(object, pipeline.info())));
            pass.atEndOf(id, () -> sources.remove(id));
            hold(id, pipeline.info().layout());
            hold(id, pipeline.info().renderPass());
            if (pass.replaces(pipeline) || isMadeFromDropped(object)) {
                pass.drop(id);
            } else {
                pipeline.handle = id;
                kept.add(i);
            }
        }
        return kept;
    }

    private boolean isMadeFromDropped(TrackedObject pipeline) {
        VkGraphicsPipelineCreateInfo info = Linker.info(pipeline);
        return Linker.libraries(info).stream().anyMatch(pass::isDropped)
                || info.pStages().stream().anyMatch(stage -> pass.isDropped(stage.module()));
    }

    private static Attachments attachments(TrackedObject pipeline, VkGraphicsPipelineCreateInfo info) {
        TrackedObject renderPass = find(pipeline, info.renderPass());
        return renderPass != null
                ? Attachments.of(renderPass, info.subpass())
                : Attachments.of(requireNonNullElse(
                        info.pNext().find(VkPipelineRenderingCreateInfo.class), VkPipelineRenderingCreateInfo.ZERO));
    }

    /** An object that a pipeline or one of its libraries was made from. */
    static @Nullable TrackedObject find(TrackedObject pipeline, long id) {
        TrackedObject found = pipeline.madeFrom(id);
        for (TrackedObject source : pipeline.madeFrom()) {
            if (found == null && id != 0 && source.type() == VK_OBJECT_TYPE_PIPELINE) found = find(source, id);
        }
        return found;
    }

    private void hold(long pipeline, long id) {
        if (id == 0) return;
        holders.merge(id, 1, Integer::sum);
        pass.atEndOf(pipeline, () -> {
            if (holders.compute(id, (_, count) -> count == null || count == 1 ? null : count - 1) == null) {
                Call destroy = putOff.remove(id);
                if (destroy != null) pass.other(destroy);
            }
        });
    }
}
