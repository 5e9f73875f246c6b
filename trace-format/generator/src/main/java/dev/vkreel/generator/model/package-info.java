/**
 * Reads the API table and the policy, and decides how each member and parameter is stored. Every emitter works from
 * this model, so that C, Java and native memory agree.
 */
@NullMarked
package dev.vkreel.generator.model;

import org.jspecify.annotations.NullMarked;
