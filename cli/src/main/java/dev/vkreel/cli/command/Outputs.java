package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.UsageException;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks on the files and folders that commands write. */
final class Outputs {
    private Outputs() {}

    static void refuseInput(Path output, Path input) {
        try {
            if (Files.exists(output) && Files.isSameFile(output, input))
                throw new UsageException("the output is the input; give it another name");
        } catch (IOException e) {
            throw TraceException.of("write", output, e);
        }
    }

    static Path folder(Path folder) {
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw TraceException.of("create the folder", folder, e);
        }
    }
}
