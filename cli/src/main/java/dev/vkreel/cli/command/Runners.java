package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.supervisor.Pulse;
import dev.vkreel.replay.Observer;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.HashSet;
import java.util.Set;
import picocli.CommandLine.Option;

/** Replays for the commands that need several, each under the supervisor's eye. */
final class Runners {
    @Option(
            names = "--timeout",
            paramLabel = "S",
            description = "Give up, with exit 4, on a call that takes S seconds. The default is 600.")
    double timeout = 600;

    private final Set<String> warned = new HashSet<>();

    Runner on(Devices.Device device, Terminal terminal) {
        Pulse pulse = Pulse.own();
        pulse.limit(timeout);
        Runner runner = Runner.on(() -> device.open(null), new Observer() {
            @Override
            public void call(Called called) {
                pulse.call(called);
            }

            @Override
            public void draining() {
                pulse.draining();
            }

            @Override
            public void warning(String text) {
                warn(text, terminal);
            }
        });
        return (trace, receiver) -> {
            runner.run(trace, receiver);
            pulse.rest();
        };
    }

    private void warn(String text, Terminal terminal) {
        if (warned.add(text)) terminal.warning(text);
    }
}
