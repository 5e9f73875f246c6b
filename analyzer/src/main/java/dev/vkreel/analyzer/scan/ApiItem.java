package dev.vkreel.analyzer.scan;

import dev.vkreel.vulkan.feature.Provider;
import java.util.List;

/**
 * A command, struct, value or behaviour that came after Vulkan 1.0.
 *
 * @param providers any one of which brings it
 * @param required false when it can be taken out of a trace with no effect
 */
public record ApiItem(int id, String what, List<Provider> providers, boolean required) {}
