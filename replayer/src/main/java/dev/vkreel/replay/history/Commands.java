package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The families of commands that the search for a difference and the reducer tell apart. */
public final class Commands {
    private static final Set<Command> DRAWS = named("vkCmd(Draw|Dispatch(?!Tile)).*");
    private static final Set<Command> TRANSFERS = named("vkCmd(Copy|Blit|Clear|Resolve|Fill|UpdateBuffer).*");
    private static final Set<Command> STATE = named("vkCmd(Bind|Push|Set(?!Event|Checkpoint|DeviceMask)).*");
    private static final Set<Command> PASS_BEGINS = named("vkCmdBeginRender(Pass|ing).*");
    private static final Set<Command> PASS_ENDS = named("vkCmdEndRender(Pass|ing).*");

    /** The parameters that say which part of a kind of state is set, as against its value. */
    private static final Pattern PLACES =
            Pattern.compile("pipelineBindPoint|first.*|offset|faceMask|stageFlags|layout|set");

    private Commands() {}

    public static boolean isDrawOrDispatch(Call call) {
        return DRAWS.contains(call.command());
    }

    /** Whether it writes to an image or a buffer. */
    public static boolean isAction(Call call) {
        return isDrawOrDispatch(call) || TRANSFERS.contains(call.command());
    }

    /** Whether all that it does is to set state for later draws and dispatches. */
    public static boolean setsState(Call call) {
        return STATE.contains(call.command());
    }

    /** A key for the state that a command sets: a later command with an equal key replaces all of it. */
    public static List<Object> slot(Call call) {
        List<Object> key = new ArrayList<>(List.of(call.command().canonical()));
        for (Members.Member member : Members.of(call.getClass())) {
            Object value = member.get(call);
            switch (value) {
                case List<?> list when call.command().name().startsWith("vkCmdSet") -> key.add(list.size());
                case Longs longs -> key.add(longs.size());
                case Bytes bytes -> key.add(bytes.size());
                case List<?> _, Struct _, Ints _ -> key.add(value);
                case null, default ->
                    key.add(value != null && PLACES.matcher(member.name()).matches() ? value : "");
            }
        }
        return key;
    }

    public static boolean beginsPass(Call call) {
        return PASS_BEGINS.contains(call.command());
    }

    public static boolean endsPass(Call call) {
        return PASS_ENDS.contains(call.command());
    }

    public static boolean beginsSubpass(Call call) {
        return call instanceof CmdNextSubpass || call instanceof CmdNextSubpass2;
    }

    public static Set<Command> named(String pattern) {
        Predicate<String> matches = Pattern.compile(pattern).asMatchPredicate();
        return Arrays.stream(Command.values())
                .filter(command -> matches.test(command.name()))
                .collect(Collectors.toCollection(() -> EnumSet.noneOf(Command.class)));
    }
}
