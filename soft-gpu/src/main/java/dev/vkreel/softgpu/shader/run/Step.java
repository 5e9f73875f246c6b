package dev.vkreel.softgpu.shader.run;

/** One piece of a linked shader, bound to one thread's registers. */
interface Step {
    /** Does its work for lanes 0 to {@code count - 1}. */
    void run(int count);

    static void runAll(Step[] steps, int count) {
        for (Step step : steps) {
            step.run(count);
        }
    }
}
