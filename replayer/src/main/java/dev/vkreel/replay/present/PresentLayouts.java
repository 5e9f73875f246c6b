package dev.vkreel.replay.present;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Barriers;
import dev.vkreel.replay.stage.Barriers.Transition;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.vulkan.call.*;

/** Replaces the layout for presenting, which a device without the swapchain extension does not have. */
public final class PresentLayouts extends Stage {
    static final int STAND_IN = VK_IMAGE_LAYOUT_GENERAL;

    private final Barriers barriers = new Barriers(each ->
            new Transition(each.srcFamily(), each.dstFamily(), layout(each.oldLayout()), layout(each.newLayout())));

    public PresentLayouts(Context context) {
        super(context);
    }

    @Override
    public boolean watches(Command command) {
        return Barriers.areIn(command);
    }

    @Override
    public Call execute(Call call) {
        return pass(
                switch (call) {
                    case CreateRenderPass create ->
                        create.withPCreateInfo(create.pCreateInfo()
                                .withPAttachments(Barriers.each(
                                        create.pCreateInfo().pAttachments(),
                                        each -> each.withInitialLayout(layout(each.initialLayout()))
                                                .withFinalLayout(layout(each.finalLayout())))));
                    case CreateRenderPass2 create ->
                        create.withPCreateInfo(create.pCreateInfo()
                                .withPAttachments(Barriers.each(
                                        create.pCreateInfo().pAttachments(),
                                        each -> each.withInitialLayout(layout(each.initialLayout()))
                                                .withFinalLayout(layout(each.finalLayout())))));
                    case Cmd _ -> barriers.rewrite(call);
                    default -> call;
                });
    }

    private static int layout(int layout) {
        return layout == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR ? STAND_IN : layout;
    }
}
