package dev.vkreel.softgpu.work;

import dev.vkreel.vulkan.device.DeviceFault;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The device's threads. The caller is worker 0, so a small job costs no hand-over. One job runs at a time. */
public final class Workers implements AutoCloseable {
    /** Jobs follow each other closely within a frame, and waking a parked thread takes longer than many of them. */
    private static final int SPINS = 2000;

    private final Thread[] helpers;
    private final Duration timeout;
    private volatile @Nullable Job current;
    private volatile boolean closed;
    private Thread caller = Thread.currentThread();
    private long started = System.nanoTime();

    /** One of the independent parts of a job. No two parts run on one worker at once. */
    public interface Task {
        void run(int worker, int part);
    }

    /** The timeout limits the work that one call sets off; zero is no limit. */
    public Workers(int count, Duration timeout) {
        if (count < 1) throw new IllegalArgumentException("the software GPU needs at least one thread");
        this.helpers = new Thread[count - 1];
        this.timeout = timeout;
    }

    public int count() {
        return helpers.length + 1;
    }

    public void startClock() {
        caller = Thread.currentThread();
        started = System.nanoTime();
    }

    /** Ends work that has overrun the timeout, or whose caller was interrupted. Any worker may call it. */
    public void poll() {
        if (caller.isInterrupted()) throw new CancellationException();
        if (!timeout.isZero() && System.nanoTime() - started > timeout.toNanos()) {
            throw new DeviceFault("the work did not end within " + timeout.toMillis() / 1000.0 + " s");
        }
    }

    /** Runs every part, and returns when all have ended. Unless it is parallel, they run in order on the caller. */
    public void run(int parts, boolean parallel, Task task) {
        if (!parallel || parts < 2 || helpers.length == 0) {
            for (int part = 0; part < parts; part++) task.run(0, part);
            return;
        }
        Job job = new Job(parts, task);
        current = job;
        for (int i = 0; i < Math.min(helpers.length, parts - 1); i++) wake(i);
        job.work(0);
        for (int spins = 0; job.unfinished.get() > 0; spins++) pause(spins);
        current = null;
        switch (job.failure.get()) {
            case RuntimeException e -> throw e;
            case Error e -> throw e;
            case null, default -> {}
        }
    }

    private void wake(int helper) {
        if (helpers[helper] == null) {
            helpers[helper] =
                    Thread.ofPlatform().daemon().name("soft-gpu-" + helper).start(() -> serve(helper + 1));
        }
        LockSupport.unpark(helpers[helper]);
    }

    private void serve(int worker) {
        for (int spins = 0; !closed; spins++) {
            Job job = current;
            if (job != null && job.next.get() < job.parts) {
                job.work(worker);
                spins = 0;
            } else {
                pause(spins);
            }
        }
    }

    private static void pause(int spins) {
        if (spins < SPINS) Thread.onSpinWait();
        else LockSupport.park();
    }

    @Override
    public void close() {
        closed = true;
        for (Thread helper : helpers) LockSupport.unpark(helper);
    }

    private static final class Job {
        final int parts;
        final Task task;
        final Thread owner = Thread.currentThread();
        final AtomicInteger next = new AtomicInteger();
        final AtomicInteger unfinished;
        final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

        Job(int parts, Task task) {
            this.parts = parts;
            this.task = task;
            unfinished = new AtomicInteger(parts);
        }

        void work(int worker) {
            for (int part = next.getAndIncrement(); part < parts; part = next.getAndIncrement()) {
                try {
                    if (failure.get() == null) task.run(worker, part);
                } catch (RuntimeException | Error e) {
                    failure.compareAndSet(null, e);
                }
                if (unfinished.decrementAndGet() == 0 && worker != 0) LockSupport.unpark(owner);
            }
        }
    }
}
