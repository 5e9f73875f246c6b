package dev.vkreel.replay.sync;

/** How far a semaphore will get with the work that the device has. A binary one counts its signals. */
final class Semaphore {
    final long id;
    final boolean timeline;

    /** Whether something outside the trace signals it. */
    boolean imported;

    private long promised;
    private long assumed;
    private long signals;
    private long waits;

    /** A value to wait for or to signal. */
    record Mark(Semaphore semaphore, long value) {
        /** Whether the device has been given the signal. */
        boolean isPromised() {
            return Long.compareUnsigned(value, semaphore.promised) <= 0;
        }

        /** Whether there is no reason to hold a wait back: its signal has been given, or never will be. */
        boolean isSettled() {
            return isPromised()
                    || Long.compareUnsigned(value, semaphore.assumed) <= 0
                    || (semaphore.imported && semaphore.timeline);
        }

        boolean satisfies(Mark wait) {
            return semaphore.id == wait.semaphore.id && Long.compareUnsigned(value, wait.value) >= 0;
        }

        void promise() {
            if (!isPromised()) semaphore.promised = value;
        }

        /** Takes the signal to have come from outside the trace. */
        void assume() {
            if (!isSettled()) semaphore.assumed = value;
        }
    }

    Semaphore(long id, boolean timeline, long initialValue) {
        this.id = id;
        this.timeline = timeline;
        promised = timeline ? initialValue : 0;
    }

    Mark signal(long value) {
        return new Mark(this, timeline ? value : ++signals);
    }

    /** A binary semaphore's signal always comes before its wait, so one that has none was signalled from outside. */
    Mark await(long value) {
        if (timeline) return new Mark(this, value);
        if (waits < signals) return new Mark(this, ++waits);
        Semaphore outside = new Semaphore(id, true, 0);
        outside.imported = true;
        return new Mark(outside, 1);
    }
}
