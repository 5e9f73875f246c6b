package dev.vkreel.cli.supervisor;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.call.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A few shared bytes in which a supervised process says what it is doing. They outlive its crash. */
public final class Pulse {
    static final String PROPERTY = "vkreel.pulse";
    static final int SIZE = 64;

    private static final int BEATS = 0;
    private static final int CALL = 8;
    private static final int SUBMISSION = 16;
    private static final int TIMEOUT = 24;
    private static final int COMMAND = 32;
    private static final int PHASE = 36;
    private static final int STATUS = 40;

    private static final int OUTSIDE = 0;
    private static final int CALLING = 1;
    private static final int DRAINING = 2;
    private static final int DONE = 3;

    private final ByteBuffer bytes;
    private long beats;

    Pulse(ByteBuffer bytes) {
        this.bytes = bytes.order(ByteOrder.nativeOrder());
    }

    /** This process's pulse. Nobody hears it unless the process is supervised. */
    public static Pulse own() {
        return Own.PULSE;
    }

    private static final class Own {
        static final Pulse PULSE = new Pulse(open());

        private static ByteBuffer open() {
            String name = System.getProperty(PROPERTY);
            if (name == null) return ByteBuffer.allocateDirect(SIZE);
            try (FileChannel file =
                    FileChannel.open(Path.of(name), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                Files.delete(Path.of(name));
                return file.map(FileChannel.MapMode.READ_WRITE, 0, SIZE);
            } catch (IOException e) {
                return ByteBuffer.allocateDirect(SIZE);
            }
        }
    }

    /** How long one call may take; 0 is for ever. */
    public void limit(double seconds) {
        bytes.putLong(TIMEOUT, (long) Math.ceil(seconds * 1000));
    }

    public void call(Event.Called called) {
        bytes.putLong(BEATS, ++beats)
                .putLong(CALL, called.index())
                .putInt(COMMAND, called.call().command().id())
                .putInt(PHASE, CALLING);
        if (called.call() instanceof Cmd) return;
        Command command = called.call().command().canonical();
        if (command == Command.vkQueueSubmit || command == Command.vkQueueSubmit2)
            bytes.putLong(SUBMISSION, called.index() + 1);
    }

    public void draining() {
        bytes.putLong(BEATS, ++beats).putInt(PHASE, DRAINING);
    }

    /** The replay is over, and the process may take as long as it likes. */
    public void rest() {
        bytes.putLong(SUBMISSION, 0).putInt(PHASE, OUTSIDE);
    }

    public void exit(int status) {
        bytes.putInt(STATUS, status).putInt(PHASE, DONE);
    }

    boolean isDone() {
        return bytes.getInt(PHASE) == DONE;
    }

    int status() {
        return bytes.getInt(STATUS);
    }

    long beats() {
        return bytes.getLong(BEATS);
    }

    /** In milliseconds; 0 when no limit applies now. */
    long timeout() {
        return bytes.getInt(PHASE) == CALLING || bytes.getInt(PHASE) == DRAINING ? bytes.getLong(TIMEOUT) : 0;
    }

    /** Such as {@code in call 12 (vkQueueWaitIdle); the last submission was call 11}. */
    String place() {
        if (bytes.getInt(PHASE) == OUTSIDE) return "outside the calls of a trace";
        long call = bytes.getLong(CALL);
        long submission = bytes.getLong(SUBMISSION) - 1;
        return (bytes.getInt(PHASE) == DRAINING ? "while finishing its work after" : "in") + " call " + call + " ("
                + Command.byId(bytes.getInt(COMMAND)) + ")"
                + (submission < 0 || submission == call ? "" : "; the last queue submission was call " + submission);
    }
}
