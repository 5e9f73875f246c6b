package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;

/** Allocates, fills and binds an ordinary set for each push. */
public final class PushDescriptors extends Pass {
    private final DescriptorSets sets = new DescriptorSets(this);
    private final Scratch scratch = new Scratch(this);

    public PushDescriptors(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("pushDescriptor", "VK_KHR_push_descriptor", "maxPushDescriptors");
    }

    @Override
    protected void rewrite(Call call) {
        List<DescriptorSets.Bound> bound = call instanceof Cmd ? sets.follow(call) : List.of();
        if (call instanceof CreateDescriptorSetLayout create) {
            emit(create.withPCreateInfo(DescriptorSets.unpushed(create.pCreateInfo())));
        } else if (call instanceof GetDescriptorSetLayoutSupport ask) {
            emit(ask.withPCreateInfo(DescriptorSets.unpushed(ask.pCreateInfo())));
        } else if (call instanceof CreateDescriptorUpdateTemplate create
                && create.pCreateInfo().templateType() == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS) {
            drop(create.pDescriptorUpdateTemplate());
        } else if (!bound.isEmpty() && bound.getFirst().set() == 0) {
            exact("pushDescriptor", "each push becomes a descriptor set");
            for (DescriptorSets.Bound push : bound) {
                long set = sets.copyOf(
                        scratch,
                        call.dispatchedOn(),
                        push.contents(),
                        push.contents().descriptors());
                emit(new CmdBindDescriptorSets(
                        call.dispatchedOn(),
                        push.bindPoint(),
                        push.layout(),
                        push.number(),
                        Longs.of(set),
                        Ints.EMPTY));
            }
        } else {
            emit(call);
        }
    }
}
