package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A {@code VkQueryPool}. */
public final class QueryPool {
    private static final int MAX_QUERIES = 1 << 20;

    private final List<Integer> counted = new ArrayList<>();
    private final int width;
    private final long[] values;
    private final boolean[] available;

    public QueryPool(VkQueryPoolCreateInfo info) {
        switch (info.queryType()) {
            case VK_QUERY_TYPE_OCCLUSION -> counted.add(Counters.SAMPLES_PASSED);
            case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT -> counted.add(Counters.PRIMITIVES_GENERATED);
            case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ->
                counted.addAll(List.of(Counters.FEEDBACK_WRITTEN, Counters.FEEDBACK_NEEDED));
            case VK_QUERY_TYPE_PIPELINE_STATISTICS -> {
                for (int bit = 0; bit <= Counters.COMPUTE_INVOCATIONS; bit++) {
                    if ((info.pipelineStatistics() >> bit & 1) != 0) counted.add(bit);
                }
            }
            case VK_QUERY_TYPE_TIMESTAMP -> {}
            default -> throw new Refusal("soft lacks " + EnumNames.of("VkQueryType", info.queryType()));
        }
        if (info.queryCount() < 0 || info.queryCount() > MAX_QUERIES) {
            throw new Refusal("soft has at most " + MAX_QUERIES + " queries in a pool");
        }
        width = Math.max(1, counted.size());
        values = new long[info.queryCount() * width];
        available = new boolean[info.queryCount()];
    }

    public void reset(int first, int count) {
        check(first, count);
        Arrays.fill(available, first, first + count, false);
        Arrays.fill(values, first * width, (first + count) * width, 0);
    }

    public void begin(int query, int stream, long[] totals) {
        check(query, 1);
        for (int i = 0; i < counted.size(); i++) values[query * width + i] = -totals[counted.get(i) + stream];
    }

    /** With several views a query takes one slot for each. The first has the whole result, which Vulkan allows. */
    public void end(int query, int stream, int views, long[] totals) {
        check(query, views);
        for (int i = 0; i < counted.size(); i++) values[query * width + i] += totals[counted.get(i) + stream];
        Arrays.fill(available, query, query + views, true);
    }

    public void stamp(int query, int views, long time) {
        check(query, views);
        values[query * width] = time;
        Arrays.fill(available, query, query + views, true);
    }

    /** Writes results as {@code vkGetQueryPoolResults} does, and says whether all were available. */
    public boolean copy(int first, int count, MemorySegment target, long stride, int flags) {
        check(first, count);
        boolean wide = (flags & VK_QUERY_RESULT_64_BIT) != 0;
        boolean all = true;
        for (int i = 0; i < count; i++) {
            boolean ready = available[first + i];
            all &= ready;
            if (ready || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) {
                for (int k = 0; k < width; k++)
                    put(target, i * stride, k, wide, ready ? values[(first + i) * width + k] : 0);
            }
            if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0)
                put(target, i * stride, width, wide, ready ? 1 : 0);
        }
        return all;
    }

    private static void put(MemorySegment target, long start, long index, boolean wide, long value) {
        if (wide) target.set(JAVA_LONG_UNALIGNED, start + index * Long.BYTES, value);
        else target.set(JAVA_INT_UNALIGNED, start + index * Integer.BYTES, (int) value);
    }

    private void check(int first, int count) {
        if (first < 0 || count < 0 || count > available.length - first) {
            throw new InvalidCall(count + " queries from " + first + " lie outside the pool's " + available.length);
        }
    }
}
