/**
 * The frame that rules run in: it walks every call's structs, hands them to the rules, and counts what they find for
 * each logical device. It knows no rule.
 */
@NullMarked
package dev.vkreel.analyzer.scan;

import org.jspecify.annotations.NullMarked;
