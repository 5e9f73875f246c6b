/** What every remap pass is built on: the contract, fresh ids, helper objects and the tally of changes. */
@NullMarked
package dev.vkreel.analyzer.remap.pass;

import org.jspecify.annotations.NullMarked;
