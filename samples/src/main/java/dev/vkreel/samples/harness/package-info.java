/** What every sample needs and none is about: a device, resources, pipelines, and a way to show the picture. */
@NullMarked
package dev.vkreel.samples.harness;

import org.jspecify.annotations.NullMarked;
