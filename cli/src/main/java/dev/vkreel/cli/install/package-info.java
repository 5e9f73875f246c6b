/** What an installation needs beside the commands: the layer's registration, the checks of a machine, the manual page. */
@NullMarked
package dev.vkreel.cli.install;

import org.jspecify.annotations.NullMarked;
