package dev.vkreel.analyzer.remap.older;

import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The commands of each recording that bind or set something other than a pipeline, so that they can be given again. */
final class StateCommands {
    private static final Set<Command> STATE = Stream.of(Command.values())
            .filter(command -> command.name().matches("vkCmd(Bind(?!Pipeline)|Push|Set(?!Event)).*"))
            .collect(Collectors.toUnmodifiableSet());

    private final Pass pass;
    private final Owned<List<Cmd>> recordings;

    StateCommands(Pass pass) {
        this.pass = pass;
        recordings = new Owned<>(pass, _ -> new ArrayList<>());
    }

    void follow(Call call) {
        if (call instanceof CmdExecuteCommands || call instanceof EndCommandBuffer)
            recordings.of(call.dispatchedOn()).clear();
        else if (call instanceof Cmd cmd && STATE.contains(cmd.command()))
            recordings.of(cmd.commandBuffer()).add(cmd);
    }

    /** Of equal commands only the last is emitted. */
    void repeat(long commandBuffer) {
        List<Cmd> commands = recordings.of(commandBuffer);
        List<Cmd> latest = commands.reversed().stream().distinct().toList().reversed();
        commands.clear();
        commands.addAll(latest);
        latest.forEach(pass::emit);
    }
}
