/** How to switch the capture layer on for a program. It only names files and variables. */
@NullMarked
package dev.vkreel.capture;

import org.jspecify.annotations.NullMarked;
