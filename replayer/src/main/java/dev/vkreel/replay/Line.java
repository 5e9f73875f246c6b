package dev.vkreel.replay;

import dev.vkreel.replay.stage.Stage;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The stages in their order. Most of a trace is commands that none of them changes, and those pass them by. */
final class Line {
    private final List<Stage> stages;
    private final Backend backend;
    private final Set<Command> decided = EnumSet.noneOf(Command.class);
    private final Set<Command> direct = EnumSet.noneOf(Command.class);

    Line(List<Stage> stages, Backend backend) {
        this.stages = stages;
        this.backend = backend;
        for (int i = 1; i < stages.size(); i++) stages.get(i - 1).followWith(stages.get(i));
    }

    Call execute(Call call) {
        Command command = call.command();
        return direct.contains(command) ? backend.execute(call) : route(call, command);
    }

    private Call route(Call call, Command command) {
        if (call instanceof Cmd
                && decided.add(command)
                && stages.stream().noneMatch(stage -> stage.watches(command.canonical()))) {
            direct.add(command);
            return backend.execute(call);
        }
        if (call instanceof CreateDevice || call instanceof GetBufferDeviceAddress) {
            decided.clear();
            direct.clear();
        }
        return stages.getFirst().execute(call);
    }

    void finish() {
        stages.forEach(Stage::finish);
    }
}
