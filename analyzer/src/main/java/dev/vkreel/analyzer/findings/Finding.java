package dev.vkreel.analyzer.findings;

import dev.vkreel.analyzer.needs.Use;
import java.util.Locale;

/**
 * One thing to tell a program's author.
 *
 * @param subject the feature, or else the extension, format or limit; may be empty
 * @param use the calls that it is about
 * @param message what is the matter, as a sentence
 * @param fix what to do, as a sentence
 * @param target the name of the target that it is about, or empty
 */
public record Finding(
        Kind kind, Severity severity, String subject, Use use, String message, String fix, String target) {
    /** What a finding is about. */
    public enum Kind {
        USED_NOT_ENABLED("A feature or extension is used, but was not enabled."),
        ENABLED_NOT_SUPPORTED("A feature or extension is enabled, but the device does not support it."),
        DEPENDENCY("Features or extensions are enabled in a combination that is not allowed, or is of no use."),
        UNDEFINED_ACCESS("A run showed a shader making an access that no enabled feature makes valid."),
        MISSING_ON_TARGET("The trace uses something that a target lacks."),
        INCONSISTENT_DEVICE("The device contradicts itself, or lacks a feature that it is required to have."),
        ENABLED_UNUSED("A feature is enabled, but nothing uses it."),
        UNDECIDED("Only running the trace could show whether it uses a feature."),
        UNREAD("Part of the trace could not be understood.");

        private final String description;

        Kind(String description) {
            this.description = description;
        }

        public String description() {
            return description;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** Only an error fails an analysis. */
    public enum Severity {
        ERROR,
        WARNING,
        NOTE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    Finding(Kind kind, Severity severity, String subject, Use use, String message, String fix) {
        this(kind, severity, subject, use, message, fix, "");
    }
}
