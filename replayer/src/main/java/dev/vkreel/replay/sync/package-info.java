/** Replays the submissions and waits of many threads and queues on one thread, in an order that cannot hang. */
@NullMarked
package dev.vkreel.replay.sync;

import org.jspecify.annotations.NullMarked;
