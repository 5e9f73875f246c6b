package dev.vkreel.softgpu.object;

/** A {@code VkSemaphore}. A binary one counts the signals that no wait has taken yet. */
public final class Semaphore {
    private final boolean timeline;
    private long value;

    public Semaphore(boolean timeline, long value) {
        this.timeline = timeline;
        this.value = value;
    }

    public long value() {
        return value;
    }

    public boolean hasReached(long wanted) {
        return timeline ? Long.compareUnsigned(value, wanted) >= 0 : value > 0;
    }

    public void take() {
        if (!timeline) value--;
    }

    public void signal(long next) {
        if (!timeline) value++;
        else if (!hasReached(next)) value = next;
    }
}
