package dev.vkreel.cli.report;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.function.Predicate;

/** Rows of text, for either form of a report. */
record Table(String title, List<String> columns, List<List<String>> rows) {
    Table filter(Predicate<List<String>> keep) {
        return new Table(title, columns, rows.stream().filter(keep).toList());
    }
}
