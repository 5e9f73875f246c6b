package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.object.Semaphore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The device's queues. Each runs its batches in order, and holds them while the first waits for a semaphore or event. */
public final class Queues {
    private final List<Queue> queues = new ArrayList<>();
    private final Device device;

    /** A {@code VkQueue}. */
    public static final class Queue {
        private final Deque<Batch> batches = new ArrayDeque<>();
        private @Nullable Execution running;
        private int nextBuffer = -1;

        public boolean isIdle() {
            return batches.isEmpty();
        }
    }

    /** A semaphore, and the value to wait for or to signal if it is a timeline. */
    public record Point(Semaphore semaphore, long value) {
        public boolean isReached() {
            return semaphore.hasReached(value);
        }
    }

    /** A {@code VkSubmitInfo}; or, as its action, sparse binds or the signal of a fence. */
    public record Batch(
            List<Point> waits,
            List<CommandBuffer> buffers,
            List<Point> signals,
            @Nullable Runnable action) {}

    public Queues(Device device) {
        this.device = device;
    }

    public Queue newQueue() {
        queues.add(new Queue());
        return queues.getLast();
    }

    public void add(Queue queue, Batch batch) {
        queue.batches.add(batch);
    }

    /** Runs all the work that can run. */
    public void progress() {
        device.workers().startClock();
        for (boolean moved = true; moved; ) {
            moved = false;
            for (Queue queue : queues) {
                try {
                    while (step(queue)) moved = true;
                } catch (RuntimeException e) {
                    queue.batches.clear();
                    queue.running = null;
                    queue.nextBuffer = -1;
                    throw e;
                }
            }
        }
    }

    private boolean step(Queue queue) {
        Batch batch = queue.batches.peek();
        if (batch == null) return false;
        if (queue.nextBuffer < 0) {
            for (Point wait : batch.waits()) {
                if (!wait.isReached()) return false;
            }
            for (Point wait : batch.waits()) wait.semaphore().take();
            queue.nextBuffer = 0;
        } else if (queue.running != null) {
            device.addresses().exchange();
            boolean moved = queue.running.resume();
            device.addresses().exchange();
            if (!queue.running.isFinished()) return moved;
            queue.running = null;
        } else if (queue.nextBuffer < batch.buffers().size()) {
            queue.running = new Execution(device, batch.buffers().get(queue.nextBuffer++));
        } else {
            for (Point signal : batch.signals()) signal.semaphore().signal(signal.value());
            if (batch.action() != null) batch.action().run();
            queue.batches.remove();
            queue.nextBuffer = -1;
        }
        return true;
    }
}
