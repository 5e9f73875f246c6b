/** Self-contained HTML pages and Markdown. Whatever comes from a trace is escaped on its way in. */
@NullMarked
package dev.vkreel.cli.report;

import org.jspecify.annotations.NullMarked;
