/** The API table at run time: its lines, the names of enum values, and the members of records. */
@NullMarked
package dev.vkreel.vulkan.table;

import org.jspecify.annotations.NullMarked;
