package dev.vkreel.vulkan.profile;

import java.util.List;

/**
 * A profile as it is stated, before anything is inferred.
 *
 * @param requires the profiles that it builds on
 * @param exhaustive whether it is the report of one device, so that what it leaves out is absent
 */
record Profile(Target stated, List<String> requires, boolean exhaustive) {}
