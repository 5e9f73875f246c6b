package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the rules remember of each command buffer's recording. */
final class CommandStates {
    private final Scan scan;
    private final IdMap<State> states;
    private long lastId;
    private State last = new State();

    /** Of one recording. */
    static final class State {
        final DrawState draw = new DrawState();
        /** The {@code VkQueryType} of each query that has begun and not ended. */
        final List<Integer> activeQueries = new ArrayList<>();
        /** What can only be judged when the commands run, in order. */
        final List<Runnable> atSubmit = new ArrayList<>();
        /** Whether the next draw must look at the state again. */
        boolean changed;
        /** The combinations of state that the bound pipeline fixes by itself. */
        long judged;

        /** Guards against a command buffer that executes itself. */
        boolean running;
        /** The index buffer if its indices have 32 bits, else 0. */
        long wideIndexBuffer;

        long indexOffset;
        long lastIndexRange;
        /** Of the bound pipeline or vertex shader. */
        InterfaceRules.@Nullable Expected expected;

        /** Those of the last dynamic rendering. */
        @Nullable
        List<Object> attachments;

        @Nullable
        CmdSetVertexInputEXT vertexInput;

        long renderPass;
        int subpass;
        boolean withoutAttachments;
        int subpassSamples = DrawState.UNSET;
    }

    CommandStates(Scan scan) {
        this.scan = scan;
        states = scan.objectMap();
        scan.on(BeginCommandBuffer.class, begin -> {
            lastId = begin.commandBuffer();
            last = new State();
            if (lastId != 0) states.put(lastId, last);
        });
    }

    /** Of the command buffer that the current call records into. */
    State current() {
        long id = scan.subject();
        if (id != lastId) {
            lastId = id;
            last = Objects.requireNonNullElseGet(states.get(id), State::new);
        }
        return last;
    }

    State changed() {
        State state = current();
        state.changed = true;
        return state;
    }

    @Nullable
    State find(long commandBuffer) {
        return states.get(commandBuffer);
    }
}
