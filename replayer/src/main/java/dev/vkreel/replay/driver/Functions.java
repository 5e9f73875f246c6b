package dev.vkreel.replay.driver;

import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.device.Refusal;
import java.util.Arrays;

/** The function pointers of one instance or device, each looked up when it is first called. */
final class Functions {
    private static final Command[] COMMANDS = Command.values();
    private static final int HIGHEST_ID =
            Arrays.stream(COMMANDS).mapToInt(Command::id).max().orElseThrow();

    private final long getProcAddr;
    private final long owner;
    private final long[] pointers = new long[HIGHEST_ID + 1];

    Functions(long getProcAddr, long owner) {
        this.getProcAddr = getProcAddr;
        this.owner = owner;
    }

    /** The function under the given spelling if the driver has that, else under an alias. */
    long of(Marshal m, Command command) {
        long pointer = pointers[command.id()];
        return pointer != 0 ? pointer : find(m, command);
    }

    private long find(Marshal m, Command command) {
        long pointer = lookUp(m, command);
        for (int i = 0; pointer == 0 && i < COMMANDS.length; i++) {
            if (COMMANDS[i].canonical() == command.canonical()) pointer = lookUp(m, COMMANDS[i]);
        }
        if (pointer == 0) throw new Refusal("the device lacks " + command + ", or its extension is not enabled");
        pointers[command.id()] = pointer;
        return pointer;
    }

    private long lookUp(Marshal m, Command command) {
        return Invoke.call(getProcAddr, owner, m.text(command.name()), 0, 0, 0, 0);
    }
}
