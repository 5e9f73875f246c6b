/** What a device is to the rest of vkreel: its description, the calls it takes, and how it fails. */
@NullMarked
package dev.vkreel.vulkan.device;

import org.jspecify.annotations.NullMarked;
