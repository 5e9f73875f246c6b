package dev.vkreel.softgpu.work;

/** Running totals, kept apart for each worker. A query is the difference of two readings, taken while no job runs. */
public final class Counters {
    // The first eleven are the bit numbers of VkQueryPipelineStatisticFlagBits.
    public static final int INPUT_VERTICES = 0;
    public static final int INPUT_PRIMITIVES = 1;
    public static final int VERTEX_INVOCATIONS = 2;
    public static final int GEOMETRY_INVOCATIONS = 3;
    public static final int GEOMETRY_PRIMITIVES = 4;
    public static final int CLIPPING_INVOCATIONS = 5;
    public static final int CLIPPING_PRIMITIVES = 6;
    public static final int FRAGMENT_INVOCATIONS = 7;
    public static final int CONTROL_PATCHES = 8;
    public static final int EVALUATION_INVOCATIONS = 9;
    public static final int COMPUTE_INVOCATIONS = 10;
    public static final int SAMPLES_PASSED = 11;
    public static final int TIMESTAMPS = 12;

    // Each of the last three is followed by its counters for the other vertex streams.
    public static final int STREAMS = 4;
    public static final int PRIMITIVES_GENERATED = 13;
    public static final int FEEDBACK_WRITTEN = PRIMITIVES_GENERATED + STREAMS;
    public static final int FEEDBACK_NEEDED = FEEDBACK_WRITTEN + STREAMS;

    /** Keeps the workers' totals on different cache lines. */
    private static final int STRIDE = 48;

    private final long[] totals;

    public Counters(int workers) {
        totals = new long[workers * STRIDE];
    }

    public void add(int worker, int counter, long amount) {
        totals[worker * STRIDE + counter] += amount;
    }

    /** The totals, by counter. */
    public long[] read() {
        long[] sums = new long[STRIDE];
        for (int i = 0; i < totals.length; i++) sums[i % STRIDE] += totals[i];
        return sums;
    }
}
