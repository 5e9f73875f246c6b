package dev.vkreel.cli.command;

import dev.vkreel.cli.UsageException;
import dev.vkreel.replay.compare.Tolerance;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** When two pictures count as different: {@code --tolerance} and {@code --allow}. */
final class ToleranceOptions {
    @Option(
            names = "--tolerance",
            paramLabel = "N",
            description = "By how much of 255 a channel may differ. The default is 0 on one device, and 8 between two.")
    @Nullable
    Integer channel;

    @Option(
            names = "--allow",
            paramLabel = "PERCENT",
            description = "The share of pixels that may differ. The default is 0 on one device, and 0.5 between two.")
    @Nullable
    Double percent;

    Tolerance or(Tolerance usual) {
        Tolerance chosen = new Tolerance(
                channel == null ? usual.channel() : channel, percent == null ? usual.share() : percent / 100);
        if (chosen.channel() < 0 || chosen.channel() > 255 || !(chosen.share() >= 0 && chosen.share() <= 1)) {
            throw new UsageException("--tolerance takes 0 to 255, and --allow 0 to 100");
        }
        return chosen;
    }

    /** The options as they were given, for another command. */
    List<String> arguments() {
        List<String> arguments = new ArrayList<>();
        if (channel != null) arguments.add("--tolerance=" + channel);
        if (percent != null) arguments.add("--allow=" + percent);
        return arguments;
    }
}
