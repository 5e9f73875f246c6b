package dev.vkreel.cli.untrusted;

import dev.vkreel.cli.Vkreel;
import dev.vkreel.testing.Program.Outcome;

/** Runs a command line for each argument, whose words stand between tabs. Prints each one's status and messages on a line. */
public final class Batch {
    private Batch() {}

    public static void main(String[] lines) {
        for (String line : lines) {
            Outcome outcome = Vkreel.run((Object[]) line.split("\t", -1));
            System.out.println(outcome.status() + " " + outcome.err().strip().replace("\n", " | "));
        }
    }
}
