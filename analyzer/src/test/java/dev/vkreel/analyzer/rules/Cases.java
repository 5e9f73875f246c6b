package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.Story;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Pairs of traces: one that uses a feature, and a near miss that does not. */
final class Cases {
    /** Tells the story with the feature in use, or nearly the same story without. */
    interface Telling {
        void tell(Story story, boolean on);
    }

    record Case(String feature, Supplier<Story> start, Telling telling) {
        Needs needs(boolean on) {
            Story story = start.get();
            telling.tell(story, on);
            return story.needs();
        }
    }

    final List<Case> all = new ArrayList<>();

    /** The same story holds for each of the features, which are separated by spaces. */
    void add(String features, Telling telling) {
        for (String feature : features.split(" ", -1)) add(feature, () -> new Story(feature), telling);
    }

    void add(String feature, Supplier<Story> start, Telling telling) {
        all.add(new Case(feature, start, telling));
    }

    /** The near miss is a draw, which needs nothing. */
    void command(String features, Call call) {
        add(features, (story, on) -> story.on(on ? call : CmdDraw.ZERO));
    }

    void call(String features, Function<Boolean, Call> call) {
        add(features, (story, on) -> story.on(call.apply(on)));
    }

    void image(String features, UnaryOperator<VkImageCreateInfo> nearMiss, UnaryOperator<VkImageCreateInfo> use) {
        add(
                features,
                (story, on) -> story.image(
                        nearMiss.andThen(on ? use : UnaryOperator.identity()).apply(IMAGE)));
    }

    void sampler(String features, Function<Boolean, VkSamplerCreateInfo> info) {
        add(features, (story, on) -> story.sampler(info.apply(on)));
    }

    void pipeline(
            String features, BiFunction<VkGraphicsPipelineCreateInfo, Boolean, VkGraphicsPipelineCreateInfo> change) {
        add(features, (story, on) -> story.pipeline(info -> change.apply(info, on)));
    }

    /** State that is a use while it is static, and is ignored once it is dynamic. */
    void unlessDynamic(String feature, int state, UnaryOperator<VkGraphicsPipelineCreateInfo> use) {
        pipeline(feature, (info, on) -> use.apply(info).withPDynamicState(on ? null : dynamic(state)));
    }

    static Chain chainIf(boolean on, Chained struct) {
        return on ? Chain.of(struct) : Chain.EMPTY;
    }
}
