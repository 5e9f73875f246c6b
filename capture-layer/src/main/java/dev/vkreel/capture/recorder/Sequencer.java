package dev.vkreel.capture.recorder;

import dev.vkreel.trace.Ending;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.codec.Decoder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Joins each call's inputs to its outputs, and puts messages in the trace's order. A call that takes its place on entry
 * holds back what follows until its result is known.
 */
final class Sequencer {
    /** With this much held back, the oldest call is taken to succeed, and the oldest screenshot is kept. */
    private static final long MOST_HELD = 96 << 20;

    private static final int OVERHEAD_OF_HELD = 64;

    /** Outputs that never came are all absent, and an absent value is one zero byte. */
    private static final byte[] NO_OUTPUTS = new byte[16];

    private final Transcriber transcriber;
    private final Decoder in = new Decoder();
    private final Deque<Held> held = new ArrayDeque<>();

    /** By thread, the innermost call whose outputs are still to come. */
    private final TreeMap<Integer, Held> open = new TreeMap<>();

    private long heldBytes;
    private long presents;
    private @Nullable Ending ending;

    private enum State {
        WAITING,
        READY,
        NEVER_RETURNED,
        DROPPED,
        WRITTEN
    }

    private static final class Held {
        final Message kind;
        byte[] bytes;
        State state;
        long presentsBefore;

        /** The call that this one was made from, by way of a callback or a signal. */
        @Nullable
        Held outer;

        Held(Message kind, byte[] bytes, State state) {
            this.kind = kind;
            this.bytes = bytes;
            this.state = state;
        }
    }

    Sequencer(Transcriber transcriber) {
        this.transcriber = transcriber;
    }

    /** What the layer's last message said, once it has come. */
    @Nullable
    Ending ending() {
        return ending;
    }

    void accept(byte[] bytes, int start, int end) {
        Message kind = Message.of(bytes[start]);
        int from = start + 1;
        switch (kind) {
            case INPUTS, EARLY_INPUTS -> enter(kind, Arrays.copyOfRange(bytes, from, end));
            case OUTPUTS -> leave(bytes, from, end);
            case IF_LAST_FRAME -> hold(new Held(kind, Arrays.copyOfRange(bytes, from, end), State.WAITING));
            case ASK_TARGET -> transcriber.write(kind, bytes, from, end, true);
            case END -> {
                in.reset(bytes, from, end);
                ending = Ending.valueOf(in.text());
            }
            default -> {
                if (held.isEmpty()) transcriber.write(kind, bytes, from, end, true);
                else hold(new Held(kind, Arrays.copyOfRange(bytes, from, end), State.READY));
            }
        }
    }

    /** Writes all that is left, the calls that never returned among it. */
    void finish(List<Integer> threadsInDriver) {
        Set<Integer> unfinished = new HashSet<>(threadsInDriver);
        open.forEach((thread, innermost) -> {
            for (Held call = innermost; call != null; call = call.outer) {
                if (call.state == State.WRITTEN) continue;
                unfinished.remove(thread);
                complete(call, NO_OUTPUTS, 0, NO_OUTPUTS.length, State.NEVER_RETURNED);
            }
        });
        while (!held.isEmpty()) writeFirst();
        unfinished.stream().sorted().forEach(transcriber::unfinished);
    }

    private void enter(Message kind, byte[] inputs) {
        in.reset(inputs, 0, inputs.length);
        Held call = new Held(kind, inputs, State.WAITING);
        call.outer = open.put(in.u32(), call);
        if (in.u32() == Command.vkQueuePresentKHR.id()) {
            for (Held earlier : held) {
                if (earlier.kind == Message.IF_LAST_FRAME && earlier.presentsBefore < presents)
                    earlier.state = State.DROPPED;
            }
            presents++;
        }
        if (kind == Message.EARLY_INPUTS) hold(call);
    }

    private void leave(byte[] bytes, int from, int end) {
        in.reset(bytes, from, end);
        int thread = in.u32();
        Held call = open.remove(thread);
        // Only a fork from inside a call leaves outputs without inputs.
        if (call == null) return;
        if (call.outer != null) open.put(thread, call.outer);
        if (call.state != State.WRITTEN) complete(call, bytes, in.position(), end, State.READY);
    }

    private void complete(Held call, byte[] outputs, int from, int end, State state) {
        call.bytes = joined(call.bytes, outputs, from, end);
        call.state = state;
        if (call.kind == Message.INPUTS) {
            hold(call);
        } else {
            heldBytes += end - from;
            writeReady();
        }
    }

    private void hold(Held message) {
        message.presentsBefore = presents;
        held.add(message);
        heldBytes += message.bytes.length + OVERHEAD_OF_HELD;
        writeReady();
    }

    private void writeReady() {
        while (!held.isEmpty() && (held.getFirst().state != State.WAITING || heldBytes > MOST_HELD)) writeFirst();
    }

    private void writeFirst() {
        Held first = held.remove();
        heldBytes -= first.bytes.length + OVERHEAD_OF_HELD;
        byte[] bytes =
                first.state == State.WAITING ? joined(first.bytes, NO_OUTPUTS, 0, NO_OUTPUTS.length) : first.bytes;
        if (first.state != State.DROPPED)
            transcriber.write(first.kind, bytes, 0, bytes.length, first.state != State.NEVER_RETURNED);
        first.state = State.WRITTEN;
    }

    private static byte[] joined(byte[] first, byte[] second, int from, int end) {
        byte[] both = Arrays.copyOf(first, first.length + end - from);
        System.arraycopy(second, from, both, first.length, end - from);
        return both;
    }
}
