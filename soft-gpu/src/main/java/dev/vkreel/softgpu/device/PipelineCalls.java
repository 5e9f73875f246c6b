package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.command.Device;
import dev.vkreel.softgpu.object.DescriptorSet;
import dev.vkreel.softgpu.object.DescriptorSetLayout;
import dev.vkreel.softgpu.object.Framebuffer;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.PipelineLayout;
import dev.vkreel.softgpu.object.Pool;
import dev.vkreel.softgpu.object.RenderPass;
import dev.vkreel.softgpu.object.UpdateTemplate;
import dev.vkreel.softgpu.pipeline.ComputePipeline;
import dev.vkreel.softgpu.pipeline.GraphicsPipeline;
import dev.vkreel.softgpu.pipeline.ShaderModule;
import dev.vkreel.softgpu.pipeline.StageCache;
import dev.vkreel.softgpu.texture.ImageView;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Descriptors, pipelines and render passes. */
public final class PipelineCalls extends Calls {
    private final ObjectTable objects;
    private final StageCache stages;

    public PipelineCalls(Device device, Calls next) {
        super(next);
        objects = device.objects();
        stages = new StageCache(objects, device.workers().count(), device.inspector());
    }

    @Override
    public void createDescriptorSetLayout(CreateDescriptorSetLayout call) {
        objects.put(call.pSetLayout(), new DescriptorSetLayout(call.pCreateInfo(), objects));
    }

    @Override
    public void getDescriptorSetLayoutSupport(GetDescriptorSetLayoutSupport call) {
        Chain chain = call.pSupport()
                .pNext()
                .map(
                        VkDescriptorSetVariableDescriptorCountLayoutSupport.class,
                        support -> support.withMaxVariableDescriptorCount(DescriptorSetLayout.MAX_DESCRIPTORS / 2));
        answer(call.withPSupport(
                new VkDescriptorSetLayoutSupport(chain, DescriptorSetLayout.isSupported(call.pCreateInfo()))));
    }

    @Override
    public void createDescriptorPool(CreateDescriptorPool call) {
        objects.put(call.pDescriptorPool(), new Pool());
    }

    @Override
    public void resetDescriptorPool(ResetDescriptorPool call) {
        objects.empty(objects.get(call.descriptorPool(), Pool.class));
    }

    @Override
    public void allocateDescriptorSets(AllocateDescriptorSets call) {
        VkDescriptorSetAllocateInfo info = call.pAllocateInfo();
        Pool pool = objects.get(info.descriptorPool(), Pool.class);
        var variable = info.pNext().find(VkDescriptorSetVariableDescriptorCountAllocateInfo.class);
        for (int i = 0; i < info.pSetLayouts().size(); i++) {
            DescriptorSetLayout layout = objects.get(info.pSetLayouts().get(i), DescriptorSetLayout.class);
            int count = variable == null || variable.pDescriptorCounts().isEmpty()
                    ? 0
                    : variable.pDescriptorCounts().get(i);
            objects.put(call.pDescriptorSets().get(i), new DescriptorSet(layout, count));
            pool.members().add(call.pDescriptorSets().get(i));
        }
    }

    @Override
    public void freeDescriptorSets(FreeDescriptorSets call) {
        objects.free(call.descriptorPool(), call.pDescriptorSets());
    }

    @Override
    public void updateDescriptorSets(UpdateDescriptorSets call) {
        for (VkWriteDescriptorSet write : call.pDescriptorWrites())
            set(write.dstSet()).write(write, objects);
        for (VkCopyDescriptorSet copy : call.pDescriptorCopies())
            set(copy.dstSet()).copy(copy, set(copy.srcSet()));
    }

    @Override
    public void createDescriptorUpdateTemplate(CreateDescriptorUpdateTemplate call) {
        objects.put(
                call.pDescriptorUpdateTemplate(),
                new UpdateTemplate(call.pCreateInfo().pipelineBindPoint()));
    }

    @Override
    public void updateDescriptorSetWithTemplate(UpdateDescriptorSetWithTemplate call) {
        for (VkWriteDescriptorSet write : call.pData())
            set(call.descriptorSet()).write(write, objects);
    }

    private DescriptorSet set(long id) {
        return objects.get(id, DescriptorSet.class);
    }

    @Override
    public void createPipelineLayout(CreatePipelineLayout call) {
        List<@Nullable DescriptorSetLayout> sets = new ArrayList<>();
        for (long id : call.pCreateInfo().pSetLayouts().toArray())
            sets.add(id == 0 ? null : objects.get(id, DescriptorSetLayout.class));
        objects.put(call.pPipelineLayout(), new PipelineLayout(sets));
    }

    @Override
    public void createShaderModule(CreateShaderModule call) {
        objects.put(call.pShaderModule(), new ShaderModule(call.pCreateInfo().pCode()));
    }

    @Override
    public void createComputePipelines(CreateComputePipelines call) {
        for (int i = 0; i < call.pCreateInfos().size(); i++) {
            long id = call.pPipelines().get(i);
            if (id != 0)
                objects.put(
                        id,
                        new ComputePipeline(
                                stages.stage(call.pCreateInfos().get(i).stage())));
        }
    }

    @Override
    public void createGraphicsPipelines(CreateGraphicsPipelines call) {
        for (int i = 0; i < call.pCreateInfos().size(); i++) {
            long id = call.pPipelines().get(i);
            if (id != 0)
                objects.put(id, new GraphicsPipeline(call.pCreateInfos().get(i), stages, objects));
        }
    }

    /** Compiled code cannot be saved, so a cache is always empty. */
    @Override
    public void getPipelineCacheData(GetPipelineCacheData call) {
        answer(call.withPDataSize(0).withPData(Bytes.EMPTY));
    }

    @Override
    public void createRenderPass(CreateRenderPass call) {
        objects.put(call.pRenderPass(), RenderPass.of(call.pCreateInfo()));
    }

    @Override
    public void createRenderPass2(CreateRenderPass2 call) {
        objects.put(call.pRenderPass(), RenderPass.of(call.pCreateInfo()));
    }

    @Override
    public void getRenderAreaGranularity(GetRenderAreaGranularity call) {
        answer(call.withPGranularity(new VkExtent2D(1, 1)));
    }

    @Override
    public void getRenderingAreaGranularity(GetRenderingAreaGranularity call) {
        answer(call.withPGranularity(new VkExtent2D(1, 1)));
    }

    @Override
    public void createFramebuffer(CreateFramebuffer call) {
        VkFramebufferCreateInfo info = call.pCreateInfo();
        List<ImageView> views = new ArrayList<>();
        if ((info.flags() & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) == 0) {
            for (long id : info.pAttachments().toArray()) views.add(objects.get(id, ImageView.class));
        }
        objects.put(call.pFramebuffer(), new Framebuffer(views, info.layers()));
    }
}
