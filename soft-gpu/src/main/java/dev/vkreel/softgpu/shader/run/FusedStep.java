package dev.vkreel.softgpu.shader.run;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A run of arithmetic. It starts as ready-made loops, which cost nothing to set up. Once it is hot it gets a kernel, but a new
 * kernel is slow until HotSpot has compiled it, and stays slow if HotSpot cannot vectorise it. So the kernel is tried now and
 * then, and takes over when it proves faster. Both give the same bits, so timing never shows in a result.
 */
final class FusedStep implements Step {
    /** Compiling a kernel costs about as much as this many lanes of the loops that it saves. */
    private static final long HOT_LANES = 50_000_000;

    private static final int TRIAL_INTERVAL = 24;
    private static final int WINS_NEEDED = 3;
    private static final int MAX_WASTE = 64;
    /** Trials beyond this many, when the kernel has long been compiled, grow rare. */
    private static final int EAGER_TRIALS = 3000;

    private final Step[] loops;
    private final Register[] registers;
    private final Supplier<Kernel> compiler;
    private final Fusion fusion;
    private @Nullable Kernel kernel;
    private @Nullable Kernel proven;
    private long lanesDone;
    private int untilTrial;
    private int trials;
    private int wins;
    /** Grows while more than a third of the kernel's runs have to be redone. */
    private int waste;

    FusedStep(Step[] loops, Register[] registers, Supplier<Kernel> compiler, Fusion fusion) {
        this.loops = loops;
        this.registers = registers;
        this.compiler = compiler;
        this.fusion = fusion;
        this.proven = fusion == Fusion.ALWAYS ? compiler.get() : null;
    }

    @Override
    public void run(int count) {
        if (proven == null) {
            warm(count);
        } else if (proven.run(registers, count)) {
            waste = Math.max(waste - 1, 0);
        } else {
            Step.runAll(loops, count);
            // Where NaNs are common, the kernel has to prove itself again.
            waste += 2;
            if (waste > MAX_WASTE && fusion != Fusion.ALWAYS) {
                proven = null;
                wins = 0;
                waste = 0;
            }
        }
    }

    private void warm(int count) {
        lanesDone += (long) count * (loops.length - 1);
        if (lanesDone < HOT_LANES || fusion == Fusion.NEVER || --untilTrial > 0) {
            Step.runAll(loops, count);
            return;
        }
        if (kernel == null) {
            kernel = compiler.get();
        }
        untilTrial = TRIAL_INTERVAL * (trials++ < EAGER_TRIALS ? 1 : TRIAL_INTERVAL);
        long start = System.nanoTime();
        Step.runAll(loops, count);
        long between = System.nanoTime();
        boolean valid = kernel.run(registers, count);
        wins = valid && System.nanoTime() - between < between - start ? wins + 1 : 0;
        proven = wins >= WINS_NEEDED ? kernel : null;
        if (!valid) {
            Step.runAll(loops, count);
        }
    }
}
