package dev.vkreel.analyzer.remap.query;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Asks for occlusion queries that only tell none from some. What the host made of the results is in the trace already. */
public final class PreciseOcclusion extends Pass {
    private static final String FEATURE = "occlusionQueryPrecise";

    private final Set<Long> precise = new HashSet<>();
    private final Set<Long> copied = new HashSet<>();

    public PreciseOcclusion(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof CmdCopyQueryPoolResults copy) note(copied, copy.queryPool());
        emit(
                switch (call) {
                    case CmdBeginQuery begin -> begin.withFlags(imprecise(begin.queryPool(), begin.flags()));
                    case CmdBeginQueryIndexedEXT begin -> begin.withFlags(imprecise(begin.queryPool(), begin.flags()));
                    case BeginCommandBuffer begin
                    when begin.pBeginInfo().pInheritanceInfo() != null ->
                        begin.withPBeginInfo(begin.pBeginInfo()
                                .withPInheritanceInfo(
                                        begin.pBeginInfo().pInheritanceInfo().withQueryFlags(0)));
                    default -> call;
                });
    }

    private int imprecise(long pool, int flags) {
        if ((flags & VK_QUERY_CONTROL_PRECISE_BIT) != 0) {
            exact(FEATURE, "the queries are not precise, and what the host did with the counts is recorded");
            note(precise, pool);
        }
        return flags & ~VK_QUERY_CONTROL_PRECISE_BIT;
    }

    private void note(Set<Long> pools, long pool) {
        if (pools.add(pool)) atEndOf(pool, () -> pools.remove(pool));
        if (precise.contains(pool) && copied.contains(pool))
            approximate(FEATURE, "the GPU copies counts that may be any number above 0 when some sample passed");
    }
}
