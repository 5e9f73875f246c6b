/** The virtual swapchain, which keeps every window-system call from the backend. */
@NullMarked
package dev.vkreel.replay.present;

import org.jspecify.annotations.NullMarked;
