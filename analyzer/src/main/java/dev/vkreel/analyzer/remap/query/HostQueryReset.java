package dev.vkreel.analyzer.remap.query;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Resets queries on the GPU, just ahead of the next submission that uses their pool. */
public final class HostQueryReset extends Pass {
    private final Owned<Set<CmdResetQueryPool>> due = new Owned<>(this, _ -> new LinkedHashSet<>());
    private final Owned<Set<Long>> poolsInUse = new Owned<>(this, _ -> new TreeSet<>());

    public HostQueryReset(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("hostQueryReset", "VK_EXT_host_query_reset");
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof ResetQueryPool reset) {
            due.of(reset.queryPool())
                    .add(new CmdResetQueryPool(0, reset.queryPool(), reset.firstQuery(), reset.queryCount()));
            exact("hostQueryReset", "a command buffer resets the queries before their next use");
            return;
        }
        // Until then the host would see results that were gone for the program, or queries that were never reset.
        if (call instanceof GetQueryPoolResults get && get.result() == VK_NOT_READY) return;
        if (call instanceof Cmd cmd) follow(cmd);
        long[] submitted = Commands.submitted(call);
        List<CmdResetQueryPool> resets = new ArrayList<>();
        for (long commandBuffer : submitted) {
            for (long pool : poolsInUse.of(commandBuffer)) {
                due.of(pool).forEach(reset -> resets.add(reset.withCommandBuffer(commandBuffer)));
                due.of(pool).clear();
            }
        }
        if (!resets.isEmpty()) Commands.submitBefore(this, call.dispatchedOn(), submitted[0], resets);
        emit(call);
    }

    private void follow(Cmd cmd) {
        String name = cmd.command().name();
        if (!name.contains("Query") && !name.contains("Timestamp") && !(cmd instanceof CmdExecuteCommands)) return;
        Set<Long> pools = poolsInUse.of(cmd.commandBuffer());
        Handles.forEach(cmd, (type, _, id) -> {
            if (type == VK_OBJECT_TYPE_QUERY_POOL) pools.add(id);
            else if (type == VK_OBJECT_TYPE_COMMAND_BUFFER && id != cmd.commandBuffer())
                pools.addAll(poolsInUse.of(id));
        });
    }
}
