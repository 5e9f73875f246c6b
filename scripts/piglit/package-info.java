/** The parts of {@code scripts/conformance}: piglit's tests, their kept traces, and what their replays read back. */
@NullMarked
package piglit;

import org.jspecify.annotations.NullMarked;
