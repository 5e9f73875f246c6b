package dev.vkreel.softgpu.object;

import dev.vkreel.vulkan.device.InvalidCall;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@code VkPipelineLayout}. A pipeline library may leave sets out. */
public record PipelineLayout(List<@Nullable DescriptorSetLayout> sets) {
    public DescriptorSetLayout set(int index) {
        DescriptorSetLayout layout = index >= 0 && index < sets.size() ? sets.get(index) : null;
        if (layout == null) throw new InvalidCall("the pipeline layout has no set " + index);
        return layout;
    }
}
